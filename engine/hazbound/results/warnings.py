"""This module words the warnings about a verdict, its inputs and its bounds."""

from collections.abc import Iterator, Mapping

from hazbound.errors import dotted
from hazbound.formats.result import IndicatorJson
from hazbound.graph.nodes import Missing, walk
from hazbound.inputs.defaults import kind_of
from hazbound.inputs.estimate import Estimate
from hazbound.inputs.tree import Entry
from hazbound.results.inputs import defaults_of, entry_in_words, stated_entries
from hazbound.results.questions import full_label
from hazbound.stated_study import StatedStudy
from hazbound.study import Study
from hazbound.text import Text, _


def verdict_warnings(study: Study) -> Iterator[str]:
    """Warn of outcomes that have no witness, and of open values that could not be checked."""
    if study.verdict.status == "questionable":
        outcomes = study.model.ruleset.outcomes
        for name in study.verdict.possible:
            if name not in study.stated_witnesses and name not in study.doubt.witnesses:
                yield _("“{outcome}” has no witness, but could not be ruled out.", outcome=outcomes[name].label)
    if study.openings:
        for refusal in study.coverage.refusals:
            for fault in refusal.faults:
                cause = Text.join(filter(None, fault), ": ")
                yield _("Some of what the case leaves open could not be checked. {cause}", cause=cause)


def input_warnings(study: Study) -> Iterator[str]:
    """Warn of inputs that are unusual, unexplained, unused or absent."""
    default_entries = [default.entry for default in study.model.usage.defaults.values()]
    for entry in [*study.case.entries, *default_entries]:
        if isinstance(entry.value, Estimate):
            for note in entry.value.notes:
                yield Text.join([full_label(entry), note], ": ")
    for entry, basis in defaults_of(study).values():
        if kind_of(basis) == "undeclared":
            message = _("{input}: the rule set does not say why {value} may be taken. The verdict holds only for that.")
            yield message.fill(input=full_label(entry), value=entry_in_words(entry))
    for entry in _unused_quantities(study):
        yield _("{input}: given, but the rules do not use it in this case.", input=full_label(entry))
    yield from _left_out_indicator_warnings(study)


def loose_bound_warnings(indicators: Mapping[str, IndicatorJson]) -> Iterator[str]:
    """Warn of the indicators whose bounds are not tight."""
    for entry in indicators.values():
        if not entry["tight"]:
            yield _("The bounds of “{label}” are valid, but may be wider than its true range.", label=entry["label"])


def _unused_quantities(study: Study) -> Iterator[Entry]:
    """Yield the stated quantities that the rules never read."""
    studies: list[StatedStudy] = [study]
    if study.openings:
        # The rules may need an input only when an open value is not at its nominal value.
        studies += [variant.study for variant in study.coverage.variants]
    read = {study.case.as_typed(path) for each in studies for path in each.model.usage.read}
    for entry in stated_entries(study):
        enclosing_paths = (entry.path[:end] for end in range(len(entry.path) + 1))
        if isinstance(entry.value, Estimate) and read.isdisjoint(enclosing_paths):
            yield entry


def _left_out_indicator_warnings(study: Study) -> Iterator[str]:
    for name, indicator in study.model.indicators.items():
        if name in study.indicators:
            continue
        absent = [node for node in walk([indicator.value]) if isinstance(node, Missing)]
        paths = ", ".join(dict.fromkeys(dotted(study.case.as_typed(node.path)) for node in absent))
        sentences = [_("“{label}” is left out, because the case lacks {paths}.", label=indicator.label, paths=paths)]
        if _is_proved_without(study, absent):
            sentences.append(_("The verdict stands without it."))
        yield Text.join(sentences, " ")


def _is_proved_without(study: Study, absent: list[Missing]) -> bool:
    """Return whether the verdict is proved for every value of the absent inputs.

    Only inputs that the conditions contain count. If the rules chose another method because an input was absent, they
    have not been tried with it.
    """
    in_conditions = set(walk(condition for _outcome, condition in study.model.rules))
    return study.verdict.status == "certain" and in_conditions.issuperset(absent)
