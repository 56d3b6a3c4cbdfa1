"""Plug-ins that were written against 0.1.0 still run. `released/` keeps its example and its manual's code unchanged."""

import runpy
from pathlib import Path

import pytest

from hazbound.authoring import Choice, Document, Estimate, Flag, Inputs, Number, Outcome, Quantity, RuleSet
from hazbound.testing import assert_sound
from shipped import ROOT

RELEASED = Path(__file__).with_name("released")


@pytest.mark.parametrize("file", ["hazbound_bund/__init__.py", "manual.txt"])
def test_the_released_example_and_manual_run_with_no_warning(file, monkeypatch):
    monkeypatch.chdir(ROOT)
    ruleset = runpy.run_path(str(RELEASED / file))["RULESET"]
    result = assert_sound(ruleset.example, ruleset=ruleset)
    assert (result["verdict"]["status"], result["warnings"]) == ("questionable", [])
    assert result["indicators"]["spare_capacity"]["value"] == pytest.approx(8 * 5 * 0.6 - 1.25 - 22)


class EveryDefault(Inputs):
    cited = Quantity("Cited", default=1, source=Document("Code").clause("1"))
    bare = Quantity("Bare", default=2)
    worded = Quantity("Worded", default=4, source="Common practice")
    late = Quantity("Late")
    ranged = Quantity("Ranged")
    exact = Number("Exact", default=32)
    grade = Choice("Grade", {"low": "low", "high": "high"}, default="low")
    lined = Flag("Lined", default=True)


def build(case, model):
    total = sum(map(case.quantity, ("cited", "bare", "worded"))) + case.quantity("late", 8, "A guess")
    total += case.quantity("ranged", Estimate(16, 15, 17)) + case.value("exact")
    total += 64 * (case.value("grade") == "low") + 128 * case.value("lined")
    model.outcome("over", model.indicator("total", total, label="Total", symbol="S", limit=300).exceeded)
    model.outcome("under")


OLD = RuleSet(
    id="old",
    version="1",
    title="Every way in which 0.1.0 took a default",
    sourcing="Made up.",
    documents=[],
    inputs=EveryDefault,
    build=build,
    outcomes={"over": Outcome("Over"), "under": Outcome("Under")},
    example={"ruleset": "old"},
)


def test_undeclared_defaults_keep_their_figures_and_verdict_and_each_warns():
    result = assert_sound(OLD.example, ruleset=OLD)
    assert (result["verdict"]["status"], result["verdict"]["nominal"]) == ("certain", "under")
    assert [result["indicators"]["total"][end] for end in ("lower", "value", "upper")] == pytest.approx([254, 255, 256])
    warned = [warning.partition(": the rule set does not say why")[0] for warning in result["warnings"]]
    assert warned == ["Bare", "Worded", "Late", "Ranged", "Exact", "Grade", "Lined"]
