"""The verdict in plain words."""

from collections.abc import Iterator, Mapping
from typing import Any

from hazbound.inputs.defaults import Cautious
from hazbound.results.questions import questions_of
from hazbound.solver.verdict import Verdict
from hazbound.study import Study
from hazbound.text import Text, _

STATUS_LABELS = {"certain": _("certain"), "questionable": _("questionable"), "unresolved": _("unresolved")}


def brief_verdict(study: Study, verdict: Verdict) -> dict[str, Any]:
    outcomes = study.model.ruleset.outcomes
    possible = [name for name in outcomes if name in verdict.possible]
    labels = Text.join([outcomes[name].label for name in possible], " / ")
    headline = Text.join([labels, STATUS_LABELS[verdict.status]], ": ")
    if not outcomes[verdict.nominal].is_finding:
        headline = labels
    return {"status": verdict.status, "nominal": verdict.nominal, "possible": possible, "headline": headline}


def verdict_of(study: Study, readings: list[dict[str, Any]], decisive: Mapping[str, Any] | None) -> dict[str, Any]:
    verdict, questions = study.verdict, questions_of(study)
    earners = study.model.earners.get(verdict.nominal, {})
    values = study.values(earners.values())
    entry = brief_verdict(study, verdict) | {
        "text": _explanation(study),
        "assessed": study.is_assessed,
        "governing": [subject for subject, earns in earners.items() if values[earns] > 0],
        "depends_on_readings": [reading["id"] for reading in readings if reading["changes_verdict"]],
        "depends_on_assumptions": [question["input"] for question in questions],
        "to_state": questions,
    }
    if entry["depends_on_readings"]:
        entry["headline"] = _("{verdict} (depends on a disputed reading)", verdict=entry["headline"])
    if decisive and verdict.status != "unresolved":
        # Teslenko's formula (6): positive where the sign of the criterion can change within Δf.
        entry["s"] = abs(decisive["value"]) * (1 if verdict.status == "questionable" else -1) + 0.0
    return entry


def _explanation(study: Study) -> Text:
    verdict, outcomes = study.verdict, study.model.ruleset.outcomes
    nominal = outcomes[verdict.nominal].label
    if not study.is_assessed:
        return Text.join([outcomes[verdict.nominal].meaning], "")
    if verdict.status == "certain":
        return _certainty(study)
    if verdict.status == "unresolved" and study.doubt.questions:
        message = _("The nominal inputs give “{nominal}”, but that is not proved for what the case leaves unstated.")
        return message.fill(nominal=nominal)
    if verdict.status == "unresolved":
        message = _("The nominal inputs give “{nominal}”. The work budget ran out before the rest could be ruled out.")
        return message.fill(nominal=nominal)

    def others(witnessed: Mapping[str, object]) -> Text:
        return Text.join([outcomes[n].label for n in outcomes if n in witnessed and n != verdict.nominal], " / ")

    stated, unstated = others(study.stated_witnesses), others(study.doubt.witnesses)
    if not stated:
        message = _("The nominal inputs give “{nominal}”, but what the case leaves unstated can give “{others}”.")
        return message.fill(nominal=nominal, others=unstated)
    message = _("The nominal inputs give “{nominal}”, but other values within their accuracy give “{others}”.")
    further = [_("What the case leaves unstated can also give “{others}”.", others=unstated)] if unstated else []
    return Text.join([message.fill(nominal=nominal, others=stated), *further], " ")


def _certainty(study: Study) -> Text:
    if study.factors:
        stated = _("It is proved to hold for every value of the inputs within their stated accuracy.")
    else:
        stated = _("All inputs are given as exact, so no inaccuracy has been taken into account.")
    covers = [_("The proof covers the open values that are listed among the assumptions.")] if study.openings else []
    return Text.join([stated, *covers, *_caution(study)], " ")


def _caution(study: Study) -> list[Text]:
    """An adverse outcome may rest on defaults that were taken at their worst."""
    mildest = [name for name, outcome in study.case.ruleset.outcomes.items() if outcome.is_finding][-1]
    defaults = study.model.usage.defaults.values()
    labels = dict.fromkeys(entry.field.label for entry, basis in defaults if isinstance(basis, Cautious))
    if not labels or study.verdict.nominal == mildest:
        return []
    message = _(
        "These are not stated, and are taken at their worst, so stating them may give a milder outcome: {inputs}."
    )
    return [message.fill(inputs=Text.join(_("“{words}”", words=label) for label in labels))]


def verdict_warnings(study: Study) -> Iterator[str]:
    verdict, outcomes = study.verdict, study.model.ruleset.outcomes
    for name in verdict.possible if verdict.status == "questionable" else ():
        if name not in study.stated_witnesses and name not in study.doubt.witnesses:
            yield _("“{outcome}” has no witness, but could not be ruled out.", outcome=outcomes[name].label)
    for refusal in study.coverage.refusals if study.openings else ():
        for fault in refusal.faults:
            cause = Text.join(filter(None, fault), ": ")
            yield _("Some of what the case leaves open could not be checked. {cause}", cause=cause)
