"""A case gives the limit, and scenarios that each name a model of harm. These are its inputs."""

from hazbound.authoring import Cautious, Identifier, Inputs, Items, Quantity, Settled, Variants, _
from hazbound_rules import plausibility, sp12
from hazbound_rules.order533 import inputs as inputs_533
from hazbound_rules.order533 import models as models_533
from hazbound_rules.risk_threshold import ccps, sp12_models
from hazbound_rules.risk_threshold.harm import HarmModel
from hazbound_rules.shares import Timed

MAX_SCENARIOS = 2000
"""A case may have this many scenarios, where each combination of slices counts as one."""
GIVEN = "given"
"""A scenario with this model states its own probability of death."""


class JetFire(inputs_533.JetFire):
    """The flame of a pure liquid needs the air's temperature, which a site would give for all its scenarios."""

    air_temperature = inputs_533.air_temperature_field()


_OWN_INPUTS: dict[str, type[Inputs]] = {"jet-fire": JetFire}

MODELS: dict[str, HarmModel] = {
    "fireball-ccps": ccps.FIREBALL,
    **sp12_models.MODELS,
    **{
        name: HarmModel(_("{model} (Order 533)", model=each.label), _OWN_INPUTS.get(name, each.inputs), each.death)
        for name, each in models_533.MODELS.items()
    },
}


class EveryScenario(Inputs):
    """Every scenario has these inputs."""

    id = Identifier()
    frequency = Quantity(
        _("Frequency of the scenario"), "1/year", symbol="f", at_least=0, required=True, **plausibility.NOT_ZERO
    )
    presence = Quantity(
        _("Presence"),
        symbol="P_{pr}",
        at_least=0,
        at_most=1,
        default=1,
        source=Cautious(_("The person is always there.")),
        help=_("The share of time that the person spends at this place."),
    )


class ModelledScenario(EveryScenario):
    """A scenario whose harm is computed also needs the distance."""

    distance = Quantity(
        _("Distance to the person"),
        "m",
        symbol="r",
        at_least=0,
        required=True,
        help=_("Along the ground, from the centre of the fire or the cloud."),
    )


class StatedScenario(EveryScenario):
    """A scenario that states its probability of death may give a distance, which is not used."""

    distance = Quantity(_("Distance to the person"), "m", symbol="r", at_least=0)
    probability_of_death = Quantity(_("Probability of death"), symbol="P_{d}", at_least=0, at_most=1, required=True)


_VARIANTS: dict[str, tuple[str, type[Inputs]]] = {
    name: (harm.label, type(harm.inputs.__name__, (Timed, harm.inputs, ModelledScenario), {}))
    for name, harm in MODELS.items()
} | {GIVEN: (_("Known probability of death"), type("Given", (Timed, StatedScenario), {}))}


class Assessment(Inputs):
    """These are the inputs of a whole case."""

    limit = Quantity(
        _("Limit of individual risk"),
        "1/year",
        symbol="R_{0}",
        above=0,
        usual_below=0.01,
        default=sp12.DATA.data["risk_limit"]["value"],
        source=Settled(
            _(
                "A part of the question asked. The figure is that of {source}, where it decides a category.",
                source=sp12.DATA.citation("risk_limit").text,
            )
        ),
    )
    scenarios = Items(
        _("Scenarios"),
        Variants(_("Scenario"), "model", _VARIANTS, key_label=_("Model")),
        least=1,
        most=MAX_SCENARIOS,
        sliced=True,
        required=True,
    )
