"""This module says who is asking, and with which roles."""

from dataclasses import dataclass

from hazbound.text import _
from hazbound_service.problems import Problem

ROLES = ("engineer", "reviewer", "admin")


@dataclass(frozen=True)
class Principal:
    """A principal is the person or system that makes a request."""

    organisation: str
    name: str
    """Keys with the same name in one organisation belong to the same person."""
    roles: frozenset[str]
    local: bool = False

    def require(self, role: str) -> None:
        if role not in self.roles:
            raise Problem(403, _("This needs a key with the role “{role}”.", role=role))

    def is_named(self, name: str) -> bool:
        return name.casefold() == self.name.casefold()


LOCAL_USER = Principal("local", "local", frozenset(ROLES), local=True)
"""Until the first key is made, whoever uses this machine acts as this principal."""
