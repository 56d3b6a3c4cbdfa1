"""This module gives the outlines and shadings of regions. They differ in hatch and lightness, and not only in colour.

Outlines are in positions from 0 to 1 along each axis.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

import numpy as np
from contourpy import ContourGenerator, FillType, contour_generator

from hazbound.arrays import BoolArray, FloatArray, IndexArray
from hazbound.text import _
from hazbound_reports.figure_data import RegionLabel

AMBER = "#e69f00"
BOUNDARY_NAME = _("Boundary for exact inputs")
POINT_NAME = _("This case")
WINDOW_NAME = _("Its accuracy, ±Δf")

_COARSE_SIDE = 32
"""A grid with no more cells a side than this is refined before it is outlined."""
_REFINED_SIDE = 128

_ADVERSE = [("#d55e00", "////"), ("#cc79a7", "\\\\\\\\"), ("#009e73", "xxx"), ("#333333", "|||"), ("#0072b2", "---")]


class Shading(NamedTuple):
    """A shading is the fill colour of a region, with a hatch over it in the colour `ink`."""

    fill: str
    ink: str = "#000000"
    hatch: str = ""
    """The hatch is in matplotlib's notation."""


def shading(regions: Sequence[RegionLabel], code: int) -> Shading:
    """Return the shading of the region with this index. The outcomes come first, from the most adverse."""
    name = regions[code]["id"]
    if name == "undecided":
        return Shading("#707070")
    if name == "questionable":
        return Shading(_tint(AMBER, 0.58), "#5c4000", "...")
    least_adverse = len(regions) - 3
    if code == least_adverse:
        return Shading(_tint("#56b4e9", 0.24))
    colour, hatch = _ADVERSE[code % len(_ADVERSE)]
    return Shading(_tint(colour, 0.2), colour, hatch)


def rings_of(inside: BoolArray) -> list[FloatArray]:
    """Return the closed outlines of the true cells of a grid indexed by x and y. Those of holes run the other way.

    Each outline is indexed by point and axis.
    """
    if len(inside) <= _COARSE_SIDE:
        # Large cells keep their corners, or a proved region would seem to reach well into undecided ones.
        times = _REFINED_SIDE // len(inside)
        inside = inside.repeat(times, axis=0).repeat(times, axis=1)
    field = np.maximum(smoothed(inside), 0.51 * inside)
    # contourpy's return type covers all its layouts; this is the one that `_contours` asks for.
    (points,), (offsets,) = cast(tuple[list[FloatArray], list[IndexArray]], _contours(field).filled(0.5, 1.5))
    return np.split(points, offsets[1:-1])


def boundaries_of(outcomes: IndexArray) -> Iterator[FloatArray]:
    """Yield the lines between the codes of a grid indexed by x and y. Each line is indexed by point and axis."""
    for code in np.unique(outcomes)[:-1]:
        yield from map(np.asarray, _contours(smoothed(outcomes == code)).lines(0.5))


def smoothed(inside: BoolArray) -> FloatArray:
    """Blur a grid by one cell along each axis, so that its outline has no steps."""
    field = inside.astype(float)
    for _axis in range(field.ndim):
        padded = np.concatenate([field[:1], field, field[-1:]])
        field = np.moveaxis((padded[:-2] + 1.2 * field + padded[2:]) / 3.2, 0, -1)
    return field


def _contours(field: FloatArray) -> ContourGenerator:
    positions = np.concatenate([[0], (np.arange(len(field)) + 0.5) / len(field), [1]])
    padded = np.pad(field, 1, mode="edge").T
    return contour_generator(positions, positions, padded, fill_type=FillType.ChunkCombinedOffset)


def _tint(colour: str, strength: float) -> str:
    return "#" + bytes(round(255 - strength * (255 - channel)) for channel in bytes.fromhex(colour[1:])).hex()
