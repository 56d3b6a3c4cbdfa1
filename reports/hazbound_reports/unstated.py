"""Every output takes from here what it says about the values that a case leaves unstated.

A result that an earlier release stored has none of the keys for them, and is read here as leaving nothing open.
"""

from typing import TypeVar

from hazbound.formats.inputs import AssumptionJson, BasisKind, ExtentJson
from hazbound.formats.result import BriefVerdictJson, QuestionJson, ResultJson, VerdictJson, WitnessOpenValueJson
from hazbound.text import Text, _
from hazbound_reports.markup import escape_names
from hazbound_reports.numbers import in_full, input_text, range_text, with_unit

Labelled = TypeVar("Labelled", QuestionJson, WitnessOpenValueJson)

TO_STATE = _("What to state")
OPEN_VALUES = _("Open values")
BASIS_LABELS: dict[BasisKind, Text] = {
    "open": _("open value"),
    "undeclared": _("not justified"),
    "cautious": _("cautious"),
    "prescribed": _("prescribed"),
    "settled": _("settled"),
}
"""The kinds of default are in the order in which a reader should see them."""

_FEW_OPEN_VALUES = 6
_BASIS_MEANINGS = {
    "open": _("neither the case nor the rules fix it, so the verdict must hold for all that it can be"),
    "undeclared": _("the rule set gives no reason for it, and the verdict holds only for this value"),
    "cautious": _("no other value is more adverse"),
    "prescribed": _("the regulation gives it"),
    "settled": _("a reference figure or a part of the question asked, taken as exact"),
}


def to_state(verdict: VerdictJson) -> list[QuestionJson]:
    """List what the user must state, each with its `input`, `label`, `text` and `reason`."""
    return list(verdict.get("to_state", ()))


def as_markup(entry: Labelled) -> Labelled:
    """Copy a question or an open value so that the user's names in it are never read as subscripts."""
    *subjects, _field_label = entry["label"].split(" · ")
    escaped = escape_names(entry, subjects).copy()
    escaped["input"] = entry["input"]
    return escaped


def standing(verdict: BriefVerdictJson) -> str:
    """Give the status, or `not_assessed` where nothing was judged, since that must never be shown as certain."""
    return verdict["status"] if verdict.get("assessed", True) else "not_assessed"


def caution(verdict: VerdictJson) -> Text | None:
    """Say why a verdict that is not certain cannot be relied on."""
    if verdict["status"] == "unresolved":
        return _("No outcome is proved. Do not rely on the nominal outcome.")
    if verdict["status"] != "questionable":
        return None
    if to_state(verdict):
        return _("The case does not state enough to decide. Do not rely on the nominal outcome.")
    return _("The data are not accurate enough to decide. Do not rely on the nominal outcome.")


def bounds_note(verdict: VerdictJson) -> Text | None:
    """Say that the indicators' bounds are wider than the stated accuracy alone would make them, if they are."""
    if not to_state(verdict):
        return None
    return _("These bounds also cover the open values. The calculation takes each of those at its nominal value.")


def open_assumptions(result: ResultJson) -> dict[str, ExtentJson]:
    """Give the range or the options of each open value, by its dotted path."""
    return {entry["input"]: entry["open"] for entry in result["assumptions"] if "open" in entry and entry["input"]}


def range_in_words(extent: ExtentJson, lang: str) -> str:
    r"""Give an open value's range, rounded outward. It is empty for options, which the assumption's text names.

    >>> range_in_words({"lower": 0.5, "upper": None}, "uk"), range_in_words({"options": ["oil"]}, "en")
    ('0,5\xa0… ∞', '')
    """
    if "options" in extent:
        return ""
    lower = "−∞" if extent["lower"] is None else input_text(extent["lower"], lang, "down")
    upper = "∞" if extent["upper"] is None else input_text(extent["upper"], lang, "up")
    return range_text(lower, upper)


def open_first(assumptions: list[AssumptionJson]) -> list[AssumptionJson]:
    """Put the open values first, so that a long list does not hide them."""
    return sorted(assumptions, key=lambda entry: "open" not in entry)


def basis_key(result: ResultJson) -> list[tuple[Text, Text]]:
    """Explain each kind of default that the result has, as its label and its meaning."""
    used = {entry.get("basis") for entry in result["assumptions"]}
    return [(label, _BASIS_MEANINGS[basis]) for basis, label in BASIS_LABELS.items() if basis in used]


def nominal_values_note(result: ResultJson) -> Text | None:
    """Say that the bounds leave out the open values, as they do when none of those changes the verdict."""
    if to_state(result["verdict"]) or not open_assumptions(result):
        return None
    return _("The indicators and their bounds are computed with each open value at its nominal one.")


def choice_note(result: ResultJson) -> Text | None:
    """Say that inputs such as a grade's properties are exact only for the nominal option of an open choice."""
    if not any("options" in extent for extent in open_assumptions(result).values()):
        return None
    return _("Values that follow from an open choice are shown for its nominal option. Other options have their own.")


def witnessed(result: ResultJson) -> list[tuple[WitnessOpenValueJson, ...]]:
    """List the open values that the witnesses state, each with its entry in every witness.

    Of many, only those that differ between the witnesses are kept. The rest are at their nominal values.
    """
    rows = list(zip(*(witness.get("open_values", ()) for witness in result["witnesses"]), strict=True))
    if len(rows) <= _FEW_OPEN_VALUES:
        return rows
    return [row for row in rows if any(entry["value"] != row[0]["value"] for entry in row)]


def witness_open_values(result: ResultJson) -> list[tuple[str, list[str]]]:
    """Give `witnessed` as the rows of a table, in markup: a label, and the value in every witness."""
    return [
        (as_markup(row[0])["label"], [open_value_text(entry, result["language"]) for entry in row])
        for row in witnessed(result)
    ]


def open_value_text(entry: WitnessOpenValueJson, lang: str) -> str:
    """Give a witness's open value in words. A number keeps all its digits, so that the witness can be repeated."""
    if "unit" in entry and isinstance(entry["value"], int | float):
        return with_unit(in_full(entry["value"], lang), entry["unit"], lang)
    return entry["text"]
