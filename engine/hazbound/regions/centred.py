"""The mean-value form, for small boxes. It pays only where a formula repeats its arguments, so it is tried first."""

import numpy as np

from hazbound.graph.interval import ULP, Array
from hazbound.solver.budget import Budget
from hazbound.solver.decision import Decision

_SAMPLE = 256
_WORTHWHILE = 0.25
"""The share of the undecided comparisons that it must decide."""
_CALLS_TO_WAIT = 6
_PASSES = 4


class CentredForm:
    def __init__(self, decision: Decision) -> None:
        self._decision, self._pays, self._wait = decision, False, 0

    def sharpen(self, truths: Array, lower: Array, upper: Array, meter: Budget) -> None:
        """Decide more of the comparisons in `truths`, which is indexed by atom, end and box."""
        atom, box = np.nonzero(truths[:, 0] < truths[:, 1])
        if not self._pays:
            if box.size < 8 * _SAMPLE:
                return
            self._wait -= 1
            sample = slice(None, None, box.size // _SAMPLE)
            if self._wait >= 0 or not self._decide(truths, lower, upper, atom[sample], box[sample], meter):
                self._wait = self._wait if self._wait >= 0 else _CALLS_TO_WAIT
                return
        chunk = self._decision.margins.chunk
        for start in range(0, box.size, chunk):
            at = slice(start, start + chunk)
            paid = self._decide(truths, lower, upper, atom[at], box[at], meter)
            self._pays = paid if box[at].size >= _SAMPLE else self._pays

    @np.errstate(all="ignore")
    def _decide(self, truths: Array, lower: Array, upper: Array, atom: Array, box: Array, meter: Budget) -> bool:
        """Whether it decided enough of them to be worth its cost."""
        program, lower, upper = self._decision.margins, lower[:, box], upper[:, box]
        meter.spend(program, _PASSES * box.size)
        middle = np.clip((lower + upper) / 2, lower, upper)
        reach = np.maximum(upper - middle, middle - lower) + 4 * ULP * (np.abs(lower) + np.abs(upper))
        steepness = np.abs(program.run(lower, upper).slopes(atom)).max(axis=1)
        spread = np.where(upper > lower, steepness * reach, 0).sum(axis=0) * (1 + 1e-9)
        least, most = program.enclose(middle, middle)[atom, :, np.arange(box.size)].T
        holds, fails = least > spread, most < -spread
        truths[atom[holds], 0, box[holds]] = 1
        truths[atom[fails], 1, box[fails]] = 0
        return bool((holds | fails).mean() >= _WORTHWHILE)
