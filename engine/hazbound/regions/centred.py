"""The centred (mean-value) form bounds a comparison in a small box by its value at the middle and its slopes.

It is tighter than plain intervals only where a formula repeats its arguments, so it is first tried on a sample.
"""

import numpy as np

from hazbound.arrays import FloatArray, IndexArray
from hazbound.graph.rounding import ULP
from hazbound.solver.budget import Budget
from hazbound.solver.decision import Decision

_SAMPLE_SIZE = 256
_FEWEST_TO_SAMPLE = 8 * _SAMPLE_SIZE
_WORTHWHILE_SHARE = 0.25
"""The form is worth its cost if it decides this share of the undecided comparisons."""
_CALLS_TO_WAIT = 6
"""After a sample on which the form was not worth its cost, it is skipped so many times."""
_PASSES_PER_BOX = 4
_ROUNDING_MARGIN = 1e-9


class CentredForm:
    """This applies the centred form to the comparisons of one decision, for as long as that is worth its cost."""

    def __init__(self, decision: Decision) -> None:
        self._decision = decision
        self._is_worthwhile = False
        self._calls_to_wait = 0

    def sharpen(self, truths: FloatArray, lower: FloatArray, upper: FloatArray, budget: Budget) -> None:
        """Decide more of the comparisons in `truths` (atom, end, box), in place. The corners are (factor, box)."""
        atom, box = np.nonzero(truths[:, 0] < truths[:, 1])
        if not self._is_worthwhile:
            if box.size < _FEWEST_TO_SAMPLE:
                return
            self._calls_to_wait -= 1
            if self._calls_to_wait >= 0:
                return
            sample = slice(None, None, box.size // _SAMPLE_SIZE)
            if not self._decide(truths, lower, upper, atom[sample], box[sample], budget):
                self._calls_to_wait = _CALLS_TO_WAIT
                return
        chunk = self._decision.margins.chunk
        for start in range(0, box.size, chunk):
            at = slice(start, start + chunk)
            was_worthwhile = self._decide(truths, lower, upper, atom[at], box[at], budget)
            if box[at].size >= _SAMPLE_SIZE:
                self._is_worthwhile = was_worthwhile

    @np.errstate(all="ignore")
    def _decide(
        self,
        truths: FloatArray,
        lower: FloatArray,
        upper: FloatArray,
        atom: IndexArray,
        box: IndexArray,
        budget: Budget,
    ) -> bool:
        """Try each pair of `atom` and `box`, and tell whether enough of them were decided to be worth the cost."""
        program = self._decision.margins
        lower, upper = lower[:, box], upper[:, box]
        budget.spend(program, _PASSES_PER_BOX * box.size)
        middle = np.clip((lower + upper) / 2, lower, upper)
        radius = np.maximum(upper - middle, middle - lower) + 4 * ULP * (np.abs(lower) + np.abs(upper))
        steepness = np.abs(program.run(lower, upper).slopes(atom)).max(axis=1)
        greatest_change = np.where(upper > lower, steepness * radius, 0).sum(axis=0) * (1 + _ROUNDING_MARGIN)
        least, most = program.enclose(middle, middle)[atom, :, np.arange(box.size)].T
        holds = least > greatest_change
        fails = most < -greatest_change
        truths[atom[holds], 0, box[holds]] = 1
        truths[atom[fails], 1, box[fails]] = 0
        return bool((holds | fails).mean() >= _WORTHWHILE_SHARE)
