"""Every interval operation, and its slopes, against mpmath."""

import math
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest

from hazbound.graph.arithmetic import ADD, DIVIDE, MAXIMUM, MINIMUM, MULTIPLY, NEGATE, Interpolate
from hazbound.graph.elementary import ATAN, COS, EXP, LOG, NORMAL_CDF, SIN, Power
from hazbound.graph.interval import Interval, Written
from hazbound.graph.logic import R_AND, R_OR

mp = mpmath.mp.clone()
mp.dps = 120
SPECIAL = [0.0, 1.0, -1.0, 2.0, 0.1, math.pi / 2, math.pi, 1e-300, 5e-324, 1e300, 1e-160, 1e160, 709.9, -745.0, -38.0]


def r_or(x, y):
    with mp.workdps(1400):
        return x + y + mp.sqrt(x * x + y * y)


def table(x):
    return mp.mpf(80) if x <= 10 else 80 - (x - 10) * 17 / 10 if x <= 20 else min(63 + (x - 20) * 7 / 30, mp.mpf(70))


def power(exponent):
    def reference(x):
        return None if x < 0 and exponent % 1 else x ** mp.mpf(str(exponent))

    return Power(exponent), 1, reference


def bounded(function, size):
    return lambda x: function(x) if abs(x) < size else None


OPERATIONS = {
    "add": (ADD, 2, lambda x, y: mp.fadd(x, y, exact=True)),
    "negate": (NEGATE, 1, lambda x: -x),
    "multiply": (MULTIPLY, 2, lambda x, y: x * y),
    "divide": (DIVIDE, 2, lambda x, y: x / y if y else None),
    "maximum": (MAXIMUM, 3, max),
    "minimum": (MINIMUM, 2, min),
    "table": (Interpolate((10.0, 20.0, 50.0), (80.0, 63.0, 70.0)), 1, table),
    **{f"power {exponent}": power(exponent) for exponent in (0.33, 0.5, 1.33, 2.0, 3.0, 9.3)},
    "exp": (EXP, 1, bounded(mp.exp, 1e6)),
    "log": (LOG, 1, lambda x: mp.log(x) if x > 0 else None),
    "atan": (ATAN, 1, mp.atan),
    "sin": (SIN, 1, mp.sin),
    "cos": (COS, 1, mp.cos),
    "normal_cdf": (NORMAL_CDF, 1, bounded(mp.ncdf, 1e3)),
    "r_or": (R_OR, 2, r_or),
    "r_and": (R_AND, 2, lambda x, y: -r_or(-x, -y)),
}


def random_ends(random, count, signs, special=0.15, orders=15):
    scale = np.where(random.random(count) < 0.5, random.uniform(-orders, orders, count), random.uniform(-1, 2, count))
    first = 10**scale * random.choice(signs, count)
    second = np.choose(
        random.integers(3, size=count),
        [first, first * (1 + 10 ** random.uniform(-14, 0, count)), random.permutation(first)],
    )
    ends = np.array([first, second])
    specials = np.abs(random.choice(SPECIAL, ends.shape)) * random.choice(signs, ends.shape)
    return np.sort(np.where(random.random(ends.shape) < special, specials, ends), axis=0)


def inside(random, ends):
    share = random.choice([0, 1, random.random()])
    return [mp.mpf(min(max(lower * (1 - share) + upper * share, lower), upper)) for lower, upper in ends]


@pytest.mark.parametrize("name", OPERATIONS)
@pytest.mark.parametrize("special", [0, 0.2])
def test_an_operation_encloses_the_true_value(name, special):
    operation, arity, reference = OPERATIONS[name]
    random, checked = np.random.default_rng(1), 0
    # Arrays of one sign take quicker paths than mixed ones.
    for _ in range(10):
        args = [random_ends(random, 30, [[1], [-1], [1, -1]][random.integers(3)], special) for _ in range(arity)]
        with np.errstate(all="ignore"):
            bounds = operation.enclose(*map(Interval, args)).ends
        assert not np.isnan(bounds).any()
        for column, (lower, upper) in enumerate(bounds.T.tolist()):
            point = [inside(random, [arg[:, column].tolist()])[0] for arg in args]
            if (true := reference(*point)) is not None:
                assert lower <= true <= upper, (point, lower, upper)
                checked += 1
    assert checked > 50


@pytest.mark.parametrize("name", OPERATIONS)
def test_slopes_enclose_every_secant(name):
    operation, arity, reference = OPERATIONS[name]
    random, checked = np.random.default_rng(2), 0
    args = [random_ends(random, 200, [1, 1, -1], special=0, orders=3) for _ in range(arity)]
    with np.errstate(all="ignore"):
        intervals = [Interval(arg) for arg in args]
        slopes = [slope.spread(200) for slope in operation.slopes(operation.enclose(*intervals), *intervals)]
    for column in range(200):
        point, along = inside(random, [arg[:, column].tolist() for arg in args]), random.integers(arity)
        ends = [mp.mpf(end) for end in args[along][:, column]]
        with mp.workdps(400):
            values = [reference(*point[:along], end, *point[along + 1 :]) for end in ends]
            if None not in values and ends[0] < ends[1] and not (name == "normal_cdf" and ends[1] > 30):
                secant = (values[1] - values[0]) / (ends[1] - ends[0])
                lower, upper = slopes[along][:, column].tolist()
                slack = abs(secant) * mp.mpf("1e-100")
                assert lower - slack <= secant <= upper + slack, (point, ends)
                checked += 1
    assert checked > 30


@pytest.mark.parametrize("text", ["0.1", "0.33", "1e-6", "301.15", "22.413", "-0.7", "28"])
def test_a_written_number_encloses_its_decimal(text):
    number = float(text)
    for written in (Written.of(number, number), Written.rows(np.array([[number]]), np.array([[number]]))[0]):
        assert written.lower.item() <= mp.mpf(text) <= written.upper.item()


@pytest.mark.parametrize(("operation", "truth"), [(R_OR, np.logical_or), (R_AND, np.logical_and)])
def test_the_sign_of_an_r_function_is_the_boolean_one_across_36_orders_of_magnitude(operation, truth):
    sizes = 10 ** np.random.default_rng(3).uniform(-18, 18, 150)
    x, y = (grid.ravel() for grid in np.meshgrid(*[np.concatenate([sizes, -sizes])] * 2))
    holds = truth(x > 0, y > 0)
    with np.errstate(all="ignore"):
        value, bounds = operation.at(x, y), operation.enclose(Interval.between(x, x), Interval.between(y, y))
    assert np.array_equal(np.sign(value), np.where(holds, 1, -1))
    assert np.array_equal(bounds.lower > 0, holds)
    assert np.array_equal(bounds.upper < 0, ~holds)


@pytest.mark.parametrize("boxes", [1, 128, 129])
def test_underflow_is_bounded_in_every_thread_and_leaves_the_error_state_alone(boxes):
    small = Interval(np.full((2, boxes), 1e-200))

    def square(_turn):
        with np.errstate(all="ignore"):
            squares = [small * small for _ in range(50)]
            assert set(np.geterr().values()) == {"ignore"}
        return squares[-1]

    with ThreadPoolExecutor(4) as pool:
        for bounds in pool.map(square, range(8)):
            assert bounds.lower.max().item() <= mp.mpf("1e-400") <= bounds.upper.min().item()
