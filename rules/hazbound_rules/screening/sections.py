"""These are the tables and the figures of a screening."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypedDict

import numpy as np

from hazbound.authoring import (
    Axis,
    Block,
    Cell,
    Chart,
    Expr,
    Figure,
    Paragraph,
    Section,
    Series,
    Span,
    Study,
    Table,
    Text,
    _,
    nominal,
    rounded,
)
from hazbound_rules.caveats import about_open_values
from hazbound_rules.screening.bayes import Belief
from hazbound_rules.screening.cells import FailureCell, Release
from hazbound_rules.screening.partition import Bin
from hazbound_rules.screening.sources import GENERIC_HOLES, HSE

_ROWS_SHOWN = 24
_QUANTILES = (0.025, 0.5, 0.75, 0.975)
_CHART_POINTS = 41


_Ends = tuple[float, float | None]
"""These are the least and the greatest value. The greatest is None if there is no upper end."""


class _Sizes(NamedTuple):
    """These are the speed in m/s, the rate in kg/s and the mass in kg of one release, at the nominal inputs."""

    speed: float
    rate: float
    mass: float


class _CellJson(TypedDict):
    """This is one cell at the nominal inputs. Its speed, rate and mass run from its mildest release to its worst."""

    number: int
    height: _Ends
    hole: _Ends
    temperature: _Ends | None
    probability: float
    speed: _Ends
    rate: _Ends
    mass: _Ends
    major: bool


def _range_text(lower: float, upper: float | None) -> Text:
    if upper is None or math.isinf(upper):
        return Text.join([">", float(lower)], " ")
    return Text.join(dict.fromkeys([float(lower), float(upper)]), "…")


def _outward(lower: float, upper: float | None, limit: float | None = None) -> _Ends:
    """Return the ends rounded outward to four digits, but never across the limit."""
    return rounded(lower, 4, "down", limit), upper and rounded(upper, 4, "up", limit)


def _scaled(span: Span, factor: float) -> Span:
    """Return the span times a factor. The span's own outward rounding is far coarser than that of this product."""
    return Span(*(float(f"{end * factor:.13g}") for end in (span.value, span.lower, span.upper)))


def directions(study: Study, sectors: Sequence[Bin], share: Expr, frequency: Expr | None) -> Section:
    """Return the section that divides the share and the frequency of major releases among the directions."""
    totals = {"share": share} if frequency is None else {"share": share, "frequency": frequency}
    spans = dict(zip(totals, study.spans(list(totals.values())), strict=True))
    columns = [_("Direction, ° from north"), _("Probability"), _("Share of major releases")]
    if frequency is None:
        drawn, label, unit = "share", _("Share of major releases"), ""
    else:
        drawn, label, unit = "frequency", _("Frequency of major releases"), "1/year"
        columns.append(_("Frequency, 1/year"))

    entries = []
    petals = []
    rows: list[list[Cell]] = []
    for sector in sectors:
        parts = {name: _scaled(span, sector.probability) for name, span in spans.items()}
        ends = {"from": sector.lower, "to": sector.upper}
        entries.append({**ends, "probability": sector.probability, **parts})
        petals.append({**ends, "span": parts[drawn]})
        rows.append([_range_text(sector.lower, sector.upper), sector.probability, *parts.values()])
    rose = Figure("rose", _("Rose of major releases"), {"label": label, "unit": unit, "sectors": petals})
    blocks: list[Block] = [*about_open_values(study), rose, Table(_("By direction"), columns, rows)]
    return Section("directions", _("Major releases by direction"), blocks, {"sectors": entries})


def scenarios(study: Study, cells: Sequence[FailureCell]) -> Section:
    """Return the section that ranks the cells, the worst first."""
    tank = cells[0].tank
    threshold = nominal(tank.threshold)

    def size_of(entry: _CellJson) -> _Ends:
        return entry["mass"] if tank.by_mass else entry["rate"]

    def rank(entry: _CellJson) -> tuple[bool, float, float]:
        mildest, worst = size_of(entry)
        return not entry["major"], -math.inf if worst is None else -worst, -mildest

    entries = sorted((_cell_json(study, cell) for cell in cells), key=rank)
    least = math.fsum(entry["probability"] for entry in entries if size_of(entry)[0] > threshold)
    most = math.fsum(entry["probability"] for entry in entries if entry["major"])

    columns = [_("Cell"), _("Height, m"), _("Hole, mm")]
    if cells[0].liquid.band:
        columns.append(_("Temperature, °C"))
    columns += [_("Probability"), _("Initial rate, kg/s"), _("Mass released, kg"), _("Major")]
    rows = [_row(entry, threshold, by_mass=tank.by_mass) for entry in entries[:_ROWS_SHOWN]]
    table = Table(_("Cells, each with all its directions, the worst first"), columns, rows)
    data = {"cells": entries, "least_share": least, "greatest_share": most}
    words = [_about_ranking(cells, least, most), *about_open_values(study)]
    return Section("scenarios", _("Ranked scenarios"), [*words, table], data)


def _about_ranking(cells: Sequence[FailureCell], least: float, most: float) -> Paragraph:
    shown_least, shown_most = _outward(round(least, 12), round(most, 12))
    sentences = [
        _(
            "At the nominal inputs, the share of major releases lies between {least} (cells in which every release "
            "is major) and {most} (cells in which any is). The verdict uses the greater; finer cells narrow the gap.",
            least=shown_least,
            most=shown_most,
        )
    ]
    if any(cell.worst is None for cell in cells):
        sentences.append(
            _(
                "A hole of the open class has no greatest rate. It is major wherever liquid stands above it or, with "
                "a threshold on the mass, wherever more than that mass does."
            )
        )
    if len(cells) > _ROWS_SHOWN:
        sentences.append(_("The first {shown} of {count} cells are shown.", shown=_ROWS_SHOWN, count=len(cells)))
    return Paragraph(Text.join(sentences, " "))


def _sizes(study: Study, release: Release) -> _Sizes:
    values = study.values([release.speed, release.rate, release.mass])
    return _Sizes(values[release.speed], values[release.rate], values[release.mass])


def _cell_json(study: Study, cell: FailureCell) -> _CellJson:
    is_dry = nominal(cell.tank.level) <= cell.band.lower
    mildest = _sizes(study, cell.mildest)
    worst = cell.mildest if is_dry else cell.worst
    if worst is None:
        # A hole of the open class has no greatest speed or rate, but releases no more than stands above it.
        contents = cell.contents
        speed, rate, mass = None, None, study.values([contents])[contents]
    else:
        speed, rate, mass = _sizes(study, worst)
    return {
        "number": cell.number,
        "height": cell.band.ends,
        "hole": cell.hole.ends,
        "temperature": cell.liquid.band.ends if cell.liquid.band else None,
        "probability": cell.probability,
        "speed": (mildest.speed, speed),
        "rate": (mildest.rate, rate),
        "mass": (mildest.mass, mass),
        "major": study.values([cell.is_major])[cell.is_major] > 0,
    }


def _row(entry: _CellJson, threshold: float, *, by_mass: bool) -> list[Cell]:
    bins = [_range_text(*ends) for ends in (entry["height"], entry["hole"], entry["temperature"]) if ends]
    rate = _range_text(*_outward(*entry["rate"], limit=None if by_mass else threshold))
    mass = _range_text(*_outward(*entry["mass"], limit=threshold if by_mass else None))
    return [str(entry["number"]), *bins, entry["probability"], rate, mass, _("yes") if entry["major"] else _("no")]


def draining(study: Study, worst: Release) -> Section:
    """Return the section with the chart of the mass that the worst hole releases over time."""
    tank = worst.tank
    times = np.linspace(0, nominal(tank.time), _CHART_POINTS).tolist()
    masses = study.spans([worst.mass_by(time) for time in times], tight=False)
    values, lower, upper = zip(*((span.value, span.lower, span.upper) for span in masses), strict=True)
    label = _("Hole of {diameter} mm at the foot of the wall", diameter=worst.diameter)
    curve = Series(label, times, values, lower, upper) if worst.mass.varies else Series(label, times, values)
    y = Axis(_("Mass released"), "kg", limit=nominal(tank.threshold) if tank.by_mass else None)
    chart = Chart(_("Mass released against time"), Axis(_("Time"), "s"), y, [curve])
    return Section("draining", _("Draining"), [chart], {"time": times, "mass": values})


def hole_sizes(beliefs: Sequence[Belief], holes: Sequence[Bin]) -> Section:
    """Return the section that shows how the records change the distribution of the hole sizes."""
    stages = {"prior": _("Prior"), "generic": _("After the generic holes"), "site": _("After the site's own")}
    by_name = dict(zip(stages, beliefs, strict=True))
    quantiles = {name: [belief.quantile(share) for share in _QUANTILES] for name, belief in by_name.items()}
    method = _(
        "The logarithm of the diameter is normal, with a conjugate prior on its mean and variance: a median of "
        "{median} mm that is worth one hole, and σ = 1 that is worth four. It is updated with {count} generic "
        "holes from {source}, and then with the site's own.",
        median=math.exp(beliefs[0].mean),
        count=len(GENERIC_HOLES),
        source=HSE.document.name,
    )
    columns = [_("Stage"), *(Text.join([100 * share, "%"], " ") for share in _QUANTILES)]
    rows: list[list[Cell]] = [[stages[name], *diameters] for name, diameters in quantiles.items()]
    by_stage = Table(_("Quantiles of the next hole, mm"), columns, rows)
    rows = [[_range_text(hole.lower, hole.upper), hole.probability] for hole in holes]
    classes = Table(_("Classes of holes"), [_("Hole, mm"), _("Probability")], rows)
    sizes = np.geomspace(0.1, 300, _CHART_POINTS).tolist()
    curves = [Series(stages[name], sizes, list(map(belief.share_above, sizes))) for name, belief in by_name.items()]
    axes = Axis(_("Diameter of the hole"), "mm", logarithmic=True), Axis(_("Probability of a larger hole"))
    data = {
        "stages": {name: dict(zip(map(str, _QUANTILES), each, strict=True)) for name, each in quantiles.items()},
        "classes": [{"hole": hole.ends, "probability": hole.probability} for hole in holes],
    }
    blocks = Paragraph(method), by_stage, Chart(_("The two updates"), *axes, curves), classes
    return Section("hole_sizes", _("Hole sizes from records"), blocks, data)
