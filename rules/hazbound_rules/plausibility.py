"""These options of a `Quantity` warn of a value that is possible, but is more likely a mistake.

Typical mistakes are a number in another unit, and a 0 that was meant as “not known”.
"""

from typing import TypedDict


class UsualAbove(TypedDict):
    """A nominal value that is not above this one, in the field's own unit, gets a warning."""

    usual_above: float


class UsualBelow(TypedDict):
    """A nominal value that is not below this one, in the field's own unit, gets a warning."""

    usual_below: float


class UsualRange(UsualAbove, UsualBelow):
    """A nominal value that is not between the two ends gets a warning."""


HOTTEST_AIR = 100
"""This is in °C. Any weather that is typed in kelvins is above it."""
HOTTEST_GAS = 200
"""This is in °C. A gas that is typed in kelvins is above it, unless the gas is refrigerated."""

NOT_ZERO: UsualAbove = {"usual_above": 0}
AIR_TEMPERATURE: UsualBelow = {"usual_below": HOTTEST_AIR}
BURNING_RATE: UsualAbove = {"usual_above": 0.001}
EMISSIVE_POWER: UsualRange = {"usual_above": 5, "usual_below": 2000}
HEAT_OF_COMBUSTION: UsualRange = {"usual_above": 1, "usual_below": 200}
PARTICIPATION: UsualAbove = {"usual_above": 0.01}
