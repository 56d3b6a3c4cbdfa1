"""Why a default may be taken. A `Citation` says that the regulation prescribes it; these are the other answers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from hazbound.citations import Citation
from hazbound.graph.nodes import Expr, Value

Kind = Literal["prescribed", "open", "cautious", "settled", "undeclared"]


@dataclass(frozen=True, eq=False)
class Open:
    """Nobody stated the value, so the verdict must hold for all that it can be. Make one with `between` or `among`."""

    reason: Citation | str
    """Why the range or the options are these."""
    ends: tuple[Value, Value] | None = None
    options: Mapping[Any, str | None] = field(default_factory=dict)
    envelope: Mapping[str, Any] = field(default_factory=dict)
    ask: str | None = None

    def computed_ends(self) -> list[Expr]:
        pairs = [self.ends or (), *(value for value in self.envelope.values() if isinstance(value, tuple))]
        return [end for pair in pairs for end in pair if isinstance(end, Expr)]

    @staticmethod
    def between(lower: Value, upper: Value, reason: Citation | str, *, ask: str | None = None) -> Open:
        """Any value from `lower` to `upper`, which may be computed from other inputs.

        `ask` tells the user what to state, without a full stop, where the field's label would not do.
        """
        return Open(reason, ends=(lower, upper), ask=ask)

    @staticmethod
    def among(
        options: Sequence[Any] | Mapping[Any, str],
        reason: Citation | str,
        *,
        ask: str | None = None,
        envelope: Mapping[str, Any] | None = None,
    ) -> Open:
        """Any of these JSON values, which may map to words for people. Without a default, the first is the nominal.

        Each combination of options is a model of its own, so many of them need an `envelope`. That is JSON values, or
        pairs of ends, for fields of the same object (`antoine.a`) that close the choice and cover every option.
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

_KINDS: dict[type, Kind] = {Citation: "prescribed", Open: "open", Cautious: "cautious", Settled: "settled"}


def kind_of(basis: Basis) -> Kind:
    return _KINDS.get(type(basis), "undeclared")


def reason_of(basis: Basis) -> Citation | str | None:
    return basis.reason if isinstance(basis, Open | Cautious | Settled) else basis
