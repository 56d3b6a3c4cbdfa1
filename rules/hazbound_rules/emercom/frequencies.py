"""How often each item leaks, ruptures or burns: appendix 1."""

from collections.abc import Mapping

from hazbound.authoring import Expr, Model, Record, Value, _, may_hold, step, where
from hazbound_rules.emercom import unstated
from hazbound_rules.emercom.inputs.equipment import EVENTS
from hazbound_rules.order533.orders import DATA, Edition, cited

HOLES: Mapping[str, float] = DATA.data["holes"]
_EQUIPMENT, _PIPES = DATA.data["equipment"], DATA.data["pipes"]["rows"]


def frequencies_of(item: Record, edition: Edition, length: Expr | None, model: Model) -> dict[str, Expr]:
    """Per year, for every event of the item. `length` is a pipe's."""
    given, found = item.group("frequencies"), {}
    for event, (tabled, table) in _tabled(item, edition, model).items():
        frequency: Value = given.quantity(event) if event in given else tabled
        for factor in (length, item.quantity("service_share") if "service_share" in item else None):
            frequency = frequency if factor is None else frequency * factor
        label, source = _("Frequency: {event}", event=EVENTS[event]), None if event in given else cited(table)
        found[event] = step("λ", frequency, label=label, unit="1/year", source=source)
    return found


def _tabled(item: Record, edition: Edition, model: Model) -> dict[str, tuple[Value, str]]:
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
    """Between two rows, each hole takes the higher of their frequencies."""
    bore = pipe.quantity("diameter")
    if not any(not may_hold((bore < row["bore"]) | (bore > row["bore"])) for row in _PIPES):
        text = _("A pipe whose bore the table lacks takes, for each hole, the higher frequency of the nearest rows.")
        model.assume(text, cited("pipes"))
    found: dict[str, Value] = {}
    for event in ("hole_12_5", "hole_25", "hole_50", "hole_100", "full"):
        value: Value = _PIPES[-1][event]
        for row, wider in zip(_PIPES[-2::-1], _PIPES[:0:-1], strict=True):
            between = max(row.get(event, 0), wider.get(event, 0))
            value = where(bore > row["bore"], where(bore < wider["bore"], between, value), row.get(event, 0))
        assert isinstance(value, Expr)
        if may_hold(value > 0) or event in pipe.group("frequencies"):
            found[event] = value
    return found
