"""These are the inputs of the site as a whole: its weather, its plan, its people and its limits."""

from collections.abc import Iterator, Mapping
from typing import Any

from hazbound.authoring import (
    Choice,
    Count,
    Estimate,
    Field,
    Flag,
    Group,
    Identifier,
    Inputs,
    Items,
    Keyed,
    Number,
    Quantity,
    Variants,
    _,
    quoted,
    with_suggestion,
)
from hazbound_rules import plausibility
from hazbound_rules.emercom import unstated
from hazbound_rules.emercom.frame import coordinate_faults
from hazbound_rules.emercom.inputs.equipment import equipment_field, ground_field, inherited
from hazbound_rules.emercom.inputs.shapes import AREAS, LINES, POINTS, Geometry, Position
from hazbound_rules.order533 import models
from hazbound_rules.order533.inputs import (
    air_temperature_field,
    congestion_field,
    participation_field,
    wind_speed_field,
)
from hazbound_rules.shares import Timed

COMPASS = {
    "N": _("From the north"),
    "NE": _("From the north-east"),
    "E": _("From the east"),
    "SE": _("From the south-east"),
    "S": _("From the south"),
    "SW": _("From the south-west"),
    "W": _("From the west"),
    "NW": _("From the north-west"),
}
_UNATTAINABLE = _("The process makes the normal limit unattainable")
_PUBLIC_CONDITIONS = {
    "unattainable": _UNATTAINABLE,
    "public_warning": _("There are means to warn the public of a fire"),
    "extra_measures": _("Further measures protect the public from fire, and socially"),
}
CONDITIONS = {
    "workers": {
        "unattainable": _UNATTAINABLE,
        "staff_trained": _("The staff are trained to act in a fire"),
        "social_protection": _("Social protection compensates the workers for the higher risk"),
    },
    "public": _PUBLIC_CONDITIONS,
    "social": _PUBLIC_CONDITIONS,
}
RISKS = {
    "workers": _("Individual risk on the site"),
    "public": _("Individual risk to the public"),
    "social": _("Social risk"),
}
_ROUNDING = 0.005
"""The sum of a wind rose may differ from the whole by this share, since climate tables round their figures."""


def _schema(name: str, fields: Mapping[str, Field]) -> type[Inputs]:
    return type(name, (Inputs,), dict(fields))


class _Rose(Inputs):
    def cross_check(self, given: Mapping[str, object], values: Mapping[str, Estimate]) -> Iterator[tuple[str, str]]:
        whole = float(sum(share.nominal for share in values.values()))
        if len(values) == len(given) and min(abs(whole - 1), abs(whole / 100 - 1)) > _ROUNDING:
            yield "", _("The shares of a wind rose, with the calm, must sum to 1 or 100, not {sum}.", sum=whole)


WindRose: type[Inputs] = type(
    "WindRose",
    (_Rose,),
    {name: Number(label, at_least=0, at_most=100) for name, label in (COMPASS | {"calm": _("Calm")}).items()},
)
RelaxedLimits = _schema(
    "RelaxedLimits",
    {
        risk: Group(RISKS[risk], _schema("Conditions", {name: Flag(label) for name, label in conditions.items()}))
        for risk, conditions in CONDITIONS.items()
    },
)


class DirectScenario(Inputs):
    """A scenario that the case gives directly has these inputs, besides those of its model."""

    id = Identifier()
    position = Position(_("Position"), required=True)
    frequency = Quantity(
        _("Frequency of the scenario"),
        "1/year",
        symbol="Q",
        at_least=0,
        at_most=1e3,
        required=True,
        **plausibility.NOT_ZERO,
    )


class Bund(Inputs):
    """A bund is a wall that holds the spills of the items that name it."""

    id = Identifier()
    geometry = Geometry(_("Outline"), ("Polygon",), required=True)
    area = Quantity(_("Free area"), "m²", symbol="F_{b}", above=0, at_most=1e7, help=_("By default, the outline’s."))


class Zone(Inputs):
    """A zone is a part of the site in which workers or visitors spend time."""

    id = Identifier()
    geometry = Geometry(_("Outline"), (*AREAS, *LINES, *POINTS), required=True)


class Worker(Inputs):
    """A worker or a visitor spends a share of the year in each of some zones."""

    id = Identifier()
    presence = Keyed(
        _("Presence by zone"),
        Quantity(_("Share of the year"), symbol="q", at_least=0, at_most=1),
        most=200,
        required=True,
    )

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        shares = values.get("presence", {}).values()
        if (whole := float(sum(share.nominal for share in shares))) > 1 + 1e-9:
            yield "presence", _("The shares of the year sum to {sum}, which is above 1.", sum=whole)
        elif (whole := float(sum(share.upper for share in shares))) > 1 + 1e-9:
            yield "presence", _("At their upper ends the shares of the year sum to {sum}, which is above 1.", sum=whole)
        elif "presence" in values and not shares:
            yield "presence", _("Name at least one zone.")


class Place(Zone):
    """A public place lies outside the site, and holds members of the public."""

    people = Quantity(_("Mean number of people"), symbol="n", at_least=0, at_most=1e8, **plausibility.NOT_ZERO)
    presence = Quantity(
        _("Presence"),
        symbol="q",
        at_least=0,
        at_most=1,
        default=1,
        source=unstated.PRESENCE,
        help=_("It is 1 for housing, and where unknown."),
    )


class Point(Inputs):
    """At a control point the potential risk is reported, but has no limit."""

    id = Identifier()
    position = Position(_("Position"), required=True)


class Map(Inputs):
    """These settings change only the map, and no risk."""

    cells = Count(_("Cells along each side"), at_least=20, at_most=800, default=200, source=unstated.MAP_CELLS)


class Soil(Inputs):
    """These inputs describe the ground on which a liquefied gas boils. The defaults are those of concrete."""

    conductivity = Quantity(
        _("Thermal conductivity"),
        "W/(m·K)",
        symbol="λ_{S}",
        above=0,
        at_most=500,
        default=1.5,
        source=unstated.soil(0.3, 2.5),
    )
    heat_capacity = Quantity(
        _("Heat capacity"),
        "J/(kg·K)",
        symbol="C_{S}",
        above=50,
        at_most=1e4,
        default=840,
        source=unstated.soil(800, 1500),
    )
    density = Quantity(
        _("Density"), "kg/m³", symbol="ρ_{S}", above=20, at_most=25000, default=2300, source=unstated.soil(1500, 2500)
    )


def _on_site(inputs: type[Inputs]) -> type[Inputs]:
    """Return the inputs of a model as a site has them: with a position, a frequency and the site's weather."""
    shared = ("air_temperature", "wind_speed", "congestion", "participation")
    fields = {name: inherited(field) for name, field in inputs().declared.items() if name in shared}
    return type(inputs.__name__, (Timed, inputs, DirectScenario), fields)


_SCENARIOS = {name: (model.label, _on_site(model.inputs)) for name, model in models.MODELS.items()}


class SiteInputs(Inputs):
    """These are the inputs of a whole case."""

    air_temperature = air_temperature_field()
    wind_speed = wind_speed_field()
    wind_rose = Group(_("Wind rose"), WindRose)
    crs = Choice(
        _("Coordinates"),
        {"site": _("Site metres, x to the east and y to the north"), "wgs84": _("WGS 84 longitude and latitude")},
        default="site",
        source=unstated.COORDINATES,
    )
    origin = Position(
        _("Origin of the site"),
        help=_("The longitude and latitude of the point (0, 0), to place the map on the Earth."),
    )
    equipment = equipment_field()
    scenarios = Items(
        _("Scenarios"), Variants(_("Scenario"), "model", _SCENARIOS, key_label=_("Model")), most=2000, sliced=True
    )
    bunds = Items(_("Bunds"), Group(_("Bund"), Bund), most=500)
    zones = Items(_("Zones"), Group(_("Zone"), Zone), most=200)
    workers = Items(_("Workers and visitors"), Group(_("Worker or visitor"), Worker), most=200)
    public = Items(_("Public places"), Group(_("Public place"), Place), most=200)
    points = Items(_("Control points"), Group(_("Control point"), Point), most=200)
    relaxed_limits = Group(_("Conditions for the relaxed limits"), RelaxedLimits)
    congestion = congestion_field()
    participation = participation_field()
    ground = ground_field()
    soil = Group(_("Ground under a liquefied gas"), Soil)
    map = Group(_("Map"), Map)

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, object]) -> Iterator[tuple[str, str]]:
        if not (given.get("equipment") or given.get("scenarios")):
            yield "equipment", _("A site needs equipment or scenarios.")
        if "wind_rose" in given and "wind_speed" not in given:
            yield "wind_speed", _("A wind rose needs a wind speed.")
        yield from _unknown_names(given)
        yield from coordinate_faults(given, values)


def _listed(given: Mapping[str, object], name: str) -> list[tuple[int, Mapping[str, object]]]:
    """Return the objects of a list with their positions. The list is as the user gave it, so it may be anything."""
    items = given.get(name)
    if not isinstance(items, list):
        return []
    return [(index, item) for index, item in enumerate(items) if isinstance(item, Mapping)]


def _ids(given: Mapping[str, object], name: str) -> list[str]:
    return [str(item.get("id")) for _index, item in _listed(given, name)]


def _unknown_names(given: Mapping[str, object]) -> Iterator[tuple[str, str]]:
    """Yield a fault for each zone or bund that is named but not listed, and for a scenario with an item's id."""
    zones = _ids(given, "zones")
    for index, worker in _listed(given, "workers"):
        presence = worker.get("presence")
        if not isinstance(presence, Mapping):
            continue
        for zone in presence:
            if zone not in zones:
                message = _("There is no zone “{name}”.", name=quoted(zone))
                yield f"workers.{index}.presence.{quoted(zone)}", with_suggestion(message, zone, zones)
    bunds = _ids(given, "bunds")
    for index, item in _listed(given, "equipment"):
        bund = item.get("bund")
        if isinstance(bund, str) and bund not in bunds:
            message = _("There is no bund “{name}”.", name=quoted(bund))
            yield f"equipment.{index}.bund", with_suggestion(message, bund, bunds)
    items = _ids(given, "equipment")
    for index, scenario in _listed(given, "scenarios"):
        name = scenario.get("id")
        if name in items:
            yield f"scenarios.{index}.id", _("“{name}” is already the id of another item.", name=quoted(name))
