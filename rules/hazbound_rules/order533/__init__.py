"""This library holds the formulas of EMERCOM Order 533, and the models of fires and explosions that are built on them.

The units are kg, m, s, kPa (absolute) and °C, unless a formula says otherwise.
"""

from hazbound.authoring import Constant

ATMOSPHERE = Constant(101.325, "P_{0}")
"""The pressure of the atmosphere is in kPa."""
GRAVITY = Constant(9.81, "g")
"""The acceleration of gravity is in m/s²."""
KELVIN = 273.15
"""Add this to a temperature in °C to get kelvins."""
PA_PER_KPA = 1000
NEGLIGIBLE = 1e-9
"""This mass, length or energy stands in for zero, at which the formulas have no value."""
FARTHEST = 1e6
"""Up to this distance, in m, the formulas of harm declare that they fall with the distance."""
