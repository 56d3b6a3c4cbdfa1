"""The indicators and criteria of a result."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from hazbound.errors import CaseError, Fault
from hazbound.graph.evaluate import span_of
from hazbound.model import Indicator
from hazbound.notation import rounded
from hazbound.solver.ranges import Tolerance
from hazbound.study import Study
from hazbound.text import _

_CRITERION = Tolerance(0.01, 0.001)


def figures_of(study: Study, witnesses: Sequence[Mapping[str, Any]]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The indicators and the criteria. Their bounds also cover the open values, if the verdict depends on those."""
    indicators, criteria = indicators_of(study), criteria_of(study)
    for variant in study.coverage.variants if study.doubt.questions else ():
        with suppress(CaseError):
            variant.study.bound_all()
            _widen(indicators, indicators_of(variant.study), is_rough=variant.is_envelope)
            _widen(indicators, _incomplete(variant.study))
            _widen(criteria, criteria_of(variant.study), is_rough=variant.is_envelope)
    for witness in witnesses if study.doubt.questions else ():
        reached = witness["indicators"].items()
        _widen(indicators, {name: {"lower": value, "upper": value, "tight": True} for name, value in reached})
    return indicators, criteria


def _widen(entries: dict[str, Any], others: Mapping[str, Any], *, is_rough: bool = False) -> None:
    for name in entries.keys() & others.keys():
        own, other = entries[name], others[name]
        if other["lower"] < own["lower"] or other["upper"] > own["upper"]:
            own["lower"], own["upper"] = min(own["lower"], other["lower"]), max(own["upper"], other["upper"])
            own["tight"] = own["tight"] and other["tight"] and not is_rough


def _incomplete(study: Study) -> dict[str, Any]:
    """Rough bounds on the indicators that lack an input, where its physical limits give any."""
    spans = {name: span_of(each.value) for name, each in study.model.indicators.items() if name not in study.indicators}
    return {
        name: {"lower": rounded(lower, 3, "down"), "upper": rounded(upper, 3, "up"), "tight": False}
        for name, span in spans.items()
        for lower, upper in [span.ends[:, 0].tolist()]
        if math.isfinite(lower) and math.isfinite(upper)
    }


def indicators_of(study: Study) -> dict[str, Any]:
    study.values(indicator.value for indicator in study.indicators.values())
    return {name: _indicator(study, indicator) for name, indicator in study.indicators.items()}


def _indicator(study: Study, indicator: Indicator) -> dict[str, Any]:
    limit = study.limit_of(indicator)
    span = study.span(indicator.value, limit)
    if not all(map(math.isfinite, (span.value, span.lower, span.upper))):
        cause = _("“{label}” has no finite value somewhere in the stated ranges.", label=indicator.label)
        raise CaseError([Fault("", cause)])
    entry: dict[str, Any] = vars(span) | {
        "unit": indicator.unit,
        "tight": study.is_tight(indicator.value, limit),
        "label": indicator.label,
        "symbol": indicator.symbol,
        "adverse": indicator.adverse,
        "source": study.model.ruleset.cite(indicator.source),
    }
    if indicator.limit is not None and indicator.limit.varies and limit is not None:
        own = study.span(indicator.limit)
        entry |= {"threshold_lower": own.lower, "threshold_upper": own.upper} if own.lower < own.upper else {}
    if indicator.parts:
        values = study.values(indicator.parts.values())
        parts = {subject: values[part] for subject, part in indicator.parts.items()}
        entry |= {"governing": max(parts, key=parts.__getitem__), "parts": parts}
    return entry


def criteria_of(study: Study) -> dict[str, Any]:
    criteria, entries = study.criteria, {}
    for name, value in criteria.values.items():
        if value.incomplete:
            continue
        span, declared = study.span(value, 0.0), criteria.declared[name]
        if all(map(math.isfinite, (span.value, span.lower, span.upper))):
            entries[name] = vars(span) | {
                "unit": "",
                "tight": study.criterion_ranges[value].meets(_CRITERION),
                "label": declared.label,
                "symbol": declared.symbol,
                "formula": criteria.formulas[name],
            }
    return entries
