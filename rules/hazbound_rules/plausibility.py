"""Where a possible value is more likely a slip, such as another unit or a 0 for “none”. Options of a `Quantity`."""

from typing import Any

Options = dict[str, Any]

HOTTEST_AIR, HOTTEST_GAS = 100, 200
"""°C. Any weather in kelvins is above both."""

NOT_ZERO: Options = {"usual_above": 0}
AIR_TEMPERATURE: Options = {"usual_below": HOTTEST_AIR}
BURNING_RATE: Options = {"usual_above": 0.001}
EMISSIVE_POWER: Options = {"usual_above": 5, "usual_below": 2000}
HEAT_OF_COMBUSTION: Options = {"usual_above": 1, "usual_below": 200}
PARTICIPATION: Options = {"usual_above": 0.01}
