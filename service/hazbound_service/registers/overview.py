"""The terminal, the workbook and the PDF share these words about a checked register."""

from hazbound.formats.result import QuestionJson
from hazbound.inputs.units import unit_text
from hazbound.results.verdict import STATUS_LABELS
from hazbound.text import Text, _
from hazbound_reports.unstated import standing
from hazbound_service.formats.batches import OverviewJson, OverviewRowJson

STATES = STATUS_LABELS | {"not_assessed": _("not assessed"), "refused": _("refused")}
"""Each checked installation is in one of these states."""
BY_URGENCY = ("refused", "not_assessed", "unresolved", "questionable", "certain")
"""The states that most need attention come first."""
MOST_TO_STATE = 3
"""So many sentences stand in an installation's row. The workbook and the JSON have them all."""


def register_facts(overview: OverviewJson) -> list[tuple[str, str]]:
    ruleset = overview["ruleset"]
    return [
        (_("Register"), overview["name"]),
        (_("Rule set"), f"{ruleset['title']} ({ruleset['id']}, {ruleset['version']})"),
        (_("Digest of the file"), overview["digest"]),
    ]


def tally(overview: OverviewJson) -> list[tuple[str, int]]:
    """Count the installations in each state and with each certain outcome. Counts of zero are left out."""
    summary, outcomes = overview["summary"], overview["ruleset"]["outcomes"]
    certain = [
        (Text.join([outcomes[name]["label"], STATES["certain"]], ": "), count)
        for name, count in summary["outcomes"].items()
    ]
    counts = [
        (_("Installations"), summary["installations"]),
        *certain,
        (_("Questionable"), summary["questionable"]),
        (_("Unresolved"), summary["unresolved"]),
        (_("Not assessed"), summary["not_assessed"]),
        (_("Refused, with no verdict"), summary["refused"]),
        (_("Verdicts that depend on a value left unstated"), summary["depend_on_assumptions"]),
        (_("Verdicts that depend on a disputed reading"), summary["depend_on_readings"]),
    ]
    return [(label, count) for label, count in counts if count]


def indicator_titles(overview: OverviewJson) -> dict[str, Text]:
    """Return a column title for every indicator that some installation has."""
    found = {name: entry for row in overview["rows"] for name, entry in row.get("indicators", {}).items()}
    return {name: title_with_unit(entry["label"], entry["unit"]) for name, entry in found.items()}


def title_with_unit(label: str, unit: str) -> Text:
    return Text.join([label, unit_text(unit)] if unit else [label])


def questions_of(row: OverviewRowJson) -> list[QuestionJson]:
    """List what an installation must state. A refused one has errors instead."""
    return row["verdict"].get("to_state", []) if "verdict" in row else []


def first_sentences(questions: list[QuestionJson]) -> list[str]:
    """Give the sentences that fit in a row, and then how many are left out."""
    sentences = [question["text"] for question in questions[:MOST_TO_STATE]]
    if len(questions) > MOST_TO_STATE:
        sentences.append(_("Further values to state: {count}.", count=len(questions) - MOST_TO_STATE))
    return sentences


def state_of(row: OverviewRowJson) -> str:
    return standing(row["verdict"]) if "verdict" in row else "refused"
