"""Page one gives the verdict in plain words, and draws each indicator against its limit."""

from collections.abc import Iterator, Mapping
from functools import partial

from hazbound.formats.result import BoundedJson, IndicatorJson, ResultJson
from hazbound.text import _
from hazbound_reports import unstated
from hazbound_reports.numbers import NOTHING, limit_parts, local_unit, span_parts
from hazbound_reports.pdf import range_bar
from hazbound_reports.pdf.blocks import unbroken
from hazbound_reports.pdf.builder import PdfBuilder
from hazbound_reports.pdf.grid import GridColumn, GridRow, GridStyle, TextGrid
from hazbound_reports.pdf.text import BODY, CELL, NOTE, TITLE, Passage, literal, stacked, with_scripts
from hazbound_reports.readings import headline_parts
from hazbound_reports.scales import Side, side_of, side_text

LOOSE_MARK = "\N{NO-BREAK SPACE}†"

_INDICATORS_ON_PAGE_ONE = 8
_MOST_GOVERNING = 12
_MOST_TO_STATE = 3
_URGENCY: dict[Side | None, int] = {"adverse": 0, "either": 1, "safe": 2, None: 3}


def add_verdict(pdf: PdfBuilder, result: ResultJson) -> None:
    gap = literal(" ", BODY._replace(size=2.5))
    parts = [part for passage in _verdict_parts(pdf, result) for part in (passage, gap)][:-1]
    frame = 0.9 if unstated.standing(result["verdict"]) == "certain" else 2.2
    look = GridStyle(padding_x=10, padding_y=8, frame=frame)
    pdf.story.append(TextGrid([GridColumn(pdf.width)], [GridRow([stacked(*parts)])], style=look, space=(2, 4)))
    # Page one is often read alone, and a proof is worth no more than the text of the rules that it rests on.
    pdf.add(
        pdf.words(_("Basis of the verdict."), NOTE.strong) + with_scripts(" " + result["ruleset"]["sourcing"], NOTE)
    )


def _verdict_parts(pdf: PdfBuilder, result: ResultJson) -> Iterator[Passage]:
    verdict, outcomes = result["verdict"], result["ruleset"]["outcomes"]
    headline, remark = headline_parts(result)
    yield stacked(
        pdf.words(_("Verdict"), NOTE._replace(size=8)),
        with_scripts(headline, TITLE._replace(size=13)),
        with_scripts(remark, TITLE._replace(size=10)),
    )
    yield with_scripts(verdict["text"], BODY)
    if caution := unstated.caution(verdict):
        yield pdf.words(caution, BODY.strong)
    yield from _to_state(pdf, result)
    if disputed := [reading["title"] for reading in result["readings"] if reading["changes_verdict"]]:
        if remark:
            yield pdf.words(_("In dispute: {titles}.", titles="; ".join(disputed)), BODY)
        else:
            message = _("This verdict depends on a disputed reading of the rules: {titles}.")
            yield pdf.words(message.fill(titles="; ".join(disputed)), BODY.strong)
    meanings = [
        outcomes[name] for name in verdict["possible"] if outcomes[name]["meaning"] not in ("", verdict["text"])
    ]
    if meanings:
        yield stacked(
            *(
                with_scripts(f"{outcome['label']}: ", CELL.strong) + with_scripts(outcome["meaning"])
                for outcome in meanings
            )
        )
    labels = {name: indicator["label"] for name, indicator in result["indicators"].items()}
    if governing := [labels.get(name, name) for name in verdict["governing"]]:
        names = ", ".join(governing[:_MOST_GOVERNING]) + (", …" if len(governing) > _MOST_GOVERNING else "")
        yield literal(pdf.say(_("At the nominal inputs the verdict is governed by: {names}.", names=names)))
    if result["warnings"]:
        yield pdf.words(_("Read it with the warnings below ({count}).", count=len(result["warnings"])))


def _to_state(pdf: PdfBuilder, result: ResultJson) -> Iterator[Passage]:
    """Give the first few sentences only, so that the indicators stay on page one."""
    questions = unstated.to_state(result["verdict"])
    for question in questions[:_MOST_TO_STATE]:
        yield literal("►\N{NO-BREAK SPACE}", BODY) + with_scripts(unstated.as_markup(question)["text"], BODY)
    if len(questions) > _MOST_TO_STATE:
        message = _("Further values to state: {count}. The section “{title}” lists them all.")
        yield pdf.words(message.fill(count=len(questions) - _MOST_TO_STATE, title=unstated.TO_STATE), BODY)


def add_to_state(pdf: PdfBuilder, result: ResultJson) -> None:
    """List all that the case must state, with the reason why each is open, if page one could not hold it."""
    questions = list(map(unstated.as_markup, unstated.to_state(result["verdict"])))
    if len(questions) <= _MOST_TO_STATE:
        return
    pdf.heading(unstated.TO_STATE)
    rows = [
        GridRow([with_scripts(question["text"]), literal(question["reason"] or NOTHING, NOTE)])
        for question in questions
    ]
    pdf.table([unstated.TO_STATE, _("Why it is open")], rows)


def add_indicators(pdf: PdfBuilder, result: ResultJson) -> None:
    indicators = result["indicators"]
    if not indicators:
        return
    sides = {name: side_of(entry, result["criteria"].get(name)) for name, entry in indicators.items()}
    names = list(indicators)
    if len(names) > _INDICATORS_ON_PAGE_ONE:
        # Those that decide the verdict must not be pushed off page one by the rest.
        names.sort(key=lambda name: _URGENCY[sides[name]])
    rows = [_indicator_row(pdf, indicators[name], sides[name]) for name in names]
    drawn = any(sides.values())
    pdf.heading(_("Indicators"), numbered=False)
    header = [_("Indicator"), _("Nominal,\nproved bounds"), _("Limit")]
    if drawn:
        header.append(_("Range against the limit"))
    pdf.table(header, rows, last_width=range_bar.WIDTH if drawn else 0)
    key = _(
        "The black bar spans the bounds, and the diamond is the nominal value. The upright line is the limit, "
        "hatched on its adverse side. An arrow shows a range that runs off the scale."
    )
    covered = pdf.words(unstated.bounds_note(result["verdict"]), NOTE)
    pdf.add(stacked(pdf.words(key, NOTE) if drawn else (), covered, loose_note(pdf, indicators)))


def _indicator_row(pdf: PdfBuilder, entry: IndicatorJson, side: Side | None) -> GridRow:
    lang = pdf.lang
    unit = local_unit(entry["unit"], lang)
    about = with_scripts(entry["label"]) + with_scripts(
        f",\N{NO-BREAK SPACE}{entry['symbol']}" if entry["symbol"] else ""
    )
    notes = [entry["source"]]
    if len(entry.get("parts", ())) > 1:
        notes.insert(0, pdf.say(_("governed by {name}", name=entry["governing"])))
    value, bounds = span_parts(entry, lang)
    limit, limit_bounds = limit_parts(entry, lang)
    cells = [
        stacked(about, *(literal(note or "", NOTE) for note in notes)),
        stacked(
            with_scripts(unbroken(f"{value} {unit}".strip()), CELL.strong),
            literal(unbroken(bounds) + ("" if entry["tight"] else LOOSE_MARK)),
        ),
        stacked(
            with_scripts(unbroken(f"{limit} {unit}".strip() if side else limit)),
            literal(unbroken(limit_bounds)),
            pdf.words(side and side_text(entry, side), NOTE if side == "safe" else NOTE.strong._replace(grey=0)),
        ),
    ]
    if side is None:
        return GridRow(cells)
    return GridRow(cells, least_height=range_bar.HEIGHT, paint=partial(range_bar.paint_range, entry, lang))


def loose_note(pdf: PdfBuilder, spans: Mapping[str, BoundedJson]) -> Passage:
    """Explain the mark of bounds that are not tight, if any span has it."""
    if all(entry["tight"] for entry in spans.values()):
        return ()
    return literal(f"{LOOSE_MARK.strip()} ", NOTE) + pdf.words(
        _("These bounds hold, but may be wider than the true range."), NOTE
    )


def add_remarks(pdf: PdfBuilder, result: ResultJson) -> None:
    likelihood = result.get("likelihood")
    lists = {
        _("Advice"): [item["text"] for item in result.get("advice") or []],
        _("Warnings"): result["warnings"],
        _("Likelihood"): likelihood["summary"] if likelihood else [],
    }
    for title, items in lists.items():
        if items:
            pdf.heading(title, numbered=False)
            pdf.bullets([with_scripts(item, BODY._replace(size=8.5)) for item in items])
