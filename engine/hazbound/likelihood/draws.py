"""This module draws the values of one input from its distribution. The same seed gives the same values."""

import hashlib
import math

import numpy as np
from scipy.special import erfinv

from hazbound.arrays import FloatArray
from hazbound.inputs.distribution import Distribution
from hazbound.inputs.estimate import Estimate


def draw(estimate: Estimate, name: str, method: str, seed: int, count: int) -> FloatArray:
    """Return `count` values of an input.

    Each input has its own random stream, found from its name, so adding another input does not change its values.
    """
    name_as_number = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8])
    stream = np.random.default_rng([seed, name_as_number])
    if method == "monte_carlo":
        return quantile(estimate, stream.random(count))
    # `scipy.stats` is slow to import, and only this method needs it.
    from scipy.stats import qmc

    return quantile(estimate, qmc.LatinHypercube(1, rng=stream).random(count)[:, 0])


@np.errstate(divide="ignore")
def quantile(estimate: Estimate, shares: FloatArray) -> FloatArray:
    """Return the values below which these shares of the truncated distribution lie."""
    shape, lower, upper = estimate.distribution, estimate.lower, estimate.upper
    assert shape is not None
    if shape.kind == "uniform":
        values = lower + shares * (upper - lower)
    elif shape.kind == "triangular":
        values = _triangular(shape, lower, upper, shares)
    elif shape.kind == "normal":
        values = _normal(shape.centre, shape.spread, lower, upper, shares)
    else:
        values = np.exp(_normal(math.log(shape.centre), shape.spread, np.log(lower), np.log(upper), shares))
    return np.asarray(np.clip(values, lower, upper))


def _normal(mean: float, deviation: float, lower: float, upper: float, shares: FloatArray) -> FloatArray:
    # The error function keeps its precision in a range that is narrow beside the deviation, and Φ does not.
    scale = deviation * math.sqrt(2)
    first = math.erf((lower - mean) / scale)
    last = math.erf((upper - mean) / scale)
    return np.asarray(mean + scale * erfinv(np.clip(first + shares * (last - first), -1, 1)))


def _triangular(shape: Distribution, lower: float, upper: float, shares: FloatArray) -> FloatArray:
    low, mode, high = shape.low, shape.centre, shape.high
    rise = (high - low) * (mode - low)
    fall = (high - low) * (high - mode)
    # These are the shares of the whole triangle that lie below the two ends at which it is truncated.
    first = (lower - low) ** 2 / rise if lower > low else 0
    last = 1 - (high - upper) ** 2 / fall if upper < high else 1
    below = np.minimum(first + shares * (last - first), 1)
    before_mode = below * (high - low) < mode - low
    return np.where(before_mode, low + np.sqrt(below * rise), high - np.sqrt((1 - below) * fall))
