"""These records hold what has been proved about boxes of centres, and give each box its label.

An outcome is *possible* in a box until it is ruled out. It is *present* if it occurs in the window of every centre.
A box with one possible outcome is certain, and a box with two present outcomes is questionable.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hazbound.arrays import BoolArray, IndexArray
from hazbound.solver.decision import UNDETERMINED, sole_outcome

UNDECIDED = UNDETERMINED
QUESTIONABLE = -2

LabelArray = NDArray[np.signedinteger]
"""A label is the index of the outcome that is certain, or `QUESTIONABLE`, or `UNDECIDED`."""
Selection = IndexArray | BoolArray | slice
"""A selection picks some boxes out of many."""


def _labels_of(possible: BoolArray, present: BoolArray) -> LabelArray:
    return np.where(present.sum(axis=0) > 1, QUESTIONABLE, sole_outcome(possible)).astype(np.int16)


@dataclass(frozen=True)
class Knowledge:
    """This is what is known in one model. Each array is (outcome, box). What holds of a box holds of its parts."""

    possible: BoolArray
    present: BoolArray
    target: NDArray[np.int32]
    """This is the number of the prover's target with which to show that the outcome is present."""

    def __getitem__(self, at: Selection) -> Knowledge:
        return Knowledge(self.possible[:, at], self.present[:, at], self.target[:, at])

    def __len__(self) -> int:
        return int(self.possible.shape[1])

    @property
    def labels(self) -> LabelArray:
        return _labels_of(self.possible, self.present)

    @property
    def in_doubt(self) -> BoolArray:
        """Tell for each (outcome, box) whether the box is undecided, and the outcome neither ruled out nor present."""
        return np.asarray(self.possible & ~self.present & (self.labels == UNDECIDED))

    @staticmethod
    def joined(batches: Sequence[Knowledge]) -> Knowledge:
        return Knowledge(
            np.hstack([batch.possible for batch in batches]),
            np.hstack([batch.present for batch in batches]),
            np.hstack([batch.target for batch in batches]),
        )


@dataclass(frozen=True)
class JointKnowledge:
    """This is what is known over all the models of a space. Each array is (outcome of the space, box)."""

    possible: BoolArray
    present: BoolArray
    parts: Sequence[Knowledge]
    """These say what is known in each model on its own."""

    def __getitem__(self, at: Selection) -> JointKnowledge:
        return JointKnowledge(self.possible[:, at], self.present[:, at], [part[at] for part in self.parts])

    @property
    def labels(self) -> LabelArray:
        return _labels_of(self.possible, self.present)

    @staticmethod
    def joined(batches: Sequence[JointKnowledge]) -> JointKnowledge:
        by_model = zip(*(batch.parts for batch in batches), strict=True)
        return JointKnowledge(
            np.hstack([batch.possible for batch in batches]),
            np.hstack([batch.present for batch in batches]),
            [Knowledge.joined(parts) for parts in by_model],
        )
