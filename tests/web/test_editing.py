"""Editing the case of a rule set that the pages have never heard of."""

import pytest

from hazbound import CaseError
from hazbound.authoring import (
    Choice,
    Count,
    Flag,
    Group,
    Identifier,
    Inputs,
    Items,
    Keyed,
    Number,
    Outcome,
    Quantity,
    RuleSet,
    Variants,
    Words,
)
from hazbound.case import Case
from hazbound.inputs.estimate import Measure
from hazbound.inputs.fields import Field
from hazbound_service.web.form.case_form import CaseForm
from hazbound_service.web.form.containers import control_for
from hazbound_service.web.form.control import Address, PostedForm
from hazbound_service.web.form.draft import blank, case_of
from hazbound_service.web.form.schema import FieldSchema


class Matrix(Field):
    def read(self, given):
        return given

    def describe(self, definitions):
        return {"x-kind": "matrix"}


class Tank(Inputs):
    id = Identifier()
    size = Quantity("Volume", "m³", required=True)
    level = Quantity("Level", "m")
    height = Quantity("Height", "m")


class Heap(Inputs):
    id = Identifier()
    size = Quantity("Mass", "kg", required=True)
    height = Quantity("Height", "m")


class Link(Inputs):
    note = Words("Note")
    next = Group("Next", lambda: Link)


class Yard(Inputs):
    things = Items(
        "Things",
        Variants("Thing", "kind", {"tank": ("Tank", Tank), "heap": ("Heap", Heap)}, key_label="Kind"),
        least=1,
        most=9,
        required=True,
    )
    position = Items("Position", Number("Coordinate", "m"), least=2, most=2)
    holes = Items("Holes", Quantity("Hole", "mm"), most=5)
    presence = Keyed("Presence", Quantity("Share"), most=5)
    fenced = Flag("Fenced", default=True)
    gates = Count("Gates", at_most=9)
    soil = Choice("Soil", {"clay": "Clay"})
    weights = Matrix("Weights")
    chain = Group("Chain", lambda: Link)


RULES = RuleSet(
    id="yard",
    version="1",
    title="Yard",
    sourcing="",
    documents=[],
    inputs=Yard,
    build=lambda record, model: None,
    outcomes={"fine": Outcome("Fine")},
    example={},
)
SCHEMA = RULES.json_schema()
TANK = {"kind": "tank", "id": "a", "size": 5, "level": 2, "height": 3}


def edited(draft, typed=None, action="", **others):
    return CaseForm(SCHEMA, draft).read(
        PostedForm({f"case.{k}": text for k, text in (typed or {}).items()}, action, **others)
    )


def faults_by_control(draft):
    with pytest.raises(CaseError) as refusal:
        Case({"ruleset": "yard"} | case_of(draft), RULES)
    form = CaseForm(SCHEMA, draft)
    form.mark(refusal.value.faults)
    return {control.name: cause for control, _label, cause in form.faults}


def test_a_blank_form_has_the_one_item_that_it_needs_and_no_made_up_values():
    assert blank(FieldSchema.of_case(SCHEMA)) == {"things": [{"id": "1", "kind": "tank"}]}


@pytest.mark.parametrize(
    ("cells", "value"),
    [
        ({"value": " 12 "}, 12),
        ({"value": "2,5 л"}, "2,5 л"),
        ({"value": "12", "delta": "5 %", "unit": "L"}, {"value": 12, "delta": "5 %", "unit": "L"}),
        ({"value": "10..14", "source": "Plan"}, {"min": 10, "max": 14, "source": "Plan"}),
        ({"value": "12 ± 1", "delta": "2"}, {"value": "12 ± 1", "delta": 2}),
        (
            {"slices": "0.25: 1..2\r\n0.75: 3"},
            {"slices": [{"share": 0.25, "min": 1, "max": 2}, {"share": 0.75, "value": 3}]},
        ),
    ],
)
def test_cells_become_a_quantity(cells, value):
    draft = edited({"things": [{"kind": "tank"}]}, {f"things.0.size:{cell}": text for cell, text in cells.items()})
    assert draft["things"][0]["size"] == value


@pytest.mark.parametrize(
    ("cells", "cubic_metres"),
    [
        ({"value": "2", "delta": "500 L"}, (1.5, 2.5)),
        ({"value": "2", "delta": "500 L", "unit": "m³"}, (1.5, 2.5)),
        ({"value": "2000 ± 500 L"}, (1.5, 2.5)),
        ({"value": "(2000 ± 500) L", "unit": "m³"}, (1.5, 2.5)),
        ({"value": "2000 L", "delta": "25 %", "unit": "m³"}, (1.5, 2.5)),
        ({"value": "2 м3", "delta": "0,5"}, (1.5, 2.5)),
    ],
)
def test_a_bare_number_is_in_the_unit_that_the_form_shows(cells, cubic_metres):
    draft = edited({"things": [TANK]}, {f"things.0.size:{cell}": text for cell, text in cells.items()})
    size = Case({"ruleset": "yard"} | case_of(draft), RULES).typed["things"][0]["size"]
    assert (size.lower, size.upper) == cubic_metres


def test_an_accuracy_between_two_units_is_refused_until_one_is_chosen():
    draft = edited({"things": [TANK]}, {"things.0.size:value": "2000 L", "things.0.size:delta": "5"})
    cells = CaseForm(SCHEMA, draft).control("case.things.0.size").cells
    assert (cells["value"], cells["delta"], cells["unit"]) == ("2000 L", "5", "")
    assert "shows another" in faults_by_control(edited(draft))["case.things.0.size"]
    mended = edited(draft, {"things.0.size:value": "2000", "things.0.size:unit": "L"})
    assert case_of(mended)["things"][0]["size"] == {"value": 2000, "delta": 5, "unit": "L"}


def test_each_simple_kind_is_read_as_its_own_type():
    typed = {"fenced:option": "false", "gates:text": "2", "soil:option": "clay", "name:text": "007"}
    typed |= {"position.0:value": "1", "position.1:value": "-2.5", "weights:json": "[[1, 2]]"}
    expected = {"fenced": False, "gates": 2, "soil": "clay", "name": "007", "position": [1, -2.5], "weights": [[1, 2]]}
    assert edited({}, typed) == expected
    assert edited(expected, dict.fromkeys(typed, "")) == {}


def test_another_kind_keeps_what_means_the_same_and_sets_the_rest_aside():
    heap = edited({"things": [TANK]}, {"things.0.kind:option": "heap"})
    assert case_of(heap) == {"things": [{"kind": "heap", "id": "a", "height": 3}]}, "5 m³ must not become 5 kg"
    tank = edited(heap, {"things.0.kind:option": "tank", "things.0.size:value": "700"})
    assert case_of(tank) == {"things": [TANK]}
    assert case_of(edited(tank, {"things.0.kind:option": "heap"}))["things"][0]["size"] == 700


def test_items_are_added_and_copied_under_new_ids():
    draft = edited(edited({"things": [TANK]}, action="add:case.things"), action="copy:case.things.0")
    assert draft["things"] == [TANK, TANK | {"id": "a-2"}, {"id": "2", "kind": "tank"}]


def test_a_removal_can_be_undone_with_what_was_typed_just_before_it():
    posted = PostedForm({"case.things.0.level:value": "4"}, "remove:case.things.0")
    draft = CaseForm(SCHEMA, {"things": [TANK, TANK | {"id": "b"}]}).read(posted)
    assert draft["things"] == [TANK | {"id": "b"}]
    restored = edited(draft, action="restore:case.things", removed=posted.removed)
    assert restored["things"] == [TANK | {"level": 4}, TANK | {"id": "b"}]


def test_two_rows_of_one_name_are_both_kept_and_refused():
    draft = edited({"things": [TANK], "presence": {"yard": 0.1}}, action="add:case.presence")
    assert case_of(draft)["presence"] == {"yard": 0.1}, "an empty row is no row"
    draft = edited(draft, {"presence.1:key": "yard", "presence.1:value": "0.2"})
    assert faults_by_control(draft) == {"case.presence.1": "Each row needs a name of its own."}
    assert case_of(edited(draft, {"presence.1:key": "v1.2"}))["presence"] == {"yard": 0.1, "v1.2": 0.2}


def test_broken_json_stays_in_its_box_beside_the_cause():
    draft = edited({"things": [TANK]}, {"weights:json": "[[1, 2]"})
    assert CaseForm(SCHEMA, draft).control("case.weights").cells == {"json": "[[1, 2]"}
    assert "Not valid JSON" in faults_by_control(draft)["case.weights"]


def test_a_group_that_holds_itself_unfolds_one_level_at_a_time():
    assert CaseForm(SCHEMA, {}).control("case.chain.note") is None
    draft = edited(edited({}, action="add:case.chain"), {"chain.note:text": "a"}, "add:case.chain.next")
    assert edited(draft, {"chain.next.note:text": "b"}) == {"chain": {"note": "a", "next": {"note": "b"}}}
    assert edited(draft, action="clear:case.chain.next") == {"chain": {"note": "a"}}


def test_each_fault_is_put_beside_its_own_field():
    draft = {"things": [TANK, {"kind": "heap", "id": "a", "hight": 1}], "holes": [None], "presence": {"a.b": "x"}}
    faults = faults_by_control(draft)
    assert set(faults) == {
        "case.things.1.id",
        "case.things.1.size",
        "case.things.1.?0",
        "case.holes.0",
        "case.presence.0",
    }
    assert faults["case.holes.0"] == "Fill this in, or remove it."
    assert "Did you mean height?" in faults["case.things.1.?0"]


def test_a_rare_field_is_folded_away_only_while_it_is_empty():
    def rare(draft, example=None):
        form = CaseForm(SCHEMA, draft, example)
        return [control.name for control in form.arranged(form.root)[1]]

    assert "case.soil" in rare({})
    assert "case.things" not in rare({})
    assert "case.soil" not in rare({"soil": "clay"})
    assert "case.soil" not in rare({}, example={"soil": "clay"})


@pytest.mark.parametrize(
    ("unit", "given", "shown"),
    [
        # Refused, as 3 m³ is more than 9 L. The form must not show the sound range from 3 to 9 L.
        ("m³", {"min": 3, "max": "9 L"}, {"min": "3", "max": "9 L"}),
        # "1 %" beside ppm would be a share of the value.
        ("%", {"value": "50000 ppm", "delta": 1}, {"value": "50000 ppm", "delta": "1"}),
        (
            "m³",
            {"value": "4000 L", "delta": 1, "distribution": {"kind": "normal", "sd": 200}},
            {"value": "4000 L", "delta": "1 m³", "distribution": "normal", "distribution-sd": "200 L"},
        ),
    ],
)
def test_a_case_with_mixed_units_is_shown_as_it_is_checked(unit, given, shown):
    control = control_for(FieldSchema({"x-kind": "quantity", "x-unit": unit}, {}), given, Address())
    assert {cell: text for cell, text in control.cells.items() if text} == shown


def test_a_bare_deviation_in_a_row_without_a_unit_is_a_plain_number():
    given = {"min": 0.2, "max": 0.8, "distribution": {"kind": "normal", "sd": 0.1}}
    control = control_for(FieldSchema({"x-kind": "quantity"}, {}), given, Address())
    typed = control.parse(control.cells | {"value": "", "min": "20 %", "max": "80 %"})
    assert Measure().read(typed).distribution.spread == 0.1


def test_numbers_that_all_have_their_units_get_no_warning_about_the_one_not_typed():
    draft = edited({"things": [{"kind": "tank"}]}, {"things.0.size:min": "1500 L", "things.0.size:max": "2500 L"})
    size = Measure("m³").read(draft["things"][0]["size"])
    assert (size.lower, size.upper, size.notes) == (1.5, 2.5, ())
