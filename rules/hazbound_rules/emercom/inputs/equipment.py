"""These are the kinds of equipment, and the inputs of each."""

from collections.abc import Iterator, Mapping
from copy import copy
from typing import Any

from hazbound.authoring import Basis, Choice, Field, Group, Identifier, Inputs, Items, Quantity, Variants, Words, _
from hazbound_rules import plausibility
from hazbound_rules.emercom import unstated
from hazbound_rules.emercom.inputs.shapes import LINES, Geometry, Position
from hazbound_rules.order533.fuels import SiteSubstance
from hazbound_rules.order533.inputs import PHASES, congestion_field, relief_pressure_field
from hazbound_rules.order533.orders import DATA
from hazbound_rules.substances import substance_field

EVENTS = {
    "hole_5": _("5 mm hole"),
    "hole_12_5": _("12.5 mm hole"),
    "hole_25": _("25 mm hole"),
    "hole_50": _("50 mm hole"),
    "hole_100": _("100 mm hole"),
    "full": _("Full rupture"),
    "external_fire": _("Burst in an outside fire"),
    "rim_fire": _("Fire at the rim seal"),
    "vent_fire": _("Fire at the vent"),
    "surface_fire": _("Fire over the whole surface"),
}
GROUNDS = {"concrete": _("Concrete or asphalt"), "graded": _("Graded soil"), "ungraded": _("Ungraded soil")}
PREVENTED = {
    "pool_fire": _("Fires of pools and tanks"),
    "jet_fire": _("Jet fires"),
    "burst": _("A burst in an outside fire"),
    "cloud": _("Ignition of a cloud"),
}
SYSTEMS = {
    "supervised": _("Extinguishing or deluge, supervised by a specialist firm"),
    "water_or_foam": _("Water or foam extinguishing or deluge, unsupervised"),
    "supervised_alarm": _("Alarm and warning, supervised by a specialist firm"),
    "other": _("Any other system, unsupervised"),
    "non_compliant": _("A system that does not meet the codes"),
}
_TABLES = DATA.data["equipment"]


def ground_field() -> Choice:
    return Choice(_("Ground that a spill spreads on"), GROUNDS, default="concrete", source=unstated.GROUND)


def inherited(field: Field) -> Field:
    """Return a copy of a field that has no default of its own, because the site's field of that name stands in."""
    copied = copy(field)
    copied.default = None
    copied.help = _("By default, the site’s.")
    return copied


def _share(label: str, symbol: str, *, default: float | None = None, source: Basis = None, help: str = "") -> Quantity:
    return Quantity(label, symbol=symbol, at_least=0, at_most=1, default=default, source=source, help=help)


def _frequencies(*events: str, unit: str = "1/year") -> Group:
    fields: dict[str, Field] = {
        event: Quantity(label, unit, symbol="λ", at_least=0, at_most=1e3, **plausibility.NOT_ZERO)
        for event, label in EVENTS.items()
        if event in events
    }
    return Group(_("Frequencies in place of the table’s"), type("Frequencies", (Inputs,), fields))


def _pressure(*, required: bool = False) -> Quantity:
    help = _("Absolute. A vessel of liquefied gas without one is at its vapour pressure.")
    label = _("Pressure")
    return Quantity(
        label, "kPa", symbol="P", at_least=100, at_most=1e6, absolute_pressure=True, help=help, required=required
    )


def _bore(label: str) -> Quantity:
    return Quantity(label, "m", symbol="d_{P}", above=0, at_most=2, required=True)


def _phase(*phases: str, required: bool = False) -> Choice:
    return Choice(_("Phase"), {phase: PHASES[phase] for phase in phases}, required=required)


class Protection(Inputs):
    """These inputs describe one system that protects an item."""

    prevents = Choice(_("What it prevents"), PREVENTED, required=True)
    system = Choice(_("Kind of system"), SYSTEMS)
    success = _share(_("Probability that it works"), "D")

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, object]) -> Iterator[tuple[str, str]]:
        if "system" not in given and "success" not in given:
            yield "system", _("Give either system or success.")


class Ignition(Inputs):
    """These probabilities replace those of table П2.1."""

    immediate = _share(_("Immediate ignition"), "p_{i}")
    delayed = _share(_("Delayed ignition"), "p_{d}")
    explosion = _share(_("Overpressure after delayed ignition"), "p_{e}")


class Item(Inputs):
    """Every item of equipment has these inputs."""

    id = Identifier()
    substance = substance_field(SiteSubstance)
    temperature = Quantity(
        _("Temperature of the contents"), "°C", symbol="T", above=-272, at_most=1000, help=_("By default, the air’s.")
    )


class Placed(Item):
    """An item that stands at one point has these inputs."""

    position = Position(_("Position"), required=True)


class Leaking(Inputs):
    """Every item may have these rarer inputs, which a form shows after those of the item's kind."""

    bund = Words(_("Bund"), longest=80, help=_("The id of the bund that holds its spills."))
    ground = inherited(ground_field())
    congestion = inherited(congestion_field())
    shutoff = Choice(
        _("Shut-off"),
        {"manual": _("By hand, 300 s"), "automatic": _("Automatic, 120 s")},
        default="manual",
        source=unstated.SHUTOFF,
    )
    shutoff_time = Quantity(
        _("Rated shut-off time"),
        "s",
        symbol="τ",
        at_least=0,
        at_most=86400,
        help=_("Only for automation that is redundant, or fails at most once in a million years."),
    )
    release_time = Quantity(
        _("Longest duration of a leak"),
        "s",
        symbol="τ_{L}",
        at_least=0,
        at_most=unstated.LONGEST_LEAK,
        **plausibility.NOT_ZERO,
    )
    discharge_coefficient = Quantity(_("Discharge coefficient"), symbol="μ", above=0, at_most=1)
    liquid_height = Quantity(_("Height of the liquid above the hole"), "m", symbol="h", at_least=0, at_most=200)
    service_share = _share(_("Share of the year in service"), "s")
    ignition = Group(_("Probabilities of ignition in place of the table’s"), Ignition)
    protection = Items(_("Protection systems"), Group(_("Protection system"), Protection), most=8)


class TankOrVessel(Placed):
    """Atmospheric tanks and pressure vessels share these inputs."""

    volume = Quantity(_("Volume"), "m³", symbol="V", above=0, at_most=1e6)
    fill = _share(_("Share of the volume that the liquid fills"), "φ", default=1, source=unstated.FILL)
    mass = Quantity(_("Mass of the contents"), "kg", symbol="m_{0}", at_least=0, at_most=1e9, **plausibility.NOT_ZERO)
    feed_flow = Quantity(_("Inflow until the shut-off"), "kg/s", symbol="G_{in}", at_least=0, at_most=1e5)
    overflow = _share(
        _("Share that washes over the bund at a full rupture"),
        "Q",
        help=_("Needed with a bund. Figure П3.3 of Order 533 gives it by the bund’s height over the liquid’s."),
    )

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, object]) -> Iterator[tuple[str, str]]:
        if "volume" not in given and "mass" not in given:
            yield "volume", _("Give either volume or mass.")
        if "bund" in given and "overflow" not in given and given.get("phase") != "gas":
            cause = _(
                "At a full rupture, part of the liquid washes over the bund. Give that share, from figure П3.3 of "
                "Order 533, or 0 if the bund is built to hold the wave."
            )
            yield "overflow", cause


class Vessel(TankOrVessel):
    """A pressure vessel holds a gas, a liquefied gas or a liquid."""

    phase = _phase("gas", "liquefied_gas", "liquid", required=True)
    pressure = _pressure()
    relief_pressure = relief_pressure_field()
    frequencies = _frequencies(*_TABLES["pressure_vessel"], "external_fire")


class Tank(TankOrVessel):
    """An atmospheric tank holds a liquid, and can also burn at its roof."""

    volume = Quantity(_("Volume"), "m³", symbol="V", above=0, at_most=1e6, required=True)
    diameter = Quantity(_("Diameter of the tank"), "m", symbol="D", above=0, at_most=200, required=True)
    roof = Choice(_("Roof"), {"fixed": _("Fixed"), "floating": _("Floating")})
    frequencies = _frequencies(*_TABLES["large_tank"], *_TABLES["fixed_roof"], *_TABLES["floating_roof"])

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        yield from super().cross_check(given, values)
        stray = "vent_fire" if given.get("roof") == "floating" else "rim_fire"
        if stray in values.get("frequencies", {}):
            yield f"frequencies.{stray}", _("A tank with this roof has no such fire.")


class Flowing(Inputs):
    """Pumps, compressors and pipes share these inputs."""

    max_flow = Quantity(
        _("Greatest flow that the supply can give"),
        "kg/s",
        symbol="G_{max}",
        at_least=0,
        at_most=1e5,
        **plausibility.NOT_ZERO,
    )
    mass = Quantity(_("Further mass between the shut-off valves"), "kg", symbol="m_{0}", at_least=0, at_most=1e9)


class Pump(Placed):
    """A pump moves a liquid or a liquefied gas."""

    phase = _phase("liquefied_gas", "liquid", required=True)
    pressure = _pressure(required=True)
    diameter = _bore(_("Bore of the largest connected pipe"))
    frequencies = _frequencies(*_TABLES["pump"])


class Compressor(Placed):
    """A compressor moves a gas, or the vapour of a liquefied gas."""

    phase = _phase("gas", "vapour")
    pressure = _pressure(required=True)
    diameter = _bore(_("Bore of the largest connected pipe"))
    frequencies = _frequencies(*_TABLES["compressor"])


class Pipe(Item):
    """A pipe can leak anywhere along its route, so its frequencies are per metre."""

    geometry = Geometry(_("Route"), LINES, required=True)
    phase = _phase(*PHASES, required=True)
    pressure = _pressure()
    diameter = _bore(_("Bore"))
    length = Quantity(_("Length"), "m", symbol="L", above=0, at_most=1e5, help=_("By default, that of the route."))
    frequencies = _frequencies("hole_12_5", "hole_25", "hole_50", "hole_100", "full", unit="1/(m·year)")


def _kind(label: str, *parts: type[Inputs]) -> tuple[str, type[Inputs]]:
    return label, type(parts[-1].__name__, (Leaking, *parts), {})


KINDS = {
    "pressure_vessel": _kind(_("Pressure vessel"), Vessel),
    "atmospheric_tank": _kind(_("Atmospheric tank"), Tank),
    "pump": _kind(_("Pump"), Flowing, Pump),
    "compressor": _kind(_("Compressor"), Flowing, Compressor),
    "pipe": _kind(_("Pipe"), Flowing, Pipe),
}
MOST_ITEMS = 1000


def equipment_field() -> Items:
    item = Variants(_("Item of equipment"), "kind", KINDS, key_label=_("Kind of equipment"))
    return Items(_("Equipment"), item, most=MOST_ITEMS)
