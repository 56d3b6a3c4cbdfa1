"""This module builds the verdict of a result, and explains it in plain words."""

from collections.abc import Container, Sequence

from hazbound.formats.result import BriefVerdictJson, CriterionJson, ReadingJson, VerdictJson
from hazbound.inputs.defaults import Cautious
from hazbound.results.questions import questions_of
from hazbound.solver.verdict import Verdict
from hazbound.study import Study
from hazbound.text import Text, _

STATUS_LABELS = {"certain": _("certain"), "questionable": _("questionable"), "unresolved": _("unresolved")}


def brief_verdict(study: Study, verdict: Verdict) -> BriefVerdictJson:
    """Return the outcomes and the headline of a verdict, which may be one under other readings."""
    outcomes = study.model.ruleset.outcomes
    possible = [name for name in outcomes if name in verdict.possible]
    headline = Text.join([outcomes[name].label for name in possible], " / ")
    if outcomes[verdict.nominal].is_finding:
        headline = Text.join([headline, STATUS_LABELS[verdict.status]], ": ")
    return {"status": verdict.status, "nominal": verdict.nominal, "possible": possible, "headline": headline}


def verdict_of(study: Study, readings: Sequence[ReadingJson], decisive: CriterionJson | None) -> VerdictJson:
    """Return the study's own verdict. `decisive` is the criterion whose sign decides it, if there is one."""
    verdict = study.verdict
    questions = questions_of(study)
    brief = brief_verdict(study, verdict)
    entry: VerdictJson = {
        "status": brief["status"],
        "nominal": brief["nominal"],
        "possible": brief["possible"],
        "headline": brief["headline"],
        "text": _explanation(study),
        "assessed": study.is_assessed,
        "governing": _governing_subjects(study),
        "depends_on_readings": [reading["id"] for reading in readings if reading["changes_verdict"]],
        "depends_on_assumptions": [question["input"] for question in questions],
        "to_state": questions,
    }
    if entry["depends_on_readings"]:
        entry["headline"] = _("{verdict} (depends on a disputed reading)", verdict=entry["headline"])
    if decisive and verdict.status != "unresolved":
        # Teslenko's formula (6): S is positive where the sign of the criterion can change within Δf.
        sign = 1 if verdict.status == "questionable" else -1
        entry["s"] = sign * abs(decisive["value"]) + 0.0  # Adding zero turns -0.0 into 0.0.
    return entry


def _governing_subjects(study: Study) -> list[str]:
    """Return the subjects that earn the nominal outcome at the nominal inputs."""
    conditions = study.model.earned_by.get(study.verdict.nominal, {})
    values = study.values(conditions.values())
    return [subject for subject, condition in conditions.items() if values[condition] > 0]


def _explanation(study: Study) -> Text:
    verdict = study.verdict
    nominal = study.model.ruleset.outcomes[verdict.nominal]
    if not study.is_assessed:
        return Text.join([nominal.meaning], "")
    if verdict.status == "certain":
        return _certain_explanation(study)
    if verdict.status == "questionable":
        return _questionable_explanation(study)
    if study.doubt.questions:
        message = _("The nominal inputs give “{nominal}”, but that is not proved for what the case leaves unstated.")
    else:
        message = _("The nominal inputs give “{nominal}”. The work budget ran out before the rest could be ruled out.")
    return message.fill(nominal=nominal.label)


def _questionable_explanation(study: Study) -> Text:
    nominal = study.model.ruleset.outcomes[study.verdict.nominal].label
    from_stated = _other_outcomes(study, study.stated_witnesses)
    from_unstated = _other_outcomes(study, study.doubt.witnesses)
    if not from_stated:
        message = _("The nominal inputs give “{nominal}”, but what the case leaves unstated can give “{others}”.")
        return message.fill(nominal=nominal, others=from_unstated)
    message = _("The nominal inputs give “{nominal}”, but other values within their accuracy give “{others}”.")
    sentences = [message.fill(nominal=nominal, others=from_stated)]
    if from_unstated:
        sentences.append(_("What the case leaves unstated can also give “{others}”.", others=from_unstated))
    return Text.join(sentences, " ")


def _other_outcomes(study: Study, witnessed: Container[str]) -> Text:
    """Return the labels of the witnessed outcomes, apart from the nominal one."""
    outcomes = study.model.ruleset.outcomes
    names = [name for name in outcomes if name in witnessed and name != study.verdict.nominal]
    return Text.join([outcomes[name].label for name in names], " / ")


def _certain_explanation(study: Study) -> Text:
    if study.factors:
        sentences = [_("It is proved to hold for every value of the inputs within their stated accuracy.")]
    else:
        sentences = [_("All inputs are given as exact, so no inaccuracy has been taken into account.")]
    if study.openings:
        sentences.append(_("The proof covers the open values that are listed among the assumptions."))
    if labels := _cautious_defaults(study):
        message = _(
            "These are not stated, and are taken at their worst, so stating them may give a milder outcome: {inputs}."
        )
        sentences.append(message.fill(inputs=Text.join(_("“{words}”", words=label) for label in labels)))
    return Text.join(sentences, " ")


def _cautious_defaults(study: Study) -> list[str]:
    """Return the labels of the defaults that were taken at their worst, unless the outcome is already the mildest."""
    findings = [name for name, outcome in study.case.ruleset.outcomes.items() if outcome.is_finding]
    if study.verdict.nominal == findings[-1]:
        return []
    defaults = study.model.usage.defaults.values()
    return list(dict.fromkeys(entry.field.label for entry, basis in defaults if isinstance(basis, Cautious)))
