"""These are the inputs of an outdoor installation, with a class for each kind of source."""

from collections.abc import Mapping
from typing import Any

from hazbound.authoring import (
    Cautious,
    Choice,
    Flag,
    Group,
    Identifier,
    Inputs,
    Items,
    Open,
    Quantity,
    Variants,
    Words,
    _,
)
from hazbound_rules import plausibility
from hazbound_rules.outdoor import fields
from hazbound_rules.outdoor.fields import Faults, given_among, not_both, share
from hazbound_rules.sp12 import DATA, cited_default
from hazbound_rules.substances import table
from hazbound_rules.substances.inputs import COLDEST

MAX_SOURCES = 200
_FEEDS = ("pipes", "mass_flow", "volume_flow")
_ANY_AIR = _("Hazbound’s own range, for air in any weather.")


def _mass(label: str, symbol: str = "m", help: str = "") -> Quantity:
    return Quantity(label, "kg", symbol=symbol, at_least=0, help=help, **plausibility.NOT_ZERO)


def _area(label: str, symbol: str) -> Quantity:
    return Quantity(label, "m²", symbol=symbol, at_least=0)


def _nonzero_area(label: str, help: str = "") -> Quantity:
    return Quantity(label, "m²", symbol="F", at_least=0, help=help, **plausibility.NOT_ZERO)


def _volume(label: str, symbol: str = "V") -> Quantity:
    return Quantity(label, "m³", symbol=symbol, at_least=0, **plausibility.NOT_ZERO)


def _pressure() -> Quantity:
    return Quantity(_("Absolute pressure"), "kPa", symbol="P", above=0, absolute_pressure=True)


def _jet_flow() -> Quantity:
    words = _("For the fire risk. The flow until shut-off is taken where that is larger.")
    return Quantity(_("Flow of a burning jet"), "kg/s", symbol="G", at_least=0, help=words)


def _hard_to_burn() -> Flag:
    return Flag(_("Hard to burn"))


class GasInputs(fields.Named):
    """A gas is given by its mass, or by the vessel, pipes and flows that release it."""

    volume = _volume(_("Volume of the vessel"))
    pressure = _pressure()
    mass = _mass(_("Mass released"), help=_("Instead of the volume, pipes and flows."))
    pipes = Items(_("Pipes"), Group(_("Pipe"), fields.GasPipe), most=50)
    jet_flow = _jet_flow()

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, object]) -> Faults:
        yield from not_both(given, "mass", "volume", *_FEEDS)
        if not given_among(given, "mass", "volume", *_FEEDS):
            yield "mass", _("Give the mass, or any of volume, pipes and mass_flow.")


class SpillInputs(fields.Named):
    """A liquid and a liquefied gas share these fields of the spill."""

    volume = _volume(_("Volume of the liquid"))
    bund_area = Quantity(_("Area of the bund"), "m²", symbol="F_{bund}", above=0)
    mass = _mass(_("Mass of the liquid"), help=_("Instead of its volume."))
    spill_area = _nonzero_area(
        _("Area that the spill would cover"),
        help=_("From tests or handbooks, instead of 0.15 m²/l."),
    )

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, object]) -> Faults:
        yield from not_both(given, "mass", "volume")
        if values.get("solution"):
            yield from not_both(given, "solution", "spill_area")
        if not given_among(given, "mass", "volume", *_FEEDS):
            yield "volume", _("Give the volume or the mass of the liquid, or its pipes or flow.")


class LiquidInputs(SpillInputs):
    """A liquid evaporates from its spill, and from open vessels, coatings and sprays."""

    solution = Flag(_("A mixture with at most 70 % of solvent"))
    open_area = _area(_("Surface of open vessels"), "F_{open}")
    coated_area = _area(_("Freshly coated surface"), "F_{coat}")
    coating_mass = _mass(_("Solvent in the coating"), "m_{coat}")
    sprayed_mass = _mass(_("Mass sprayed"), "m_{spray}")
    vapour_pressure = Quantity(
        _("Saturated vapour pressure"),
        "kPa",
        symbol="P_{s}",
        above=0,
        help=_("At the liquid’s temperature, instead of the Antoine constants."),
    )
    design_vapour_pressure = Quantity(
        _("Saturated vapour pressure at the air’s temperature"),
        "kPa",
        symbol="P_{s,air}",
        above=0,
        help=_("For a liquid that is colder or warmer than the air, and has no Antoine constants."),
    )
    evaporation_rate = Quantity(_("Measured rate of evaporation"), "kg/(m²·s)", symbol="W", above=0, at_most=1)
    hard_to_burn = _hard_to_burn()


class GroundInputs(Inputs):
    """The ground heats a pool of liquefied gas."""

    material = Choice(_("Material"), {"concrete": _("concrete")})
    conductivity = Quantity(_("Thermal conductivity"), "W/(m·K)", symbol="λ", above=0)
    heat_capacity = Quantity(_("Heat capacity"), "J/(kg·K)", symbol="c", above=50)
    density = Quantity(_("Density"), "kg/m³", symbol="ρ_{gr}", above=5)
    temperature = Quantity(_("Temperature"), "°C", symbol="t_{gr}", above=COLDEST, help=_("By default, the air’s."))
    warming = Quantity(
        _("Warming above the air"),
        "K",
        symbol="Δt_{gr}",
        at_least=0,
        at_most=100,
        default=0,
        source=Open.between(
            0,
            20,
            _("Hazbound’s own range, from ground in the shade to concrete in the sun."),
            ask=_("State the ground’s temperature, or how much warmer than the air it is"),
        ),
        help=_("Used only where the ground’s temperature is not given."),
    )


class LiquefiedGasInputs(SpillInputs):
    """A liquefied gas boils with the heat of the ground and the wind."""

    vapour_volume = _volume(_("Volume of the vapour space"), "V_{v}")
    pressure = _pressure()
    wind_speed = Quantity(
        _("Wind speed"),
        "m/s",
        symbol="U",
        at_least=0,
        default=3,
        source=Open.between(0, 30, _("Hazbound’s own range, from calm to a violent storm.")),
    )
    ground = Group(_("Ground"), GroundInputs, shorthand="material")
    air_conductivity = Quantity(
        _("Thermal conductivity of the air"),
        "W/(m·K)",
        symbol="λ_{air}",
        above=0,
        default=0.027,
        source=Open.between(0.015, 0.03, _ANY_AIR),
    )
    air_viscosity = Quantity(
        _("Kinematic viscosity of the air"),
        "m²/s",
        symbol="ν",
        above=0,
        at_most=1e-3,
        default=1.62e-5,
        source=Open.between(1e-5, 2e-5, _ANY_AIR),
    )
    jet_flow = _jet_flow()
    jet_phase = Choice(
        _("Phase of the jet"),
        {"liquid": _("liquid"), "vapour": _("vapour")},
        default="liquid",
        source=Cautious(_("The liquid gives the longer flame.")),
    )


class StackInputs(fields.Named):
    """A material that does not flow burns over a given area."""

    burning_area = _nonzero_area(_("Burning area"))

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, object]) -> Faults:
        if values.get("fireball"):
            yield "fireball", _("Only a gas or a liquid can form a fireball.")


class SolidInputs(StackInputs):
    """A solid material burns, and forms no cloud."""

    hard_to_burn = _hard_to_burn()


class DustInputs(StackInputs):
    """A dust is given by the mass of its cloud, or by the vessel, flow and deposits that form it."""

    mass = _mass(_("Mass of dust in the cloud"), "M", help=_("Instead of the quantities that it follows from."))
    vessel_mass = _mass(_("Dust in the vessel"), "M_{v}")
    particle_size = Quantity(_("Particle size"), "µm", symbol="d_{p}", above=0)
    dusting = share(_("Share of the dust that stays in the air"), "K_{d}")
    deposit_mass = Quantity(
        _("Dust deposited nearby"),
        "kg",
        symbol="M_{d}",
        at_least=0,
        default=0,
        source=Open.between(0, 1000, _("Hazbound’s own range, from clean ground to a tonne of deposits.")),
    )
    combustible_share = share(
        _("Combustible share of the deposit"), "K_{c}", default=1, source=Cautious(_("All of it."))
    )
    raised_share = share(_("Share of the deposit that is raised"), "K_{r}", **cited_default("raised_share"))
    cloud_volume = _volume(_("Volume of the cloud"))
    participation = fields.participation("dust_participation", at_least=DATA.data["dust_participation"]["least"])

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, object]) -> Faults:
        yield from super().cross_check(given, values)
        parts = ("vessel_mass", "deposit_mass", "mass_flow")
        yield from not_both(given, "mass", *parts)
        if not given_among(given, "mass", *parts):
            yield "mass", _("Give the mass in the cloud, or any of vessel_mass, deposit_mass and mass_flow.")


class ReactiveInputs(StackInputs):
    """A reactive substance burns on contact with water, air or another substance."""

    mass = _mass(_("Mass that reacts"))
    participation = fields.participation("reactive_participation")


class IncombustibleInputs(Inputs):
    """A material that does not burn, hot or cold, needs no properties."""

    id = Identifier()
    substance = Words(_("Material"))
    temperature = Quantity(_("Temperature"), "°C", symbol="t", above=COLDEST)

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, Any]) -> Faults:
        entry = table.find(values.get("substance", ""))
        if entry and entry.state != "non_combustible":
            yield "substance", _("“{name}” can burn: choose another kind.", name=entry.name)


def _kind(own: type[Inputs], *shared: type[Inputs]) -> type[Inputs]:
    """Return a schema with the kind's own fields, and after them the shared fields that it does not declare."""
    declared = dict(own().declared)
    for group in shared:
        declared |= {name: field for name, field in group().declared.items() if name not in declared}

    def cross_check(self: Inputs, given: Mapping[str, object], values: Mapping[str, object]) -> Faults:
        yield from own.cross_check(self, given, values)
        if "shutoff" in declared:
            yield from not_both(given, "shutoff", "shutoff_time")

    return type(own.__name__, (own,), {**declared, "cross_check": cross_check})


KINDS: dict[str, tuple[str, type[Inputs]]] = {
    "gas": (_("Gas"), _kind(GasInputs, fields.Piped, fields.Fluid)),
    "liquid": (_("Liquid"), _kind(LiquidInputs, fields.Piped, fields.Fluid)),
    "liquefied_gas": (_("Liquefied gas"), _kind(LiquefiedGasInputs, fields.Piped, fields.Fluid)),
    "dust": (_("Dust or fibre"), _kind(DustInputs, fields.Fed, fields.Combustible)),
    "solid": (_("Solid material"), _kind(SolidInputs, fields.Combustible)),
    "reactive": (_("Burns on contact with water, air or another substance"), _kind(ReactiveInputs, fields.Combustible)),
    "hot_material": (_("Hot or molten non-combustible"), IncombustibleInputs),
    "non_combustible": (_("Cold non-combustible"), IncombustibleInputs),
}


class InstallationInputs(Inputs):
    """An installation is a list of sources in air of the design temperature."""

    air_temperature = Quantity(
        _("Air temperature"),
        "°C",
        symbol="t_{air}",
        above=COLDEST,
        help=_("The design temperature: the highest that the climate or the process can bring."),
        **cited_default("design_temperature"),
    )
    sources = Items(
        _("Sources"),
        Variants(_("Source"), "kind", KINDS, key_label=_("Kind")),
        least=1,
        most=MAX_SOURCES,
        required=True,
    )


class UkrainianInstallationInputs(InstallationInputs):
    """A Ukrainian case may also ask for the risk waiver."""

    risk_waiver = Flag(
        _("Apply the risk waiver"),
        help=_("No category A or B if the explosion risk is at most 10⁻⁶ a year. It is not in the standard."),
    )
