"""Page one: the verdict in plain words, and each indicator against its limit."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from hazbound.text import _
from hazbound_reports import unstated
from hazbound_reports.chapters import ResultDict
from hazbound_reports.numbers import NOTHING, limit_parts, local_unit, span_parts
from hazbound_reports.pdf import range_bar
from hazbound_reports.pdf.blocks import unbroken
from hazbound_reports.pdf.grid import Column, Grid, Look, Row
from hazbound_reports.pdf.sheet import Sheet
from hazbound_reports.pdf.text import BODY, CELL, NOTE, TITLE, Passage, literal, marked, stacked
from hazbound_reports.readings import headline_parts
from hazbound_reports.scales import Side, side_of, side_text

LOOSE = "\N{NO-BREAK SPACE}†"

_FIT_PAGE_ONE = 8
_MOST_GOVERNING = 12
_MOST_TO_STATE = 3
_URGENCY: dict[Side | None, int] = {"adverse": 0, "either": 1, "safe": 2, None: 3}


def add_verdict(sheet: Sheet, result: ResultDict) -> None:
    gap = literal(" ", BODY._replace(size=2.5))
    parts = [part for passage in _verdict_parts(sheet, result) for part in (passage, gap)][:-1]
    frame = 0.9 if unstated.standing(result["verdict"]) == "certain" else 2.2
    look = Look(across=10, down=8, frame=frame)
    sheet.story.append(Grid([Column(sheet.width)], [Row([stacked(*parts)])], look=look, space=(2, 4)))
    # Page one is often read alone, and a proof is worth no more than the text of the rules that it rests on.
    sheet.add(sheet.words(_("Basis of the verdict."), NOTE.strong) + marked(" " + result["ruleset"]["sourcing"], NOTE))


def _verdict_parts(sheet: Sheet, result: ResultDict) -> Iterator[Passage]:
    verdict, outcomes = result["verdict"], result["ruleset"]["outcomes"]
    headline, remark = headline_parts(result)
    yield stacked(
        sheet.words(_("Verdict"), NOTE._replace(size=8)),
        marked(headline, TITLE._replace(size=13)),
        marked(remark, TITLE._replace(size=10)),
    )
    yield marked(verdict["text"], BODY)
    if caution := unstated.caution(verdict):
        yield sheet.words(caution, BODY.strong)
    yield from _to_state(sheet, result)
    if disputed := [reading["title"] for reading in result["readings"] if reading["changes_verdict"]]:
        if remark:
            yield sheet.words(_("In dispute: {titles}.", titles="; ".join(disputed)), BODY)
        else:
            message = _("This verdict depends on a disputed reading of the rules: {titles}.")
            yield sheet.words(message.fill(titles="; ".join(disputed)), BODY.strong)
    meanings = [
        outcomes[name] for name in verdict["possible"] if outcomes[name]["meaning"] not in ("", verdict["text"])
    ]
    if meanings:
        yield stacked(*(marked(f"{o['label']}: ", CELL.strong) + marked(o["meaning"]) for o in meanings))
    if governing := [result["indicators"].get(name, {}).get("label", name) for name in verdict["governing"]]:
        names = ", ".join(governing[:_MOST_GOVERNING]) + (", …" if len(governing) > _MOST_GOVERNING else "")
        yield literal(sheet.say(_("At the nominal inputs the verdict is governed by: {names}.", names=names)))
    if result["warnings"]:
        yield sheet.words(_("Read it with the warnings below ({count}).", count=len(result["warnings"])))


def _to_state(sheet: Sheet, result: ResultDict) -> Iterator[Passage]:
    """Give the first few sentences only, so that the indicators stay on page one."""
    questions = unstated.to_state(result["verdict"])
    for question in questions[:_MOST_TO_STATE]:
        yield literal("►\N{NO-BREAK SPACE}", BODY) + marked(unstated.as_markup(question)["text"], BODY)
    if len(questions) > _MOST_TO_STATE:
        message = _("Further values to state: {count}. The section “{title}” lists them all.")
        yield sheet.words(message.fill(count=len(questions) - _MOST_TO_STATE, title=unstated.TO_STATE), BODY)


def add_to_state(sheet: Sheet, result: ResultDict) -> None:
    """List all that the case must state, with the reason why each is open, if page one could not hold it."""
    questions = list(map(unstated.as_markup, unstated.to_state(result["verdict"])))
    if len(questions) <= _MOST_TO_STATE:
        return
    sheet.heading(unstated.TO_STATE)
    rows = [Row([marked(question["text"]), literal(question["reason"] or NOTHING, NOTE)]) for question in questions]
    sheet.table([unstated.TO_STATE, _("Why it is open")], rows)


def add_indicators(sheet: Sheet, result: ResultDict) -> None:
    indicators = result["indicators"]
    if not indicators:
        return
    sides = {name: side_of(entry, result["criteria"].get(name)) for name, entry in indicators.items()}
    # Those that decide the verdict must not be pushed off page one by the rest.
    names = sorted(indicators, key=lambda name: _URGENCY[sides[name]] if len(indicators) > _FIT_PAGE_ONE else 0)
    rows = [_indicator_row(sheet, indicators[name], sides[name]) for name in names]
    drawn = any(sides.values())
    sheet.heading(_("Indicators"), numbered=False)
    header = [_("Indicator"), _("Nominal,\nproved bounds"), _("Limit"), _("Range against the limit")]
    sheet.table(header[: 4 if drawn else 3], rows, last_width=range_bar.WIDTH if drawn else 0)
    key = _(
        "The black bar spans the bounds, and the diamond is the nominal value. The upright line is the limit, "
        "hatched on its adverse side. An arrow shows a range that runs off the scale."
    )
    covered = sheet.words(unstated.bounds_note(result["verdict"]), NOTE)
    sheet.add(stacked(sheet.words(key, NOTE) if drawn else (), covered, loose_note(sheet, indicators)))


def _indicator_row(sheet: Sheet, entry: Mapping[str, Any], side: Side | None) -> Row:
    lang = sheet.lang
    unit = local_unit(entry["unit"], lang)
    about = marked(entry["label"]) + marked(f",\N{NO-BREAK SPACE}{entry['symbol']}" if entry["symbol"] else "")
    notes = [entry["source"]]
    if len(entry.get("parts", ())) > 1:
        notes.insert(0, sheet.say(_("governed by {name}", name=entry["governing"])))
    value, bounds = span_parts(entry, lang)
    limit, limit_bounds = limit_parts(entry, lang) if side else (NOTHING, "")
    cells = [
        stacked(about, *(literal(note or "", NOTE) for note in notes)),
        stacked(
            marked(unbroken(f"{value} {unit}".strip()), CELL.strong),
            literal(unbroken(bounds) + ("" if entry["tight"] else LOOSE)),
        ),
        stacked(
            marked(unbroken(f"{limit} {unit}".strip() if side else limit)),
            literal(unbroken(limit_bounds)),
            sheet.words(side and side_text(entry, side), NOTE if side == "safe" else NOTE.strong._replace(grey=0)),
        ),
    ]
    if side is None:
        return Row(cells)
    return Row(cells, least_height=range_bar.HEIGHT, paint=partial(range_bar.paint_range, entry, lang))


def loose_note(sheet: Sheet, spans: Mapping[str, Any]) -> Passage:
    if all(entry["tight"] for entry in spans.values()):
        return ()
    return literal(f"{LOOSE.strip()} ", NOTE) + sheet.words(
        _("These bounds hold, but may be wider than the true range."), NOTE
    )


def add_remarks(sheet: Sheet, result: ResultDict) -> None:
    lists = {
        _("Advice"): [item["text"] for item in result.get("advice") or []],
        _("Warnings"): result["warnings"],
        _("Likelihood"): (result.get("likelihood") or {}).get("summary", []),
    }
    for title, items in lists.items():
        if items:
            sheet.heading(title, numbered=False)
            sheet.bullets([marked(item, BODY._replace(size=8.5)) for item in items])
