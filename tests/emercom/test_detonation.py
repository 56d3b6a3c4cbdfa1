"""The impulse of a detonation in each zone, against its polynomial evaluated by NumPy."""

import numpy as np
import pytest

from hazbound.authoring import as_expr, nominal
from hazbound_rules.order533 import detonation

# These are the coefficients of ln I_x in powers of ln R_x, the constant first.
NEAR_533 = [-3.3228, -1.3689, -0.9057, -0.4818]
FAR_533 = [-3.2656, -0.9641, -0.0108]
WHOLE_404 = [-3.4217, -0.898, -0.0096]


def on_curve(coefficients, scaled_distance):
    return np.exp(np.polynomial.Polynomial(coefficients)(np.log(scaled_distance)))


@pytest.mark.parametrize(
    ("option", "scaled_distance", "expected"),
    [
        ("0.0285", 0.1, 0.53),
        ("0.0285", 0.2, on_curve(NEAR_533, 0.2)),
        ("0.0285", 0.5, on_curve(NEAR_533, 0.5)),
        ("0.0285", 0.8, on_curve(FAR_533, 0.8)),
        ("0.0285", 5, on_curve(FAR_533, 5)),
        ("0.4818", 0.1, 0.53),
        ("0.4818", 0.5, on_curve(NEAR_533, 0.5)),
        ("0.4818", 0.8, on_curve([*FAR_533, -0.4818], 0.8)),
        ("0.4818", 5, on_curve([*FAR_533, -0.4818], 5)),
    ],
)
def test_the_impulse_under_order_533(option, scaled_distance, expected):
    impulse = detonation.of_order_533(option).impulse(as_expr(scaled_distance))
    assert nominal(impulse) == pytest.approx(expected)


@pytest.mark.parametrize(("scaled_distance", "taken_at"), [(0.1, 0.14), (0.19, 0.14), (0.2, 0.2), (0.8, 0.8), (5, 5)])
def test_the_impulse_under_order_404(scaled_distance, taken_at):
    impulse = detonation.OF_ORDER_404.impulse(as_expr(scaled_distance))
    assert nominal(impulse) == pytest.approx(on_curve(WHOLE_404, taken_at))
