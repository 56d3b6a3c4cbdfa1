"""The templates call these functions to draw a result. They compute no verdict and no bound."""

import base64
import json
import re
from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from markupsafe import Markup

from hazbound.formats.blocks import CellJson, TableJson
from hazbound.formats.inputs import InputJson
from hazbound.formats.result import CriterionJson, IndicatorJson, QuestionJson, ResultJson, VerdictJson
from hazbound.text import Text
from hazbound_reports import markup, scales, unstated
from hazbound_reports.witnesses import item_id, path_in_case, subject_in_witness

_EXPONENT = re.compile("(?<=10)⁻?[⁰¹²³⁴-⁹]+")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "−0123456789")


class Gauge(NamedTuple):
    """A gauge gives places along a bar, in per cent of its width. Its scale is the same as in the PDF."""

    lower: float
    value: float
    upper: float
    limit: float
    scale: scales.Scale
    side: scales.Side
    words: Text


def gauge(indicator: IndicatorJson, criterion: CriterionJson | None) -> Gauge | None:
    """Return the gauge of an indicator, or None if the indicator has no limit."""
    side = scales.side_of(indicator, criterion)
    if side is None or indicator["threshold"] is None:
        return None
    scale = scales.scale_of(indicator)
    numbers = (indicator["lower"], indicator["value"], indicator["upper"], indicator["threshold"])
    lower, value, upper, limit = (round(100 * min(max(scale.position(number), 0), 1), 2) for number in numbers)
    return Gauge(lower, value, upper, limit, scale, side, scales.side_text(indicator, side))


def scripts(text: str) -> Markup:
    """Return escaped HTML with scripts. Powers of ten become `<sup>` too, since ⁶ and ⁸ are too small to tell apart.

    >>> scripts("R_{<b>} = 1·10⁻⁶")
    Markup('R<sub>&lt;b&gt;</sub> = 1·10<sup>−6</sup>')
    """
    return Markup(_EXPONENT.sub(lambda raised: f"<sup>{raised[0].translate(_LOWERED)}</sup>", markup.to_html(text)))


def numeric_columns(table: TableJson) -> list[bool]:
    def is_numeric(cell: CellJson) -> bool:
        return not isinstance(cell, str) or not any(map(str.isalpha, cell))

    return [all(is_numeric(row[index]) for row in table["rows"]) for index in range(len(table["columns"]))]


def data_url(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def geojson_download(result: ResultJson, section: str) -> str | None:
    """Return a data URL of the section's GeoJSON, if the section has any."""
    data = result.get("details", {}).get(section)
    if not (isinstance(data, Mapping) and data.get("geojson")):
        return None
    return data_url(json.dumps(data["geojson"], ensure_ascii=False).encode(), "application/geo+json")


def witness_input(result: ResultJson, path: str) -> InputJson | None:
    """Return the input that a path in the witnesses names, with the subject that it has there."""
    witness = result["witnesses"][0]
    if "origins" not in witness:
        return _guessed_witness_input(result, path)
    entry = result["inputs"].get(path_in_case(witness, path))
    if entry is None:
        return None
    return _with_subject(entry, subject_in_witness(entry["subject"], witness, path))


def _with_subject(entry: InputJson, subject: str | None) -> InputJson:
    renamed = entry.copy()
    renamed["subject"] = subject
    return renamed


def _guessed_witness_input(result: ResultJson, path: str) -> InputJson | None:
    """Guess the input for a stored result that has no `origins`: take the first item with a field of that name."""
    inputs = result["inputs"]
    list_name, _dot, rest = path.partition(".")
    index, _dot, field = rest.partition(".")
    if not index.isdigit() or not any("slices" in entry for entry in inputs.values()):
        return inputs.get(path)
    same_field = re.compile(rf"{re.escape(list_name)}\.\d+\.{re.escape(field)}")
    for given, entry in inputs.items():
        if same_field.fullmatch(given):
            return _with_subject(entry, item_id(result["witnesses"][0], path) or str(int(index) + 1))
    return None


def questions(verdict: VerdictJson) -> list[QuestionJson]:
    """List what the user must state, ready for `scripts`."""
    return list(map(unstated.as_markup, unstated.to_state(verdict)))


def question_about(path: str, verdict: VerdictJson | None) -> tuple[str, str]:
    """Pair a field's path with the verdict's sentence about that field, which is empty if it has none."""
    asked = questions(verdict) if verdict else []
    return path, next((question["text"] for question in asked if question["input"] == path), "")


def moment(stamp: str | None, lang: str) -> str:
    """Format a time in UTC in the way that the language writes dates.

    >>> moment("2026-03-01T09:05:59.123+00:00", "uk"), moment("2026-03-01T09:05:59Z", "en")
    ('01.03.2026 09:05 UTC', '2026-03-01 09:05 UTC')
    """
    if not stamp:
        return ""
    return datetime.fromisoformat(stamp).strftime("%Y-%m-%d %H:%M UTC" if lang == "en" else "%d.%m.%Y %H:%M UTC")
