"""This module selects the inputs and indicators that sampling and α-cuts report on."""

from collections.abc import Iterable, Sequence

from hazbound.graph.evaluate import may_hold
from hazbound.graph.nodes import Factor, Node, walk
from hazbound.inputs.estimate import Estimate
from hazbound.model import Indicator
from hazbound.stated_study import StatedStudy
from hazbound.study import Study

MAX_INDICATORS = 12
MAX_CHARTS = 4


def estimates_of(study: StatedStudy) -> list[Estimate]:
    """Return the estimate of each of the study's factors."""
    return [study.model.usage.read[factor.path].value for factor in study.factors]


def paths_of(study: Study, rows: Iterable[int]) -> list[str]:
    """Return the dotted paths of the factors in these rows, each path once."""
    return list(dict.fromkeys(study.path_of(study.factors[row]) for row in rows))


def indicators_moved_by(study: Study, factors: Sequence[Factor]) -> tuple[dict[str, Indicator], list[str]]:
    """Return the indicators that depend on these factors, and the ids of any that are left out as too many.

    The indicators that may pass a limit come first.
    """
    moved: set[Node] = set(factors)
    values = (indicator.value for indicator in study.indicators.values())
    for node in walk(values, stop=lambda node: not node.varies):
        if not moved.isdisjoint(node.args):
            moved.add(node)

    names = [name for name, indicator in study.indicators.items() if indicator.value in moved]
    names.sort(key=lambda name: _rank(study.indicators[name]))
    return {name: study.indicators[name] for name in names[:MAX_INDICATORS]}, names[MAX_INDICATORS:]


def _rank(indicator: Indicator) -> int:
    if indicator.comparison is None:
        return 2
    return 0 if may_hold(indicator.comparison) else 1


def charted(study: Study, names: Iterable[str]) -> list[str]:
    """Choose the indicators to draw: those that have a limit, or else the first one."""
    names = list(names)
    return [name for name in names if study.indicators[name].limit is not None][:MAX_CHARTS] or names[:1]
