"""This module computes the statistics of a sample."""

import math

import numpy as np
from scipy.special import betaincinv, chdtrc, ndtri

from hazbound.arrays import FloatArray, IndexArray
from hazbound.formats.likelihood import HistogramJson, NormalityJson, StatisticsJson

CONFIDENCE = 0.95
QUANTILES = (0.05, 0.1, 0.5, 0.9, 0.95, 0.99)
_TAIL = (1 - CONFIDENCE) / 2
_LEAST_EXPECTED = 5
"""Each class of the χ² test must expect at least so many samples."""
_MOST_CLASSES = 100
_CONSTRAINTS = 3
"""The total, the mean and the deviation each take one degree of freedom from the test."""
_MOST_BARS = 40
_LOGARITHMIC_RATIO = 1000
"""A histogram is logarithmic if the 95 % quantile is more than so many times the 5 % quantile."""
_LEAST_RELATIVE_WIDTH = 1e-12
"""Values that differ by less than this share of their size count as equal."""
_LEAST_WIDTH = 1e-150
"""The square of a smaller difference would underflow."""


def confidence_interval(hits: int, count: int) -> tuple[float, float]:
    """Return the Clopper–Pearson interval of a probability. It never shrinks to a point.

    >>> [round(end, 4) for end in confidence_interval(0, 100)]
    [0.0, 0.0362]
    """
    lower = betaincinv(hits, count - hits + 1, _TAIL) if hits else 0
    upper = betaincinv(hits + 1, count - hits, 1 - _TAIL) if hits < count else 1
    return float(lower), float(upper)


def statistics_of(values: FloatArray) -> StatisticsJson:
    """Return the statistics of one indicator's sampled values."""
    ordered = np.sort(values)
    least, most, count = float(ordered[0]), float(ordered[-1]), ordered.size
    varies = most - least > _LEAST_RELATIVE_WIDTH * max(abs(least), abs(most)) + _LEAST_WIDTH
    mean, deviation = (float(ordered.mean()), float(ordered.std(ddof=1))) if varies else (least, 0.0)
    quantiles = np.interp(np.array(QUANTILES) * (count - 1), np.arange(count), ordered)
    return {
        "mean": mean,
        "sd": deviation,
        "standard_error": deviation / math.sqrt(count),
        "min": least,
        "max": most,
        "quantiles": dict(zip(map(str, QUANTILES), quantiles.tolist(), strict=True)),
        "normality": normality(ordered, mean, deviation) if varies else None,
        "histogram": _histogram(ordered) if varies else None,
    }


def normality(ordered: FloatArray, mean: float, deviation: float) -> NormalityJson | None:
    """Run Pearson's χ² test on sorted values, or return None if they are too few.

    The classes are equally likely under the fitted normal distribution.
    """
    count = ordered.size
    classes = min(math.ceil(2 * count**0.4), count // _LEAST_EXPECTED, _MOST_CLASSES)
    freedom = classes - _CONSTRAINTS
    if freedom < 1:
        return None
    observed = _counts(ordered, normal_quantile(mean, deviation, np.arange(1, classes) / classes))
    statistic = float(((observed - count / classes) ** 2).sum() * classes / count)
    p_value = float(chdtrc(freedom, statistic))
    return {
        "chi_square": statistic,
        "degrees_of_freedom": freedom,
        "p_value": p_value,
        "rejected": p_value < 1 - CONFIDENCE,
        "fitted_quantile_90": float(normal_quantile(mean, deviation, 0.9)),
    }


def normal_quantile(mean: float, deviation: float, share: FloatArray | float) -> FloatArray:
    return np.asarray(mean + deviation * ndtri(share))


def _counts(ordered: FloatArray, inner_edges: FloatArray) -> IndexArray:
    """Count the sorted values in each class. The first and the last class have no outer edge."""
    return np.diff(np.searchsorted(ordered, inner_edges), prepend=0, append=ordered.size)


def _histogram(ordered: FloatArray) -> HistogramJson:
    least, most = float(ordered[0]), float(ordered[-1])
    bars = min(math.ceil(math.sqrt(ordered.size)), _MOST_BARS)
    tail = ordered.size // 20
    logarithmic = least > 0 and bool(ordered[-1 - tail] > _LOGARITHMIC_RATIO * ordered[tail])
    edges = np.geomspace(least, most, bars + 1) if logarithmic else np.linspace(least, most, bars + 1)
    return {"edges": edges.tolist(), "counts": _counts(ordered, edges[1:-1]).tolist(), "logarithmic": logarithmic}
