import json
import math
import statistics
from functools import cache, partial
from pathlib import Path

import hazbound
from hazbound_rules.screening import bayes
from hazbound_rules.screening.sources import GENERIC_HOLES
from validation.published import Published

TITLE = "Argirov: which releases from a tank can grow into major accidents"
NOTE = """
The paper omits the factor 2 from Torricelli's law, and uses a hole's diameter as its radius. Hazbound reproduces the
paper's figures under the reading `printed`. The default reading corrects both errors.

The paper's table 1 cannot be reproduced. The paper gives no prior distributions, and its text says lognormal where
its formula (5) says normal.
"""
TANK = json.loads((Path(__file__).parents[3] / "examples" / "methanol-tank.json").read_text("utf-8"))
LOGS = [math.log(diameter) for diameter in GENERIC_HOLES]


@cache
def cells(outflow, weights="equal"):
    case = TANK | {"readings": {"outflow": outflow, "band_weights": weights}}
    return hazbound.check(case, advice=False).to_dict()["details"]["scenarios"]["cells"]


def lowest_band(*readings):
    return [cell for cell in cells(*readings) if cell["height"] == [0, 0.6] and cell["hole"] == [8.44, 14.5]]


def extreme(pick, name, outflow):
    return pick(end for cell in lowest_band(outflow) for end in cell[name])


def probability(weights):
    return sum(cell["probability"] for cell in lowest_band("printed", weights))


def site_quantile(share):
    return bayes.stages([2, 5, 10], 1)[-1].quantile(share)


OUR_PRIORS = "The paper's priors are unknown. Ours were checked by integrating Bayes' theorem numerically."
DATA = "Not printed: computed from the appendix, as a check of our copy of it."

FIGURES = [
    Published("section 3", "least speed as printed, m/s", 4.86, partial(extreme, min, "speed", "printed"), 0.002),
    Published("section 3", "greatest speed as printed, m/s", 5.42, partial(extreme, max, "speed", "printed"), 0.002),
    Published("section 3", "least rate as printed, kg/s", 0.835, partial(extreme, min, "rate", "printed"), 0.003),
    Published("section 3", "greatest rate as printed, kg/s", 2.88, partial(extreme, max, "rate", "printed"), 0.002),
    Published(
        "formula (3)",
        "greatest speed, m/s",
        5.42,
        partial(extreme, max, "speed", "torricelli"),
        0.001,
        right=7.672,
        why="Torricelli's law is √(2gh).",
    ),
    Published(
        "section 3",
        "greatest rate, kg/s",
        2.88,
        partial(extreme, max, "rate", "torricelli"),
        0.002,
        right=1.02,
        why="The area is 4 times too large, and the speed √2 too low.",
    ),
    Published(
        "section 3",
        "share of holes of 8.44 to 14.5 mm in the lowest band",
        0.0563,
        partial(probability, "equal"),
        0.001,
    ),
    Published(
        "section 3",
        "share of holes of 8.44 to 14.5 mm in the lowest band, with bands weighted by area",
        0.0563,
        partial(probability, "area"),
        0.001,
        right=0.045,
        why="The paper gives its four unequal bands equal probability; the lowest is a fifth of the wall.",
    ),
    Published(
        "section 3",
        "share of holes above 14.5 mm, %",
        2.25,
        lambda: 100 * sum(cell["probability"] for cell in cells("printed") if cell["hole"][1] is None),
        0.001,
        right=2.5,
        why="14.5 mm is its 97.5 % quantile.",
    ),
    Published("table 1", "median of the site's holes, mm", 6.04, partial(site_quantile, 0.5), 0.002, 2.964, OUR_PRIORS),
    Published("table 1", "75 % quantile, mm", 8.44, partial(site_quantile, 0.75), 0.002, 7.025, OUR_PRIORS),
    Published("table 1", "97.5 % quantile, mm", 14.5, partial(site_quantile, 0.975), 0.002, 37.44, OUR_PRIORS),
    Published("appendix", "mean of the 68 holes, mm", 7.39, lambda: statistics.mean(GENERIC_HOLES), 0.001, why=DATA),
    Published("appendix", "mean of ln(diameter)", 1.049, lambda: statistics.mean(LOGS), 0.001, why=DATA),
    Published("appendix", "deviation of ln(diameter)", 1.295, lambda: statistics.stdev(LOGS), 0.001, why=DATA),
]
