import json
from functools import cache

from hazbound import check
from shipped import ROOT
from validation.published import Published

TITLE = "Kolesnikov (2020): the interval risk of a fireball"
NOTE = """
The paper's three intervals are not errors: each contains the true range. They are listed here because each is wider
than that range, which a separate calculation gives.

The paper divides the air temperature into 31 bands, using a fitted curve that it does not print. The twelve monthly
means are used here in their place.

The paper's text has three faults:

- April's temperature is printed as −4.7 °C, and should be +4.7 °C.
- Neither formula (3) nor formula (4) applies to exactly 30 000 kg. Hazbound uses (4) there.
- In formula (5), τ is a function of R − D/2, and is not multiplied by it.
"""

SLICED = json.loads((ROOT / "examples" / "fireball-time-shares.json").read_text(encoding="utf-8"))
WHOLE_RANGES = {"distance": "70..100", "mass": "30..60 t", "air_temperature": "261..292 K"}
BOX = SLICED | {"scenarios": [SLICED["scenarios"][0] | WHOLE_RANGES]}


@cache
def risk(sliced):
    return check(SLICED if sliced else BOX, advice=False).to_dict()["indicators"]["individual_risk"]


def bound(column, end, printed, right, why):
    def ours():
        return risk(column == "time shares")[end]

    return Published(f"table, {column}", f"{end} bound of the risk, 1/year", printed, ours, right=right, why=why)


REPEATED = "Plain intervals treat each use of an input as independent."
COARSE = "The paper's splitting stops short of the true end."
FIGURES = [
    bound("naive", "lower", 0, 2.256e-7, REPEATED),
    bound("naive", "upper", 5.6e-5, 4.266e-5, REPEATED),
    bound("splitting", "lower", 1e-8, 2.256e-7, COARSE),
    bound("splitting", "upper", 5.4e-5, 4.266e-5, COARSE),
    bound("time shares", "lower", 3.4e-7, 9.713e-7, "The paper's bound on each combination is wider than its range."),
    bound("time shares", "upper", 4e-5, 3.4e-5, "The paper's bound on each combination is wider than its range."),
]
