"""For a certain verdict, this module finds by what factor every Δf could grow before the verdict is lost."""

import math
from typing import NamedTuple

from hazbound.advice.scaling import Scaling, uncertain_entries
from hazbound.advice.step_search import StepSearch
from hazbound.advice.trials import Trials
from hazbound.errors import CaseError
from hazbound.graph.nodes import Path
from hazbound.inputs.tree import Entry
from hazbound.regions.cover import cover_of
from hazbound.stated_study import StatedStudy
from hazbound.study import Study
from hazbound.unstated.variants import FEW_EXACT, Variant

_CEILINGS = (math.inf, 10, 3, 1.5, 1.2, 1.05, 1.01)
"""The rules may refuse ranges that have grown too far, such as one that overtakes another. Then the next is tried."""


class Margin(NamedTuple):
    """The outcome is proved up to `factor`, and another has a witness at `lost_at`. Either may be unknown."""

    factor: float | None
    lost_at: float | None


def margin_of(study: Study, work: int) -> Margin | None:
    """Return the margin, or None if the rules accept no wider ranges."""
    for ceiling in _CEILINGS:
        try:
            search, wide = _grown(study, [step for step in study.solver.limits.margin_steps if step <= ceiling])
            cover = cover_of(wide, FEW_EXACT) if search.steps else []
        except CaseError:
            continue
        if not search.steps:
            return None
        Trials(cover, study.verdict.nominal, work).run([search])
        lost_at = search.steps[search.failed] if search.refuted and search.failed is not None else None
        return Margin(search.best, lost_at)
    return None


def _grown(study: Study, factors: list[float]) -> tuple[StepSearch, StatedStudy]:
    """Return a search over the factors that the physical limits allow, and a study that holds its last step."""
    entries: dict[Path, Entry] = {}
    start = _with_fixed_ranges_stated(study)
    wide = start.study
    # Wider ranges may reach branches that read further uncertain defaults, and those must grow too.
    while fresh := {p: e for p, e in uncertain_entries(wide).items() if p not in entries and p not in start.openings}:
        entries |= fresh
        scaling = Scaling(list(entries.values()))
        factors = [factor for factor in factors if factor < scaling.room]
        if not factors:
            return StepSearch([], [], scaling), study
        lower, upper = scaling(factors[-1])
        ranges = zip(entries.values(), lower.tolist(), upper.tolist(), strict=True)
        grown = {entry.path: {"value": entry.value.nominal, "min": low, "max": high} for entry, low, high in ranges}
        wide = start.study.varied(grown, warns=False)
    return StepSearch(factors, list(entries), scaling), wide


def _with_fixed_ranges_stated(study: Study) -> Variant:
    """Return the case with its open ranges already stated, if they are all that is open and no Δf moves their ends."""
    first, *others = study.coverage.variants
    is_fixed = not any(each.options or each.basis.computed_ends() for each in first.openings.values())
    has_slices = study.case.loaded is not study.case.typed
    return first if is_fixed and not others and not has_slices else Variant(study)
