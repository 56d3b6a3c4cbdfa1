"""The prover of declared directions proves true ones, and above all never a false one."""

import json
import math
import re

import numpy as np
import pytest

from hazbound.authoring import (
    Between,
    Falling,
    Rising,
    atan,
    exp,
    formula,
    interpolate,
    log,
    maximum,
    minimum,
    normal_cdf,
    piecewise,
    reach,
    sin,
    sqrt,
    untraced,
    where,
)
from hazbound.directions.claim import Claim
from hazbound.directions.prover import examine
from hazbound.testing import assert_monotone, assert_provably_monotone


def declared(function, **ranges):
    return formula("f", label="Trial", monotone=ranges)(function)


def dip(x, at, width):
    return 3 * width * exp(-(((x - at) / width) ** 2))


def parabola(w):
    return w * (1 - 0.4 * w)


TRUE = {
    "terms that pull apart": declared(lambda x: x * exp(-x), x=Rising(0, 0.999)),
    "a jump upward": declared(lambda x: where(x > 1, x + 0.001, x), x=Rising(0, 5)),
    "a jump downward": declared(lambda x: piecewise(x, 2, lambda _: 1, lambda x: 1 / x), x=Falling(0, 5)),
    "a jump along another argument": declared(lambda x, y: where(y > 1, x, 5 * x), x=Rising(0, 5), y=Between(0, 2)),
    "an infinite range": declared(lambda x, y: sqrt(x) / y, x=Rising(0, math.inf), y=Falling(1, math.inf)),
    "the whole line": declared(lambda x: atan(x) + x**3, x=Rising(-math.inf, math.inf)),
    "powers over many decades": declared(lambda x: x**0.8 / x**0.7, x=Rising(1e-50, 1e50)),
    "a logarithm of zero": declared(lambda x: normal_cdf(log(x)), x=Rising(0, 10)),
    "a parabola held at its top": declared(lambda x: parabola(minimum(x, 1.25)), x=Rising(0, 9)),
    "a kink shared by two terms": declared(lambda x: 3 / maximum(x, 1) - 1 / maximum(x, 1) ** 2, x=Falling(0, 9)),
    "a table": declared(lambda x: x * interpolate(x, [1, 2, 3], [10, 9, 8]), x=Rising(0, 9)),
    "a root in the branch not taken": declared(lambda x: x + where(x > 9, sqrt(x - 9), 0), x=Rising(0, 5)),
}
FALSE = {
    "a hump": declared(lambda x: x * exp(-x), x=Rising(0, 2)),
    "just past the top": declared(lambda x: x * exp(-x), x=Rising(0, 1.000001)),
    "a parabola held just past its top": declared(lambda x: parabola(minimum(x, 1.2500001)), x=Rising(0, 9)),
    "a narrow dip": declared(lambda x: x - dip(x, 37.123, 1e-7), x=Rising(0, 100)),
    "a narrow dip for few values of another argument": declared(
        lambda x, y: x - dip(x, 3.7, 1e-4) * exp(-(((y - 0.61) / 1e-4) ** 2)), x=Rising(0, 10), y=Between(0, 1)
    ),
    "a small jump": declared(lambda x: where(x > 37.1, x - 1e-9, x), x=Rising(0, 100)),
    "a jump on the edge of two boxes": declared(lambda x: where(x >= 1, x - 1e-9, x), x=Rising(0, 16)),
    "a jump at the lower end": declared(lambda x: where(x > 0, x, 1e-9), x=Rising(0, 1)),
    "a jump at the upper end": declared(lambda x: piecewise(x, 2, lambda x: x, lambda _: 1.999999), x=Rising(0, 2)),
    "a jump at a computed place": declared(
        lambda x, y: where(x * y > 2, 1 / x + 1e-9, 1 / x), x=Falling(1, 9), y=Between(0, 1)
    ),
    "a narrow notch between two jumps": declared(
        lambda x: where((x > 3.3) & (x < 3.3000001), x - 1, x), x=Rising(0, 9)
    ),
    "a pole": declared(lambda x: 1 / (x - 1.1), x=Falling(0, 3)),
    "a fall far out in an infinite range": declared(lambda x: minimum(x, 2e40 - x), x=Rising(0, math.inf)),
    "a factor that may be just negative": declared(lambda x, y: x * y, x=Rising(0, 1), y=Between(-1e-12, 1)),
    "a probability just above 1": declared(
        lambda x, y: x + y * maximum(1 - x, 0), x=Rising(0, 1), y=Between(0, 1 + 1e-9)
    ),
    "a row of a table": declared(lambda x: interpolate(x, [1, 2, 2.000001, 3], [1, 2, 1.999999, 3]), x=Rising(0, 9)),
}


@pytest.mark.parametrize("name", TRUE)
def test_a_true_declaration_is_proved(name):
    assert_provably_monotone(TRUE[name])


@pytest.mark.parametrize("name", FALSE)
def test_a_false_declaration_is_refuted_by_two_points(name):
    with pytest.raises(AssertionError, match="in x is false") as refusal:
        assert_provably_monotone(FALSE[name])
    operation = FALSE[name].operation
    points = np.array([json.loads(point) for point in re.findall(r"\[.*?\]", str(refusal.value))])
    assert points[0, 0] < points[1, 0]
    assert (points[0, 1:] == points[1, 1:]).all()
    assert all(
        span.least <= x <= span.most for point in points for x, span in zip(point, operation.ranges, strict=True)
    )
    before, after = operation.at(*points.T)
    # Floats may not resolve the fall on a very short segment.
    assert (after - before) * operation.ranges[0].direction <= 1e-15 * abs(before)


@pytest.mark.parametrize("name", ["a narrow dip", "a small jump"])
def test_sampling_alone_misses_what_the_prover_finds(name):
    assert_monotone(FALSE[name])


@pytest.mark.parametrize(
    "function",
    [
        lambda x: x + maximum(log(x - 1), 0),
        lambda x: x + 0 * sqrt((x - 1) * (x - 1.0000001)),
        lambda x: x + 0 * (1 / x),
        lambda x: x + 0 * (log(x) - log(x)),
    ],
)
def test_nothing_is_proved_across_a_gap_in_the_values(function):
    assert examine(declared(function, x=Rising(0, 2)), "x").status == "undecided"


def test_a_comparison_that_has_no_value_may_go_either_way():
    falling = declared(lambda x, y: where(x > atan(log(y)), 0, -x), x=Rising(2, 3), y=Between(-2, -1))
    assert examine(falling, "x").status != "proved"


@pytest.mark.parametrize("used", [lambda value: value, untraced])
def test_a_nested_declaration_is_not_trusted(used):
    assert examine(declared(lambda x: 2 * used(FALSE["a hump"](x)), x=Rising(0.5, 1.5)), "x").status == "false"
    assert examine(declared(lambda x: 2 * used(FALSE["a hump"](x)), x=Falling(1.1, 1.5)), "x").status == "proved"


def test_a_root_found_by_trusting_a_declaration_is_not_proved():
    flux = declared(lambda power, r: power / r**2, power=Rising(0, 100), r=Falling(1, 100))
    with pytest.raises(AssertionError, match="undecided: the prover cannot see into r"):
        assert_provably_monotone(declared(lambda power: reach(flux, 4, power), power=Rising(10, 50)))


def test_an_excepted_argument_needs_no_proof_but_can_be_refuted():
    touching = declared(lambda x: x - sin(x), x=Rising(-1, 1))
    with pytest.raises(AssertionError, match="undecided"):
        assert_provably_monotone(touching)
    assert_provably_monotone(touching, except_for=["x"])
    for name in ("just past the top", "a small jump", "a jump at a computed place"):
        with pytest.raises(AssertionError, match="is false"):
            assert_provably_monotone(FALSE[name], except_for=["x"])
    with pytest.raises(ValueError, match="no direction for y"):
        assert_provably_monotone(touching, except_for=["y"])


OPERATIONS = [
    lambda a, b: a + b,
    lambda a, b: a - b,
    lambda a, b: a * b,
    lambda a, b: a / b,
    lambda a, b: a * (2 * b - a),
    lambda a, b: a**0.7 * b**2,
    lambda a, b: exp(-a) + b,
    lambda a, b: atan(log(a)) * b,
    lambda a, b: where(a > 1, a, b),
    lambda a, b: where(a > b, 0.5, a),
    maximum,
    minimum,
]


def random_formula(random):
    picks = random.integers(1000, size=(random.integers(2, 7), 3)).tolist()

    def function(x, y):
        parts = [1.25, y, x]
        for operation, first, second in picks:
            parts.append(OPERATIONS[operation % len(OPERATIONS)](parts[-1 - first % 2], parts[second % len(parts)]))
        return parts[-1]

    return declared(function, x=Between(-9, 9), y=Between(-9, 9))


@pytest.mark.parametrize("seed", range(5))
def test_what_is_certain_of_a_box_holds_between_its_points_in_random_formulas(seed):
    random, settled = np.random.default_rng(seed), 0
    for _ in range(40):
        operation = random_formula(random).operation
        lower = random.choice([-2, -1, 0, 0, 0, 0.3, 1, 1.25, 2], size=(2, 200))
        upper = lower + random.choice([0.01, 0.25, 1, 3], size=lower.shape)
        shares = random.choice([0, 1, *random.random(4)], size=(2, 12, 200))
        x, y = lower[:, None] + shares * (upper - lower)[:, None]
        x, y = np.sort(x, axis=0), y[random.integers(12)]
        values = operation.at(x.ravel(), np.tile(y, 12)).reshape(x.shape)
        claim = Claim(operation, 0)
        for claim.direction in (1, -1):
            right, wrong = claim.judge(np.array([lower, upper]))
            with np.errstate(invalid="ignore"):
                gain, noise = np.diff(values, axis=0) * claim.direction, 1e-12 * (1 + np.abs(values[1:]))
            assert not (right & (gain < -noise)).any()
            assert not (wrong & (gain > noise)).any()
            settled += right.sum()
    assert settled > 4000
