"""This module writes the verdicts of a register as a workbook."""

from collections.abc import Mapping

from openpyxl.styles import PatternFill

from hazbound.formats.ruleset import OutcomeJson
from hazbound.notation import rounded
from hazbound.text import Text, _
from hazbound_reports.unstated import TO_STATE
from hazbound_service.formats.batches import BriefIndicatorJson, OverviewJson, OverviewRowJson
from hazbound_service.registers.grid import column_letter
from hazbound_service.registers.overview import STATES, indicator_titles, questions_of, register_facts, state_of, tally
from hazbound_service.registers.sheets import Book, WrittenValue

_COLOURS = {"questionable": "FFF0C2", "unresolved": "E9DDF5", "not_assessed": "E9DDF5", "refused": "F8D7D4"}
_FILLS = {state: PatternFill("solid", fgColor=colour) for state, colour in _COLOURS.items()}
_DIGITS = 4


def verdicts_workbook(overview: OverviewJson) -> bytes:
    book = Book(overview["language"])
    _add_verdicts(book, overview)
    if overview["summary"]["refused"]:
        _add_errors(book, overview)
    _add_summary(book, overview)
    if overview["summary"]["depend_on_assumptions"]:
        _add_values_to_state(book, overview)
    return book.to_bytes()


def _add_errors(book: Book, overview: OverviewJson) -> None:
    sheet = book.sheet(_("Errors"), [("id", 18), (_("Row"), 8), (_("Column"), 26), (_("Cause"), 110)])
    for row in overview["rows"]:
        for error in row.get("errors", ()):
            book.add(sheet, [row["id"], error["row"], error["column"], error["cause"]])


def _add_summary(book: Book, overview: OverviewJson) -> None:
    sheet = book.sheet(_("Summary"), [(_("Summary"), 44), ("", 100)])
    rows: list[tuple[str, str | int]] = [
        *tally(overview),
        *register_facts(overview),
        ("Hazbound", overview["hazbound"]),
        *((_("Warning"), warning) for warning in overview["warnings"]),
        (_("How the rules were sourced"), overview["ruleset"]["sourcing"]),
    ]
    for row in rows:
        book.add(sheet, row, wrapped=True)


def _add_values_to_state(book: Book, overview: OverviewJson) -> None:
    """Give each value a row of its own, as a list to work through."""
    sheet = book.sheet(TO_STATE, [("id", 18), (_("Field"), 34), (TO_STATE, 90), (_("Why it is open"), 60)])
    for row in overview["rows"]:
        for question in questions_of(row):
            book.add(sheet, [row["id"], question["input"], question["text"], question["reason"]], wrapped=True)


def _add_verdicts(book: Book, overview: OverviewJson) -> None:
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
        state = state_of(row)
        status = book.cell(sheet, STATES[state])
        if state in _FILLS:
            status.fill = _FILLS[state]
        values: list[WrittenValue] = [row["id"], row["name"], ", ".join(map(str, row["lines"])), status]
        values += _outcome_cells(row, outcomes)
        for name in titles:
            values += _figures(row.get("indicators", {}).get(name))
        values += _message_cells(row)
        book.add(sheet, values)


def _outcome_cells(row: OverviewRowJson, outcomes: Mapping[str, OutcomeJson]) -> list[str | None]:
    """Return the possible outcomes, the nominal one, and whether the verdict depends on a disputed reading."""
    if "verdict" not in row:
        return [None, None, None]
    verdict = row["verdict"]
    return [
        " / ".join(outcomes[name]["label"] for name in verdict["possible"]),
        outcomes[verdict["nominal"]]["label"],
        _("yes") if verdict["depends_on_readings"] else _("no"),
    ]


def _message_cells(row: OverviewRowJson) -> list[str | None]:
    errors = [error["text"] for error in row.get("errors", ())]
    questions = [question["text"] for question in questions_of(row)]
    return [" | ".join(texts) or None for texts in (errors, row["warnings"], row.get("assumptions", []), questions)]


def _figures(indicator: BriefIndicatorJson | None) -> list[float | None]:
    """Return the value and its bounds. Bounds are rounded outward, and no number is rounded across the limit."""
    if indicator is None:
        return [None, None, None]
    limit = indicator["threshold"]
    return [
        rounded(indicator["value"], _DIGITS, limit=limit),
        rounded(indicator["lower"], _DIGITS, "down", limit),
        rounded(indicator["upper"], _DIGITS, "up", limit),
    ]
