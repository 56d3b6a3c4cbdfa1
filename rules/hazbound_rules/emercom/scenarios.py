"""These classes say what can happen on a site, and where."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from hazbound.authoring import Expr, FloatArray
from hazbound_rules.order533.effects import Effect

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry


@dataclass(frozen=True, eq=False)
class Scenario:
    """A scenario is one fire or explosion, with its frequency per year."""

    subject: str
    """This is the id of the equipment, or of a scenario that the case gives directly."""
    event: str
    """This is the id of the initiating event. It is empty for a scenario that the case gives directly."""
    frequency: Expr
    effect: Effect
    in_bund: bool = False
    """If this is true, the effect is centred on the bund, and not on the equipment."""


@dataclass(frozen=True, eq=False)
class Fork:
    """A fork is a node of an event tree. Its `chance` is a probability, except at the root, where it is a frequency."""

    label: str
    chance: Expr
    forks: list[Fork] = field(default_factory=list)
    scenarios: list[Scenario] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Event:
    """An initiating event is a leak, a rupture or a fire of one item. Its flow is in kg/s and its mass in kg."""

    tree: Fork
    flow: Expr | None = None
    mass: Expr | None = None


@dataclass(frozen=True, eq=False)
class Subject:
    """A subject is an item of equipment, or a scenario that the case gives directly."""

    id: str
    kind: str
    label: str
    substance: str
    shape: BaseGeometry
    events: list[Event]
    scenarios: list[Scenario]


@dataclass(frozen=True, eq=False)
class Source:
    """A source has scenarios that start at one place, or with equal probability at several places along a pipe."""

    origins: FloatArray
    """These are the places in site metres. The axes are place, then x and y."""
    scenarios: list[Scenario]
