"""Sampling and α-cuts share these pieces of wording."""

from collections.abc import Sequence

from hazbound.inputs.units import unit_text
from hazbound.regions.open_values import short_list
from hazbound.results.questions import full_label
from hazbound.study import Study
from hazbound.text import Text, _


def inputs_named(study: Study, paths: Sequence[str]) -> str:
    """List the labels of the uncertain inputs at these dotted paths."""
    entries = {study.path_of(factor): study.model.usage.read[factor.path] for factor in reversed(study.factors)}
    return short_list([full_label(entries[path]) for path in paths])


def with_unit(label: str, unit: str) -> str:
    return Text.join([label, unit_text(unit)]) if unit else label


def left_out_note(study: Study, names: Sequence[str]) -> str:
    labels = short_list([study.indicators[name].label for name in names])
    return _("These indicators are left out here, as too many or not always finite: {names}.", names=labels)
