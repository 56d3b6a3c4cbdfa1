"""This model gives the concentration down the wind: of a puff, of a plume, or of both if either may apply."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from hazbound.authoring import (
    Axis,
    Cell,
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

LONGEST_PUFF = DATA.constant("longest_puff")
SHORTEST_PLUME = DATA.constant("shortest_plume")
NEAREST = PLUME.constant("nearest")
FARTHEST = PLUME.constant("farthest")
_AIR_MOLAR_MASS = 28.96
"""The molar mass of air is in kg/kmol."""
_CALM = 1
"""The models do not hold in a wind below this speed, in m/s."""
_CHART_POINTS = 41
_CHART_DECADES = 8
"""The chart shows concentrations down to this many powers of ten below the limit."""


@dataclass(frozen=True)
class _Cloud:
    """A cloud is the plume or the puff. `at` gives its concentration in mg/m³ at a distance in m."""

    id: str
    label: str
    at: Callable[[Expr | float], Expr]


def concentration(given: Record, model: Model) -> Indicator:
    """Declare the model's indicators, and return the concentration at the receptor."""
    leak = leak_of(given.group("pipeline"), model) if "pipeline" in given else None
    mass, mass_flow, duration = (leak.mass, leak.mass_flow, leak.duration) if leak else _stated(given, model)
    wind, distance = given.quantity("wind_speed"), given.quantity("distance")
    air = air_of(given)
    plume = _Cloud("plume", _("Plume"), cache(lambda x: air.plume(mass_flow, wind, x)))
    puff = _Cloud("puff", _("Puff"), cache(lambda x: air.puff(mass, x)))

    def in_between() -> Expr:
        chosen = [cloud for cloud in (plume, puff) if model.reading("intermediate_release") in ("greater", cloud.id)]
        return maximum(*(cloud.at(distance) for cloud in chosen))

    is_short = duration < LONGEST_PUFF
    is_long = duration > SHORTEST_PLUME

    def unless_short() -> Expr:
        return where(is_long, lambda: plume.at(distance), in_between)

    value = where(is_short, lambda: puff.at(distance), unless_short)
    value = step("C", value, label=_("Concentration"), unit="mg/m³", source=ZHANG.clause("2.3"))
    limit = given.quantity("limit")
    result = model.indicator("concentration", value, label=_("Concentration"), symbol="C", unit="mg/m³", limit=limit)
    clouds = [cloud for cloud, unfit in ((plume, is_short), (puff, is_long)) if may_hold(~unfit)]
    if len(clouds) > 1:
        for cloud in clouds:
            label = _("Concentration: {model}", model=cloud.label)
            symbol = f"C_{{{cloud.id}}}"
            model.indicator(f"{cloud.id}_concentration", cloud.at(distance), label=label, symbol=symbol, unit="mg/m³")
    if leak:
        model.indicator("released_mass", mass, label=_("Mass released"), symbol="m", unit="kg")
        leak.declare(model)
    model.assume(_("The paper names no dispersion coefficients, so they are taken from secondary sources."))
    _warn(given.group("pipeline") if leak else given, model, wind, distance)
    model.section(lambda study: _section(study, clouds, distance))
    return result


def _stated(given: Record, model: Model) -> tuple[Expr, Expr, Expr]:
    """Return the mass in kg, the mass flow in kg/s and the duration in s of a release that is not from a pipeline."""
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


def _warn(source: Record, model: Model, wind: Expr, distance: Expr) -> None:
    """Warn wherever the Gaussian models may not hold. `source` is the record that names the substance."""
    model.warn(
        _(
            "The Gaussian models do not suit dense gas. A cloud that is heavier than air, by its molar mass, its "
            "cold or its droplets, keeps to the ground and may be more concentrated than they show."
        )
    )
    if "substance" in source and "molar_mass" in (gas := Properties(source.group("substance"))):
        heavy = gas.quantity("molar_mass") > _AIR_MOLAR_MASS
        model.warn(_("This gas is heavier than air. Do not rely on the result without a dense-gas model."), heavy)
    model.warn(_("The Gaussian models do not hold in a wind below {speed} m/s.", speed=_CALM), wind < _CALM)
    message = _("The dispersion coefficients are for {nearest} to {farthest} m, and are extrapolated outside that.")
    outside = (distance < NEAREST) | (distance > FARTHEST)
    model.warn(message.fill(nearest=NEAREST.nominal, farthest=FARTHEST.nominal), outside)


def _section(study: Study, clouds: list[_Cloud], distance: Expr) -> Section | None:
    """Return the section with the chart and, if both models may apply, with a table that compares them."""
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
    rows: list[list[Cell]] = [[cloud.label, span] for cloud, span in zip(clouds, spans, strict=True)]
    rows.append([_("Ratio of the greater to the lesser"), ratio])
    table = Table(_("The two models at the receptor"), [_("Model"), _("Concentration, mg/m³")], rows)
    data = {"models": [cloud.id for cloud in clouds], "plume": spans[0], "puff": spans[1], "ratio": ratio}
    words = [Paragraph(meaning), *about_open_values(study)]
    return Section("dispersion", _("Uncertainty of the model"), [*words, table, *charts], data)


def _chart(study: Study, clouds: list[_Cloud], receptor: float, limit: float) -> Chart:
    """Return the chart of each model's concentration against the distance. `receptor` is the receptor's distance."""
    distances = np.geomspace(min(NEAREST.nominal, receptor), max(FARTHEST.nominal, receptor), _CHART_POINTS).tolist()
    # Near a raised source the concentration is almost zero, which a logarithmic axis cannot show.
    least_shown = limit / 10**_CHART_DECADES
    series = []
    for cloud in clouds:
        curve = {x: cloud.at(x) for x in distances}
        values = study.values(curve.values())
        points = {x: values[point] for x, point in curve.items() if values[point] > least_shown}
        series.append(Series(cloud.label, list(points), list(points.values())))
    marks = [cloud.at(receptor) for cloud in clouds]
    values = study.values(marks)
    shown = [values[mark] for mark in marks if values[mark] > least_shown]
    series.append(Series(_("At the receptor"), [receptor] * len(shown), shown, style="points"))
    x_axis = Axis(_("Distance down the wind"), "m", logarithmic=True)
    y_axis = Axis(_("Concentration"), "mg/m³", logarithmic=True, limit=limit)
    return Chart(_("Concentration against distance, at the nominal inputs"), x_axis, y_axis, series)
