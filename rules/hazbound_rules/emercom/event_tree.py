"""This module builds the event trees of an item: each leads through ignition and protection to the scenarios."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from hazbound.authoring import Condition, Expr, Model, Record, _, step
from hazbound_rules.emercom.inputs.equipment import EVENTS
from hazbound_rules.emercom.protection import failure_of
from hazbound_rules.emercom.scenarios import Fork, Scenario
from hazbound_rules.order533 import ignition
from hazbound_rules.order533.effects import Effect
from hazbound_rules.order533.orders import ORDER, cited


class End(NamedTuple):
    """An end is a fire or an explosion in which a branch of the tree results."""

    effect: Effect
    prevented_by: str = ""
    """Protection systems count against this end if their `prevents` has this value."""
    share: float = 1
    """The effect occurs in this share of the branch, as a jet is horizontal in only some cases."""
    in_bund: bool = False


class Ends(NamedTuple):
    """These are the ends of the three branches in which a release ignites."""

    immediate_fires: Sequence[End]
    explosions: Sequence[End]
    flash_fires: Sequence[End]


class TreeBuilder:
    """The builder makes the trees of one item, and gathers the scenarios at their ends."""

    def __init__(self, item: Record, model: Model) -> None:
        self._item = item
        self._id = item.value("id")
        self._model = model
        self._unused = {system.value("prevents") for system in item.each("protection")}
        self.scenarios: list[Scenario] = []

    @property
    def idle_protection(self) -> list[str]:
        """Return what the item's systems are said to prevent, although the item has no such scenario."""
        return sorted(self._unused)

    def fire(self, event: str, frequency: Expr, end: End) -> Fork:
        """Return the tree of an event that is a fire from the start."""
        return self._last_fork(event, EVENTS[event], frequency, frequency, [end])

    def release(self, event: str, frequency: Expr, flow: Expr | None, is_like_gas: Condition, ends: Ends) -> Fork:
        """Return the tree of a release, as `order533.ignition` draws it.

        The flow is in kg/s, or None for a full rupture.
        """
        given = self._item.group("ignition")
        stated = {name: given.quantity(name) for name in ignition.Row._fields if name in given}
        table = ignition.IgnitionTable(flow, is_like_gas, stated)

        def frequency_of(branch: Callable[[ignition.Row], Expr], label: str) -> Expr:
            return frequency * step("p", table.probability(branch), label=label, source=cited("ignition"))

        # The forks show the conditional probabilities. The ends have the frequencies of whole branches.
        immediate = table.probability(lambda row: row.immediate)
        delayed = table.probability(lambda row: row.delayed)
        explosion = table.probability(lambda row: row.explosion)
        of_explosion = frequency_of(ignition.cloud_explosion, _("Delayed ignition with overpressure"))
        of_flash = frequency_of(ignition.flash_fire, _("Delayed ignition without overpressure"))
        of_fire = frequency_of(ignition.immediate_fire, _("Immediate ignition"))

        explodes = self._last_fork(event, _("With overpressure"), explosion, of_explosion, ends.explosions)
        flashes = self._last_fork(event, _("Without overpressure"), 1 - explosion, of_flash, ends.flash_fires)
        ignites_at_once = self._last_fork(event, _("Immediate ignition"), immediate, of_fire, ends.immediate_fires)
        ignites_later = Fork(_("Delayed ignition"), delayed, [explodes, flashes])
        never_ignites = Fork(_("No ignition"), 1 - delayed)
        not_at_once = Fork(_("No immediate ignition"), 1 - immediate, [ignites_later, never_ignites])
        return Fork(EVENTS[event], frequency, [ignites_at_once, not_at_once])

    def _last_fork(self, event: str, label: str, chance: Expr, frequency: Expr, ends: Sequence[End]) -> Fork:
        """Return a fork with a scenario for each end, behind the failure of any protection that counts against it."""
        fork = Fork(label, chance)
        failures: dict[str, Fork] = {}
        for end in ends:
            parent = fork
            end_frequency = frequency if end.share == 1 else frequency * end.share
            failure = self._failure(end.prevented_by)
            if failure is not None:
                if end.prevented_by not in failures:
                    failures[end.prevented_by] = Fork(_("Protection fails"), failure)
                    fork.forks.extend([Fork(_("Protection works"), 1 - failure), failures[end.prevented_by]])
                parent = failures[end.prevented_by]
                end_frequency = end_frequency * failure
            parent.scenarios.append(self._add_scenario(event, end_frequency, end))
        return fork

    def _add_scenario(self, event: str, frequency: Expr, end: End) -> Scenario:
        label = _("Frequency: {event}, {outcome}", event=EVENTS[event], outcome=end.effect.label)
        traced = step("Q_{j}", frequency, label=label, unit="1/year", source=ORDER.clause("19"))
        scenario = Scenario(self._id, event, traced, end.effect, end.in_bund)
        self.scenarios.append(scenario)
        return scenario

    def _failure(self, prevented: str) -> Expr | None:
        self._unused.discard(prevented)
        return failure_of(self._item, prevented, self._model) if prevented else None
