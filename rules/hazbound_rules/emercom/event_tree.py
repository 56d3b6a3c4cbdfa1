"""The ignition tree of one event, with its protection systems."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from hazbound.authoring import Condition, Expr, Model, Record, _, as_expr, select, step, where
from hazbound_rules.emercom.inputs.equipment import EVENTS
from hazbound_rules.emercom.protection import failure_of
from hazbound_rules.emercom.scenarios import Fork, Scenario
from hazbound_rules.order533.effects import Effect
from hazbound_rules.order533.orders import DATA, ORDER, cited

_IGNITION = DATA.data["ignition"]
_CHANCES = ("immediate", "delayed", "explosion")


class End(NamedTuple):
    """How a branch ends."""

    effect: Effect
    prevented_by: str = ""
    """The protection systems that apply."""
    share: float = 1
    in_bund: bool = False


def _by_table(
    of: Callable[[Expr, Expr, Expr], Expr], given: Mapping[str, Expr], flow: Expr | None, like_gas: Condition
) -> Expr:
    """A function of the three chances, for a flow in kg/s or, with None, for a full rupture.

    It is applied within each row, so that bounds across the edge of a band do not mix the chances of two rows.
    """

    def column(phase: str) -> Expr:
        def row(number: int) -> Expr:
            return of(*(given.get(name, as_expr(_IGNITION[phase][name][number])) for name in _CHANCES))

        least, most = _IGNITION["bands"]
        return row(3) if flow is None else select(flow < least, row(0), select(flow > most, row(2), row(1)))

    return where(like_gas, lambda: column("gas"), lambda: column("liquid"))


class TreeBuilder:
    """Grows the trees of one item, and gathers the scenarios at their ends."""

    def __init__(self, item: Record, model: Model) -> None:
        self._item, self._id, self._model = item, item.value("id"), model
        self._unused = {system.value("prevents") for system in item.each("protection")}
        self.scenarios: list[Scenario] = []

    @property
    def idle_protection(self) -> list[str]:
        """What systems are said to prevent, though the item has no such scenario."""
        return sorted(self._unused)

    def fire(self, event: str, frequency: Expr, end: End) -> Fork:
        """An event that is a fire from the start."""
        return self._ending(event, EVENTS[event], frequency, frequency, [end])

    def release(
        self, event: str, frequency: Expr, flow: Expr | None, like_gas: Condition, ends: Sequence[Sequence[End]]
    ) -> Fork:
        """`ends` are those of immediate ignition, of a delayed one with overpressure, and of one without."""
        own = self._item.group("ignition")
        given = {name: own.quantity(name) for name in _CHANCES if name in own}
        chance = partial(_by_table, given=given, flow=flow, like_gas=like_gas)

        def reached(label: str, of: Callable[[Expr, Expr, Expr], Expr]) -> Expr:
            return frequency * step("p", chance(of), label=label, source=cited("ignition"))

        at_once, later, blast = chance(lambda i, d, e: i), chance(lambda i, d, e: d), chance(lambda i, d, e: e)
        fires, explosions, flashes = ends
        exploding = reached(_("Delayed ignition with overpressure"), lambda i, d, e: (1 - i) * d * e)
        flashing = reached(_("Delayed ignition without overpressure"), lambda i, d, e: (1 - i) * d * (1 - e))
        delayed = [
            self._ending(event, _("With overpressure"), blast, exploding, explosions),
            self._ending(event, _("Without overpressure"), 1 - blast, flashing, flashes),
        ]
        burning = reached(_("Immediate ignition"), lambda i, d, e: i)
        unlit = [Fork(_("Delayed ignition"), later, delayed), Fork(_("No ignition"), 1 - later)]
        immediate = self._ending(event, _("Immediate ignition"), at_once, burning, fires)
        return Fork(EVENTS[event], frequency, [immediate, Fork(_("No immediate ignition"), 1 - at_once, unlit)])

    def _ending(self, event: str, label: str, chance: Expr, frequency: Expr, ends: Sequence[End]) -> Fork:
        fork = Fork(label, chance)
        guarded: dict[str, Fork] = {}
        for end in ends:
            last, own = fork, frequency if end.share == 1 else frequency * end.share
            if (failure := self._failure(end.prevented_by)) is not None:
                if end.prevented_by not in guarded:
                    guarded[end.prevented_by] = Fork(_("Protection fails"), failure)
                    fork.forks.extend([Fork(_("Protection works"), 1 - failure), guarded[end.prevented_by]])
                last, own = guarded[end.prevented_by], own * failure
            label = _("Frequency: {event}, {outcome}", event=EVENTS[event], outcome=end.effect.label)
            own = step("Q_{j}", own, label=label, unit="1/year", source=ORDER.clause("19"))
            last.scenarios.append(Scenario(self._id, event, own, end.effect, end.in_bund))
            self.scenarios.append(last.scenarios[-1])
        return fork

    def _failure(self, prevented: str) -> Expr | None:
        self._unused.discard(prevented)
        return failure_of(self._item, prevented, self._model) if prevented else None
