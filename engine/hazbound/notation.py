"""These functions round and print numbers for people to read."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from typing import Literal

Rounding = Literal["nearest", "down", "up"]

_MODES = {"nearest": ROUND_HALF_UP, "down": ROUND_FLOOR, "up": ROUND_CEILING}
_MOST_DIGITS = 17
"""This many significant digits tell any two floats apart."""
_LEAST_PLAIN = 1e-3
_POWER_OF_TEN_FROM = 1e7
_GROUPED_FROM = 10_000
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def rounded(value: float, digits: int, rounding: Rounding = "nearest", limit: float | None = None) -> float:
    """Round to `digits` significant digits, or to as many more as keep the value on its own side of `limit`.

    >>> rounded(5.0004, 3), rounded(5.0004, 3, limit=5), rounded(4.991, 3, "up", limit=5)
    (5.0, 5.0004, 4.991)
    """
    if not math.isfinite(value):
        return value
    written = Decimal(repr(float(value)))
    for precision in range(digits, _MOST_DIGITS + 1):
        short = float(Context(precision, _MODES[rounding]).plus(written)) + 0.0  # The sum turns −0 into 0.
        if limit is None or (short > limit, short < limit) == (value > limit, value < limit):
            return short
    return value


def off_round_numbers(value: float, digits: int) -> float:
    """Round the value, but not onto a round number that it differs from, because that number could be a limit.

    >>> off_round_numbers(28.0000001, 5), off_round_numbers(0.1 + 0.2, 5), off_round_numbers(4.880706, 5)
    (28.0000001, 0.3, 4.8807)
    """
    nearby = rounded(value, 2)
    return rounded(value, digits, limit=None if math.isclose(value, nearby, rel_tol=1e-12) else nearby)


def round_numbers(least: float, most: float, digits: int) -> list[float]:
    """Return all the numbers with so many significant digits that lie between two positive numbers.

    >>> round_numbers(0.975, 1.2, 2)
    [0.98, 0.99, 1.0, 1.1, 1.2]
    """
    first = Context(digits, ROUND_CEILING).plus(Decimal(repr(float(least))))
    last = Context(digits, ROUND_FLOOR).plus(Decimal(repr(float(most))))
    numbers: list[float] = []
    for power in range(first.adjusted() - digits + 1, last.adjusted() - digits + 2):
        start = max(10 ** (digits - 1), int(first.scaleb(-power)))
        stop = min(10**digits - 1, int(last.scaleb(-power)))
        # Whole numbers divide with correct rounding, which gives the float that the decimal is read as.
        multiplier, divisor = 10 ** max(power, 0), 10 ** max(-power, 0)
        numbers += [mantissa * multiplier / divisor for mantissa in range(start, stop + 1)]
    return numbers


def format_number(
    value: float,
    language: str = "en",
    *,
    digits: int = 3,
    rounding: Rounding = "nearest",
    limit: float | None = None,
) -> str:
    """Print the value as `rounded` rounds it, with the language's decimal mark.

    A number that is printed without a power of ten keeps all the digits before its decimal mark.

    >>> format_number(1.25e-6, "uk"), format_number(-4472.4), format_number(1e-6), format_number(30000)
    ('1,25·10⁻⁶', '−4472', '1·10⁻⁶', '30\\xa0000')
    """
    if math.isnan(value):
        return "?"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    plain = value == 0 or _LEAST_PLAIN <= abs(value) < _POWER_OF_TEN_FROM
    if plain:
        digits = max(digits, len(str(int(abs(value)))))
    number = Decimal(repr(rounded(value, digits, rounding, limit))).normalize()
    if plain:
        text = f"{number:,f}".replace(",", "\N{NO-BREAK SPACE}" if abs(number) >= _GROUPED_FROM else "")
    else:
        mantissa, _, exponent = f"{number:e}".partition("e")
        text = f"{mantissa}·10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    return text.replace("-", "−").replace(".", "." if language == "en" else ",")
