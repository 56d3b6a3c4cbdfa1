"""This module searches for a counterexample to a declared direction, at sampled points and across every jump.

It may miss one, but what it finds is certain: two points whose values are in the wrong order, whatever the rounding.
"""

import numpy as np

from hazbound.arrays import FloatArray
from hazbound.directions.claim import Claim, middle
from hazbound.graph.logic import GREATER

_PROBES = 4000
_LINES_ACROSS_JUMPS = 200
_BISECTIONS = 80
_LARGEST_PROBE = 1e30
_MARGIN = np.array([[-1e-13], [1e-13]])


def probes(claim: Claim) -> FloatArray:
    """Return very short segments: at the ends of the ranges, evenly within them, and over their orders of magnitude."""
    random = np.random.default_rng(0)
    shape = (claim.whole.shape[1], _PROBES)
    least, most = claim.whole.clip(-_LARGEST_PROBE, _LARGEST_PROBE)
    shares = [random.integers(2, size=shape), random.random(shape), 10 ** random.uniform(-9, 0, shape)]
    kind = random.choice(3, size=shape, p=[0.25, 0.25, 0.5])
    points = least + np.choose(kind, shares) * (most - least)
    return _lengthened(claim, np.array([points, points]))


def across_jumps(claim: Claim, starts: FloatArray) -> FloatArray:
    """Return very short segments on which a comparison changes, found between `starts` and each end of the range."""
    below, above = (starts[..., :_LINES_ACROSS_JUMPS].copy() for _ in range(2))
    below[0, claim.argument], above[1, claim.argument] = claim.whole[:, claim.argument]
    segments = np.concatenate([below, above], axis=2).clip(-_LARGEST_PROBE, _LARGEST_PROBE)
    comparisons = [number for number, line in enumerate(claim.listing.lines) if line.operation is GREATER]
    found = [_bisect(claim, number, segments) for number in comparisons]
    return _lengthened(claim, np.concatenate([starts[..., :1], *found], axis=2))


def _bisect(claim: Claim, comparison: int, segments: FloatArray) -> FloatArray:
    """Return those segments on which the comparison changes, each narrowed to the place of the change."""
    at_start, at_end = (claim.listing.at(comparison, end) for end in segments)
    changes = at_start != at_end
    segments, at_start = segments[..., changes], at_start[changes]
    if not segments.size:
        return segments
    for _ in range(_BISECTIONS):
        points = segments[0].copy()
        points[claim.argument] = middle(*segments[:, claim.argument])
        is_before = claim.listing.at(comparison, points) == at_start
        segments = np.where(is_before, [points, segments[1]], [segments[0], points])
    return segments


def _lengthened(claim: Claim, segments: FloatArray) -> FloatArray:
    segments[:, claim.argument] += np.abs(segments[:, claim.argument]) * _MARGIN
    return np.asarray(segments.clip(*claim.whole))
