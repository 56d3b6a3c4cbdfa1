"""Reading a case: encodings, limits, and one answer that names every fault."""

import json

import jsonschema
import pytest

import toy
from hazbound import CaseError, check
from hazbound.authoring import (
    Cautious,
    Choice,
    Count,
    Flag,
    Group,
    Identifier,
    Inputs,
    Items,
    Keyed,
    Number,
    Quantity,
    Settled,
    Variants,
    total,
)
from hazbound.case import Case
from hazbound.errors import UnreadableError
from hazbound.inputs.document import MAX_BYTES, read_json
from hazbound.inputs.tree import locate


class Material(Inputs):
    base = Choice("Name", {"oil": "Oil"})
    density = Quantity("Density", "kg/m³", above=0, default=800, source=Settled("A handbook"))


class Tank(Inputs):
    id = Identifier()
    share = Number("Share", default=1, source=Cautious("All of it."))
    volume = Quantity("Volume", "m³", at_least=0, required=True)
    spare = Quantity("Spare", "m³")
    material = Group("Material", Material, shorthand="base")

    def cross_check(self, given, values):
        if given.get("id") == "forbidden":
            yield "", "Not this one."


class Depot(Inputs):
    tanks = Items("Tanks", Variants("Tank", "kind", {"round": ("Round", Tank)}, key_label="Kind"), most=8, sliced=True)
    visits = Keyed("Visits", Quantity("Visits", at_least=0), most=3)
    guarded = Flag("Guarded")
    gates = Count("Gates", at_most=5)
    extra = Quantity("Extra", "kg", default=0, source=Settled("Nothing more."))


def build(case, model):
    masses = [
        t.value("share") * t.quantity("volume") * t.group("material").quantity("density") for t in case.each("tanks")
    ]
    whole = total([*masses, *case.quantities("visits").values(), case.quantity("extra")])
    model.outcome("over", model.indicator("mass", whole, label="Mass", symbol="m", limit=1000).exceeded)
    model.outcome("under")


DEPOT = toy.ruleset(build, Depot)
TANK = {"id": "a", "kind": "round", "volume": 1, "material": "oil"}


def faults(**inputs):
    with pytest.raises(CaseError) as refused:
        toy.check(DEPOT, **inputs)
    return dict(refused.value.faults)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_unicode_encoding_reads_as_a_clean_file(encoding):
    document = {"name": "Ємність ± ґ"}
    assert read_json(json.dumps(document, ensure_ascii=False).encode(encoding)) == document


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b'{"a": 1,\n "b": }', "line 2, column 7"),
        ('{"name": "Ємність"}'.encode("cp1251"), "UTF-8"),
        (b"[" * 100_000, "nested"),
        (b" " * (MAX_BYTES + 1), "larger"),
    ],
    ids=["empty", "syntax", "code page", "deep", "large"],
)
def test_what_is_no_document_is_refused(data, cause):
    with pytest.raises(UnreadableError, match=cause):
        read_json(data)


def test_one_answer_names_every_fault():
    text = """{"ruleset": "toy", "gates": 2.5, "guarded": "no", "extra": 1, "extra": 2, "visits": {"x": NaN}, "tanks": [
        {"id": "a", "kind": "round", "volum": 1, "material": "oyl"},
        {"id": "a", "kind": "round", "volume": "5 kg", "spare": {"min": 2, "max": 1}, "material": {"density": 0}},
        {"id": "forbidden", "kind": "round", "volume": null}, {"kind": "square"}, 7]}"""
    with pytest.raises(CaseError) as refused:
        Case(read_json(text.encode()), DEPOT)
    expected = {
        "extra": "twice",
        "gates": "whole number",
        "guarded": "true or false",
        "visits.x": "NaN",
        "tanks.0.volum": "Did you mean volume?",
        "tanks.0.volume": "required",
        "tanks.0.material": "Did you mean oil?",
        "tanks.1.id": "already",
        "tanks.1.volume": "Wrong dimension",
        "tanks.1.spare": "reversed",
        "tanks.1.material.density": "must stay above",
        "tanks.2": "Not this one",
        "tanks.2.volume": "null",
        "tanks.3.kind": "not one of",
        "tanks.4": "object",
    }
    found = dict(refused.value.faults)
    assert found.keys() == expected.keys()
    assert [path for path, cause in expected.items() if cause not in found[path]] == []


@pytest.mark.parametrize(
    ("document", "cause"),
    [([], "JSON object"), ({}, "id of a rule set"), ({"ruleset": "ua-outdor"}, "Did you mean ua-outdoor")],
)
def test_a_case_must_name_an_installed_rule_set(document, cause):
    with pytest.raises(CaseError, match=cause):
        check(document)


def test_limits_on_lists_nesting_and_text():
    deep = {}
    for _ in range(100):
        deep = {"a": deep}
    assert "0 to 8" in faults(tanks=[TANK] * 9)["tanks"]
    assert "nested" in faults(project=deep)[""]
    assert "control character" in faults(name="a\x1b[2J")["name"]


def test_defaults_are_listed_and_unused_inputs_are_pointed_out():
    result = toy.check(DEPOT, tanks=[{**TANK, "spare": 3}])
    assumed = {assumption["input"]: assumption for assumption in result["assumptions"]}
    assert assumed["tanks.0.material.density"]["source"] == "A handbook"
    assert assumed["tanks.0.material.density"]["text"] == "a · Material · Density: 800 kg/m³"
    assert result["inputs"]["tanks.0.material.density"]["default"]
    assert result["warnings"] == ["a · Spare: given, but the rules do not use it in this case."]


def test_slices_are_bounded_one_combination_at_a_time():
    volume = {"slices": [{"share": 0.25, "min": 0, "max": 1}, {"share": 0.75, "min": 1, "max": 2}]}
    density = {"slices": [{"share": 0.5, "value": 700}, {"share": 0.5, "min": 800, "max": 900}]}
    result = toy.check(DEPOT, tanks=[{**TANK, "volume": volume, "material": {"density": density}}])
    mass = result["indicators"]["mass"]
    assert (mass["lower"], mass["upper"]) == pytest.approx((0.75 * 750, 1.75 * 800))
    assert [part["share"] for part in result["inputs"]["tanks.0.volume"]["slices"]] == [0.25, 0.75]
    for witness in result["witnesses"]:
        assert [tank["share"] for tank in witness["case"]["tanks"]] == [0.125, 0.125, 0.375, 0.375]
        assert toy.check(DEPOT, tanks=witness["case"]["tanks"])["verdict"]["possible"] == [witness["outcome"]]


def test_slices_are_refused_where_they_mean_nothing_or_are_too_many():
    nine = {"slices": [{"share": 1 / 9, "value": n} for n in range(9)]}
    assert "risk scenario" in faults(extra=nine)["extra"]
    assert "more than 8" in faults(tanks=[{**TANK, "volume": nine}])["tanks"]


def test_an_input_can_be_found_and_replaced_even_inside_a_shorthand():
    case = Case({"ruleset": "toy", "tanks": [TANK]}, DEPOT)
    path, _field = locate(case.loaded, "tanks.0.material.density")
    assert case.replaced({path: 750})["tanks"] == [{**TANK, "material": {"base": "oil", "density": 750}}]
    assert [locate(case.loaded, typed) for typed in ("tanks.1.volume", "tanks.x", "extra.value", "")] == [None] * 4


def test_the_json_schema_accepts_and_refuses_as_the_reader_does():
    validator = jsonschema.Draft202012Validator(DEPOT.json_schema())
    validator.check_schema(validator.schema)
    assert validator.is_valid({"ruleset": "toy", "tanks": [{**TANK, "volume": {"value": 1, "delta": "2 l"}}]})
    assert not validator.is_valid({"ruleset": "toy", "tanks": [{**TANK, "volume": -1}]})
    assert not validator.is_valid({"ruleset": "toy", "tank": []})


def test_the_digest_ignores_key_order_only():
    first, second = Case({"ruleset": "toy", "extra": 1}, DEPOT), Case({"extra": 1, "ruleset": "toy"}, DEPOT)
    assert first.digest == second.digest != Case({"ruleset": "toy", "extra": 2}, DEPOT).digest
