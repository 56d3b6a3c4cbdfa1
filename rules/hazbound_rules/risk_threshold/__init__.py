"""This rule set sums one person's risk from the scenarios that a case lists, and compares it with a limit."""

from hazbound.authoring import Outcome, Reading, RuleSet, _
from hazbound_rules.order533.models import CURRENT_READINGS
from hazbound_rules.order533.orders import ORDER
from hazbound_rules.risk_threshold.harm import DATA, PAPER
from hazbound_rules.risk_threshold.risk import build
from hazbound_rules.risk_threshold.scenarios import Assessment
from hazbound_rules.sp12 import SP12

RULESET = RuleSet(
    id="risk-threshold",
    version="2",
    title=_("Individual risk against a limit"),
    sourcing=_(
        "The sum, the time shares and the CCPS fireball follow Kolesnikov (2020); the CCPS guidelines themselves "
        "were not opened. The other models follow unofficial transcriptions of SP 12.13130.2009 and of EMERCOM "
        "Order 533. Only the scenarios that the case lists are counted."
    ),
    documents=[PAPER, SP12, ORDER],
    inputs=Assessment,
    build=build,
    outcomes={
        "exceeds": Outcome(_("Exceeds the limit"), _("The individual risk is above the limit.")),
        "conforms": Outcome(_("Conforms"), _("The individual risk is at or below the limit.")),
    },
    example={
        "ruleset": "risk-threshold",
        "scenarios": [
            {
                "id": "bleve",
                "model": "fireball-ccps",
                "frequency": "3.8e-5..5.7e-5",
                "distance": "170 ± 15 m",
                "mass": "25..40 t",
                "emissive_power": "200..350",
                "air_temperature": "-12..19 °C",
                "relative_humidity": "50..85 %",
            }
        ],
    },
    readings=Reading.from_data(DATA.data["readings"]) | CURRENT_READINGS,
)
