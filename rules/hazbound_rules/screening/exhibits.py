"""The tables and pictures of a screening."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from hazbound.authoring import (
    Axis,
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
from hazbound_rules.screening.cells import Cell, Release
from hazbound_rules.screening.partition import Part
from hazbound_rules.screening.sources import GENERIC_HOLES, HSE

_ROWS_SHOWN = 24
_QUANTILES = (0.025, 0.5, 0.75, 0.975)
_CHART_POINTS = 41


def _stretch(lower: float, upper: float | None) -> Text:
    if upper is None or math.isinf(upper):
        return Text.join([">", float(lower)], " ")
    return Text.join(dict.fromkeys([float(lower), float(upper)]), "…")


def _outward(lower: float, upper: float | None, limit: float | None = None) -> tuple[float, float | None]:
    return rounded(lower, 4, "down", limit), upper and rounded(upper, 4, "up", limit)


def _scaled(span: Span, factor: float) -> Span:
    """The span's own outward rounding is far coarser than that of this product."""
    return Span(*(float(f"{end * factor:.13g}") for end in (span.value, span.lower, span.upper)))


def directions(study: Study, sectors: Sequence[Part], share: Expr, frequency: Expr | None) -> Section:
    totals = {"share": share} if frequency is None else {"share": share, "frequency": frequency}
    spans, yearly = dict(zip(totals, study.spans(list(totals.values())), strict=True)), frequency is not None
    entries: list[dict[str, Any]] = [
        {"from": sector.lower, "to": sector.upper, "probability": sector.probability}
        | {name: _scaled(span, sector.probability) for name, span in spans.items()}
        for sector in sectors
    ]
    columns = [_("Direction, ° from north"), _("Probability"), _("Share of major releases")]
    columns += [_("Frequency, 1/year")] if yearly else []
    rows = [[_stretch(e["from"], e["to"]), e["probability"], *(e[name] for name in spans)] for e in entries]
    drawn = "frequency" if yearly else "share"
    rose = {
        "label": _("Frequency of major releases") if yearly else _("Share of major releases"),
        "unit": "1/year" if yearly else "",
        "sectors": [{"from": entry["from"], "to": entry["to"], "span": entry[drawn]} for entry in entries],
    }
    blocks = Figure("rose", _("Rose of major releases"), rose), Table(_("By direction"), columns, rows)
    return Section(
        "directions", _("Major releases by direction"), [*about_open_values(study), *blocks], {"sectors": entries}
    )


def scenarios(study: Study, cells: Sequence[Cell]) -> Section:
    tank = cells[0].tank
    size, threshold = "mass" if tank.by_mass else "rate", nominal(tank.threshold)
    entries = [_scenario(study, cell) for cell in cells]
    entries.sort(key=lambda e: (not e["major"], -(e[size][1] if e[size][1] is not None else math.inf), -e[size][0]))
    least = math.fsum(entry["probability"] for entry in entries if entry[size][0] > threshold)
    most = math.fsum(entry["probability"] for entry in entries if entry["major"])
    sentences = [
        _(
            "At the nominal inputs, the share of major releases lies between {least} (cells in which every release "
            "is major) and {most} (cells in which any is). The verdict uses the greater; finer cells narrow the gap.",
            **dict(zip(("least", "most"), _outward(round(least, 12), round(most, 12)), strict=True)),
        )
    ]
    if any(cell.worst is None for cell in cells):
        sentences.append(
            _(
                "A hole of the open class has no greatest rate. It is major wherever liquid stands above it or, with "
                "a threshold on the mass, wherever more than that mass does."
            )
        )
    if len(entries) > _ROWS_SHOWN:
        sentences.append(_("The first {shown} of {count} cells are shown.", shown=_ROWS_SHOWN, count=len(entries)))
    columns = [_("Cell"), _("Height, m"), _("Hole, mm")]
    columns += [_("Temperature, °C")] if cells[0].liquid.band else []
    columns += [_("Probability"), _("Initial rate, kg/s"), _("Mass released, kg"), _("Major")]
    rows = [_row(entry, {size: threshold}) for entry in entries[:_ROWS_SHOWN]]
    table = Table(_("Cells, each with all its directions, the worst first"), columns, rows)
    data = {"cells": entries, "least_share": least, "greatest_share": most}
    words = [Paragraph(Text.join(sentences, " ")), *about_open_values(study)]
    return Section("scenarios", _("Ranked scenarios"), [*words, table], data)


def _scenario(study: Study, cell: Cell) -> dict[str, Any]:
    """At the nominal inputs; each pair runs from the mildest release in the cell to the worst."""

    def figures(release: Release | None) -> Sequence[float | None]:
        if release is None:
            contents = cell.contents
            return None, None, study.values([contents])[contents]
        exprs = release.speed, release.rate, release.mass
        return list(map(study.values(exprs).__getitem__, exprs))

    is_dry = nominal(cell.tank.level) <= cell.band.lower
    pairs = zip(figures(cell.mildest), figures(cell.mildest if is_dry else cell.worst), strict=True)
    return {
        "number": cell.number,
        "height": cell.band.as_json(),
        "hole": cell.hole.as_json(),
        "temperature": cell.liquid.band.as_json() if cell.liquid.band else None,
        "probability": cell.probability,
        **dict(zip(("speed", "rate", "mass"), pairs, strict=True)),
        "major": study.values([cell.is_major])[cell.is_major] > 0,
    }


def _row(entry: dict[str, Any], limits: dict[str, float]) -> list[Any]:
    places = [_stretch(*entry[name]) for name in ("height", "hole", "temperature") if entry[name]]
    sizes = [_stretch(*_outward(entry[name][0], entry[name][1], limits.get(name))) for name in ("rate", "mass")]
    return [str(entry["number"]), *places, entry["probability"], *sizes, _("yes") if entry["major"] else _("no")]


def draining(study: Study, worst: Release) -> Section:
    tank = worst.tank
    times = np.linspace(0, nominal(tank.time), _CHART_POINTS).tolist()
    masses = study.spans([worst.mass_by(time) for time in times], tight=False)
    values, lower, upper = zip(*((span.value, span.lower, span.upper) for span in masses), strict=True)
    label = _("Hole of {diameter} mm at the foot of the wall", diameter=worst.diameter)
    curve = Series(label, times, values, lower, upper) if worst.mass.varies else Series(label, times, values)
    y = Axis(_("Mass released"), "kg", limit=nominal(tank.threshold) if tank.by_mass else None)
    chart = Chart(_("Mass released against time"), Axis(_("Time"), "s"), y, [curve])
    return Section("draining", _("Draining"), [chart], {"time": times, "mass": values})


def hole_sizes(beliefs: Sequence[Belief], holes: Sequence[Part]) -> Section:
    stages = {"prior": _("Prior"), "generic": _("After the generic holes"), "site": _("After the site's own")}
    quantiles = {name: [b.quantile(share) for share in _QUANTILES] for name, b in zip(stages, beliefs, strict=True)}
    method = _(
        "The logarithm of the diameter is normal, with a conjugate prior on its mean and variance: a median of "
        "{median} mm that is worth one hole, and σ = 1 that is worth four. It is updated with {count} generic "
        "holes from {source}, and then with the site's own.",
        median=math.exp(beliefs[0].mean),
        count=len(GENERIC_HOLES),
        source=HSE.document.name,
    )
    columns = [_("Stage"), *(Text.join([100 * share, "%"], " ") for share in _QUANTILES)]
    by_stage = Table(_("Quantiles of the next hole, mm"), columns, [[stages[n], *q] for n, q in quantiles.items()])
    rows: list[list[Any]] = [[_stretch(hole.lower, hole.upper), hole.probability] for hole in holes]
    classes = Table(_("Classes of holes"), [_("Hole, mm"), _("Probability")], rows)
    sizes = np.geomspace(0.1, 300, _CHART_POINTS).tolist()
    curves = [
        Series(label, sizes, list(map(b.share_above, sizes))) for label, b in zip(stages.values(), beliefs, strict=True)
    ]
    axes = Axis(_("Diameter of the hole"), "mm", logarithmic=True), Axis(_("Probability of a larger hole"))
    data = {
        "stages": {name: dict(zip(map(str, _QUANTILES), each, strict=True)) for name, each in quantiles.items()},
        "classes": [{"hole": hole.as_json(), "probability": hole.probability} for hole in holes],
    }
    blocks = Paragraph(method), by_stage, Chart(_("The two updates"), *axes, curves), classes
    return Section("hole_sizes", _("Hole sizes from records"), blocks, data)
