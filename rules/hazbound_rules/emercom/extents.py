"""These functions find mistakes in a site's coordinates from bounding boxes. A box is [west, south, east, north]."""

from collections.abc import Iterator, Mapping

import numpy as np

from hazbound.authoring import FloatArray, _

WIDEST = 100_000
"""Everything in a case must lie within this many metres of its first shape."""
_METRES_IN_A_DEGREE = 111_200
_NARROWEST = 0.5
"""A shape smaller than this many metres is taken to be in degrees, if its coordinates could be degrees."""


def may_be_degrees(box: FloatArray) -> bool:
    """Say whether the box is within the ranges of longitude and latitude."""
    return bool((np.abs(box) <= [180, 90, 180, 90]).all())


def degrees_as_metres(bounds: Mapping[str, FloatArray]) -> Iterator[tuple[str, str]]:
    """Yield a fault for each shape that is too small to be in metres, or one for `crs` if the whole site is."""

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
    """Yield a fault for each shape that is too far from the first one."""
    # The axes are shape, corner, and x or y.
    corners = np.array(list(bounds.values())).reshape(-1, 2, 2)
    offsets = corners - corners[0, 0]
    if in_degrees:
        eastward = (offsets[..., 0] + 180) % 360 - 180
        latitude = corners[0, 0, 1]
        offsets[..., 0] = eastward * np.cos(np.radians(latitude))
        offsets *= _METRES_IN_A_DEGREE
    message = _("It is more than 100 km from {first}. Are both in the same coordinates?", first=next(iter(bounds)))
    for path, offset in zip(bounds, np.abs(offsets).max(axis=(1, 2)), strict=True):
        if offset > WIDEST:
            yield path, message
