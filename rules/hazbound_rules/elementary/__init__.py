"""This rule set judges Teslenko's elementary object by the common criterion of danger."""

from hazbound.authoring import Outcome, Reading, RuleSet, _
from hazbound_rules.elementary.criteria import build
from hazbound_rules.elementary.inputs import DATA, ElementaryObject
from hazbound_rules.sp12 import SP12

RULESET = RuleSet(
    id="elementary-gas",
    version="1",
    title=_("Elementary object with a flammable gas"),
    sourcing=_(
        "The indicators, their limits and the criteria follow Teslenko et al. (2019). The paper computes the "
        "indicators by the Ukrainian standard, whose text was not available: the formulas are those of the kindred "
        "SP 12.13130.2009, by default with the zone constant that it had before amendment 1. This is a research model "
        "and assigns no legal category."
    ),
    documents=[DATA.document, SP12],
    inputs=ElementaryObject,
    build=build,
    outcomes={
        "dangerous": Outcome(_("Dangerous"), _("The common criterion of danger is positive.")),
        "safe": Outcome(_("Safe"), _("The common criterion of danger is not positive.")),
    },
    example={
        "ruleset": "elementary-gas",
        "density": 0.7,
        "heat_of_combustion": 12,
        "participation": "0.2 ± 0.1",
        "lfl": "5 ± 0.8 %",
        "temperature": 10,
        "mass": 6,
        "explosion_frequency": 1e-5,
    },
    readings=Reading.from_data(DATA.data["readings"]),
)
