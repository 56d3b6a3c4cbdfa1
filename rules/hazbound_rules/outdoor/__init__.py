"""These rule sets give the category of an outdoor installation in Ukraine and in Russia.

`category_table` has the rule itself, and `russia` and `ukraine` apply it. `installation_hazards` gathers what the
sources can do at 30 m, which `gases`, `liquefied_gases`, `liquids` and `solids` compute with the formulas of
`hazbound_rules.sp12`.
"""

import tomllib
from pathlib import Path

from hazbound.authoring import Outcome, Reading, RuleSet, _
from hazbound_rules.outdoor import russia, ukraine
from hazbound_rules.outdoor.category_wording import TESLENKO
from hazbound_rules.outdoor.inputs import InstallationInputs, UkrainianInstallationInputs
from hazbound_rules.sp12 import DSTU, SP12

_READINGS = tomllib.loads(Path(__file__).with_name("readings.toml").read_text(encoding="utf-8"))
_MEANINGS = {
    "A": _("Raised explosion and fire hazard: gases, liquids that flash at 28 °C or less, or reactive substances."),
    "B": _("Explosion and fire hazard: combustible dusts and fibres, or liquids that flash above 28 °C."),
    "V": _("Fire hazard: combustible materials whose fire is dangerous at 30 m."),
    "G": _("Moderate fire hazard: hot or molten non-combustibles, or fuel being burnt."),
    "D": _("Low fire hazard: none of the higher categories is earned."),
}
_SEEN_FOR_UKRAINE = [
    SP12.clause("7.3"),  # the limits
    SP12.table("В.1"),  # the flame table
    SP12.equation("А.2"),  # density
    SP12.equation("В.14"),  # overpressure
    SP12.equation("В.15"),  # reduced mass
    *(SP12.equation(f"В.{number}") for number in range(24, 35)),  # pool fires, (В.24) to (В.34)
]
"""These parts were seen, second-hand, in the Ukrainian standard too. All others are cited as Russian."""


def _outcomes(*labels: str) -> dict[str, Outcome]:
    return {name: Outcome(label, meaning) for (name, meaning), label in zip(_MEANINGS.items(), labels, strict=True)}


def _readings(ruleset: str) -> dict[str, Reading]:
    return Reading.from_data({name: entry for name, entry in _READINGS.items() if ruleset in entry["applies"]})


def _example(ruleset: str) -> dict[str, object]:
    receiver = {
        "id": "receiver",
        "kind": "gas",
        "substance": "methane",
        "volume": "0.82 m³ ± 5 %",
        "pressure": "600 ± 30 kPa",
    }
    return {"ruleset": ruleset, "air_temperature": "35 ± 5 °C", "sources": [receiver]}


UKRAINE = RuleSet(
    id="ua-outdoor",
    version="2",
    title=_("Categories of outdoor installations, Ukraine"),
    sourcing=_(
        "The text of DSTU B V.1.1-36:2016 was not available, so none of its clauses are cited. Its table of categories "
        "and its formulas for density, overpressure and pool fires were seen second-hand. The rest (releases, "
        "evaporation, flammable zones, dust, fireballs and probits) is taken from the Russian SP 12.13130.2009, which "
        "descends from the same norms, and is cited as such. All of it awaits a check against an official copy."
    ),
    documents=[DSTU, SP12, TESLENKO],
    inputs=UkrainianInstallationInputs,
    build=ukraine.build,
    outcomes=_outcomes(
        _("Category A (Аз)"), _("Category B (Бз)"), _("Category V (Вз)"), _("Category G (Гз)"), _("Category D (Дз)")
    ),
    example=_example("ua-outdoor"),
    readings=_readings("ua-outdoor"),
    cited_as=dict.fromkeys(_SEEN_FOR_UKRAINE, DSTU),
)
RUSSIA = RuleSet(
    id="ru-outdoor",
    version="2",
    title=_("Categories of outdoor installations, Russia"),
    sourcing=_(
        "The formulas, limits and clause numbers were checked against an unofficial transcription of SP 12.13130.2009 "
        "with amendment 1, and the results against its book of worked examples. They were not checked against an "
        "official copy."
    ),
    documents=[SP12],
    inputs=InstallationInputs,
    build=russia.build,
    outcomes=_outcomes(
        _("Category A (АН)"), _("Category B (БН)"), _("Category V (ВН)"), _("Category G (ГН)"), _("Category D (ДН)")
    ),
    example=_example("ru-outdoor"),
    readings=_readings("ru-outdoor"),
)
