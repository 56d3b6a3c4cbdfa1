"""The layout sorts a site's scenarios into tables, by the formula of their harm."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from hazbound.authoring import BoolArray, Expr, Formula, IndexArray
from hazbound.solver.api import Factor, Program, sharing
from hazbound_rules.emercom.risk.batch import GraphBatch
from hazbound_rules.emercom.risk.wind import Rose
from hazbound_rules.emercom.scenarios import Source
from hazbound_rules.order533.effects import Effect, Harm


@dataclass(frozen=True)
class HarmTable:
    """A table lists all the harms that have one formula. The first axis of every array is the harm."""

    program: Program
    """It computes the probability of death from the harm's parameters, followed by the distance."""
    source: IndexArray
    scenario: IndexArray
    """These are positions in `Layout.scenarios`."""
    calm: BoolArray
    """This says whether the harm applies outside the downwind sector."""
    windy: BoolArray
    """This says whether the harm applies inside the downwind sector."""
    aimed: BoolArray
    """This says whether the harm is the one by which deaths are counted for the social risk."""
    slots: IndexArray
    """These are the slots in the batch of the scenario's frequency and then of the parameters, as (harm, slot)."""


class _Entry(NamedTuple):
    """An entry is one harm of a `HarmTable`."""

    source: int
    scenario: int
    calm: bool
    windy: bool
    aimed: bool
    slots: list[int]


class Layout:
    """A layout holds what is the same for every value of the inputs: the sources' graphs, origins and harms."""

    def __init__(self, sources: Sequence[Source], rose: Rose | None) -> None:
        self.origins = [source.origins for source in sources]
        """For each source, these are the places where its scenarios start, as (origin, coordinate)."""
        self.origin_counts: IndexArray = np.array([len(origins) for origins in self.origins])
        self.scenarios = [scenario for source in sources for scenario in source.scenarios]
        self.batch = GraphBatch([_roots_of(source) for source in sources])
        """It has one graph for each source."""
        self.roses = [rose if _depends_on_wind(source) else None for source in sources]
        """For each source, this is the wind rose, or None if the wind's direction does not matter."""
        self.tables = self._harm_tables(sources)
        self.harm_counts: IndexArray = np.zeros(len(sources), int)
        """This is the number of harms of each source."""
        for table in self.tables:
            self.harm_counts += np.bincount(table.source, minlength=len(sources))
        self.rings_bounded = 0
        """This counts the work done so far: 1 for each harm in each box and ring. A search's time grows with it."""

    def _harm_tables(self, sources: Sequence[Source]) -> list[HarmTable]:
        scenario_index = {scenario: index for index, scenario in enumerate(self.scenarios)}
        entries: dict[tuple[Formula, int], list[_Entry]] = defaultdict(list)
        for index, (source, slots) in enumerate(zip(sources, self.batch.slots, strict=True)):
            for scenario in source.scenarios:
                calm, windy, aimed = _harms_of(scenario.effect)
                # One harm may have several of the three roles, and is then listed once.
                for harm in dict.fromkeys((calm, windy, aimed)):
                    own_slots = [slots[node] for node in (scenario.frequency, *harm.parameters)]
                    roles = harm is calm, harm is windy, harm is aimed
                    entry = _Entry(index, scenario_index[scenario], *roles, own_slots)
                    entries[harm.death, len(harm.parameters)].append(entry)
        return [_as_table(_death_program(*key), listed) for key, listed in entries.items()]


def _depends_on_wind(source: Source) -> bool:
    return any(scenario.effect.downwind for scenario in source.scenarios)


def _harms_of(effect: Effect) -> tuple[Harm, Harm, Harm]:
    """Return the harm outside the downwind sector, the harm inside it, and the harm for counting deaths."""
    return effect.harm, effect.downwind or effect.harm, effect.aimed or effect.harm


def _roots_of(source: Source) -> list[Expr]:
    """Return the values that the source's graph must compute. The sizes are only for the report's tables."""
    roots = []
    for scenario in source.scenarios:
        roots += [scenario.frequency, scenario.effect.size]
        for harm in _harms_of(scenario.effect):
            roots += harm.parameters
    return roots


def _as_table(program: Program, entries: Sequence[_Entry]) -> HarmTable:
    columns = [np.array(column) for column in zip(*entries, strict=True)]
    return HarmTable(program, *columns)


@cache
def _death_program(death: Formula, parameter_count: int) -> Program:
    """Return a program for the formula. Its variables are the harm's parameters, followed by the distance."""
    variables = [Factor((index,), 0.0, -np.inf, np.inf, "x") for index in range(parameter_count + 1)]
    # The program outlives the model that is being built, so it must share no nodes with that model.
    with sharing({}):
        return Program([death(*variables)], variables)
