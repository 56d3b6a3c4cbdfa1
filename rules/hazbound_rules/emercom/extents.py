"""What bounding boxes, each [west, south, east, north], show to be wrong with a site's coordinates."""

from collections.abc import Iterator, Mapping

import numpy as np

from hazbound.authoring import FloatArray, _

WIDEST = 100_000
"""m, across everything in a case."""
_METRES_IN_A_DEGREE = 111_200
_NARROWEST = 0.5
"""m. Whatever is smaller than this, and within the ranges of longitude and latitude, is in degrees."""


def may_be_degrees(box: FloatArray) -> bool:
    """Whether the box is within the ranges of longitude and latitude."""
    return bool((np.abs(box) <= [180, 90, 180, 90]).all())


def degrees_as_metres(bounds: Mapping[str, FloatArray]) -> Iterator[tuple[str, str]]:
    """The paths of shapes that are too small to be in metres; `crs` if the whole site is."""

    def is_in_degrees(box: FloatArray) -> bool:
        return may_be_degrees(box) and bool(0 < (box[2:] - box[:2]).max() < _NARROWEST)

    boxes = np.array(list(bounds.values()))
    whole = np.hstack([boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)])
    if is_in_degrees(whole) and np.abs(whole).min() > 0:
        yield "crs", _("The whole site is less than a metre across. If its coordinates are degrees, set crs to wgs84.")
        return
    for path, box in bounds.items():
        if is_in_degrees(box):
            yield path, _("It is less than a metre across. Are these degrees? The case’s coordinates are site metres.")


def strays(bounds: Mapping[str, FloatArray], in_degrees: bool) -> Iterator[tuple[str, str]]:
    """The paths of shapes that are too far from the first one."""
    corners = np.array(list(bounds.values())).reshape(-1, 2, 2)
    offsets = corners - corners[0, 0]
    if in_degrees:
        offsets[..., 0] = ((offsets[..., 0] + 180) % 360 - 180) * np.cos(np.radians(corners[0, 0, 1]))
        offsets *= _METRES_IN_A_DEGREE
    message = _("It is more than 100 km from {first}. Are both in the same coordinates?", first=next(iter(bounds)))
    for path, offset in zip(bounds, np.abs(offsets).max(axis=(1, 2)), strict=True):
        if offset > WIDEST:
            yield path, message
