"""This module shows a result in a few lines of a terminal, with the verdict first."""

import json
from collections.abc import Mapping
from pathlib import Path

import click

from hazbound.formats.inputs import AssumptionJson
from hazbound.formats.result import IndicatorJson, QuestionJson, ResultJson
from hazbound.inputs.units import unit_text
from hazbound.notation import format_number
from hazbound.text import Text, _
from hazbound_reports import unstated
from hazbound_reports.markup import to_plain
from hazbound_reports.readings import headline_parts
from hazbound_service.terminal import STATE_COLOURS, aligned, wrapped

_MOST_LINES = 12
_MOST_TO_STATE = 5
_EXACT_WIDTH = 1e-8
"""Bounds are not shown if they are closer together than this part of the value."""
_ALL_DIGITS = 17


def summary(result: ResultJson, report: Path | None = None) -> str:
    """Return the text that `hazbound check` prints. `report` is the PDF that was written, if any."""
    lang, verdict = result["language"], result["verdict"]
    about = [result["name"], f"{result['ruleset']['title']} ({result['ruleset']['id']})"]
    lines = [
        click.style(_headline(result), fg=STATE_COLOURS.get(unstated.standing(verdict)), bold=True),
        wrapped(verdict["text"]),
        wrapped(" · ".join(filter(None, about))),
    ]
    questions = [_question(question) for question in unstated.to_state(verdict)]
    lines += _listed(unstated.TO_STATE, questions, lang, _MOST_TO_STATE)
    if result["indicators"]:
        lines += ["", *_indicator_lines(result["indicators"], lang)]
        if note := unstated.bounds_note(verdict):
            lines.append(wrapped(note.say(lang), "  "))
    lists = {
        _("Witnesses"): [_witness(index, result) for index in range(len(result["witnesses"]))],
        _("Advice"): [item["text"] for item in result.get("advice", [])],
        _("Likelihood"): result["likelihood"]["summary"] if "likelihood" in result else [],
        _("Assumed"): [_assumption(entry, lang) for entry in unstated.open_first(result["assumptions"])],
        _("Warnings"): result["warnings"],
    }
    for title, items in lists.items():
        lines += _listed(title, items, lang)
    if report:
        lines += ["", _("Report: {path}", path=str(report)).say(lang)]
    return "\n".join(lines)


def _headline(result: ResultJson) -> str:
    """Keep the verdict whole on the first line, where scripts look for it. Only its remark may move to the next."""
    whole = result["verdict"]["headline"]
    return whole if wrapped(whole) == whole else "\n".join(filter(None, headline_parts(result)))


def _listed(title: Text, items: list[str], lang: str, most: int = _MOST_LINES) -> list[str]:
    if not items:
        return []
    bullets = (wrapped(item, "  - ") for item in _shortened(items, lang, most))
    return ["", click.style(title.say(lang), bold=True), *bullets]


def _question(question: QuestionJson) -> str:
    """Put the path after the sentence, because whoever reads this edits the case as a file."""
    return f"{question['text']} [{question['input']}]"


def _assumption(entry: AssumptionJson, lang: str) -> str:
    """Add the basis to the text. An open value says so in its own text, and a settled one needs no remark."""
    basis = entry.get("basis")
    if basis is None or basis in ("open", "settled"):
        return entry["text"]
    return f"{entry['text']} ({unstated.BASIS_LABELS[basis].say(lang)})"


def _indicator_lines(indicators: Mapping[str, IndicatorJson], lang: str) -> list[str]:
    rows = [_indicator_cells(indicator, lang) for indicator in indicators.values()]
    filled_columns = [column for column in zip(*rows, strict=True) if any(column)]
    return [f"  {line}" for line in aligned(list(zip(*filled_columns, strict=True)))]


def _indicator_cells(indicator: IndicatorJson, lang: str) -> list[str]:
    limit = indicator["threshold"]
    value = format_number(indicator["value"], lang, limit=limit)
    lower = format_number(indicator["lower"], lang, rounding="down", limit=limit)
    upper = format_number(indicator["upper"], lang, rounding="up", limit=limit)
    is_exact = indicator["upper"] - indicator["lower"] <= _EXACT_WIDTH * abs(indicator["value"])
    return [
        indicator["label"],
        f"{value} {unit_text(indicator['unit']).say(lang)}".strip(),
        "" if is_exact else f"[{lower} … {upper}]",
        "" if limit is None else _("limit {limit}", limit=float(limit)).say(lang),
    ]


def _witness(index: int, result: ResultJson) -> str:
    lang, witness = result["language"], result["witnesses"][index]
    values = []
    for in_every_witness in unstated.witnessed(result):
        entry = in_every_witness[index]
        if "unit" in entry:
            shown = to_plain(unstated.open_value_text(entry, lang))
        else:
            # An option is shown as it is typed into the case.
            shown = json.dumps(entry["value"], ensure_ascii=False)
        values.append(f"{entry['input']} = {shown}")
    origins = witness.get("origins", {})
    for path, value in witness["inputs"].items():
        stated = result["inputs"].get(origins.get(path, path))
        unit = unit_text(stated["unit"] if stated and "unit" in stated else "").say(lang)
        values.append(f"{path} = {format_number(value, lang, digits=_ALL_DIGITS)} {unit}".rstrip())
    return f"{result['ruleset']['outcomes'][witness['outcome']]['label']}: {'; '.join(_shortened(values, lang))}"


def _shortened(items: list[str], lang: str, most: int = _MOST_LINES) -> list[str]:
    if len(items) <= most + 1:
        return items
    return [*items[:most], _("and {count} more: see --json", count=len(items) - most).say(lang)]
