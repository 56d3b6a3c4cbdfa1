"""Nothing that is typed or uploaded is lost, or silently changed."""

import itertools
import json
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import shipped
from browsing import Visit
from hazbound.inputs.estimate import Measure
from hazbound.inputs.typed import QuantityError
from hazbound.registry import find_ruleset
from hazbound_service.web.form.case_form import CaseForm
from hazbound_service.web.form.containers import control_for
from hazbound_service.web.form.control import Address, PostedForm
from hazbound_service.web.form.draft import TWO_UNITS
from hazbound_service.web.form.quantity import QuantityControl
from hazbound_service.web.form.schema import FieldSchema

CASES = shipped.cases()

FORMS = [
    ("kg", 12),
    ("kg", 1.125),
    ("kg", 2.5e-7),
    ("kg", "12 t"),
    ("kg", "1 500,5 кг"),
    ("kg", "12 kg ± 500 g"),
    ("kg", "12 ± 0.5 t"),
    ("kg", "(12 ± 0.5) t"),
    ("kg", "12 t +/- 5 %"),
    ("kg", "10..14 t"),
    ("kg", "900 g..2 kg"),
    ("kg", "0.12345678901234567891 ± 0.1"),
    ("°C", "-12–-5 °C"),
    ("°C", "300 ± 2 K"),
    ("kPa", "6 ± 0,3 кгс/см² изб."),
    ("1/year", "1·10⁻⁶ 1/год ± 10 %"),
    ("%", "5 ± 1 %"),
    ("%", {"value": 5, "delta_percent": 10}),
    ("", {"value": 50, "unit": "%", "delta_percent": 10}),
    ("", {"value": "50 %", "delta_percent": 10}),
    ("", "0.5 ± 10 %"),
    ("", "50 % ± 10 %"),
    ("kg", {"value": 2, "delta_percent": 5, "unit": "t", "source": "Weighed; see p. 3"}),
    ("kg", {"value": "2 t", "delta": "50 kg"}),
    ("kg", {"value": 1200, "delta": "50 g"}),
    ("kg", {"value": "2 t", "delta": 0.1}),
    ("kg", {"min": -5, "max": 5}),
    ("kg", {"min": "1 t", "max": "1500 kg"}),
    ("kg", {"min": 10, "max": 14, "value": 13, "unit": "t"}),
    ("kg", {"min": 10, "max": 14, "distribution": "triangular"}),
    ("kg", {"value": 12, "delta": 2, "distribution": {"kind": "normal", "mean": 11, "sd": "0.5 kg"}}),
    ("kg", {"fuzzy": [1, "1,5", 4], "unit": "t"}),
    ("m", {"slices": [{"share": 1 / 3, "min": 70, "max": 80}, {"share": 2 / 3, "value": 9, "delta": 1}], "unit": "km"}),
    ("m", {"slices": [{"share": 0.5, "min": 1, "max": 3, "value": 1}, {"share": "50 %", "value": 9, "unit": "km"}]}),
]


def saved(visit):
    return json.loads(visit.press("save").data)


def meant(measure, value):
    return replace(measure.read(value), notes=())


def retyped(control):
    """What the control makes of its cells when it cannot fall back on the value that it was given."""
    return control.parse(control.cells)


@pytest.mark.parametrize("name", CASES)
def test_a_shipped_case_comes_back_from_the_form_as_it_went_in(app, name):
    visit = Visit(app, "uk").upload(json.dumps(CASES[name]).encode())
    assert visit.status == 200
    assert json.dumps(saved(visit)) == json.dumps(CASES[name])


@pytest.mark.parametrize("name", CASES)
def test_a_shipped_case_needs_no_json_box_and_its_cells_say_all_that_it_says(name):
    case = json.loads(json.dumps(CASES[name]))
    controls = [c for c in CaseForm(find_ruleset(case["ruleset"]).json_schema(), case).root.walk() if c.filled]
    assert [control.name for control in controls if control.widget == "json_box"] == []
    for control in controls:
        if isinstance(control, QuantityControl):
            measure = Measure(control.unit, absolute_pressure=True)
            assert measure.read(retyped(control)) == measure.read(control.value), control.name


@pytest.mark.parametrize(("unit", "value"), FORMS, ids=str)
def test_every_form_of_a_quantity_means_the_same_when_typed_again(unit, value):
    control = control_for(FieldSchema({"x-kind": "quantity", "x-unit": unit}, {}), value, Address())
    measure = Measure(unit, absolute_pressure=True)
    assert meant(measure, retyped(control)) == meant(measure, value)
    assert control.read(PostedForm({f"case:{cell}": text for cell, text in control.cells.items()})) is value


def test_no_mix_of_units_changes_its_meaning_when_typed_again():
    spellings = {"": ["", " %"], "%": ["", " %"], "kg": ["", " kg", " t", " %"], "°C": ["", " °C", " K"]}
    shapes = [{"value": 50, "delta": 2}, {"min": 1, "max": 900}, {"value": 5, "min": 1, "max": 900}]
    compared = 0
    for (unit, endings), shape in itertools.product(spellings.items(), shapes):
        measure = Measure(unit)
        for *own, shared in itertools.product(endings, repeat=len(shape) + 1):
            members = {name: f"{number}{ending}" for (name, number), ending in zip(shape.items(), own, strict=True)}
            line = (" ± " if "delta" in shape else "..").join(members.values())
            for value in (members | {"unit": shared.strip()} if shared else members, line):
                try:
                    meaning = meant(measure, value)
                except QuantityError:
                    continue
                again = retyped(control_for(FieldSchema({"x-kind": "quantity", "x-unit": unit}, {}), value, Address()))
                assert (isinstance(again, dict) and TWO_UNITS in again) or meant(measure, again) == meaning, value
                compared += 1
    assert compared > 300


def test_changing_one_cell_leaves_every_other_value_as_it_was_written(visit, receiver):
    receiver["sources"][0]["pressure"] = {"min": 0.5, "max": 0.7, "value": 0.65, "unit": "MPa", "source": "Gauge"}
    visit.upload(json.dumps(receiver).encode()).press("check", {"case.sources.0.pressure:max": "0,8"}).press("redraw")
    receiver["sources"][0]["pressure"]["max"] = "0,8"
    assert saved(visit) == receiver


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_case_saved_by_windows_opens(visit, receiver, encoding):
    visit.upload(json.dumps(receiver, ensure_ascii=False, indent=1).replace("\n", "\r\n").encode(encoding))
    assert saved(visit) == receiver


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{"ruleset": "ua-outdoor", "name": "a", "name": "b"}', "given twice"),
        (b'{"ruleset": "ua-outdoor",', "Not valid JSON at line 1"),
        (b'{"ruleset": "ua-outdor"}', "Did you mean ua-outdoor"),
        (b"[1]", "A case is a JSON object"),
        (b"{}", "The id of a rule set is needed"),
    ],
)
def test_a_file_that_the_form_could_not_give_back_is_refused_with_the_cause(visit, content, cause):
    assert visit.upload(content).status == 422
    assert cause in visit.page.text


_NAMES = st.sampled_from(
    [
        "name",
        "project",
        "sources",
        "kind",
        "id",
        "substance",
        "base",
        "pipes",
        "volume",
        "readings",
        "value",
        "delta",
        "min",
        "unit",
        "slices",
        "share",
        "fuzzy",
        "a.b",
    ]
)
_SCALARS = st.none() | st.booleans() | st.floats(allow_nan=False, allow_infinity=False) | st.integers()
_TEXTS = st.sampled_from(["gas", "methane", "1 ± 2 kg", ""]) | st.text(" \t\r\n<>&\"':;.1±я", max_size=6)
_JSON = st.recursive(
    _SCALARS | _TEXTS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(_NAMES, inner, max_size=4)
)
_MEMBERS = st.dictionaries(_NAMES, _JSON, max_size=5)


@settings(max_examples=25, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(top=_MEMBERS, source=_MEMBERS)
def test_even_a_faulty_case_comes_back_unchanged(app, top, source):
    case = {"ruleset": "ua-outdoor", "sources": [{"kind": "gas"} | source]} | top
    visit = Visit(app).upload(json.dumps(case).encode())
    assert json.dumps(saved(visit)) == json.dumps(case)
