import numpy as np
import pytest

import pdfs
from hazbound.blocks import Figure, Section
from hazbound.run_length import as_runs
from hazbound_reports.document import render_document
from hazbound_reports.scales import Scale

REGIONS = [{"id": name, "label": f"{name}!"} for name in ("over", "under", "questionable", "undecided")]


def axis(label, least, most, value, logarithmic=False):
    point = {"value": value, "lower": value, "upper": value}
    return {"label": label, "unit": "kg", "min": least, "max": most, "logarithmic": logarithmic, "point": point}


def drawn(cells, accuracies=({}, {})):
    axes = [axis("Across <b>", 1, 10_000, 10, logarithmic=True), axis("Up", -1, 1, 0.5)]
    for each, ends in zip(axes, accuracies, strict=True):
        each["point"] |= ends
    data = {"axes": axes, "regions": REGIONS, "point_is_own": True, "cells": as_runs(cells), "nominal": as_runs(cells)}
    return render_document("Map", [], [Section("s", "", [Figure("region_map", "", data)])], "uk")


def fills(pdf):
    """The corners of the box around each filled path, in the order of drawing."""
    points = []
    for operands, operator in pdfs.reader(pdf).pages[0].get_contents().operations:
        if operator in (b"m", b"l", b"c"):
            points.append([float(number) for number in operands[-2:]])
        elif operator in (b"f", b"f*", b"B", b"B*") and points:
            yield np.array([np.min(points, axis=0), np.max(points, axis=0)])
        if operator in (b"f", b"f*", b"B", b"B*", b"S", b"n"):
            points = []


def test_regions_and_the_point_lie_where_the_axes_say():
    cells = np.ones((64, 64), dtype=int)
    cells[32:, :16] = 0
    pdf = drawn(cells)
    over, under, point, *_legend = fills(pdf)
    size = under[1]
    assert over / size == pytest.approx(np.array([[0.5, 0], [1, 0.25]]), abs=0.005)
    assert point.mean(axis=0) / size == pytest.approx([0.25, 0.75], abs=0.005)
    text = pdfs.text(pdf)
    for words in ("1 10 100 1000 10 000", "−1 −0,5 0 0,5 1", "Across <b>, кг", "over! under!", "Межа за точних"):
        assert words in text
    assert "questionable" not in text
    assert not pdfs.reader(pdf).pages[0].images


@pytest.mark.parametrize("codes", [[1], [3], [0, 1, 2, 3]])
def test_any_grid_can_be_drawn_and_its_legend_names_what_it_holds(codes):
    text = pdfs.text(drawn(np.random.default_rng(1).choice(codes, (8, 8))))
    assert [code for code, region in enumerate(REGIONS) if region["label"] in text] == codes


def test_every_scale_has_a_few_ticks_within_it():
    draw = np.random.default_rng(1)
    for low, ratio in 10 ** draw.uniform([-12, -6], [8, 12], (500, 2)):
        for scale in (Scale(low, low * (1 + ratio), True), Scale(-low, low * (ratio - 1), False)):
            ticks = scale.ticks()
            assert 2 <= len(ticks) <= 10
            assert ticks == sorted(set(ticks))
            assert scale.low <= ticks[0] < ticks[-1] <= scale.high


@pytest.mark.parametrize(
    ("across", "up", "sides"),
    [((2, 100), (0, 0.8), 4), ((1, 100), (0, 0.8), 3), ((1, 100), (0, 1), 2), ((1, 10_000), (-1, 1), 0)],
)
def test_the_box_of_the_accuracy_is_open_where_the_frame_cuts_it(across, up, sides):
    pdf = drawn(np.ones((8, 8), dtype=int), [{"lower": lower, "upper": upper} for lower, upper in (across, up)])
    dashed, starts = False, 0
    for operands, operator in pdfs.reader(pdf).pages[0].get_contents().operations:
        dashed = bool(operands[0]) if operator == b"d" else dashed
        starts += dashed and operator == b"m"
    assert starts == sides + 1  # and the legend's
