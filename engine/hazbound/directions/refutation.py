"""The search for a counterexample to a declared direction, at sampled points and across every kind of jump.

It may miss one, but what it finds is certain: two points whose values are in the wrong order, whatever the rounding.
"""

import numpy as np

from hazbound.directions.claim import Claim, middle
from hazbound.graph.interval import Array
from hazbound.graph.logic import GREATER

_PROBES = 4000
_LINES_ACROSS_JUMPS = 200
_BISECTIONS = 80
_LARGEST_PROBE = 1e30
_MARGIN = np.array([[-1e-13], [1e-13]])


def probes(claim: Claim) -> Array:
    """Very short segments: at the ends of the ranges, evenly within them, and over their orders of magnitude."""
    random, shape = np.random.default_rng(0), (claim.whole.shape[1], _PROBES)
    least, most = claim.whole.clip(-_LARGEST_PROBE, _LARGEST_PROBE)
    shares = [random.integers(2, size=shape), random.random(shape), 10 ** random.uniform(-9, 0, shape)]
    points = least + np.choose(random.choice(3, size=shape, p=[0.25, 0.25, 0.5]), shares) * (most - least)
    return _lengthened(claim, np.array([points, points]))


def across_jumps(claim: Claim, starts: Array) -> Array:
    """Very short segments on which a comparison changes, found between `starts` and each end of the range."""
    below, above = (starts[..., :_LINES_ACROSS_JUMPS].copy() for _ in range(2))
    below[0, claim.argument], above[1, claim.argument] = claim.whole[:, claim.argument]
    segments = np.concatenate([below, above], axis=2).clip(-_LARGEST_PROBE, _LARGEST_PROBE)
    comparisons = [number for number, line in enumerate(claim.listing.lines) if line.operation is GREATER]
    found = [_bisect(claim, number, segments) for number in comparisons]
    return _lengthened(claim, np.concatenate([starts[..., :1], *found], axis=2))


def _bisect(claim: Claim, comparison: int, segments: Array) -> Array:
    at_start, at_end = (claim.listing.at(comparison, end) for end in segments)
    segments, at_start = segments[..., at_start != at_end], at_start[at_start != at_end]
    for _ in range(_BISECTIONS if segments.size else 0):
        points = segments[0].copy()
        points[claim.argument] = middle(*segments[:, claim.argument])
        is_before = claim.listing.at(comparison, points) == at_start
        segments = np.where(is_before, [points, segments[1]], [segments[0], points])
    return segments


def _lengthened(claim: Claim, segments: Array) -> Array:
    segments[:, claim.argument] += np.abs(segments[:, claim.argument]) * _MARGIN
    return np.asarray(segments.clip(*claim.whole))
