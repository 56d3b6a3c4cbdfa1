"""The engine needs nothing of a solver but its interface."""

from dataclasses import replace

import toy
from hazbound.authoring import Reading
from hazbound.case import Case
from hazbound.checking import content_of
from hazbound.solver.general import GeneralSolver
from hazbound.solver.interface import Capabilities, Solver
from hazbound.solver.problem import Problem
from hazbound.study import Study

MEMBERS = {name for name in vars(Solver) if not name.startswith("_")}


class Sparing:
    """This is a third solver. It has no capabilities, has limits of its own, and hides all but the interface."""

    capabilities = Capabilities(**dict.fromkeys(Capabilities.__annotations__, False))
    limits = replace(GeneralSolver.limits, margin_steps=(1.5, 3.0, 9.0), readings_together=0)

    def __init__(self, problem):
        self._general = GeneralSolver(problem)

    def __getattr__(self, name):
        assert name in MEMBERS, f"the engine asked a solver for {name}"
        return getattr(self._general, name)


def checked(x, **readings):
    def build(case, model):
        x = case.quantity("x")
        for name in readings:
            model.reading(name)
        model.outcome("over", model.indicator("f", x * x, label="f", symbol="f", limit=25).exceeded)
        model.outcome("under")
        model.solver = Sparing(Problem(model.rules, [x]))

    rules = toy.ruleset(build, ["x"], readings=readings)
    return content_of(Study(Case({"ruleset": "toy", "x": x}, rules)), advice=True)


def test_a_solver_decides_the_verdict_and_gives_the_bounds():
    result = checked("4.5 ± 1")
    assert (result["verdict"]["status"], result["verdict"]["possible"]) == ("questionable", ["over", "under"])
    bounds = result["indicators"]["f"]
    assert 3.5**2 * 0.99 <= bounds["lower"] <= 3.5**2
    assert 5.5**2 <= bounds["upper"] <= 5.5**2 * 1.01


def test_advice_takes_the_steps_that_the_solver_allows():
    """The outcome is lost once Δx grows by a factor of 4, and 3 is the last step below that."""
    (margin,) = checked("1 ± 1")["advice"]
    assert margin["factor"] == 3.0


def test_readings_are_combined_only_as_far_as_the_solver_allows():
    reading = Reading("Made up", {"one": "One", "other": "Other"})
    warnings = checked("1 ± 1", first=reading, second=reading)["warnings"]
    assert any("too many to try in every combination" in warning for warning in warnings)
