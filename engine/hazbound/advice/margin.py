"""For a certain verdict: by what factor all the Δf could grow before it is lost."""

import math
from typing import Any

from hazbound.advice.ladders import Ladder, round_numbers
from hazbound.advice.scaling import Scaling, uncertain_entries
from hazbound.advice.trials import Trials
from hazbound.errors import CaseError
from hazbound.graph.nodes import Path
from hazbound.inputs.tree import Entry
from hazbound.regions.cover import cover_of
from hazbound.study import Study
from hazbound.text import Text, _
from hazbound.unstated.variants import FEW_EXACT, Variant

_FACTORS = [*round_numbers(1.01, 1.09, 3), *round_numbers(1.1, 100, 2)]
_FEW_FACTORS = [1.05, 1.2, 1.5, 2.0, 3.0, 5.0, 10.0]
"""For a model with its own solver, whose every box is a search."""
_FALLBACKS = (math.inf, 10, 3, 1.5, 1.2, 1.05, 1.01)
"""The rules may refuse ranges that have grown too far, such as one that overtakes another."""


def margin_of(study: Study, work: int) -> dict[str, Any]:
    outcome = study.verdict.nominal
    item = {"kind": "margin", "outcome": outcome, "factor": 1.0, "lost_at": None}
    factors = _FACTORS if study.model.solver is None else _FEW_FACTORS
    for ceiling in _FALLBACKS:
        try:
            ladder, wide = _grown(study, [factor for factor in factors if factor <= ceiling])
            cover = cover_of(wide, FEW_EXACT) if ladder.rungs else []
        except CaseError:
            continue
        if not ladder.rungs:
            break
        Trials(cover, outcome, work).climb([ladder])
        lost_at = ladder.rungs[ladder.failed] if ladder.refuted and ladder.failed is not None else None
        text = _words(ladder, lost_at).fill(outcome=study.model.ruleset.outcomes[outcome].label)
        return item | {"factor": ladder.best or 1.0, "lost_at": lost_at, "text": text}
    return item | {"text": _("The Δf cannot grow: an input would leave the range that the rules accept.")}


def _grown(study: Study, factors: list[float]) -> tuple[Ladder, Study]:
    """The ladder of those factors that the physical limits allow, and the study that was built for its top."""
    entries: dict[Path, Entry] = {}
    start = _widest(study)
    wide = start.study
    # Wider ranges may reach branches that read further uncertain defaults, and those must grow too.
    while fresh := {p: e for p, e in uncertain_entries(wide).items() if p not in entries and p not in start.openings}:
        entries |= fresh
        scaled = Scaling(list(entries.values()))
        if not (factors := [factor for factor in factors if factor < scaled.room]):
            return Ladder([], [], scaled), study
        ranges = zip(entries.values(), *(ends.tolist() for ends in scaled(factors[-1])), strict=True)
        grown = {entry.path: {"value": entry.value.nominal, "min": low, "max": high} for entry, low, high in ranges}
        wide = start.study.varied(grown, warns=False)
    return Ladder(factors, list(entries), scaled), wide


def _widest(study: Study) -> Variant:
    """The case with its open ranges already stated, if they are all that is open and no Δf moves their ends."""
    first, *others = study.coverage.variants if study.openings else [Variant(study)]
    is_fixed = not any(each.options or each.basis.computed_ends() for each in first.openings.values())
    return first if is_fixed and not others and study.case.loaded is study.case.typed else Variant(study)


def _words(ladder: Ladder, lost_at: float | None) -> Text:
    if ladder.best is None:
        lost = _("There is no margin to speak of: if every Δf grows by a factor of {lost}, “{outcome}” is not certain.")
        return lost.fill(lost=lost_at) if lost_at else _("Within the work allowed, no margin could be proved.")
    if lost_at:
        text = _("“{outcome}” stays certain if every Δf grows by a factor of up to {factor}, but not by {lost}.")
        return text.fill(factor=ladder.best, lost=lost_at)
    return _("“{outcome}” stays certain even if every Δf grows by a factor of {factor}.", factor=ladder.best)
