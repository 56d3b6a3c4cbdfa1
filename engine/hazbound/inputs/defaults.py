"""Every default has a basis, which says why it may be taken.

A `Citation` says that the regulation prescribes the default. This module holds the other kinds of basis.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hazbound.citations import Citation
from hazbound.formats.inputs import BasisKind
from hazbound.graph.nodes import Expr, Value


@dataclass(frozen=True, eq=False)
class Open:
    """Nobody stated the value, so the verdict must hold for all that it can be. Make one with `between` or `among`."""

    reason: Citation | str
    """This says why the range or the options are these."""
    ends: tuple[Value, Value] | None = None
    options: Mapping[Any, str | None] = field(default_factory=dict)
    """This maps each option, which is a JSON value, to its words for people, if it has any."""
    envelope: Mapping[str, object] = field(default_factory=dict)
    ask: str | None = None

    def computed_ends(self) -> list[Expr]:
        """Return the ends of its range and of its envelope that are computed from other inputs."""
        ends: list[object] = list(self.ends or ())
        for value in self.envelope.values():
            if isinstance(value, tuple):
                ends += value
        return [end for end in ends if isinstance(end, Expr)]

    @staticmethod
    def between(lower: Value, upper: Value, reason: Citation | str, *, ask: str | None = None) -> Open:
        """Leave open every value from `lower` to `upper`. The ends may be computed from other inputs.

        `ask` tells the user what to state, without a full stop, where the field's label would not do.
        """
        return Open(reason, ends=(lower, upper), ask=ask)

    @staticmethod
    def among(
        options: Sequence[object] | Mapping[Any, str],
        reason: Citation | str,
        *,
        ask: str | None = None,
        envelope: Mapping[str, object] | None = None,
    ) -> Open:
        """Leave open each of these JSON values, which may map to words for people.

        If there is no default, the first option is the nominal one. Each combination of options is a model of its own,
        so many options need an `envelope`. It gives JSON values, or pairs of ends, to fields of the same object (such
        as `antoine.a`). With those stated, the choice must no longer be open, and they must cover every option.
        """
        labelled = dict(options) if isinstance(options, Mapping) else dict.fromkeys(options)
        return Open(reason, options=labelled, envelope=envelope or {}, ask=ask)


@dataclass(frozen=True)
class Cautious:
    """No other value is more adverse, so the default cannot make a dangerous case look safe."""

    reason: Citation | str


@dataclass(frozen=True)
class Settled:
    """The default is no guess about the installation: it is a reference figure, or a part of the question asked."""

    reason: Citation | str


Basis = Citation | Open | Cautious | Settled | str | None
"""Plain words, or nothing, leave a default undeclared. The result then warns of it."""

_KINDS: dict[type, BasisKind] = {Citation: "prescribed", Open: "open", Cautious: "cautious", Settled: "settled"}


def kind_of(basis: Basis) -> BasisKind:
    return _KINDS.get(type(basis), "undeclared")


def reason_of(basis: Basis) -> Citation | str | None:
    return basis.reason if isinstance(basis, Open | Cautious | Settled) else basis
