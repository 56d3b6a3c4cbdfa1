"""The book of worked examples to SP 12.13130.2009."""

import hazbound
from validation.published import Published

TITLE = "Worked examples to SP 12.13130.2009, outdoor installations"
NOTE = """
The examples were read in an unofficial transcription (github.com/firegoaway/kuji). Many formulas are corrupted there,
so a misprint may come from the transcription and not from the original. Each figure is computed from a whole
`ru-outdoor` case. The heat fluxes of examples 41, 44, 45 and 47 are omitted, because their text is too corrupted to
show what was computed.
"""


def result(air, *sources):
    named = [{"id": f"s{number}", **source} for number, source in enumerate(sources)]
    case = {"ruleset": "ru-outdoor", "air_temperature": air, "sources": named}
    return hazbound.check(case, advice=False).to_dict()


def indicator(name, air, *sources):
    return lambda: result(air, *sources)["indicators"][name]["value"]


def step(symbol, air, source):
    return lambda: next(entry["result"] for entry in result(air, source)["trace"] if entry["symbol"] == symbol)


PROPYLENE = {"kind": "gas", "substance": "propylene", "pressure": 2500, "shutoff": "automatic"}
LINE = PROPYLENE | {"pipes": [{"diameter": 0.5, "length": 700}], "mass_flow": "40000 kg/h"}
LINE_RISK = LINE | {"explosion_frequency": 6.2e-5}
HOLES = [
    PROPYLENE | {"volume": 50, "mass_flow": 11.1111 * (size / 0.5) ** 2, "explosion_frequency": frequency}
    for size, frequency in ((0.005, 4e-5), (0.0125, 1e-5), (0.025, 6.2e-6), (0.05, 3.8e-6), (0.1, 1.7e-6), (0.5, 3e-7))
]
ETHYLENE = {
    "kind": "liquefied_gas",
    "substance": {"base": "ethylene", "liquid_density": 568, "boiling_point": -103, "latent_heat": 481620},
    "volume": 9850,
    "bund_area": 5184,
    "temperature": -103,
    "vapour_volume": 500,
    "pressure": 103.8,
    "wind_speed": 3,
    "air_conductivity": 0.0155,
    "air_viscosity": 1.62e-5,
    "ground": "concrete",
}
ACETONE = {"kind": "liquid", "substance": "acetone", "volume": 9, "bund_area": 246.4}
TANKER = {"kind": "liquid", "substance": "winter diesel", "volume": 6}
TANKER_RISK = TANKER | {"substance": {"base": "winter diesel", "emissive_power": 25}, "explosion_frequency": 1.05e-4}
HOT_OIL = {"kind": "liquid", "substance": "AMT-300", "volume": 35, "temperature": 280}
GLYCOL = {"kind": "liquid", "volume": 3.2, "temperature": 120} | {
    "substance": {"base": "ethylene glycol", "liquid_density": 987, "heat_capacity": 2820, "flame": "crude_oil"}
}
DUST = {"kind": "dust", "substance": "wood dust", "mass": 15, "burning_area": 28.3}
BUNKER = {"kind": "dust", "substance": "wood dust", "vessel_mass": 5000, "cloud_volume": 30}
TIMBER = {"kind": "solid", "substance": "timber", "burning_area": 1000}
PALLETS = {"kind": "solid", "substance": "plastic pallets", "burning_area": 50}

FIGURES = [
    Published("example 33", "mass of propylene, kg", 6617.8, step("m", 60, LINE)),
    Published("example 33", "overpressure, kPa", 287, indicator("overpressure", 60, LINE)),
    Published(
        "example 34",
        "mass of ethylene vapour, kg",
        171857,
        step("m", 36, ETHYLENE),
        why="The example leaves out flashing, so the boiling point is set to the storage temperature.",
    ),
    Published("example 34", "overpressure, kPa", 4472, indicator("overpressure", 36, ETHYLENE)),
    Published("example 35", "impulse, Pa·s", 1371, step("i", 60, LINE_RISK)),
    Published("example 35", "probit", 8.76, step("Pr", 60, LINE_RISK)),
    Published("example 35", "explosion risk, 1/year", 6.2e-5, indicator("explosion_risk", 60, LINE_RISK)),
    Published(
        "example 36",
        "mass through the 50 mm hole, kg",
        1976.7,
        step("m", 60, HOLES[3]),
        tolerance=0.001,
        right=0.1111 * 120 + 1923.4,
        why="The mass for the next hole is printed here too. The example then uses the right mass.",
    ),
    Published(
        "example 36",
        "explosion risk, 1/year",
        5.967e-5,
        indicator("explosion_risk", 60, *HOLES),
        why="Two frequencies are printed as 6.2e-4 and 3.8e-4; the sum needs 6.2e-6 and 3.8e-6.",
    ),
    Published("example 37", "mass of acetone vapour, kg", 338.2, step("m", 37, ACETONE)),
    Published("example 37", "overpressure, kPa", 33, indicator("overpressure", 37, ACETONE)),
    Published("example 38", "mass of diesel vapour, kg", 26.374, step("m", 38, TANKER)),
    Published("example 38", "flammable zone, m", 5.9, indicator("lfl_zone", 38, TANKER)),
    Published("example 38", "overpressure, kPa", 11.2, indicator("overpressure", 38, TANKER)),
    Published(
        "example 39",
        "impulse, Pa·s",
        112.6,
        step("i", 38, TANKER_RISK),
        right=123 * 25.4**0.66 / 30,
        why="The example's own numbers do not give this impulse. Its probit follows from the right impulse.",
    ),
    Published(
        "example 39",
        "explosion risk, 1/year",
        1.49e-11,
        indicator("explosion_risk", 38, TANKER_RISK),
        tolerance=0.03,
        why="The example rounds the vapour pressure to 0.62 kPa, which the probit's tail magnifies.",
    ),
    Published("example 39", "heat flux, kW/m²", 7.74, indicator("heat_flux", 38, TANKER_RISK)),
    Published("example 40", "latent heat, J/kg", 209427, step("L", 37, HOT_OIL)),
    Published("example 40", "mass of oil vapour, kg", 1543.8, step("m", 37, HOT_OIL)),
    Published("example 40", "overpressure, kPa", 97.7, indicator("overpressure", 37, HOT_OIL)),
    Published("example 41", "mass of glycol vapour, kg", 8.05, step("m", 37, GLYCOL)),
    Published("example 41", "overpressure, kPa", 4.87, indicator("overpressure", 37, GLYCOL)),
    Published("example 42", "overpressure of 15 kg of dust, kPa", 5.6, indicator("overpressure", 20, DUST), 0.015),
    Published(
        "example 42",
        "reduced mass from the bunker's data, kg",
        4.9,
        step("m_{r}", 20, BUNKER),
        right=0.25 * 30 * 15 / 4.52,
        why="The example limits the cloud with Z = 0.5 and then burns it with Z = 0.1. With one Z, as (В.17) and "
        "(В.21) have it, Z cancels.",
    ),
    Published("example 46", "flame height, m", 32.4, step("H", 34, TIMBER)),
    Published("example 46", "heat flux, kW/m²", 13.25, indicator("heat_flux", 34, TIMBER)),
    Published("example 48", "flame height, m", 11.4, step("H", 33, PALLETS)),
    Published("example 48", "heat flux, kW/m²", 1.3, indicator("heat_flux", 33, PALLETS)),
]
