"""A variant of a case is the same document, with each open value stated as its range or as one of its options.

A variant is read and built like any other case, so it gives just what a user would get by stating those values.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from hazbound.errors import CaseError, Fault, dotted
from hazbound.graph.nodes import Expr, Factor, Path, Value, walk
from hazbound.inputs.fields import Quantity
from hazbound.inputs.record import Opening
from hazbound.notation import rounded
from hazbound.stated_study import StatedStudy
from hazbound.text import _

END_DIGITS = 3
"""A computed end of an open range is rounded outward to so many significant digits."""
FEW_EXACT = 2
"""So many combinations of open options are always tried one by one. Envelopes cover any more."""
_ENVELOPE = object()
"""This stands in place of an option, for all the options at once."""


@dataclass(frozen=True, eq=False)
class Variant:
    """A variant keeps what was open in the case, and which options it took."""

    study: StatedStudy
    """The study leaves nothing open. If there is a `refusal`, it is the last study that could be built."""
    openings: Mapping[Path, Opening] = field(default_factory=dict)
    picks: Mapping[Path, object] = field(default_factory=dict)
    """These are the options taken, by the path of the choice."""
    is_envelope: bool = False
    """An envelope covers several options with room to spare, so it can rule an outcome out but not witness one."""
    refusal: CaseError | None = None

    def closings(self) -> dict[Path, object]:
        """Return a value for everything that is open: the option taken, or else the nominal one."""
        return {path: opening.nominal for path, opening in self.openings.items()} | dict(self.picks)

    def departures(self) -> list[Path]:
        """Return the choices at which it does not take the nominal option."""
        return [path for path, option in self.picks.items() if option != self.openings[path].nominal]


def count_of(study: StatedStudy) -> int:
    """Return how many combinations of options there are, as far as the case's own model shows."""
    return math.prod(len(opening.options) for opening in study.openings.values() if opening.options)


def needs_envelopes(study: StatedStudy, most_exact: int = FEW_EXACT) -> bool:
    """Tell whether there are too many combinations to try one by one, and an envelope can stand for some."""
    return count_of(study) > most_exact and any(opening.basis.envelope for opening in study.openings.values())


def variants_of(start: Variant, *, envelopes: bool = False, but: Collection[Path] = ()) -> Iterator[Variant]:
    """Yield the variants, with the nominal options first. Stating a value may open others, and they are stated too.

    With `envelopes`, each choice that has one takes it, except those in `but`.
    """
    study = start.study
    if start.refusal or not study.openings:
        yield start
        return
    choices = [opening for opening in study.openings.values() if opening.options]
    options = [
        [_ENVELOPE] if envelopes and each.basis.envelope and each.path not in but else each.options for each in choices
    ]
    for picks in _combinations(options):
        yield from variants_of(_stated(start, dict(zip(choices, picks, strict=True))), envelopes=envelopes, but=but)


def variant_with(study: StatedStudy, picks: Mapping[Path, object]) -> Variant:
    """Return the first variant that takes these options."""
    picked = {each: picks.get(path, each.nominal) for path, each in study.openings.items() if each.options}
    return next(variants_of(_stated(Variant(study), picked)))


def _combinations(options: Sequence[Sequence[object]]) -> Iterator[tuple[object, ...]]:
    """Yield all combinations, those that are likeliest to matter first."""
    seen = set()
    for combination in itertools.chain(_alike(options), _by_departures(options)):
        if combination not in seen:
            seen.add(combination)
            yield combination


def _alike(options: Sequence[Sequence[object]]) -> Iterator[tuple[object, ...]]:
    """Yield the nominal options, and then all choices of one kind (every tank of diesel, say) departing together."""
    yield tuple(own[0] for own in options)
    for kind in dict.fromkeys(map(tuple, options)):
        for option in kind[1:]:
            yield tuple(option if tuple(own) == kind else own[0] for own in options)
    yield tuple(own[-1] for own in options)


def _by_departures(options: Sequence[Sequence[object]]) -> Iterator[tuple[object, ...]]:
    rows = [row for row, own in enumerate(options) if len(own) > 1]
    for count in range(len(rows) + 1):
        for departing in itertools.combinations(rows, count):
            yield from itertools.product(*(own[1:] if row in departing else own[:1] for row, own in enumerate(options)))


def _stated(start: Variant, picked: Mapping[Opening, object]) -> Variant:
    study = start.study
    picks = {opening.path: option for opening, option in picked.items() if option is not _ENVELOPE}
    is_envelope = start.is_envelope or len(picks) < len(picked)
    # Another option may bring other ranges, so those wait for its own model.
    is_nominal = all(option == opening.nominal for opening, option in picked.items())
    ranges = _ready(study) if is_nominal else []
    openings = {**start.openings, **{opening.path: opening for opening in (*picked, *ranges)}}
    try:
        changes = picks | {opening.path: _as_json(study, opening) for opening in ranges}
        for opening in (opening for opening, option in picked.items() if option is _ENVELOPE):
            changes |= _envelope_of(study, opening)
        stated = study.with_stated(changes)
    except CaseError as error:
        return Variant(study, openings, {**start.picks, **picks}, is_envelope, error)
    if still := [dotted(path) for path in stated.openings if path in openings]:
        raise TypeError(f"{study.case.ruleset.id}: stating {still} must close it")
    return Variant(stated, openings, {**start.picks, **picks}, is_envelope)


def _ready(study: StatedStudy) -> list[Opening]:
    """Return the open ranges that can be stated now. One whose ends are computed from another waits for that one."""
    ranges = {path: opening for path, opening in study.openings.items() if not opening.options}

    def waits(opening: Opening) -> bool:
        leaves = (node for node in walk(opening.basis.computed_ends()) if isinstance(node, Factor))
        return any(leaf.path in ranges and leaf.path != opening.path for leaf in leaves)

    return [opening for opening in ranges.values() if not waits(opening)] or list(ranges.values())


def _as_json(study: StatedStudy, opening: Opening) -> dict[str, float]:
    lower, upper = ends_of(study, opening)
    if not (math.isfinite(lower) and math.isfinite(upper)):
        cause = _("The other inputs set no limit to this value, so it must be given.")
        raise CaseError([Fault(dotted(opening.path), cause)])
    return {"value": opening.nominal, "min": lower, "max": upper}


def ends_of(study: StatedStudy, opening: Opening) -> tuple[float, float]:
    """Return the range that an open quantity stands for. It holds the nominal value, within the physical limits."""
    declared = opening.entry.field
    assert opening.basis.ends is not None
    assert isinstance(declared, Quantity)
    lower, upper = _outward(study, *opening.basis.ends)
    least, most = declared.measure.ends
    return min(max(lower, least), opening.nominal), max(min(upper, most), opening.nominal)


def _envelope_of(study: StatedStudy, opening: Opening) -> dict[Path, object]:
    return {
        (*opening.path[:-1], *name.split(".")): (
            dict(zip(("min", "max"), _outward(study, *value), strict=True)) if isinstance(value, tuple) else value
        )
        for name, value in opening.basis.envelope.items()
    }


def _outward(study: StatedStudy, lower: Value, upper: Value) -> tuple[float, float]:
    """Computed ends are taken at their widest over the stated ranges."""
    return (
        rounded(study.known(lower).lower, END_DIGITS, "down") if isinstance(lower, Expr) else float(lower),
        rounded(study.known(upper).upper, END_DIGITS, "up") if isinstance(upper, Expr) else float(upper),
    )
