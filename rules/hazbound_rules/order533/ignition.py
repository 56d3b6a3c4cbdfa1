"""Table П2.1 says how likely a release is to ignite. Its figures are in `order533.toml`, under `ignition`.

Each row has three conditional probabilities, which make this event tree:

    release ─┬─ immediate ─────────────────────────────────────── fire
             └─ 1 − immediate ─┬─ delayed ─┬─ explosion ───────── explosion of the cloud
                               │           └─ 1 − explosion ───── flash fire
                               └─ 1 − delayed ─────────────────── no ignition
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from hazbound.authoring import Condition, Expr, as_expr, select, where
from hazbound_rules.order533.orders import DATA

_TABLE = DATA.data["ignition"]

VOLATILE_BELOW = float(_TABLE["volatile_below"])
"""A liquid with a lower flash point, in °C, ignites as a two-phase release does (appendix 2, clause 3)."""
LIKELIEST_IGNITION: float = max(row["immediate"] for row in _TABLE["gas"].values())
"""No end of the tree, except that of no ignition, is likelier than this."""


class Row(NamedTuple):
    """A row holds the three conditional probabilities for one size of release and one phase."""

    immediate: Expr
    """This is the probability of ignition at once."""
    delayed: Expr
    """This is the probability of later ignition, if there was none at once."""
    explosion: Expr
    """This is the probability of overpressure, if the cloud ignites later."""


def immediate_fire(row: Row) -> Expr:
    """Return the probability that the release burns at once, as a jet, a pool or a fireball."""
    return row.immediate


def cloud_explosion(row: Row) -> Expr:
    """Return the probability that the release ignites later and burns with overpressure."""
    return (1 - row.immediate) * row.delayed * row.explosion


def flash_fire(row: Row) -> Expr:
    """Return the probability that the release ignites later and burns without overpressure."""
    return (1 - row.immediate) * row.delayed * (1 - row.explosion)


@dataclass(frozen=True, eq=False)
class IgnitionTable:
    """This is the table as it applies to one release, whose flow and phase choose the row."""

    flow: Expr | None
    """The flow is in kg/s. It is None for a full rupture."""
    is_like_gas: Condition
    """This holds for a gas, a two-phase release and a volatile liquid."""
    stated: Mapping[str, Expr]
    """The case's own probabilities replace those of the same names in every row."""

    def probability(self, of: Callable[[Row], Expr]) -> Expr:
        """Return a function of the row that applies.

        The function is computed in each row before the row is chosen. So if an uncertain flow may fall in two rows,
        the bounds do not mix the probabilities of one with those of the other.
        """
        return where(self.is_like_gas, lambda: self._by_flow(of, "gas"), lambda: self._by_flow(of, "liquid"))

    def _by_flow(self, of: Callable[[Row], Expr], phase: str) -> Expr:
        if self.flow is None:
            return of(self._row(phase, "full_rupture"))
        small = of(self._row(phase, "small_flow"))
        medium = of(self._row(phase, "medium_flow"))
        large = of(self._row(phase, "large_flow"))
        is_small = self.flow < _TABLE["medium_flow_from"]
        is_large = self.flow > _TABLE["medium_flow_to"]
        return select(is_small, small, select(is_large, large, medium))

    def _row(self, phase: str, size: str) -> Row:
        tabled = {name: as_expr(value) for name, value in _TABLE[phase][size].items()}
        return Row(**{**tabled, **self.stated})
