import io
import re
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import matplotlib as mpl
import pytest
from PIL import Image

from hazbound.blocks import Axis, Branch, Chart, Series, Tree, as_json
from hazbound_reports.figures import chart, render_figure, style

CURVE = Series("curve", [0, 0.5, 1], [0.1, 0.2, 0.4])
PLAIN = Chart("", Axis("x", "m"), Axis("y", limit=0.25), [CURVE])


def words_in(block, lang):
    """An SVG draws each text as shapes, after a comment that holds it."""
    svg = render_figure(as_json(block), lang, "svg").decode()
    assert ElementTree.fromstring(svg).tag.endswith("svg")
    return re.findall(r"<!-- (.*?) -->", svg)


def test_ticks_units_and_the_limit_follow_the_language():
    words = words_in(PLAIN, "uk")
    assert {"0,2", "x, м", "Межа: 0,25"} <= set(words)
    assert not any("." in word for word in words)


def test_a_logarithmic_axis_shows_powers_and_lets_zero_run_off():
    steps = Series("F", [1, 10, 100], [1e-4, 1e-7, 0], [1e-5, 0, 0], [1e-3, 1e-6, 1e-300], "steps")
    block = Chart("", Axis("N", logarithmic=True), Axis("F", logarithmic=True, limit=1e-6), [steps])
    assert {"10", "10⁻⁶"} <= set(words_in(block, "en"))
    low, high = chart.draw(as_json(block), "en").axes[0].get_ylim()
    assert 1e-17 < low < 1e-7 < 1e-3 < high


@pytest.mark.parametrize("series", [[], [Series("zero", [1, 2], [0, 0])], [Series("one", [1], [1])]])
def test_a_chart_with_next_to_nothing_is_still_drawn(series):
    assert "y" in words_in(Chart("", Axis("x"), Axis("y", logarithmic=True), series), "en")


def test_bars_stand_between_their_edges():
    block = as_json(Chart("", Axis("x"), Axis("y"), [Series("b", [0, 1, 3], [5, 2], style="bars")]))
    bars = chart.draw(block, "en").axes[0].patches
    assert [(bar.get_x(), bar.get_width(), bar.get_height()) for bar in bars] == [(0, 1, 5), (1, 2, 2)]


def test_users_text_is_neither_mathematics_nor_markup_nor_lost():
    labels = [r"_cost $\oops{$", "--><script>", "罐"]
    words = words_in(Chart("", Axis("x"), Axis("y"), [Series(label, [0, 1], [0, 1]) for label in labels]), "en")
    assert {labels[0], "[U+7F50]"} <= set(words)


def test_a_tree_shows_every_branch_with_its_note():
    tree = Tree("", Branch("Leak", 1e-5, [Branch("Ignites", 0.25, [Branch("Fireball")]), Branch("Disperses", 0.75)]))
    assert words_in(tree, "ru") == ["Leak", "1·10⁻⁵", "Ignites", "0,25", "Fireball", "Disperses", "0,75"]


def test_series_differ_without_their_colour():
    assert len({style.line(index)["linestyle"] for index in range(6)}) == 6
    assert len({style.area(index)["hatch"] for index in range(8)}) == 8


@pytest.mark.parametrize("format", ["png", "svg"])
def test_bytes_depend_on_neither_threads_nor_the_users_settings(format):
    alone = render_figure(as_json(PLAIN), "en", format)
    with mpl.rc_context({"lines.linewidth": 9, "axes.facecolor": "red"}), ThreadPoolExecutor(3) as threads:
        assert list(threads.map(lambda _: render_figure(as_json(PLAIN), "en", format), range(3))) == [alone] * 3
    if format == "png":
        assert Image.open(io.BytesIO(alone)).width == 1380


@pytest.mark.parametrize("kind", ["style", "_export", "..report", "hologram"])
def test_only_figure_modules_are_kinds(kind):
    with pytest.raises(ValueError, match="No figure is of the kind"):
        render_figure({"kind": kind}, "en")
