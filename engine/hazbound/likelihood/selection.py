"""The inputs and indicators that the two methods speak of."""

from collections.abc import Iterable, Sequence

from hazbound.graph.evaluate import may_hold
from hazbound.graph.nodes import Factor, Node, walk
from hazbound.inputs.estimate import Estimate
from hazbound.inputs.units import unit_text
from hazbound.model import Indicator
from hazbound.regions.open_values import short_list
from hazbound.results.questions import full_label
from hazbound.study import Study
from hazbound.text import Text, _

MAX_INDICATORS = 12
MAX_CHARTS = 4


def estimates_of(study: Study) -> list[Estimate]:
    """One for each of the study's factors."""
    return [study.model.usage.read[factor.path].value for factor in study.factors]


def paths_of(study: Study, rows: Iterable[int]) -> list[str]:
    return list(dict.fromkeys(study.path_of(study.factors[row]) for row in rows))


def indicators_moved_by(study: Study, factors: Sequence[Factor]) -> tuple[dict[str, Indicator], list[str]]:
    """Those to report, with the ones that may pass a limit first; and the ids of any left out for their number."""

    moved: set[Node] = set(factors)
    for node in walk((i.value for i in study.indicators.values()), stop=lambda node: not node.varies):
        if not moved.isdisjoint(node.args):
            moved.add(node)

    def rank(name: str) -> int:
        comparison = study.indicators[name].comparison
        return 2 if comparison is None else 0 if may_hold(comparison) else 1

    names = sorted((name for name, i in study.indicators.items() if i.value in moved), key=rank)
    return {name: study.indicators[name] for name in names[:MAX_INDICATORS]}, names[MAX_INDICATORS:]


def charted(study: Study, names: Iterable[str]) -> list[str]:
    """Indicators with a limit are drawn, or else the first."""
    names = list(names)
    return [name for name in names if study.indicators[name].limit is not None][:MAX_CHARTS] or names[:1]


def inputs_named(study: Study, paths: Sequence[str]) -> str:
    entries = {study.path_of(factor): study.model.usage.read[factor.path] for factor in reversed(study.factors)}
    return short_list([full_label(entries[path]) for path in paths])


def with_unit(label: str, unit: str) -> str:
    return Text.join([label, unit_text(unit)]) if unit else label


def left_out_note(study: Study, names: Sequence[str]) -> str:
    labels = short_list([study.indicators[name].label for name in names])
    return _("These indicators are left out here, as too many or not always finite: {names}.", names=labels)
