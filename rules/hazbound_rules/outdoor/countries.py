"""Where Ukraine and Russia differ: the part that risk plays, and hard-to-burn materials."""

from collections.abc import Mapping

from hazbound.authoring import (
    ALWAYS,
    NEVER,
    Condition,
    Document,
    Expr,
    Model,
    Record,
    Text,
    _,
    any_of,
    may_hold,
    step,
    total,
)
from hazbound_rules.outdoor import moot
from hazbound_rules.outdoor.categories import conclude
from hazbound_rules.outdoor.risks import EXPLOSION, FIRE, RISK_LIMIT, Members, Risk
from hazbound_rules.outdoor.source import Source
from hazbound_rules.outdoor.survey import Survey, Test
from hazbound_rules.sp12 import DSTU, SP12

TESLENKO = Document(
    _("Teslenko et al. 2019"),
    "A. Teslenko et al. Construction of an algorithm for building regions of questionable decisions for devices "
    "containing gases in a linear multidimensional space of hazardous factors. 2019. "
    "DOI 10.15587/1729-4061.2019.181668",
)
_BLAST = ("overpressure", "lfl_zone")
_LOST_IN_A_SUM = 1e-21
"""A year. Added to a risk near the limit, this moves its sixteenth digit, so no case could witness its effect."""


def ukraine(case: Record, model: Model) -> None:
    survey = Survey(case, model)
    waiver = "risk_waiver" in case and case.value("risk_waiver")
    tests: dict[str, Test] = {}
    for category in "AB":
        members = survey.explosive(category)
        limits = survey.by_limits(members, *_BLAST)
        tests[category] = _waived(_Turn(model, category, tests), limits, survey, members) if waiver else limits
    if waiver:
        model.assume(
            _(
                "On request, no category A or B is given if the explosion risk is at most 10⁻⁶ a year. "
                "This rests on a paper, and is not in the standard’s table."
            ),
            TESLENKO.whole(),
        )
    elif survey.explosion_risk:
        model.warn(_("The explosion risk is for information. It can lift a category only with risk_waiver."))
    if survey.fire_risk:
        model.warn(_("The fire risk is for information: the Ukrainian categories do not depend on it."))

    if survey.hazards and all(source.flag("hard_to_burn") for source in survey.hazards):
        model.assume(_("Hard-to-burn materials alone do not earn category V, whatever their heat flux."), DSTU.whole())
    else:
        tests["V"] = survey.by_limits(dict.fromkeys(survey.hazards, ALWAYS), "heat_flux")
    moot.set_aside_fires(survey, tests)
    if not waiver:
        moot.set_aside_zone(survey)
    conclude(survey, tests)


def russia(case: Record, model: Model) -> None:
    survey = Survey(case, model)
    risk, classes = survey.explosion_risk, {category: survey.explosive(category) for category in "AB"}
    mixed = risk and len(survey.explosions) > 1 and all(classes.values())
    whole = bool(mixed) and model.reading("risk_sum") == "whole"
    tests: dict[str, Test] = {}
    for category, members in classes.items():
        turn, limits = _Turn(model, category, tests), survey.by_limits(members, *_BLAST)
        tests[category] = _risk_first(turn, limits, risk, members, _by_risk(risk, members, category, whole))
    tests["V"] = _fire_test(survey, _Turn(model, "V", tests))

    routes = ((EXPLOSION, risk, "AB"), (FIRE, survey.fire_risk, "V"))
    lacking = [
        accident.frequency
        for accident, known, categories in routes
        if known is None and any(tests[category].holds is not NEVER for category in categories)
    ]
    if lacking:
        message = _(
            "No source has {fields}, so the limits at 30 m stand in for the risk. "
            "With frequencies, the category can be higher or lower."
        )
        model.assume(message.fill(fields=", ".join(lacking)), SP12.clause("7.3"))
    moot.set_aside_fires(survey, tests)
    conclude(survey, tests)


def _fire_test(survey: Survey, turn: "_Turn") -> Test:
    risk, model = survey.fire_risk, survey.model
    burning = survey.burning if risk else dict.fromkeys(survey.hazards, ALWAYS)
    gases = {s for s in burning if s.is_gas and (risk or _radiates(survey, s))}
    gases |= {s for s in _with_blast(survey, set()) if s.is_gas}
    ignored = gases if gases and may_hold(turn.reached) and model.reading("gas_fires") == "ignored" else set()
    burning = {source: counts for source, counts in burning.items() if source not in ignored}
    by_risk = _by_risk(risk, burning, "V")

    parts = {source.id: part for source, part in _with_blast(survey, ignored).items()}
    together = total(parts.values())
    in_doubt = parts and may_hold(turn.reached & ~by_risk.holds & (together > RISK_LIMIT))
    if in_doubt and model.reading("fire_risk_sum") == "with_blast":
        label = _("Risk of fires and blasts together at 30 m")
        value = step("R", together, label=label, unit="1/year", source=SP12.equation("1"))
        exceeds = model.indicator(
            "fire_risk_with_blast", value, parts=parts, label=label, symbol="R", unit="1/year", limit=RISK_LIMIT
        ).exceeded
        by_risk = Test(exceeds, {id: exceeds & (part > 0) for id, part in parts.items()})
    return _risk_first(turn, survey.by_limits(dict.fromkeys(burning, ALWAYS), "heat_flux"), risk, burning, by_risk)


def _with_blast(survey: Survey, ignored: set[Source]) -> dict[Source, Expr]:
    """Each source's known risk of blasts and fires. Empty where their sum is one that is tested already."""
    blasts, fires = (
        {source: term for source, term in risk.terms.items() if source not in ignored} if risk else {}
        for risk in (survey.explosion_risk, survey.fire_risk)
    )
    mixed = len(blasts) > 1 and all(blasts.keys() & survey.explosive(category).keys() for category in "AB")
    if not blasts or not (mixed or any(may_hold(term > _LOST_IN_A_SUM) for term in fires.values())):
        return {}
    return {s: total(terms[s] for terms in (blasts, fires) if s in terms) for s in blasts | fires}


def _radiates(survey: Survey, source: Source) -> bool:
    return "heat_flux" in survey.indicators and source.id in survey.indicators["heat_flux"].parts


class _Turn:
    """A category in the order of testing. Nothing is said of it where a higher one is earned."""

    def __init__(self, model: Model, category: str, higher: Mapping[str, Test]) -> None:
        self._model, self.category = model, category
        self.reached = ~any_of(test.holds for test in higher.values())

    def warn(self, message: Text, when: Condition) -> None:
        label = self._model.ruleset.outcomes[self.category].label
        self._model.warn(message.fill(category=label), self.reached & when)


def _waived(turn: _Turn, limits: Test, survey: Survey, members: Members) -> Test:
    risk = survey.explosion_risk
    lacking = risk.lacking(members) if risk else any_of(members.values())
    stands = lacking | (risk.known_exceeds() if risk else NEVER)
    message = _("The risk waiver cannot lift “{category}”, because {field} is not given for: {sources}.")
    turn.warn(_about(message, members, EXPLOSION.frequency), limits.holds & lacking)
    message = _(
        "The risk waiver, which is not in the standard, lifts “{category}” where the explosion risk is at most "
        "10⁻⁶ a year, although a limit at 30 m is exceeded."
    )
    turn.warn(message, limits.holds & ~stands)
    return Test(limits.holds & stands, limits.earners)


def _by_risk(risk: Risk | None, members: Members, category: str, whole: bool = False) -> Test:
    """By the frequencies that are given. The others can only add to the sum."""
    if risk is None or not members:
        return Test(NEVER, {})
    exceeds = any_of(members.values()) & risk.known_exceeds() if whole else risk.exceeds(members, category)
    return Test(exceeds, {id: exceeds & earns for id, earns in risk.earners(members).items()})


def _risk_first(turn: _Turn, limits: Test, risk: Risk | None, members: Members, by_risk: Test) -> Test:
    """A known risk over its limit earns the category. The limits at 30 m do so only where a frequency is lacking."""
    lacking = risk.lacking(members) if risk else ALWAYS
    if risk and members:
        message = _("“{category}” is tested against the limits at 30 m, because {field} is not given for: {sources}.")
        turn.warn(_about(message, members, risk.accident.frequency), lacking & ~by_risk.holds)
        message = _("The risk decides “{category}”: at most 10⁻⁶ a year does not earn it, even past a limit at 30 m.")
        turn.warn(message, ~lacking & ~by_risk.holds & limits.holds)
    earners = {
        id: by_risk.earners.get(id, NEVER) | (lacking & limits.earners.get(id, NEVER))
        for id in {**limits.earners, **by_risk.earners}
    }
    return Test(by_risk.holds | (lacking & limits.holds), earners)


def _about(message: Text, members: Members, field: str) -> Text:
    return message.fill(sources=", ".join(source.id for source in members if field not in source), field=field)
