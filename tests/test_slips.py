"""A possible value that is more likely a slip is never taken in silence."""

import pytest

import hazbound
from emercom.sites import point, scenario, site
from hazbound.case import Case
from installations import installation

SOLVENT = {"kind": "liquid", "substance": {"base": "acetone", "flame": "petrol"}, "volume": 5}
GAS = {"kind": "gas", "substance": {"base": "methane"}, "volume": 2, "pressure": 600}
BALL = {"id": "s", "model": "fireball-ccps", "frequency": 5e-6, "mass": 6e4, "distance": 150, "relative_humidity": 60}
OBJECT = {"ruleset": "elementary-gas", "mass": 60, "heat_of_combustion": 50, "lfl": 5, "density": 0.7}
CASES = {
    "liquid": installation(SOLVENT),
    "gas": installation(GAS),
    "object": OBJECT,
    "rare object": OBJECT | {"explosion_frequency": 1e-7},
    "risk": {"ruleset": "risk-threshold", "scenarios": [BALL | {"emissive_power": 300, "air_temperature": 10}]},
    "site": site(
        scenarios=[scenario("fireball", 1e-5, mass=5000)],
        public=[{"id": "farm", "geometry": point(0, 150), "people": 50}],
    ),
}


@pytest.mark.parametrize(
    ("case", "path", "meant", "slip", "warning"),
    [
        ("liquid", ("sources", 0, "spill_area"), "10 ± 10", 0, "0 is counted as zero"),
        ("liquid", ("sources", 0, "volume"), "5 ± 5", 0, "0 is counted as zero"),
        ("gas", ("sources", 0, "volume"), 0.001, "0 l", "0 is counted as zero"),
        ("rare object", ("mass",), 0.1, 0, "0 is counted as zero"),
        ("risk", ("scenarios", 0, "mass"), 6e4, 0, "0 is counted as zero"),
        ("site", ("scenarios", 0, "mass"), 5000, 0, "0 is counted as zero"),
        ("liquid", ("sources", 0, "explosion_frequency"), 1e-9, 0, "0 is counted as zero"),
        ("liquid", ("sources", 0, "substance", "burning_rate"), 0.044, "0.044 g/(m²·s)", "unusually low"),
        ("gas", ("sources", 0, "substance", "heat_of_combustion"), 50, "50 kJ/kg", "0.05 MJ/kg is unusually low"),
        ("gas", ("sources", 0, "participation"), 0.02, "0.1 %", "unusually low"),
        ("gas", ("sources", 0, "temperature"), "303 K", 303, "kelvins"),
        ("object", ("density",), 0.7, 700, "unusually high"),
        ("risk", ("limit",), 1e-4, 1e6, "unusually high"),
        ("risk", ("scenarios", 0, "air_temperature"), "283 K", 283, "283 °C is unusually high"),
        ("risk", ("scenarios", 0, "emissive_power"), "0.3 MW/m²", 0.3, "unusually low"),
        ("site", ("scenarios", 0, "emissive_power"), 350, 0.35, "unusually low"),
        ("site", ("public", 0, "people"), 1, 0, "0 is counted as zero"),
    ],
)
def test_a_slip_is_warned_of_and_what_was_meant_is_not(case, path, meant, slip, warning):
    def warnings(value):
        return " ".join(hazbound.check(Case(CASES[case]).replaced({path: value}), advice=False).to_dict()["warnings"])

    assert warning in warnings(slip)
    assert warning not in warnings(meant)


def test_a_bund_of_no_area_is_refused():
    with pytest.raises(hazbound.CaseError, match=r"sources\.0\.bund_area: It must stay above 0"):
        hazbound.check(installation(SOLVENT | {"bund_area": 0}))
