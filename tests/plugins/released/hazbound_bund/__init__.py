"""Does a bund hold enough of the oil in its tanks?"""

from pathlib import Path

from hazbound.authoring import (
    DataFile,
    Expr,
    Group,
    Identifier,
    Inputs,
    Items,
    Model,
    Outcome,
    Quantity,
    Record,
    RuleSet,
    formula,
    maximum,
    total,
)

LIMITS = DataFile(Path(__file__).with_name("limits.toml"))


class Tank(Inputs):
    id = Identifier()
    capacity = Quantity("Capacity of the tank", "m³", symbol="V_{t}", above=0, required=True)


class Bund(Inputs):
    length = Quantity("Inner length", "m", symbol="a", above=0, required=True)
    width = Quantity("Inner width", "m", symbol="b", above=0, required=True)
    height = Quantity("Height of the wall", "m", symbol="h", at_least=0, required=True, help="At its lowest point.")
    displaced = Quantity("Volume taken by supports and rainwater", "m³", symbol="V_{d}", at_least=0, required=True)
    tanks = Items("Tanks", Group("Tank", Tank), least=1, most=50, required=True)


@formula("V", label="Net capacity of the bund", unit="m³")
def net_capacity(length: Expr, width: Expr, height: Expr, displaced: Expr) -> Expr:
    """Lengths in m, the displaced volume in m³."""
    return length * width * height - displaced


@formula("V_{r}", label="Required capacity", unit="m³", source=LIMITS.citation("of_largest"))
def required_capacity(*tanks: Expr) -> Expr:
    """From each tank's capacity, in m³."""
    return maximum(LIMITS.constant("of_largest") * maximum(*tanks), LIMITS.constant("of_all") * total(tanks))


def build(case: Record, model: Model) -> None:
    net = net_capacity(*map(case.quantity, ("length", "width", "height", "displaced")))
    required = required_capacity(*(tank.quantity("capacity") for tank in case.each("tanks")))
    spare = model.indicator(
        "spare_capacity", net - required, label="Spare capacity", symbol="ΔV", unit="m³", limit=0, adverse="<"
    )
    model.outcome("too_small", spare.exceeded)
    model.outcome("sufficient")


RULESET = RuleSet(
    id="bund-capacity",
    version="1",
    title="Capacity of a bund around oil tanks",
    sourcing=(
        "An example. The two limits come from an unofficial copy of the regulations as made in 2001. "
        "Their other requirements and their exemptions are not checked."
    ),
    documents=[LIMITS.document],
    inputs=Bund,
    build=build,
    outcomes={
        "too_small": Outcome("Too small", "The bund holds less than is required."),
        "sufficient": Outcome("Sufficient", "The bund holds at least what is required."),
    },
    example={
        "ruleset": "bund-capacity",
        "length": "8 ± 0.02 m",
        "width": "5 ± 0.02 m",
        "height": "60 ± 3 cm",
        "displaced": "0.5..2 m³",
        "tanks": [{"id": "diesel", "capacity": "20 m³"}, {"id": "heating oil", "capacity": "5000 l"}],
    },
)
