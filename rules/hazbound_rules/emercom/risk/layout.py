"""A site's scenarios, sorted into tables by the formula of their harm."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from hazbound.authoring import Expr, Formula
from hazbound.solver.api import Array, Factor, Program, sharing
from hazbound_rules.emercom.risk.batch import GraphBatch
from hazbound_rules.emercom.risk.wind import Rose
from hazbound_rules.emercom.scenarios import Scenario, Source
from hazbound_rules.order533.effects import Effect, Harm


@dataclass(frozen=True)
class Kind:
    """Harms with one formula. Every array has one entry for each."""

    program: Program
    source: Array
    scenario: Array
    calm: Array
    """Whether it applies outside the wind's sector."""
    windy: Array
    aimed: Array
    """Whether it counts the deaths for the social risk."""
    slots: Array
    """Of its frequency, and then of its parameters."""


class Layout:
    def __init__(self, sources: Sequence[Source], rose: Rose | None) -> None:
        self.origins = [source.origins for source in sources]
        self.scenarios = [scenario for source in sources for scenario in source.scenarios]
        self.batch = GraphBatch([[node for s in source.scenarios for node in _nodes_of(s)] for source in sources])
        self.roses = [rose if any(s.effect.downwind for s in source.scenarios) else None for source in sources]
        """For each source, the rose if the wind matters to it."""
        number = {scenario: index for index, scenario in enumerate(self.scenarios)}
        rows: dict[tuple[Formula, int], list[list[int]]] = defaultdict(list)
        for index, (source, slots) in enumerate(zip(sources, self.batch.slots, strict=True)):
            for scenario in source.scenarios:
                harms = _harms_of(scenario.effect)
                for harm in dict.fromkeys(harms):
                    roles = [int(harm is other) for other in harms]
                    nodes = [slots[node] for node in (scenario.frequency, *harm.parameters)]
                    rows[harm.death, len(harm.parameters)].append([index, number[scenario], *roles, *nodes])
        self.kinds = [_kind(_program(*key), np.array(table)) for key, table in rows.items()]
        self.rows = sum(np.bincount(kind.source, minlength=len(sources)) for kind in self.kinds) + np.zeros(1, int)
        """How many harms each source has."""
        self.rings_bounded = 0
        """So far, counting each harm and box. The time of every search goes with it."""


def _harms_of(effect: Effect) -> tuple[Harm, Harm, Harm]:
    return effect.harm, effect.downwind or effect.harm, effect.aimed or effect.harm


def _nodes_of(scenario: Scenario) -> list[Expr]:
    effect = scenario.effect
    return [scenario.frequency, effect.size, *(node for harm in _harms_of(effect) for node in harm.parameters)]


def _kind(program: Program, table: Array) -> Kind:
    calm, windy, aimed = table[:, 2:5].T > 0
    return Kind(program, table[:, 0], table[:, 1], calm, windy, aimed, table[:, 5:])


@cache
def _program(death: Formula, parameters: int) -> Program:
    """From the parameters and then the distance."""
    variables = [Factor((index,), 0.0, -np.inf, np.inf, "x") for index in range(parameters + 1)]
    with sharing({}):
        return Program([death(*variables)], variables)
