"""The cases that one case stands for: the same document, with each open value stated as its range or as an option.

A variant is read and built like any other case, so it gives just what a user would get by stating those values.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from hazbound.errors import CaseError, Fault, dotted
from hazbound.graph.nodes import Expr, Factor, Path, Value, walk
from hazbound.inputs.fields import Quantity
from hazbound.inputs.record import Opening
from hazbound.notation import rounded
from hazbound.text import _

if TYPE_CHECKING:
    from hazbound.study import Study

END_DIGITS = 3
"""A computed end of an open range is rounded outward to so many significant digits."""
FEW_EXACT = 2
"""Combinations of open options that are tried one by one unasked. Envelopes cover any more."""
_ENVELOPE = object()
"""In place of an option: all of them at once."""


@dataclass(frozen=True, eq=False)
class Variant:
    study: Study
    """It leaves nothing open, unless there is a `refusal`. Then it is the last one that could be built on the way."""
    openings: Mapping[Path, Opening] = field(default_factory=dict)
    picks: Mapping[Path, Any] = field(default_factory=dict)
    """The option taken for each choice."""
    is_envelope: bool = False
    """It covers several options with room to spare, so it can rule an outcome out but not witness one."""
    refusal: CaseError | None = None

    def closings(self) -> dict[Path, Any]:
        """A value for everything that is open: the option taken, or else the nominal one."""
        return {path: opening.nominal for path, opening in self.openings.items()} | dict(self.picks)

    def departures(self) -> list[Path]:
        """The choices at which it does not take the nominal option."""
        return [path for path, option in self.picks.items() if option != self.openings[path].nominal]


def count_of(study: Study) -> int:
    """How many combinations of options there are, as far as the case's own model shows."""
    return math.prod(len(opening.options) for opening in study.openings.values() if opening.options)


def needs_envelopes(study: Study, most_exact: int = FEW_EXACT) -> bool:
    """Whether there are too many combinations to try one by one, and an envelope can stand for some."""
    return count_of(study) > most_exact and any(opening.basis.envelope for opening in study.openings.values())


def variants_of(start: Variant, *, envelopes: bool = False, but: Collection[Path] = ()) -> Iterator[Variant]:
    """The nominal options come first. Wider ranges and other options may reach further open values, which join in.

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


def variant_with(study: Study, picks: Mapping[Path, Any]) -> Variant:
    """The first variant that takes these options."""
    picked = {each: picks.get(path, each.nominal) for path, each in study.openings.items() if each.options}
    return next(variants_of(_stated(Variant(study), picked)))


def _combinations(options: Sequence[Sequence[Any]]) -> Iterator[tuple[Any, ...]]:
    """All of them, the likeliest to matter first: like choices departing together, and then the fewest departures."""
    seen = set()
    for combination in itertools.chain(_alike(options), _by_departures(options)):
        if combination not in seen:
            seen.add(combination)
            yield combination


def _alike(options: Sequence[Sequence[Any]]) -> Iterator[tuple[Any, ...]]:
    """The first options; then all the choices of one kind, such as every tank of diesel, with the same other one."""
    yield tuple(own[0] for own in options)
    for kind in dict.fromkeys(map(tuple, options)):
        for option in kind[1:]:
            yield tuple(option if tuple(own) == kind else own[0] for own in options)
    yield tuple(own[-1] for own in options)


def _by_departures(options: Sequence[Sequence[Any]]) -> Iterator[tuple[Any, ...]]:
    rows = [row for row, own in enumerate(options) if len(own) > 1]
    for count in range(len(rows) + 1):
        for departing in itertools.combinations(rows, count):
            yield from itertools.product(*(own[1:] if row in departing else own[:1] for row, own in enumerate(options)))


def _stated(start: Variant, picked: Mapping[Opening, Any]) -> Variant:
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


def _ready(study: Study) -> list[Opening]:
    """The open ranges, less those whose ends are computed from others: they wait until those have been widened."""
    ranges = {path: opening for path, opening in study.openings.items() if not opening.options}

    def waits(opening: Opening) -> bool:
        leaves = (node for node in walk(opening.basis.computed_ends()) if isinstance(node, Factor))
        return any(leaf.path in ranges and leaf.path != opening.path for leaf in leaves)

    return [opening for opening in ranges.values() if not waits(opening)] or list(ranges.values())


def _as_json(study: Study, opening: Opening) -> dict[str, float]:
    lower, upper = ends_of(study, opening)
    if not (math.isfinite(lower) and math.isfinite(upper)):
        cause = _("The other inputs set no limit to this value, so it must be given.")
        raise CaseError([Fault(dotted(opening.path), cause)])
    return {"value": opening.nominal, "min": lower, "max": upper}


def ends_of(study: Study, opening: Opening) -> tuple[float, float]:
    """The range that an open quantity stands for. It holds the nominal value, and keeps to the physical limits."""
    declared = opening.entry.field
    assert opening.basis.ends is not None
    assert isinstance(declared, Quantity)
    lower, upper = _outward(study, *opening.basis.ends)
    least, most = declared.measure.ends
    return min(max(lower, least), opening.nominal), max(min(upper, most), opening.nominal)


def _envelope_of(study: Study, opening: Opening) -> dict[Path, Any]:
    return {
        (*opening.path[:-1], *name.split(".")): (
            dict(zip(("min", "max"), _outward(study, *value), strict=True)) if isinstance(value, tuple) else value
        )
        for name, value in opening.basis.envelope.items()
    }


def _outward(study: Study, lower: Value, upper: Value) -> tuple[float, float]:
    """Computed ends are taken at their widest over the stated ranges."""
    return (
        rounded(study.known(lower)[0], END_DIGITS, "down") if isinstance(lower, Expr) else float(lower),
        rounded(study.known(upper)[1], END_DIGITS, "up") if isinstance(upper, Expr) else float(upper),
    )
