"""This module finds where two results disagree. Wording does not count, nor do digits that depend on the processor."""

import math
from collections.abc import Iterator
from typing import Literal, TypeAlias

from hazbound.formats.result import IndicatorJson, ResultJson
from hazbound.solver.promise import promised
from hazbound_service.formats.verifications import DiscrepancyJson

_Number: TypeAlias = Literal["value", "threshold", "lower", "upper"]

_SAME_VALUE = 1e-6
"""Nominal values and thresholds are the same if their relative difference is no more than this."""
_SHARE_OF_THE_PROMISE = 1.1
"""Two tight bounds lie on the same side of the true end, so they differ by little more than the promised tolerance."""


def differences(issued: ResultJson, now: ResultJson) -> Iterator[DiscrepancyJson]:
    for member in ("status", "nominal", "possible"):
        if issued["verdict"][member] != now["verdict"][member]:
            yield {"path": f"verdict.{member}", "issued": issued["verdict"][member], "now": now["verdict"][member]}
    for name, old in issued["indicators"].items():
        new = now["indicators"].get(name)
        if not new:
            yield {"path": f"indicators.{name}.value", "issued": old["value"], "now": None}
            continue
        for number in _differing_numbers(old, new):
            yield {"path": f"indicators.{name}.{number}", "issued": old[number], "now": new[number]}


def _differing_numbers(old: IndicatorJson, new: IndicatorJson) -> Iterator[_Number]:
    if not _is_same_value(old["value"], new["value"]):
        yield "value"
    if not _is_same_value(old["threshold"], new["threshold"]):
        yield "threshold"
    tolerance = promised(old["threshold"], _SHARE_OF_THE_PROMISE)
    # A bound that never claimed to be tight is allowed to be the wider one.
    if not math.isclose(old["lower"], new["lower"], rel_tol=tolerance.relative, abs_tol=tolerance.absolute):
        wider = old if old["lower"] < new["lower"] else new
        if wider["tight"]:
            yield "lower"
    if not math.isclose(old["upper"], new["upper"], rel_tol=tolerance.relative, abs_tol=tolerance.absolute):
        wider = old if old["upper"] > new["upper"] else new
        if wider["tight"]:
            yield "upper"


def _is_same_value(old: float | None, new: float | None) -> bool:
    if old == new:
        return True
    return old is not None and new is not None and math.isclose(old, new, rel_tol=_SAME_VALUE)
