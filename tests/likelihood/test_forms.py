import math

import jsonschema
import pytest

from hazbound.inputs.estimate import Measure
from hazbound.inputs.forms import QUANTITY_SCHEMA
from hazbound.inputs.typed import QuantityError

MASS, SHARE = Measure("kg", at_least=0), Measure(at_least=0, at_most=1)
CELSIUS, PRESSURE = Measure("°C", above=-273.15), Measure("kPa", above=0, absolute_pressure=True)

READ = [
    (MASS, {"min": 10, "max": 22, "distribution": "uniform"}, {"kind": "uniform"}),
    (MASS, {"min": 10, "max": 22, "value": 12, "distribution": "triangular"}, {"kind": "triangular", "mode": 12}),
    (MASS, {"value": 16, "delta": 6, "distribution": "normal"}, {"kind": "normal", "mean": 16, "sd": 2}),
    (MASS, {"min": 10, "max": 22, "distribution": "Truncated normal"}, {"kind": "normal", "mean": 16, "sd": 2}),
    (
        MASS,
        {"min": 1, "max": 100, "distribution": "log-normal"},
        {"kind": "lognormal", "median": 10, "sigma": math.log(100) / 6},
    ),
    (
        MASS,
        {"min": 1, "max": 3, "unit": "t", "distribution": {"type": "normal", "mean": 1.5, "sigma": "200 kg"}},
        {"kind": "normal", "mean": 1500, "sd": 200},
    ),
    (
        MASS,
        {"min": "1 t", "max": "3 t", "distribution": {"kind": "normal", "sd": "5 %"}},
        {"kind": "normal", "mean": 2000, "sd": 100},
    ),
    (
        CELSIUS,
        {"min": 283.15, "max": 303.15, "unit": "K", "distribution": {"kind": "normal", "mean": 288.15, "sd": 2}},
        {"kind": "normal", "mean": 15, "sd": 2},
    ),
    (
        PRESSURE,
        {"min": 1, "max": 3, "unit": "barg", "distribution": {"name": "triangular", "mode": 2}},
        {"kind": "triangular", "mode": 301.325},
    ),
    (SHARE, {"value": 0.9, "delta": 0.3, "distribution": "triangular"}, {"kind": "triangular", "mode": 0.9}),
]


@pytest.mark.parametrize(("measure", "given", "expected"), READ)
def test_a_distribution_is_read_in_the_unit_of_its_range(measure, given, expected):
    jsonschema.validate(given, QUANTITY_SCHEMA)
    estimate = measure.read(given)
    assert estimate.distribution.as_json() == pytest.approx(expected)
    again = measure.read(estimate.as_json())
    assert (again.lower, again.upper, again.as_json()) == (estimate.lower, estimate.upper, estimate.as_json())


def test_a_fuzzy_number_is_a_range_around_its_peak():
    estimate = MASS.read({"fuzzy": [1, "1500 kg", 3], "unit": "t"})
    assert (estimate.lower, estimate.nominal, estimate.upper) == estimate.fuzzy == (1000, 1500, 3000)
    assert MASS.read(estimate.as_json()) == estimate


def test_a_clipped_fuzzy_number_keeps_its_slopes():
    estimate = SHARE.read({"fuzzy": [0.6, 0.9, 1.2]})
    assert (estimate.upper, estimate.fuzzy, len(estimate.notes)) == (1, (0.6, 0.9, 1.2), 1)


@pytest.mark.parametrize("given", [{"fuzzy": [2, 2, 2]}, {"value": 2, "delta": 0, "distribution": "normal"}])
def test_no_width_is_exact(given):
    assert MASS.read(given) == MASS.read(2)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"value": 5, "distribution": "normal"}, "needs a range"),
        ({"fuzzy": [1, 2, 3], "distribution": "normal"}, "needs a range"),
        ({"min": 1, "max": 2, "distribution": "unifrom"}, "Did you mean uniform"),
        ({"min": 1, "max": 2, "distribution": None}, "one of uniform"),
        ({"min": 1, "max": 2, "distribution": {"sd": 1}}, "one of uniform"),
        ({"min": 1, "max": 2, "distribution": {"kind": "uniform", "sd": 1}}, "“sd” does not belong"),
        ({"min": 1, "max": 2, "distribution": {"kind": "lognormal", "mean": 1.5}}, "median, sigma"),
        ({"min": 1, "max": 2, "distribution": {"kind": "normal", "sd": 0}}, "“sd” must be above zero"),
        ({"min": 1, "max": 2, "distribution": {"kind": "normal", "mean": 1500}}, "“mean” lies outside"),
        ({"min": 1, "max": 2, "distribution": {"kind": "normal", "sd": "1 m"}}, "Wrong dimension"),
        ({"min": -2, "max": 8, "distribution": {"kind": "triangular", "mode": -1}}, "physical limit"),
        ({"min": 0, "max": 2, "distribution": "lognormal"}, "range above zero"),
        ({"min": 1, "max": 2, "distribution": {"kind": "lognormal", "sigma": "1 kg"}}, "has no unit"),
        ({"fuzzy": [1, 2]}, "list of three"),
        ({"fuzzy": [3, 2, 1]}, "reversed"),
        ({"fuzzy": [1, 5, 3]}, "outside its own range"),
        ({"fuzzy": [1, None, 3]}, "number is needed"),
        ({"fuzzy": [1, 2, 3], "value": 2}, "or fuzzy"),
    ],
)
def test_refusals_name_the_cause(given, cause):
    with pytest.raises(QuantityError, match=cause):
        MASS.read(given)


@pytest.mark.parametrize(
    ("measure", "given", "ends", "note"),
    [
        (MASS, "2 ± 0.5 t", (1500, 2500), None),
        (MASS, "2 t ± 0.5", (1500, 2500), None),
        (
            MASS,
            {"value": 2000, "delta": "0.5 t"},
            (1500, 2500),
            "2000 has no unit of its own, so it is read as 2000 kg",
        ),
        (MASS, {"min": "10", "max": "2 t"}, (10, 2000), "read as 10 kg"),
        (MASS, {"min": 10, "max": "20 kg"}, (10, 20), None),
        (MASS, {"value": 2, "delta": "500 kg", "unit": "t"}, (1500, 2500), None),
        (CELSIUS, {"value": 20, "delta": "2 K"}, (18, 22), None),
        (CELSIUS, {"value": "293.15 K", "delta": 2}, (18, 22), None),
        (PRESSURE, "5 bar ± 0.3 barg", (470, 530), None),
        (PRESSURE, {"value": "5 bar", "unit": "barg"}, (500, 500), "“barg” is not used"),
    ],
)
def test_a_bare_number_takes_its_neighbours_unit_in_one_text_only(measure, given, ends, note):
    estimate = measure.read(given)
    assert (estimate.lower, estimate.upper) == ends
    assert [note in text for text in estimate.notes] == ([True] if note else [])


def test_a_unit_that_cannot_be_read_is_refused_even_if_no_number_needs_it():
    with pytest.raises(QuantityError, match="Unknown unit"):
        MASS.read({"value": "5 kg", "unit": "sacks"})
