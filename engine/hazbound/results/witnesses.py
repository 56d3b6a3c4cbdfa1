"""This module builds the witnesses of a questionable verdict: a whole case of exact inputs for each outcome."""

from collections.abc import Mapping
from typing import Any

from hazbound.case import Case
from hazbound.errors import dotted
from hazbound.formats.result import WitnessJson
from hazbound.graph.nodes import Path
from hazbound.results.questions import open_values_of
from hazbound.solver.boxes import Boxes
from hazbound.study import Study
from hazbound.unstated.coverage import Witness


def witnesses_of(study: Study) -> list[WitnessJson]:
    """Return one witness for each outcome that has one, with the most adverse outcome first."""
    if study.verdict.status != "questionable":
        return []
    found = {outcome: _stated_witness(study, outcome) for outcome in study.stated_witnesses}
    for outcome, witness in study.doubt.witnesses.items():
        found[outcome] = witness.values(), _indicators_at(study, witness)
    outcomes = [outcome for outcome in study.case.ruleset.outcomes if outcome in found]
    return [_witness_entry(study, outcome, *found[outcome]) for outcome in outcomes]


def _indicators_at(study: Study, witness: Witness) -> dict[str, float]:
    found = witness.variant.study.indicators_at_point(witness.point)
    if study.indicators.keys() - found.keys():
        # A wide range may need an absent input that this one point does without.
        exact = Study(Case(study.case.exact(witness.values()), study.case.ruleset), study.model.readings)
        found |= exact.indicators_at_point(Boxes.of(exact.factors).anchor[:, 0])
    return {name: found[name] for name in study.indicators if name in found}


def _stated_witness(study: Study, outcome: str) -> tuple[dict[Path, object], dict[str, float]]:
    """Return the inputs and the indicators of a witness that has every open value at its nominal value."""
    paths = [factor.path for factor in study.factors]
    values = dict(zip(paths, study.stated_witnesses[outcome].tolist(), strict=True))
    return study.closings() | values, study.indicators_at(outcome)


def _witness_entry(study: Study, outcome: str, values: Mapping[Path, Any], indicators: dict[str, float]) -> WitnessJson:
    # With slices, a witness has more scenarios than the case, so its paths are not all keys of `inputs`.
    origins = {dotted(factor.path): study.path_of(factor) for factor in study.factors}
    return {
        "outcome": outcome,
        "case": study.case.exact(values),
        "inputs": {dotted(factor.path): values.get(factor.path, study.nominal_of(factor)) for factor in study.factors},
        "origins": {path: origin for path, origin in origins.items() if path != origin},
        "open_values": open_values_of(study, values),
        "indicators": indicators,
    }
