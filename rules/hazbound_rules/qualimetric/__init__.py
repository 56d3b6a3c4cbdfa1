"""Zhyltsov's qualimetric trees give the hazard of a plant from weighted scores of likelihood and consequences."""

from hazbound.authoring import Outcome, RuleSet, _
from hazbound_rules.qualimetric.hazard import build
from hazbound_rules.qualimetric.inputs import Plant
from hazbound_rules.qualimetric.source import ZHYLTSOV

RULESET = RuleSet(
    id="qualimetric",
    version="1",
    title=_("Qualimetric hazard trees"),
    sourcing=_(
        "A method from a research paper, not a regulation. The paper prints no numeric example. The scores and "
        "weights are the user's own judgement, so A is an index and not a measured probability."
    ),
    documents=[ZHYLTSOV],
    inputs=Plant,
    build=build,
    outcomes={
        "intolerable": Outcome(_("Intolerable hazard"), _("A + B is 1 or more.")),
        "permissible": Outcome(_("Permissible hazard"), _("A + B is below 1.")),
    },
    example={
        "ruleset": "qualimetric",
        "name": "Refrigerating plant (illustrative scores)",
        "likelihood": [
            {"id": "Equipment", "weight": 0.6, "score": "0.55 ± 0.1", "least_score": 0.2, "cost": 40},
            {
                "id": "People",
                "weight": 0.4,
                "branches": [
                    {"id": "Training", "weight": 0.5, "score": 0.6, "least_score": 0.2, "cost": 5},
                    {"id": "Discipline", "weight": 0.5, "score": "0.3..0.5"},
                ],
            },
        ],
        "consequences": [
            {"id": "Harm to people", "weight": 0.7, "score": "0.5 ± 0.05", "least_score": 0.3, "cost": 25},
            {"id": "Damage to property", "weight": 0.3, "score": 0.4},
        ],
    },
)
