"""What the terminal, the workbook and the PDF all say about a checked register."""

from collections.abc import Mapping
from typing import Any

from hazbound.inputs.units import unit_text
from hazbound.results.verdict import STATUS_LABELS
from hazbound.text import Text, _
from hazbound_reports.unstated import standing, to_state

Overview = Mapping[str, Any]

STATES = STATUS_LABELS | {"not_assessed": _("not assessed"), "refused": _("refused")}
"""What can become of an installation."""
BY_URGENCY = ("refused", "not_assessed", "unresolved", "questionable", "certain")
"""The states of an installation, with those first that most need attention."""
MOST_TO_STATE = 3
"""So many sentences stand in an installation's row. The workbook and the JSON have them all."""


def facts(overview: Overview) -> list[tuple[str, str]]:
    ruleset = overview["ruleset"]
    return [
        (_("Register"), overview["name"]),
        (_("Rule set"), f"{ruleset['title']} ({ruleset['id']}, {ruleset['version']})"),
        (_("Digest of the file"), overview["digest"]),
    ]


def tally(overview: Overview) -> list[tuple[str, int]]:
    """How many installations came to each end; those that none came to are left out."""
    summary, outcomes = overview["summary"], overview["ruleset"]["outcomes"]
    counts = [
        (_("Installations"), summary["installations"]),
        *(
            (Text.join([outcomes[name]["label"], STATES["certain"]], ": "), n)
            for name, n in summary["outcomes"].items()
        ),
        (_("Questionable"), summary["questionable"]),
        (_("Unresolved"), summary["unresolved"]),
        (_("Not assessed"), summary["not_assessed"]),
        (_("Refused, with no verdict"), summary["refused"]),
        (_("Verdicts that depend on a value left unstated"), summary["depend_on_assumptions"]),
        (_("Verdicts that depend on a disputed reading"), summary["depend_on_readings"]),
    ]
    return [(label, count) for label, count in counts if count]


def indicator_titles(overview: Overview) -> dict[str, Text]:
    """Of every indicator that some installation has."""
    found = {name: entry for row in overview["rows"] for name, entry in row.get("indicators", {}).items()}
    return {name: with_unit(entry["label"], entry["unit"]) for name, entry in found.items()}


def with_unit(label: str, unit: str) -> Text:
    return Text.join([label, unit_text(unit)] if unit else [label])


def questions_of(row: Mapping[str, Any]) -> list[dict[str, Any]]:
    """List what an installation must state. A refused one has errors instead."""
    return to_state(row.get("verdict", {}))


def first_sentences(questions: list[dict[str, Any]]) -> list[str]:
    """Give the sentences that fit in a row, and then how many are left out."""
    sentences = [question["text"] for question in questions[:MOST_TO_STATE]]
    if len(questions) > MOST_TO_STATE:
        sentences.append(_("Further values to state: {count}.", count=len(questions) - MOST_TO_STATE))
    return sentences


def state_of(row: Mapping[str, Any]) -> str:
    return standing(row["verdict"]) if "verdict" in row else "refused"
