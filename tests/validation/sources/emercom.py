"""Figures for the formulas of EMERCOM Orders 533 and 404."""

from math import cos, pi, sin, sqrt

from hazbound.authoring import Constant, nominal
from hazbound_rules.order533 import detonation, explosion, fireball, jet_fire, outflow, pool_fire, probits, spill
from hazbound_rules.sp12 import gas
from validation.published import Published

TITLE = "EMERCOM Orders 533 and 404"
NOTE = """
No worked example of either Order was found. The first five figures were published for other documents that have the
same formulas as the Orders. **The other figures were not published.** A separate program computed them from the
formulas. It found the view factors by integrating over the flame.
"""

_DIAMETER = sqrt(4 * 900 / pi)
_EXAMPLE = "Worked example 39 to SP 12.13130.2009"
_GOST = "GOST R 12.3.047-98, quoted second-hand"
_COMPUTED = "Computed separately"


def _length():
    return pool_fire.still_length(_DIAMETER, 0.04, gas.air_density(38))


def _downwind_flux(exponent):
    diameter = spill.diameter(300)
    wind = pool_fire.relative_wind(5, 0.06, diameter, 3.4)
    height = pool_fire.tilted_height(pool_fire.windy_length(exponent)(diameter, 0.06, 1.2, wind), wind)
    return pool_fire.heat_flux(47, diameter, height, pool_fire.lean(wind), 40)


def _view_factor(which, length, diameter, distance, tilt):
    return nominal(
        pool_fire.view_factors(*map(Constant, (2 * length / diameter, 2 * distance / diameter, sin(tilt), cos(tilt))))[
            which
        ]
    )


def _scaled():
    return explosion.scaled_distance(408e9, 100)


_CURVES = {
    "Order 404": (detonation.OF_ORDER_404, (1.164, 0.325, 0.0718, 0.0441, 0.0282)),
    "Order 533 with 0.0285": (detonation.of_order_533("0.0285"), (1.276, 0.395, 0.0886, 0.0487, 0.0226)),
    "Order 533 with 0.4818": (detonation.of_order_533("0.4818"), (1.484, 0.395, 0.0486, 0.0074)),
}
_FLAMES = {(26.5, 19.54, 40, 0): (0.092102, 0.032104), (30, 20, 40, 0.7): (0.16655, 0.10447)}

FIGURES = [
    Published(_EXAMPLE, "Length of the flame, m", 31.5, _length),
    Published(
        _EXAMPLE, "View factor", 0.3126, lambda: pool_fire.view_factor(2 * _length() / _DIAMETER, 60 / _DIAMETER, 0)
    ),
    Published(_EXAMPLE, "Heat flux at 30 m, kW/m²", 7.74, lambda: pool_fire.heat_flux(25, _DIAMETER, _length(), 0, 30)),
    Published(_GOST, "Probit of 16.2 kPa and 1000 Pa·s", 4.83, lambda: probits.blast_probit(16.2, 1000), 0.002),
    Published(
        _GOST, "Probability for that probit", 0.43, lambda: probits.probability(probits.blast_probit(16.2, 1000)), 0.012
    ),
    Published(
        _COMPUTED,
        "Fireball of 254 t at 500 m, kW/m²",
        22.80,
        lambda: fireball.heat_flux(350, fireball.diameter(254e3), 500),
        0.001,
    ),
    Published(
        _COMPUTED, "Petrol, 300 m², wind of 5 m/s, 40 m downwind, kW/m²", 5.64, lambda: _downwind_flux(-0.21), 0.002
    ),
    Published(_COMPUTED, "That petrol fire with the exponent +0.21, kW/m²", 13.0, lambda: _downwind_flux(0.21), 0.004),
    Published(
        _COMPUTED,
        "Flammable radius of 200 kg, m",
        24.14,
        lambda: spill.flammable_radius(200, outflow.density(100, 63), 1.8),
        0.001,
    ),
    Published(
        _COMPUTED,
        "Gas at 600 kPa through 53 mm, kg/s",
        1.88,
        lambda: outflow.gas_flow(outflow.hole_area(0.053), 0.8, 600, 1 / 0.237, 1.31),
        0.003,
    ),
    Published(_COMPUTED, "Length of a gas jet of 1.9 kg/s, m", 16.16, lambda: jet_fire.length(12.5, 1.9), 0.001),
    Published(_COMPUTED, "Width of that jet, m", 2.42, lambda: jet_fire.width(jet_fire.length(12.5, 1.9)), 0.003),
    Published(_COMPUTED, "Dimensionless distance of 408 GJ at 100 m", 0.628, _scaled, 0.002),
    Published(
        _COMPUTED,
        "Overpressure of that cloud at a flame speed of 200 m/s, kPa",
        29.0,
        lambda: explosion.overpressure(explosion.deflagration_pressure(200, _scaled())),
        0.002,
    ),
    Published(
        _COMPUTED,
        "Impulse of that cloud, Pa·s",
        2114,
        lambda: explosion.impulse(explosion.deflagration_impulse(200, _scaled()), 408e9),
        0.001,
    ),
    *(
        Published(
            _COMPUTED,
            f"{name} view factor, L = {flame[0]} m, tilt {flame[3]} rad",
            figure,
            lambda w=which, f=flame: _view_factor(w, *f),
            1e-4,
        )
        for flame, figures in _FLAMES.items()
        for which, (name, figure) in enumerate(zip(("Vertical", "Horizontal"), figures, strict=True))
    ),
    *(
        Published(
            _COMPUTED, f"Detonation pressure at Rx = {rx}, {name}", figure, lambda c=curve, r=rx: nominal(c.pressure(r))
        )
        for name, (curve, figures) in _CURVES.items()
        for rx, figure in zip((0.5, 1, 3, 5, 10), figures, strict=False)
    ),
]
