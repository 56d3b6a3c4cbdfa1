"""This module finds how often each item leaks, ruptures or burns, by appendix 1."""

from collections.abc import Mapping
from itertools import pairwise

from hazbound.authoring import Expr, Model, Record, Value, _, may_hold, step, where
from hazbound_rules.emercom import unstated
from hazbound_rules.emercom.inputs.equipment import EVENTS
from hazbound_rules.order533.orders import DATA, Edition, cited

HOLES: Mapping[str, float] = DATA.data["holes"]
"""These are the diameters of the holes in m, by event."""
_EQUIPMENT = DATA.data["equipment"]
_PIPES = DATA.data["pipes"]["rows"]


def frequencies_of(item: Record, edition: Edition, length: Expr | None, model: Model) -> dict[str, Expr]:
    """Return the frequency per year of every event of the item. `length` is None unless the item is a pipe."""
    given = item.group("frequencies")
    found = {}
    for event, (tabled, table) in _tabled(item, edition, model).items():
        frequency: Value = given.quantity(event) if event in given else tabled
        if length is not None:
            frequency = frequency * length
        if "service_share" in item:
            frequency = frequency * item.quantity("service_share")
        label = _("Frequency: {event}", event=EVENTS[event])
        source = None if event in given else cited(table)
        found[event] = step("λ", frequency, label=label, unit="1/year", source=source)
    return found


def _tabled(item: Record, edition: Edition, model: Model) -> dict[str, tuple[Value, str]]:
    """Return the tabled frequency of each event, with the name of the entry in the data file that gives it."""
    kind = item.value("kind")
    if kind == "pipe":
        return {event: (value, "pipes") for event, value in _per_metre(item, model).items()}
    row: dict[str, Value] = dict(_EQUIPMENT["large_tank" if kind == "atmospheric_tank" else kind])
    if kind == "atmospheric_tank":
        if edition is Edition.ORDER_533:
            is_small = item.quantity("volume") < _EQUIPMENT["large_tank_from"]
            row = {event: where(is_small, _EQUIPMENT["small_tank"][event], large) for event, large in row.items()}
        row |= _EQUIPMENT[f"{_roof(item)}_roof"]
    events = {event: (value, "equipment") for event, value in row.items()}
    if kind == "pressure_vessel":
        events["external_fire"] = DATA.data["external_fire"]["value"], "external_fire"
    return events


def _roof(tank: Record) -> str:
    """Return the kind of the tank's roof, which is an open value if the case does not give it."""
    given = tank.group("frequencies")
    if "vent_fire" in given:
        return str(tank.value("roof", "fixed", unstated.ROOF_BY_ITS_FIRE))
    # Every fire on a roof is the same pool fire, so the two roofs differ only in how often it happens.
    fixed, floating = _EQUIPMENT["fixed_roof"], _EQUIPMENT["floating_roof"]
    envelope: dict[str, object] = {"roof": "fixed", "frequencies.vent_fire": (fixed["vent_fire"], floating["rim_fire"])}
    if "surface_fire" not in given:
        envelope["frequencies.surface_fire"] = fixed["surface_fire"], floating["surface_fire"]
    return str(tank.value("roof", "fixed", unstated.roof(envelope)))


def _per_metre(pipe: Record, model: Model) -> dict[str, Value]:
    """Return a pipe's frequencies per metre and year. Between two rows, each hole takes the higher frequency."""
    bore = pipe.quantity("diameter")
    if all(may_hold((bore < row["bore"]) | (bore > row["bore"])) for row in _PIPES):
        text = _("A pipe whose bore the table lacks takes, for each hole, the higher frequency of the nearest rows.")
        model.assume(text, cited("pipes"))
    found: dict[str, Value] = {}
    for event in ("hole_12_5", "hole_25", "hole_50", "hole_100", "full"):
        value: Value = _PIPES[-1][event]
        for wider, row in pairwise(reversed(_PIPES)):
            between = max(row.get(event, 0), wider.get(event, 0))
            value = where(bore > row["bore"], where(bore < wider["bore"], between, value), row.get(event, 0))
        assert isinstance(value, Expr)
        if may_hold(value > 0) or event in pipe.group("frequencies"):
            found[event] = value
    return found
