"""This figure draws an event tree or a weighted tree as an outline."""

from itertools import islice

from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from hazbound.formats.blocks import TreeJson
from hazbound.text import _
from hazbound_reports.figures import style
from hazbound_reports.numbers import cell_text
from hazbound_reports.trees import OutlineRow, connectors, outline

_MOST_ROWS = 300
_WIDTH = style.WIDTH * 72
_LINE_HEIGHT = 10.0
_GAP = 4.0
_CHARACTER_WIDTH = 5.0
_NOTE_CHARACTERS = 36


def draw(block: TreeJson, lang: str) -> Figure:
    """Draw the tree. Lengths are in points, and y runs downward."""
    branches = outline(block["root"])
    nodes = list(islice(branches, _MOST_ROWS))
    if rest := sum(1 for _node in branches):
        nodes.append(OutlineRow(_("… and {count} more: see the report.", count=rest).say(lang), None, (), False))
    indent = min(16, 0.3 * _WIDTH / max(1, *(node.depth for node in nodes)))
    notes = ["" if node.note is None else style.wrapped(cell_text(node.note, lang), _NOTE_CHARACTERS) for node in nodes]
    room = _WIDTH - _CHARACTER_WIDTH * min(_NOTE_CHARACTERS, max(map(len, notes))) - 20

    figure = Figure()
    axes = figure.add_axes((0, 0, 1, 1))
    stems, rules, dots, top = [], [], [], 0.0
    for node, note in zip(nodes, notes, strict=True):
        left = 5 + node.depth * indent
        label = style.wrapped(node.label, int((room - left) / _CHARACTER_WIDTH))
        height = _LINE_HEIGHT * (1 + max(label.count("\n"), note.count("\n"))) + _GAP
        middle = (_LINE_HEIGHT + _GAP) / 2
        axes.text(left + 7, top + 3, label, va="top", weight="normal" if node.depth else "bold")
        axes.text(_WIDTH - 2, top + 3, note, va="top", ha="right")
        for x1, y1, x2, y2 in connectors(node, middle, height):
            stems.append([(5 + x1 * indent, top + y1), (5 + x2 * indent, top + y2)])
        dots.append((left, top + middle, "white" if node.has_branches else style.INK))
        top += height
        rules.append([(left + 7, top), (_WIDTH, top)])
    axes.add_collection(LineCollection(rules, colors="#dddddd", linewidths=0.4))
    axes.add_collection(LineCollection(stems, colors=style.INK, linewidths=0.7))
    x, y, fills = zip(*dots, strict=True)
    axes.scatter(x, y, s=12, c=fills, edgecolors=style.INK, linewidths=0.7, zorder=3)
    axes.set(xlim=(0, _WIDTH), ylim=(top + 1, 0))
    axes.set_axis_off()
    figure.set_size_inches(style.WIDTH, (top + 1) / 72)
    return figure
