"""A citation says where a formula, a limit or a default comes from."""

from dataclasses import dataclass

from hazbound.text import Text, _


@dataclass(frozen=True)
class Document:
    """A regulation, paper or data set."""

    name: str
    """Short, as steps cite it."""
    title: str = ""
    """In full, as the list of sources gives it."""

    def equation(self, number: str) -> "Citation":
        return Citation(self, f"({number})")

    def clause(self, number: str) -> "Citation":
        return Citation(self, _("cl. {number}", number=number))

    def table(self, number: str) -> "Citation":
        return Citation(self, _("table {number}", number=number))

    def whole(self) -> "Citation":
        return Citation(self, None)


@dataclass(frozen=True)
class Citation:
    document: Document
    place: str | None

    @property
    def text(self) -> Text:
        return Text.join([self.document.name, *([self.place] if self.place else [])])
