"""The concentration down the wind: of a puff, of a plume, or of both where the release is neither short nor long."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from hazbound.authoring import (
    Axis,
    Chart,
    Expr,
    Indicator,
    Model,
    Paragraph,
    Record,
    Section,
    Series,
    Study,
    Table,
    _,
    maximum,
    may_hold,
    nominal,
    step,
    where,
)
from hazbound_rules.caveats import about_open_values
from hazbound_rules.consequence.models import leak_of
from hazbound_rules.consequence.receptor import air_of
from hazbound_rules.consequence.sources import DATA, PLUME, ZHANG
from hazbound_rules.substances import Properties

LONGEST_PUFF, SHORTEST_PLUME = DATA.constant("longest_puff"), DATA.constant("shortest_plume")
NEAREST, FARTHEST = PLUME.constant("nearest"), PLUME.constant("farthest")
_AIR_MOLAR_MASS = 28.96
_CALM = 1
"""In m/s."""
_CHART_POINTS, _CHART_DECADES = 41, 8


@dataclass(frozen=True)
class _Cloud:
    """One model's concentration, as a function of the distance."""

    id: str
    label: str
    at: Callable[[Expr | float], Expr]


def concentration(given: Record, model: Model) -> Indicator:
    leak = leak_of(given.group("pipeline"), model) if "pipeline" in given else None
    mass, mass_flow, duration = (leak.mass, leak.mass_flow, leak.duration) if leak else _stated(given, model)
    wind, distance = given.quantity("wind_speed"), given.quantity("distance")
    air = air_of(given)
    plume = _Cloud("plume", _("Plume"), cache(lambda x: air.plume(mass_flow, wind, x)))
    puff = _Cloud("puff", _("Puff"), cache(lambda x: air.puff(mass, x)))

    def in_between() -> Expr:
        chosen = [cloud for cloud in (plume, puff) if model.reading("intermediate_release") in ("greater", cloud.id)]
        return maximum(*(cloud.at(distance) for cloud in chosen))

    short, long = duration < LONGEST_PUFF, duration > SHORTEST_PLUME
    value = where(short, lambda: puff.at(distance), lambda: where(long, lambda: plume.at(distance), in_between))
    value = step("C", value, label=_("Concentration"), unit="mg/m³", source=ZHANG.clause("2.3"))
    limit = given.quantity("limit")
    result = model.indicator("concentration", value, label=_("Concentration"), symbol="C", unit="mg/m³", limit=limit)
    clouds = [cloud for cloud, unfit in ((plume, short), (puff, long)) if may_hold(~unfit)]
    for cloud in clouds if len(clouds) > 1 else ():
        label, symbol = _("Concentration: {model}", model=cloud.label), f"C_{{{cloud.id}}}"
        model.indicator(f"{cloud.id}_concentration", cloud.at(distance), label=label, symbol=symbol, unit="mg/m³")
    if leak:
        model.indicator("released_mass", mass, label=_("Mass released"), symbol="m", unit="kg")
        leak.declare(model)
    model.assume(_("The paper names no dispersion coefficients, so they are taken from secondary sources."))
    _warn(given.group("pipeline") if leak else given, model, wind, distance)
    model.section(lambda study: _section(study, clouds, distance))
    return result


def _stated(given: Record, model: Model) -> tuple[Expr, Expr, Expr]:
    duration = given.quantity("duration")
    if "mass" in given:
        mass = given.quantity("mass")
        if may_hold(duration >= LONGEST_PUFF):
            model.assume(
                _("The mass escapes at a steady rate. If it starts faster, give the highest mass flow instead.")
            )
        return mass, step("G", mass / duration, label=_("Mass flow"), unit="kg/s"), duration
    mass_flow = given.quantity("mass_flow")
    return step("m", mass_flow * duration, label=_("Mass released"), unit="kg"), mass_flow, duration


def _warn(owner: Record, model: Model, wind: Expr, distance: Expr) -> None:
    model.warn(
        _(
            "The Gaussian models do not suit dense gas. A cloud that is heavier than air, by its molar mass, its "
            "cold or its droplets, keeps to the ground and may be more concentrated than they show."
        )
    )
    if "substance" in owner and "molar_mass" in (gas := Properties(owner.group("substance"))):
        heavy = gas.quantity("molar_mass") > _AIR_MOLAR_MASS
        model.warn(_("This gas is heavier than air. Do not rely on the result without a dense-gas model."), heavy)
    model.warn(_("The Gaussian models do not hold in a wind below {speed} m/s.", speed=_CALM), wind < _CALM)
    message = _("The dispersion coefficients are for {nearest} to {farthest} m, and are extrapolated outside that.")
    outside = (distance < NEAREST) | (distance > FARTHEST)
    model.warn(message.fill(nearest=NEAREST.nominal, farthest=FARTHEST.nominal), outside)


def _section(study: Study, clouds: list[_Cloud], distance: Expr) -> Section | None:
    if "concentration" not in study.indicators:
        return None
    limit = study.limit_of(study.indicators["concentration"])
    chart = _chart(study, clouds, nominal(distance), limit or 1)
    charts = [chart] if any(series.x for series in chart.series) else []
    if len(clouds) == 1:
        return Section("dispersion", _("Dispersion"), [*about_open_values(study), *charts], {"models": [clouds[0].id]})
    spans = study.spans([cloud.at(distance) for cloud in clouds], limit)
    least, most = sorted(span.value for span in spans)
    ratio = float(f"{most / least:.3g}") if most < 1e15 * least else None
    meaning = _(
        "A release of 10 to 600 s is neither a puff nor a plume, so both are computed. Their spread is uncertainty "
        "of the model, which better inputs would not remove."
    )
    rows: list[list[Any]] = [[cloud.label, span] for cloud, span in zip(clouds, spans, strict=True)]
    rows.append([_("Ratio of the greater to the lesser"), ratio])
    table = Table(_("The two models at the receptor"), [_("Model"), _("Concentration, mg/m³")], rows)
    data = {"models": [cloud.id for cloud in clouds], "plume": spans[0], "puff": spans[1], "ratio": ratio}
    words = [Paragraph(meaning), *about_open_values(study)]
    return Section("dispersion", _("Uncertainty of the model"), [*words, table, *charts], data)


def _chart(study: Study, clouds: list[_Cloud], receptor: float, limit: float) -> Chart:
    distances = np.geomspace(min(NEAREST.nominal, receptor), max(FARTHEST.nominal, receptor), _CHART_POINTS).tolist()
    series = []
    for cloud in clouds:
        curve = [cloud.at(x) for x in distances]
        values = study.values(curve)
        # Near a raised source the concentration is all but zero, which a logarithmic axis cannot show.
        points = [
            (x, values[c]) for x, c in zip(distances, curve, strict=True) if values[c] > limit / 10**_CHART_DECADES
        ]
        series.append(Series(cloud.label, [x for x, _y in points], [y for _x, y in points]))
    marks = [cloud.at(receptor) for cloud in clouds]
    shown = [value for value in map(study.values(marks).__getitem__, marks) if value > limit / 10**_CHART_DECADES]
    series.append(Series(_("At the receptor"), [receptor] * len(shown), shown, style="points"))
    x, y = Axis(_("Distance down the wind"), "m", True), Axis(_("Concentration"), "mg/m³", True, limit)
    return Chart(_("Concentration against distance, at the nominal inputs"), x, y, series)
