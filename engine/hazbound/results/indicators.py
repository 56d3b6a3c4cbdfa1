"""This module builds the indicators and the criteria of a result."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TypedDict

from hazbound.blocks import Span
from hazbound.errors import CaseError, Fault
from hazbound.formats.result import CriterionJson, IndicatorJson, WitnessJson
from hazbound.graph.evaluate import span_of
from hazbound.model import Indicator
from hazbound.notation import rounded
from hazbound.solver.ranges import Tolerance
from hazbound.stated_study import StatedStudy
from hazbound.study import Study
from hazbound.text import _

_CRITERION_TOLERANCE = Tolerance(0.01, 0.001)


class _Bounds(TypedDict):
    lower: float
    upper: float
    tight: bool


def indicators_and_criteria(
    study: Study, witnesses: Sequence[WitnessJson]
) -> tuple[dict[str, IndicatorJson], dict[str, CriterionJson]]:
    """Return the indicators and the criteria. If the verdict depends on open values, the bounds cover those too."""
    indicators = _indicators_of(study)
    criteria = _criteria_of(study)
    if not study.doubt.questions:
        return indicators, criteria
    for variant in study.coverage.variants:
        with suppress(CaseError):
            variant.study.bound_all()
            _widen(indicators, _indicators_of(variant.study), is_rough=variant.is_envelope)
            _widen(indicators, _rough_bounds(variant.study))
            _widen(criteria, _criteria_of(variant.study), is_rough=variant.is_envelope)
    for witness in witnesses:
        reached = {name: _Bounds(lower=value, upper=value, tight=True) for name, value in witness["indicators"].items()}
        _widen(indicators, reached)
    return indicators, criteria


def _widen(entries: Mapping[str, _Bounds], others: Mapping[str, _Bounds], *, is_rough: bool = False) -> None:
    """Widen each of `entries` in place, until it holds the bounds of the same name in `others`."""
    for name in entries.keys() & others.keys():
        own, other = entries[name], others[name]
        if other["lower"] < own["lower"] or other["upper"] > own["upper"]:
            own["lower"] = min(own["lower"], other["lower"])
            own["upper"] = max(own["upper"], other["upper"])
            own["tight"] = own["tight"] and other["tight"] and not is_rough


def _rough_bounds(study: StatedStudy) -> dict[str, _Bounds]:
    """Return bounds on the indicators that lack an input, where the input's physical limits give finite ones."""
    bounds: dict[str, _Bounds] = {}
    for name, indicator in study.model.indicators.items():
        if name in study.indicators:
            continue
        lower, upper = span_of(indicator.value).ends[:, 0].tolist()
        if math.isfinite(lower) and math.isfinite(upper):
            bounds[name] = {"lower": rounded(lower, 3, "down"), "upper": rounded(upper, 3, "up"), "tight": False}
    return bounds


def _indicators_of(study: StatedStudy) -> dict[str, IndicatorJson]:
    # One pass computes all the nominal values, and the study keeps them.
    study.values(indicator.value for indicator in study.indicators.values())
    return {name: _indicator_entry(study, indicator) for name, indicator in study.indicators.items()}


def _indicator_entry(study: StatedStudy, indicator: Indicator) -> IndicatorJson:
    limit = study.limit_of(indicator)
    span = study.span(indicator.value, limit)
    if not _is_finite(span):
        cause = _("“{label}” has no finite value somewhere in the stated ranges.", label=indicator.label)
        raise CaseError([Fault("", cause)])
    entry: IndicatorJson = {
        "value": span.value,
        "lower": span.lower,
        "upper": span.upper,
        "threshold": span.threshold,
        "unit": indicator.unit,
        "tight": study.is_tight(indicator.value, limit),
        "label": indicator.label,
        "symbol": indicator.symbol,
        "adverse": indicator.adverse,
        "source": study.model.ruleset.cite(indicator.source),
    }
    if indicator.limit is not None and indicator.limit.varies and limit is not None:
        limit_span = study.span(indicator.limit)
        if limit_span.lower < limit_span.upper:
            entry["threshold_lower"] = limit_span.lower
            entry["threshold_upper"] = limit_span.upper
    if indicator.parts:
        values = study.values(indicator.parts.values())
        parts = {subject: values[part] for subject, part in indicator.parts.items()}
        entry["governing"] = max(parts, key=parts.__getitem__)
        entry["parts"] = parts
    return entry


def _criteria_of(study: StatedStudy) -> dict[str, CriterionJson]:
    """Return the criteria that have all their inputs and finite bounds."""
    criteria = study.criteria
    entries: dict[str, CriterionJson] = {}
    for name, value in criteria.values.items():
        if value.incomplete:
            continue
        span = study.span(value, 0.0)
        if _is_finite(span):
            entries[name] = {
                "value": span.value,
                "lower": span.lower,
                "upper": span.upper,
                "threshold": span.threshold,
                "unit": "",
                "tight": study.criterion_ranges[value].meets(_CRITERION_TOLERANCE),
                "label": criteria.declared[name].label,
                "symbol": criteria.declared[name].symbol,
                "formula": criteria.formulas[name],
            }
    return entries


def _is_finite(span: Span) -> bool:
    return all(map(math.isfinite, (span.value, span.lower, span.upper)))
