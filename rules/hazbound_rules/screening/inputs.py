"""These inputs describe a vented vertical tank, the cells that its failures fall into, and what is a major release."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from hazbound.authoring import Cautious, Count, Estimate, Group, Inputs, Items, Number, Open, Quantity, Settled, _
from hazbound_rules.screening.bayes import PRIOR_MEDIAN
from hazbound_rules.shares import wrong_sum

MAX_BANDS = 20
MAX_HOLE_CLASSES = 20
MAX_TEMPERATURES = 6
MAX_SECTORS = 36
MAX_CELLS = 600
"""This limits bands × hole classes × temperatures. Directions do not count, since they share their releases."""
DEFAULT_BANDS = 4
DEFAULT_EDGES = (2.0, 5.0, 10.0, 15.0, 25.0, 50.0, 100.0)
"""These are the upper edges of the classes of holes, in mm, if the case gives none."""

Faults = Iterator[tuple[str, str]]


def _probability() -> Number:
    return Number(_("Probability"), at_least=0, at_most=1, required=True)


def _density(*, required: bool = False, help: str = "") -> Quantity:
    """Return a field that refuses a very low density: a bare 0.8 that meant g/cm³ would hide every major release."""
    return Quantity(
        _("Density of the liquid"), "kg/m³", symbol="ρ", above=20, at_most=25_000, required=required, help=help
    )


def _temperature(label: str) -> Number:
    return Number(label, "°C", above=-273.15, required=True)


def _check_rising(name: str, values: Sequence[float]) -> Faults:
    if any(first >= second for first, second in pairwise(values)):
        yield name, _("These must be listed in rising order, with none repeated.")


def _check_sum(name: str, shares: Sequence[Estimate]) -> Faults:
    if shares and (whole := wrong_sum(share.nominal for share in shares)) is not None:
        yield name, _("The probabilities sum to {sum}, not to 1.", sum=whole)


class Tank(Inputs):
    """The tank is a vented vertical cylinder, whose wall is divided into bands."""

    diameter = Quantity(_("Diameter"), "m", symbol="D", above=0, required=True)
    height = Number(_("Height of the wall"), "m", above=0, required=True)
    level = Quantity(_("Level of the liquid"), "m", symbol="H", at_least=0, help=_("A full tank, if not given."))
    bands = Items(
        _("Bands of the wall"),
        Number(_("Upper edge of a band"), "m", above=0),
        least=1,
        most=MAX_BANDS,
        help=_("Their upper edges, from the bottom up. Four equal bands, if not given."),
    )

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, Any]) -> Faults:
        edges = [edge.nominal for edge in values.get("bands", [])]
        yield from _check_rising("bands", edges)
        if "height" in values:
            height = values["height"].nominal
            if edges and edges[-1] != height:
                yield "bands", _("The last band must end at the top of the wall, {height} m.", height=height)
            if "level" in values and values["level"].upper > height:
                yield "level", _("The level reaches above the top of the wall, {height} m.", height=height)


class Density(Inputs):
    """One row of the table gives the liquid's density at one temperature."""

    temperature = _temperature(_("Temperature"))
    density = _density(required=True)


class TemperatureBand(Inputs):
    """The liquid's temperature lies in this band with the stated probability."""

    lowest = _temperature(_("Lowest temperature"))
    highest = _temperature(_("Highest temperature"))
    probability = _probability()

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, Estimate]) -> Faults:
        if "lowest" in values and "highest" in values and values["lowest"].nominal > values["highest"].nominal:
            yield "highest", _("It is below the lowest temperature.")


class HoleClass(Inputs):
    """A class holds the diameters above those of the class before it, up to `up_to`."""

    up_to = Number(_("Greatest diameter"), "mm", above=0, help=_("The last class may go without, and is then open."))
    probability = _probability()


class HoleRecords(Inputs):
    """From these records, the probabilities of the classes of holes are estimated."""

    site = Items(_("Holes seen in like tanks"), Number(_("Diameter of a hole"), "mm", above=0), most=1000)
    generic_weight = Number(
        _("Weight of a generic hole"),
        above=0,
        at_most=1,
        default=1,
        source=Open.among(
            [1, 0.3, 0.1],
            _(
                "The generic holes are from offshore equipment, which may be unlike this tank. "
                "The weights tried are Hazbound's own."
            ),
        ),
        help=_("Beside one of the site's own. Lower it if offshore equipment says little about this tank."),
    )
    prior_median = Number(
        _("Median hole expected before any records"),
        "mm",
        at_least=0.1,
        at_most=1000,
        default=PRIOR_MEDIAN,
        source=Open.among([PRIOR_MEDIAN, 3, 30], _("The paper gives no prior. The medians tried are Hazbound's own.")),
        help=_("It counts as one hole."),
    )
    edges = Items(
        _("Classes of holes"),
        Number(_("Greatest diameter"), "mm", above=0),
        least=1,
        most=MAX_HOLE_CLASSES - 1,
        help=_("Their upper edges; an open class follows the last. If not given: 2, 5, 10, 15, 25, 50 and 100 mm."),
    )

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, Sequence[Estimate]]) -> Faults:
        yield from _check_rising("edges", [edge.nominal for edge in values.get("edges", [])])


class Screening(Inputs):
    """These are the inputs of a whole case."""

    tank = Group(_("Tank"), Tank, required=True)
    density = _density(help=_("Or give it by temperature."))
    densities = Items(_("Densities by temperature"), Group(_("Row of densities"), Density), least=2, most=20)
    temperatures = Items(
        _("Bands of temperature"), Group(_("Band of temperature"), TemperatureBand), least=1, most=MAX_TEMPERATURES
    )
    holes = Items(_("Classes of holes"), Group(_("Class of holes"), HoleClass), least=1, most=MAX_HOLE_CLASSES)
    hole_records = Group(_("Hole sizes from records"), HoleRecords, help=_("Instead of the classes of holes."))
    discharge_coefficient = Quantity(
        _("Discharge coefficient"),
        symbol="μ",
        above=0,
        at_most=1,
        default=1,
        source=Cautious(_("No hole lets more through.")),
    )
    sectors = Count(
        _("Number of directions"),
        at_least=1,
        at_most=MAX_SECTORS,
        default=6,
        source=Settled(_("It divides the rose, and has no say in the verdict.")),
    )
    sector_probabilities = Items(
        _("Probabilities of the directions"),
        Number(_("Probability of a direction"), at_least=0, at_most=1),
        least=1,
        most=MAX_SECTORS,
        help=_("Of equal sectors, clockwise from north. All the same, if not given."),
    )
    threshold_rate = Quantity(_("Threshold of the initial rate"), "kg/s", symbol="G_{t}", above=0)
    threshold_mass = Quantity(_("Threshold of the mass released"), "kg", symbol="M_{t}", above=0)
    time = Quantity(_("Time until the release is stopped"), "s", symbol="t_{1}", above=0, required=True)
    frequency = Quantity(_("Frequency of holes in the wall"), "1/year", symbol="F", at_least=0)
    frequency_limit = Quantity(_("Limit of the frequency of major releases"), "1/year", symbol="F_{lim}", above=0)
    share_limit = Quantity(_("Limit of the share of major releases"), symbol="S_{lim}", above=0, below=1)

    def cross_check(self, given: Mapping[str, object], values: Mapping[str, Any]) -> Faults:
        for first, second in (
            ("density", "densities"),
            ("holes", "hole_records"),
            ("threshold_rate", "threshold_mass"),
        ):
            if (first in given) == (second in given):
                yield first, _("Give either {first} or {second}.", first=first, second=second)
        if "frequency_limit" not in given and "share_limit" not in given:
            yield "frequency_limit", _("Give frequency_limit, share_limit or both.")
        if "frequency_limit" in given and "frequency" not in given:
            yield "frequency", _("A limit on the frequency needs it.")
        yield from _check_holes(values.get("holes", []))
        yield from _check_temperatures(given, values)
        directions = values.get("sector_probabilities", [])
        yield from _check_sum("sector_probabilities", directions)
        if directions and values.get("sectors", len(directions)) != len(directions):
            yield "sector_probabilities", _("Give one for each of the {count} directions.", count=values["sectors"])
        if (count := _count_cells(values)) > MAX_CELLS:
            message = _("Bands × classes of holes × temperatures make {count} cells; the limit is {limit}.")
            yield "tank.bands", message.fill(count=count, limit=MAX_CELLS)


def _check_holes(holes: Sequence[Mapping[str, Estimate]]) -> Faults:
    yield from _check_sum("holes", [hole["probability"] for hole in holes])
    yield from _check_rising("holes", [hole["up_to"].nominal for hole in holes if "up_to" in hole])
    closed = holes[:-1] if len(holes) > 1 else holes
    if any("up_to" not in hole for hole in closed):
        yield "holes", _("Each class needs up_to, except the last of several.")


def _check_temperatures(given: Mapping[str, object], values: Mapping[str, Sequence[Mapping[str, Estimate]]]) -> Faults:
    bands = values.get("temperatures", [])
    table = [row["temperature"].nominal for row in values.get("densities", [])]
    yield from _check_sum("temperatures", [band["probability"] for band in bands])
    yield from _check_rising("densities", table)
    if "temperatures" in given and "densities" not in given:
        yield "temperatures", _("Temperature acts through the density, so these need densities.")
    if table and any(band["lowest"].nominal < min(table) or band["highest"].nominal > max(table) for band in bands):
        yield "temperatures", _("The densities cover only {lower} … {upper} °C.", lower=min(table), upper=max(table))


def _count_cells(values: Mapping[str, Any]) -> int:
    bands = len(values.get("tank", {}).get("bands", ())) or DEFAULT_BANDS
    holes = len(values.get("holes", ())) or len(values.get("hole_records", {}).get("edges", DEFAULT_EDGES)) + 1
    return bands * holes * (len(values.get("temperatures", ())) or 1)
