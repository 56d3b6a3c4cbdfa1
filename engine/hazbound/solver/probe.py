"""A probe examines each box once, and finds how great a function can be in the box, and where."""

from dataclasses import dataclass, fields

import numpy as np

from hazbound.arrays import BoolArray, FloatArray, IndexArray
from hazbound.graph.interval import from_written
from hazbound.graph.program import Program
from hazbound.graph.rounding import ULP
from hazbound.solver.boxes import Boxes

_GAIN_SLACK = 1e-9
"""The mean-value term is raised by this share, which covers the rounding of its products and of their sum."""


@dataclass(frozen=True)
class Probe:
    """This is what is known of `sense × output` in each box. An array is indexed by box unless it says otherwise."""

    at_most: FloatArray
    """The function is nowhere in the box above this bound."""
    point: FloatArray
    """This is the most promising point, indexed by factor and box."""
    reached: FloatArray
    """The function certainly reaches this value at `point`."""
    unbounded: BoolArray
    """This is true if there is no bound even at `point`, so that splitting the box cannot give one."""
    rises: BoolArray
    """This is true if the function never falls as the factor grows. It is indexed by factor and box."""
    falls: BoolArray
    """This is true if the function never rises as the factor grows. It is indexed by factor and box."""
    steepness: FloatArray
    """This bounds the size of the slope. It is indexed by factor and box."""


def probe(
    program: Program, output: IndexArray, sense: IndexArray, boxes: Boxes, constants: FloatArray | None = None
) -> Probe:
    """Examine output number `output[box]` in each box. `sense[box]` is +1 for its greatest value and -1 for its least.

    `constants` replace the program's own. They are indexed by constant, row of `as_written` and box.
    """
    parts = []
    for start in range(0, len(boxes), program.chunk):
        chunk = slice(start, start + program.chunk)
        own_constants = None if constants is None else constants[:, :, chunk]
        parts.append(_probe_chunk(program, output[chunk], sense[chunk], boxes[chunk], own_constants))
    if len(parts) == 1:
        return parts[0]
    joined = (np.concatenate([getattr(part, field.name) for part in parts], axis=-1) for field in fields(Probe))
    return Probe(*joined)


@np.errstate(all="ignore")
def _probe_chunk(
    program: Program, output: IndexArray, sense: IndexArray, boxes: Boxes, constants: FloatArray | None
) -> Probe:
    columns = np.arange(len(boxes))
    constant_intervals = None if constants is None else [from_written(rows) for rows in constants]

    over_boxes = program.run(boxes.lower, boxes.upper, constant_intervals)
    plain_bounds = _signed(over_boxes.bounds()[output, :, columns].T, sense)
    slopes = _signed(over_boxes.slopes(output), sense)
    least_slope, greatest_slope = slopes[:, 0], slopes[:, 1]
    rises = least_slope >= 0
    falls = greatest_slope <= 0
    face = boxes.pinned(rises, falls)

    point = _baumann_centre(face, least_slope, greatest_slope)
    at_point = _signed(program.run(point, point, constant_intervals).bounds()[output, :, columns].T, sense)
    lower_at_point, upper_at_point = at_point[0], at_point[1]

    # The mean-value bound is the value at the point, plus the most that each factor can add away from the point.
    slack = 4 * ULP * (np.abs(face.lower) + np.abs(face.upper))
    gain_above = greatest_slope * (face.upper - point + slack)
    gain_below = -least_slope * (point - face.lower + slack)
    gain = np.where(face.upper > face.lower, np.maximum(gain_above, gain_below), 0).sum(axis=0)
    rounding_of_sum = 2 * ULP * np.abs(upper_at_point) * (gain != 0)
    mean_value_bound = upper_at_point + (gain * (1 + _GAIN_SLACK) + rounding_of_sum)
    return Probe(
        at_most=np.fmin(plain_bounds[1], mean_value_bound),
        point=point,
        reached=lower_at_point,
        unbounded=np.isposinf(upper_at_point),
        rises=rises,
        falls=falls,
        steepness=np.maximum(greatest_slope, -least_slope),
    )


def _signed(ends: FloatArray, sense: IndexArray) -> FloatArray:
    """Return the ends of `sense × interval`. The last two axes of `ends` are end and box."""
    return np.where(sense > 0, ends, -ends[..., ::-1, :])


def _baumann_centre(face: Boxes, least_slope: FloatArray, greatest_slope: FloatArray) -> FloatArray:
    """Return the point that makes the mean-value bound least. All the arrays are indexed by factor and box."""
    spread = greatest_slope - least_slope
    is_defined = np.isfinite(spread) & (greatest_slope > least_slope)
    position = np.where(is_defined, np.clip(greatest_slope / spread, 0, 1), 0.5)
    return np.minimum(face.lower + position * (face.upper - face.lower), face.upper)
