"""This rule set follows Argirov: it finds the holes in a tank's wall whose release could become a major accident."""

from hazbound.authoring import Outcome, Reading, RuleSet, _
from hazbound_rules.screening.inputs import Screening
from hazbound_rules.screening.share import build
from hazbound_rules.screening.sources import ARGIROV, DATA, HSE

RULESET = RuleSet(
    id="release-screening",
    version="2",
    title=_("Screening of releases from a tank"),
    sourcing=_(
        "A method from a research paper, not a regulation; the threshold and the limits are the user's own. Two "
        "misprints in its outflow are corrected by default."
    ),
    documents=[ARGIROV, HSE.document],
    inputs=Screening,
    build=build,
    outcomes={
        "exceeds": Outcome(
            _("Exceeds the limit"), _("The share or the frequency of major releases is above its limit.")
        ),
        "conforms": Outcome(_("Within the limit"), _("Major releases are no more likely than the limits allow.")),
    },
    readings=Reading.from_data(DATA.data["readings"]),
    example={
        "ruleset": "release-screening",
        "name": "Diesel day tank",
        "tank": {"diameter": "2 m", "height": "4 m", "level": "3..3.8 m"},
        "density": "840 ± 20 kg/m³",
        "hole_records": {"site": [2, 5, 10]},
        "discharge_coefficient": "0.6..0.8",
        "threshold_mass": "500 kg",
        "time": "10 min",
        "frequency": "1e-3 1/year",
        "frequency_limit": "1e-4 1/year",
    },
)
