"""These functions make paths and hatch them."""

from collections.abc import Iterable, Sequence

from reportlab.pdfgen.canvas import Canvas
from reportlab.pdfgen.pathobject import PDFPathObject

Points = Sequence[Sequence[float]]

_SLOPES = {"/": [1], "\\": [-1], "x": [1, -1], "|": [0]}


def path_of(lines: Iterable[Points], *, closed: bool = True) -> PDFPathObject:
    path = PDFPathObject()
    for first, *rest in lines:
        path.moveTo(*first)
        for point in rest:
            path.lineTo(*point)
        if closed:
            path.close()
    return path


def rectangle(left: float, bottom: float, right: float, top: float) -> Points:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def hatch(canvas: Canvas, rings: Sequence[Points], kind: str, pitch: float) -> None:
    """Hatch the inside of the rings in the canvas's stroke colour.

    `kind` is one of / \\ x | - and . as in matplotlib.
    """
    xs, ys = zip(*(point for ring in rings for point in ring), strict=True)
    left, right, bottom, top = min(xs), max(xs), min(ys), max(ys)
    canvas.saveState()
    canvas.clipPath(path_of(rings), stroke=0)
    canvas.setLineWidth(0.4)
    if kind == ".":
        canvas.setLineWidth(0.9)
        canvas.setLineCap(1)
        canvas.setDash([0.01, pitch])
    if kind in ".-":
        canvas.lines([(left + pitch / 2, y, right, y) for y in _steps(bottom + pitch / 2, top, pitch)])
    for slope in _SLOPES.get(kind, ()):
        run = slope * (top - bottom)
        canvas.lines([(x, bottom, x + run, top) for x in _steps(left - max(run, 0), right - min(run, 0), pitch)])
    canvas.restoreState()


def _steps(start: float, end: float, pitch: float) -> list[float]:
    return [start + index * pitch for index in range(int((end - start) / pitch) + 1)]
