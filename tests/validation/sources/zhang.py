import json
import math
from functools import cache, partial
from pathlib import Path

import hazbound
from hazbound.likelihood.statistics import normal_quantile
from hazbound_rules.consequence import release
from hazbound_rules.sp12 import gas
from validation.published import Published

TITLE = "Zhang 2001: sampling, fuzzy sets and model comparison"
NOTE = """
The paper's statistics come from only 25 random samples, so they are compared with exact formulas for the paper's own
ranges. Its table 1 follows from ΔHc = 50.44 MJ/kg, T = 1 and r = 1000 m, although the paper prints r = 100 m. Its
table 2 does not name its dispersion coefficients. Hazbound uses those of Briggs for open country.
"""
EXAMPLES = Path(__file__).parents[3] / "examples"


@cache
def example(name):
    return hazbound.check(json.loads((EXAMPLES / f"{name}.json").read_text("utf-8")), advice=False).to_dict()


def indicator(name, **scenario):
    case = {"ruleset": "consequence-limit", "scenario": {"limit": 1, **scenario}}
    return hazbound.check(case, advice=False).to_dict()["indicators"][name]["value"]


def chlorine(end):
    return example("chlorine-leak")["indicators"]["mass_flow"][end]


def sampled_chlorine():
    return example("chlorine-leak")["likelihood"]["sampling"]["indicators"]["mass_flow"]


def fireball(name, alpha, end, scale):
    cuts = example("lpg-fireball-fuzzy")["likelihood"]["fuzzy"]["indicators"][name]
    return scale * next(cut[end] for cut in cuts if cut["alpha"] == alpha)


def plume(distance):
    weather = {"wind_speed": 1.5, "stability": "D", "distance": distance}
    return indicator("plume_concentration", model="dispersion", mass=37_200, duration=303, **weather) / 1000


def gas_flux():
    converter_gas = {"substance": {"molar_mass": 28, "adiabatic_index": 1.4}, "temperature": 20}
    return indicator("mass_flow", model="gas-outflow", hole_area=1, pressure=400, **converter_gas)


def formula_1(ratio):
    return 4e5 * math.sqrt(7 * 28 / (8314.46 * 293.15) * (ratio ** (2 / 1.4) - ratio ** (2.4 / 1.4)))


FEW = "The paper used only 25 samples."
CUTS = [(0, "lower"), (0.5, "lower"), (1, "upper"), (0.5, "upper"), (0, "upper")]
TABLE_1 = [
    ("duration t, s", "duration", 1, [71.44, 72.08, 72.71, 73.33, 73.94]),
    ("heat flux I at 1000 m, W/m²", "heat_flux", 1000, [2631.4, 3813.7, 5037.4, 6300.2, 7603.5]),
    ("power Q, 10⁷ kW", "power", 1e-4, [None, 4.790, 6.327, 7.913, 9.550]),
]

FIGURES = [
    Published(
        "formula (1)",
        "gas flux at 400 into 100 kPa and 20 °C, kg/(m²·s)",
        round(formula_1(0.25)),
        gas_flux,
        0.002,
        right=round(formula_1(0.52828), 1),
        why="The first figure is what (1) gives. It holds above the critical ratio of 0.528 only; 0.25 is choked.",
    ),
    Published(
        "clause 1.1.2",
        "density of the converter gas, kg/m³",
        1363,
        lambda: gas.density(28, 0),
        0.1,
        right=1.363,
        why="The decimal point is lost. Ours is that of pure CO at 0 °C, which is 8 % less.",
    ),
    Published(
        "clause 1.1.2",
        "90 % quantile of N(59.08, 35.71), kg/s",
        104.79,
        lambda: float(normal_quantile(59.08, 35.71, 0.9)),
        0.001,
    ),
    Published("clause 1.2", "least outflow of chlorine, kg/s", 487.3, partial(chlorine, "lower"), 0.001, 438.5, FEW),
    Published("clause 1.2", "greatest outflow of chlorine, kg/s", 3598.4, partial(chlorine, "upper"), 0.001, 7308, FEW),
    Published(
        "clause 1.2",
        "mean outflow of chlorine, kg/s",
        3216,
        lambda: sampled_chlorine()["mean"],
        0.002,
        why="The paper prints no mean. This is the closed form: 0.8 · 0.055 m² · 73 083 kg/(m²·s).",
    ),
    Published(
        "clause 1.2",
        "90 % quantile of the outflow of chlorine, kg/s",
        2195,
        lambda: sampled_chlorine()["quantiles"]["0.9"],
        0.005,
        right=5437,
        why="The paper used only 25 samples. Its value is below even the true mean.",
    ),
    Published(
        "clause 1.3.1", "flash fraction of propane", 0.38, lambda: release.flash_fraction(2450, 24.85, -42.15, 429e3)
    ),
    Published(
        "clause 1.3.1",
        "90 % quantile of N(387.7, 138.67), kg/s",
        565.2,
        lambda: float(normal_quantile(387.7, 138.67, 0.9)),
        0.001,
    ),
    *(
        Published(
            "table 1", f"{what}, α = {alpha}, {end} end", printed, partial(fireball, name, alpha, end, scale), 0.001
        )
        for what, name, scale, row in TABLE_1
        for (alpha, end), printed in zip(CUTS, row, strict=True)
        if printed
    ),
    Published(
        "table 1",
        "power Q, 10⁷ kW, α = 0, lower end",
        3.035,
        partial(fireball, "power", 0, "lower", 1e-4),
        0.001,
        right=3.305,
        why="Two digits are swapped.",
    ),
    Published(
        "table 1",
        "heat flux I at the printed 100 m, α = 1, W/m²",
        5037.4,
        lambda: (
            1000
            * indicator(
                "heat_flux",
                model="fireball",
                substance={"heat_of_combustion": 50.44},
                mass=380e3,
                efficiency=0.24,
                distance=100,
            )
        ),
        0.001,
        right=503_740,
        why="The table is for 1000 m. A point at 100 m is inside the fireball.",
    ),
    Published(
        "table 2", "plume at 400 m, g/m³", 35.02, partial(plume, 400), 0.01, 43.8, "The paper names no coefficients."
    ),
    Published(
        "table 2", "plume at 1000 m, g/m³", 10.07, partial(plume, 1000), 0.01, 9.0, "The paper names no coefficients."
    ),
]
