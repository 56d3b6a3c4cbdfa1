"""The verdicts of a register as a workbook."""

from collections.abc import Mapping
from typing import Any

from openpyxl.styles import PatternFill

from hazbound.notation import rounded
from hazbound.text import Text, _
from hazbound_reports.unstated import TO_STATE
from hazbound_service.registers.grid import column_letter
from hazbound_service.registers.overview import STATES, Overview, facts, indicator_titles, questions_of, state_of, tally
from hazbound_service.registers.sheets import Book

_COLOURS = {"questionable": "FFF0C2", "unresolved": "E9DDF5", "not_assessed": "E9DDF5", "refused": "F8D7D4"}
_FILLS = {state: PatternFill("solid", fgColor=colour) for state, colour in _COLOURS.items()}
_DIGITS = 4


def verdicts_workbook(overview: Overview) -> bytes:
    book = Book(overview["language"])
    _verdicts(book, overview)
    if overview["summary"]["refused"]:
        sheet = book.sheet(_("Errors"), [("id", 18), (_("Row"), 8), (_("Column"), 26), (_("Cause"), 110)])
        for row in overview["rows"]:
            for error in row.get("errors", ()):
                book.add(sheet, [row["id"], error["row"], error["column"], error["cause"]])
    sheet = book.sheet(_("Summary"), [(_("Summary"), 44), ("", 100)])
    about = [*tally(overview), *facts(overview), ("Hazbound", overview["hazbound"])]
    about += [(_("Warning"), warning) for warning in overview["warnings"]]
    for label, value in [*about, (_("How the rules were sourced"), overview["ruleset"]["sourcing"])]:
        book.add(sheet, [label, value], wrapped=True)
    if overview["summary"]["depend_on_assumptions"]:
        _to_state(book, overview)
    return book.to_bytes()


def _to_state(book: Book, overview: Overview) -> None:
    """Give each value a row of its own, as a list to work through."""
    sheet = book.sheet(TO_STATE, [("id", 18), (_("Field"), 34), (TO_STATE, 90), (_("Why it is open"), 60)])
    for row in overview["rows"]:
        for question in questions_of(row):
            book.add(sheet, [row["id"], question["input"], question["text"], question["reason"]], wrapped=True)


def _verdicts(book: Book, overview: Overview) -> None:
    titles, outcomes = indicator_titles(overview), overview["ruleset"]["outcomes"]
    columns = [("id", 18), (_("Name"), 24), (_("Rows"), 9), (_("Status"), 14), (_("Verdict"), 28)]
    columns += [(_("At the nominal inputs"), 16), (_("Depends on a disputed reading"), 16)]
    for title in titles.values():
        columns += [(title, 16), *((Text.join([title, end], ": "), 16) for end in (_("at least"), _("at most")))]
    # A new column goes last, since other programs may read the released ones by position.
    columns += [(_("Errors"), 50), (_("Warnings"), 50), (_("Assumed"), 50), (TO_STATE, 90)]
    sheet = book.sheet(_("Verdicts"), columns)
    sheet.auto_filter.ref = f"A1:{column_letter(len(columns) - 1)}{len(overview['rows']) + 1}"
    for row in overview["rows"]:
        state, verdict = state_of(row), row.get("verdict")
        status = book.cell(sheet, STATES[state])
        if state in _FILLS:
            status.fill = _FILLS[state]
        values = [row["id"], row["name"], ", ".join(map(str, row["lines"])), status, None, None, None]
        if verdict:
            possible = " / ".join(outcomes[name]["label"] for name in verdict["possible"])
            values[4:] = (
                possible,
                outcomes[verdict["nominal"]]["label"],
                _("yes") if verdict["depends_on_readings"] else _("no"),
            )
        for name in titles:
            values += _figures(row.get("indicators", {}).get(name))
        errors = [error["text"] for error in row.get("errors", ())]
        asked = [question["text"] for question in questions_of(row)]
        messages = errors, row["warnings"], row.get("assumptions", ()), asked
        values += [" | ".join(texts) or None for texts in messages]
        book.add(sheet, values)


def _figures(indicator: Mapping[str, Any] | None) -> list[float | None]:
    """Bounds are rounded outward, and nothing across its limit."""
    if indicator is None:
        return [None, None, None]
    limit = indicator["threshold"]
    return [
        rounded(indicator["value"], _DIGITS, limit=limit),
        rounded(indicator["lower"], _DIGITS, "down", limit),
        rounded(indicator["upper"], _DIGITS, "up", limit),
    ]
