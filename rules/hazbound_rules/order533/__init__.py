"""The formulas of appendices 3 and 4. Units: kg, m, s, kPa (absolute) and °C, unless a formula says otherwise."""

from hazbound.authoring import Constant

ATMOSPHERE = Constant(101.325, "P_{0}")
GRAVITY = Constant(9.81, "g")
KELVIN = 273.15
TRACE = 1e-9
"""A mass or a length that stands in for zero, where the formulas have no value."""
FARTHEST = 1e6
