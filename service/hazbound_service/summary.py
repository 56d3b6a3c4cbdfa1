"""A result in a few lines of a terminal, verdict first."""

import json
import shutil
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import click

from hazbound.inputs.units import unit_text
from hazbound.notation import format_number
from hazbound.text import Text, _
from hazbound_reports import unstated
from hazbound_reports.markup import to_plain
from hazbound_reports.readings import headline_parts

_COLOURS = {"certain": None, "questionable": "yellow", "unresolved": "magenta", "not_assessed": "magenta"}
_MOST_LINES = 12
_MOST_TO_STATE = 5


def summary(result: Mapping[str, Any], report: Path | None = None) -> str:
    lang, verdict = result["language"], result["verdict"]
    about = [result["name"], f"{result['ruleset']['title']} ({result['ruleset']['id']})"]
    lines = [
        click.style(_headline(result), fg=_COLOURS[unstated.standing(verdict)], bold=True),
        wrapped(verdict["text"]),
    ]
    lines += [wrapped(" · ".join(filter(None, about)))]
    lines += _listed(unstated.TO_STATE, list(map(_question, unstated.to_state(verdict))), lang, _MOST_TO_STATE)
    lines += ["", *_indicator_lines(result["indicators"], lang)] if result["indicators"] else []
    if result["indicators"] and (note := unstated.bounds_note(verdict)):
        lines.append(wrapped(note.say(lang), "  "))
    lists = {
        _("Witnesses"): [_witness(index, result) for index in range(len(result["witnesses"]))],
        _("Advice"): [item["text"] for item in result.get("advice", [])],
        _("Likelihood"): result.get("likelihood", {}).get("summary", []),
        _("Assumed"): [_assumption(entry, lang) for entry in unstated.open_first(result["assumptions"])],
        _("Warnings"): result["warnings"],
    }
    for title, items in lists.items():
        lines += _listed(title, items, lang)
    if report:
        lines += ["", _("Report: {path}", path=str(report)).say(lang)]
    return "\n".join(lines)


def _headline(result: Mapping[str, Any]) -> str:
    """The verdict stays whole on the first line, where scripts look for it. Only its remark may move to the next."""
    whole = str(result["verdict"]["headline"])
    return whole if wrapped(whole) == whole else "\n".join(filter(None, headline_parts(result)))


def _listed(title: Text, items: list[str], lang: str, most: int = _MOST_LINES) -> list[str]:
    if not items:
        return []
    bullets = (wrapped(item, "  - ") for item in _shortened(items, lang, most))
    return ["", click.style(title.say(lang), bold=True), *bullets]


def _question(question: Mapping[str, Any]) -> str:
    """The path follows the sentence, since whoever reads this edits the case as a file."""
    return f"{question['text']} [{question['input']}]"


def _assumption(entry: Mapping[str, Any], lang: str) -> str:
    """An open value says so in its own text, and a settled one needs no remark."""
    if entry.get("basis") in (None, "open", "settled"):
        return str(entry["text"])
    return f"{entry['text']} ({unstated.BASIS_LABELS[entry['basis']].say(lang)})"


def _indicator_lines(indicators: Mapping[str, Any], lang: str) -> Iterator[str]:
    rows = []
    for entry in indicators.values():
        limit, unit = entry["threshold"], unit_text(entry["unit"]).say(lang)
        value = f"{format_number(entry['value'], lang, limit=limit)} {unit}".strip()
        lower = format_number(entry["lower"], lang, rounding="down", limit=limit)
        upper = format_number(entry["upper"], lang, rounding="up", limit=limit)
        exact = entry["upper"] - entry["lower"] <= 1e-8 * abs(entry["value"])
        against = "" if limit is None else _("limit {limit}", limit=float(limit)).say(lang)
        rows.append([entry["label"], value, "" if exact else f"[{lower} … {upper}]", against])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield ("  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True) if width).rstrip())


def _witness(index: int, result: Mapping[str, Any]) -> str:
    witness = result["witnesses"][index]
    lang, origins, values = result["language"], witness.get("origins", {}), []
    for entry in (row[index] for row in unstated.witnessed(result)):
        # An option is shown as it is typed into the case.
        value = to_plain(unstated.open_value_text(entry, lang)) if "unit" in entry else _as_typed(entry["value"])
        values.append(f"{entry['input']} = {value}")
    for path, value in witness["inputs"].items():
        unit = result["inputs"].get(origins.get(path, path), {}).get("unit", "")
        values.append(f"{path} = {format_number(value, lang, digits=17)} {unit_text(unit).say(lang)}".rstrip())
    return f"{result['ruleset']['outcomes'][witness['outcome']]['label']}: {'; '.join(_shortened(values, lang))}"


def _as_typed(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _shortened(items: list[str], lang: str, most: int = _MOST_LINES) -> list[str]:
    if len(items) <= most + 1:
        return items
    return [*items[:most], _("and {count} more: see --json", count=len(items) - most).say(lang)]


def wrapped(text: str, bullet: str = "") -> str:
    width = min(shutil.get_terminal_size((100, 24)).columns, 110)
    return textwrap.fill(text, width, initial_indent=bullet, subsequent_indent=" " * len(bullet))
