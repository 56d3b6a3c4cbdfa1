"""This rule set compares the result of one physical model with the user's limit. It follows Zhang's paper."""

from hazbound.authoring import Inputs, Model, Outcome, Reading, Record, RuleSet, Variants, _, nominal
from hazbound_rules.consequence import dispersion, inputs, models
from hazbound_rules.consequence.sources import DATA, PLUME, PUFF, ZHANG
from hazbound_rules.order533.orders import ORDER

_MODELS = {
    "gas-outflow": (_("Outflow of gas"), inputs.GasOutflow, models.gas_outflow),
    "liquid-outflow": (_("Outflow of liquid"), inputs.LiquidOutflow, models.liquid_outflow),
    "two-phase-outflow": (_("Two-phase outflow"), inputs.TwoPhaseOutflow, models.two_phase_outflow),
    "pipeline-leak": (_("Leak of a gas pipeline"), inputs.PipelineLeak, models.pipeline_leak),
    "fireball": (_("Fireball"), inputs.Fireball, models.fireball_flux),
    "dispersion": (_("Gaussian plume and puff"), inputs.Dispersion, dispersion.concentration),
}
"""Each model has a label, its inputs, and the function that declares its indicators."""


class Consequence(Inputs):
    """These are the inputs of a whole case."""

    scenario = Variants(
        _("Scenario"),
        "model",
        {name: (label, schema) for name, (label, schema, _declare) in _MODELS.items()},
        key_label=_("Model"),
        required=True,
    )


def _build(case: Record, model: Model) -> None:
    scenario = case.group("scenario")
    _label, _schema, declare = _MODELS[scenario.value("model")]
    model.outcome("exceeds", declare(scenario, model).exceeded)
    model.outcome("conforms")
    hole = scenario.group("pipeline") if "pipeline" in scenario else scenario
    if "hole_diameter" in hole and nominal(hole.quantity("hole_diameter")) < 1:
        model.warn(_("The hole is smaller than 1 mm. A diameter with no unit is read in mm."))


RULESET = RuleSet(
    id="consequence-limit",
    version="2",
    title=_("A consequence against a limit"),
    sourcing=_("Screening models from a research paper, not a regulation; the limit is the user's own."),
    documents=[ZHANG, ORDER, PLUME.document, PUFF.document],
    inputs=Consequence,
    build=_build,
    outcomes={
        "exceeds": Outcome(_("Exceeds the limit"), _("The model's result is above the limit.")),
        "conforms": Outcome(_("Within the limit"), _("The model's result is at the limit or below it.")),
    },
    readings=Reading.from_data(DATA.data["readings"]),
    example={
        "ruleset": "consequence-limit",
        "name": "Propane leak from a vessel",
        "scenario": {
            "model": "gas-outflow",
            "substance": {"molar_mass": 44.1, "adiabatic_index": 1.13},
            "hole_diameter": "25 ± 3 mm",
            "discharge_coefficient": "0.6..0.9",
            "pressure": "800 ± 40 kPa",
            "temperature": "20 °C",
            "limit": "1 kg/s",
        },
    },
)
