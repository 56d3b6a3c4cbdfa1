"""These functions name the values that a case leaves open."""

from collections.abc import Sequence

from hazbound.errors import dotted
from hazbound.inputs.record import Opening
from hazbound.results.questions import full_label
from hazbound.stated_study import StatedStudy
from hazbound.study import Study
from hazbound.text import Text, _

_NAMES_SHOWN = 4


def open_paths(study: Study) -> list[str]:
    """Return the dotted paths of what the case leaves open."""
    return list(dict.fromkeys(dotted(study.case.as_typed(path)) for path in study.openings))


def label_of(study: StatedStudy, opening: Opening) -> Text:
    """Name an open value for people, under the item that the user typed."""
    return full_label(study.case.entry_as_typed(opening.entry))


def open_named(study: Study) -> str:
    """Name what the case leaves open, with the values that the verdict depends on first."""
    openings = [*(question.opening for question in study.doubt.questions.values()), *study.openings.values()]
    return short_list(list(dict.fromkeys(label_of(study, opening) for opening in openings)))


def short_list(labels: Sequence[str]) -> str:
    """List the first few labels, and say how many more there are."""
    shown = Text.join(labels[:_NAMES_SHOWN], "; ")
    rest = len(labels) - _NAMES_SHOWN
    return _("{names} and {count} more", names=shown, count=rest) if rest > 0 else shown
