"""These rule sets assess the fire risk of an industrial site under EMERCOM of Russia's Orders 533 and 404."""

from hazbound.authoring import Outcome, RuleSet, _
from hazbound_rules.emercom.assessment import build_404, build_533
from hazbound_rules.emercom.inputs.site import SiteInputs
from hazbound_rules.order533.models import CURRENT_READINGS
from hazbound_rules.order533.orders import OLD_ORDER, ORDER, READINGS
from hazbound_rules.sp12 import SP12

__all__ = ["ORDER_404", "ORDER_533"]

_OUTCOMES = {
    "exceeds": Outcome(_("Exceeds the limits"), _("At least one risk is above its limit.")),
    "conforms": Outcome(_("Conforms"), _("No risk is above its limit.")),
    "not_assessed": Outcome(
        _("Not assessed"),
        _("The case lists no workers and no public places, so no risk has been compared with a limit."),
        is_finding=False,
    ),
}
_EXAMPLE: dict[str, object] = {
    "air_temperature": 35,
    "equipment": [
        {
            "id": "vessel",
            "kind": "pressure_vessel",
            "position": [0, 0],
            "substance": "propane",
            "phase": "liquefied_gas",
            "mass": "2 t ± 20 %",
            "relief_pressure": "1.8 MPa",
            "congestion": "IV",
        }
    ],
    "zones": [
        {
            "id": "yard",
            "geometry": {"type": "Polygon", "coordinates": [[[30, -20], [70, -20], [70, 20], [30, 20], [30, -20]]]},
        }
    ],
    "workers": [{"id": "operator", "presence": {"yard": "0.03..0.05"}}],
    "public": [{"id": "village", "geometry": {"type": "Point", "coordinates": [-800, 300]}, "people": 120}],
}

ORDER_533 = RuleSet(
    id="emercom-533",
    version="2",
    title=_("Fire risk of an industrial site, EMERCOM Order 533"),
    sourcing=_(
        "Checked against an unofficial transcription of the Order. That copy lacks the sum of the potential risk and "
        "the formulas of detonation, which follow other programs and await a check against an official copy. The "
        "default coefficient 0.0285 of detonation is in no source that was opened. No "
        "published calculation of a whole site was found to test against. Fires inside buildings and trunk pipelines "
        "are not covered."
    ),
    documents=[ORDER],
    inputs=SiteInputs,
    build=build_533,
    outcomes=_OUTCOMES,
    example={"ruleset": "emercom-533", **_EXAMPLE},
    readings=CURRENT_READINGS | {"spill_temperature": READINGS["spill_temperature"]},
    cited_as={SP12: ORDER},
)
ORDER_404 = RuleSet(
    id="emercom-404",
    version="2",
    title=_("Fire risk of an industrial site, EMERCOM Order 404 (repealed)"),
    sourcing=_(
        "For older reports. The text of the Order was not available, so no clause is cited: the formulas are those of "
        "Order 533, with the differences that other programs show, all unchecked against an official copy. Fires "
        "inside buildings and trunk pipelines are not covered."
    ),
    documents=[OLD_ORDER],
    inputs=SiteInputs,
    build=build_404,
    outcomes=_OUTCOMES,
    example={"ruleset": "emercom-404", **_EXAMPLE},
    readings={
        name: READINGS[name] for name in ("wind_exponent", "flame_speed_mass", "blast_probit", "spill_temperature")
    },
    cited_as={SP12: OLD_ORDER, ORDER: OLD_ORDER},
)
