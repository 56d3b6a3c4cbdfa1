"""What can happen on a site, and where."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from hazbound.authoring import Expr, FloatArray
from hazbound_rules.order533.effects import Effect

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry


@dataclass(frozen=True, eq=False)
class Scenario:
    subject: str
    """The id of the equipment, or of a scenario given directly."""
    event: str
    """The id of what starts it; empty for a scenario given directly."""
    frequency: Expr
    effect: Effect
    in_bund: bool = False
    """Centred on the bund, and not on the equipment."""


@dataclass(frozen=True, eq=False)
class Fork:
    """A node of an event tree. The root's `chance` is a frequency."""

    label: str
    chance: Expr
    forks: list[Fork] = field(default_factory=list)
    scenarios: list[Scenario] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Event:
    """A leak, a rupture or a fire of one item."""

    tree: Fork
    flow: Expr | None = None
    mass: Expr | None = None


@dataclass(frozen=True, eq=False)
class Subject:
    """An item of equipment, or a scenario given directly."""

    id: str
    kind: str
    label: str
    substance: str
    shape: BaseGeometry
    events: list[Event]
    scenarios: list[Scenario]


@dataclass(frozen=True, eq=False)
class Source:
    """Scenarios that start at one place, or with equal chances at each of several along a pipe."""

    origins: FloatArray
    scenarios: list[Scenario]
