"""These chapters show every step of the calculation, and the dimensionless criteria."""

import re
from itertools import groupby

from hazbound.formats.result import ResultJson, StepJson
from hazbound.notation import format_number
from hazbound.text import _
from hazbound_reports.chapters.verdict import LOOSE_MARK, loose_note
from hazbound_reports.markup import local_formula
from hazbound_reports.numbers import NOTHING, in_full, limits_of, near, shortened, span_parts, with_unit
from hazbound_reports.pdf.blocks import unbroken
from hazbound_reports.pdf.builder import PdfBuilder, band
from hazbound_reports.pdf.grid import RULED, GridColumn, GridRow, TextGrid
from hazbound_reports.pdf.text import CELL, NOTE, Passage, literal, stacked, text_widths, with_scripts

_STEP_DIGITS = 5
"""A step's result has as many digits as it has where later steps substitute it."""
_NUMBER = re.compile(r"−?[\d.,]*(·?10\^\{−?\d+\})?")
_FORMULA = CELL._replace(size=8.5)
_NUMBER_WIDTH = 24.0
_LABEL_WIDTH = 146.0


def add_steps(pdf: PdfBuilder, result: ResultJson) -> None:
    if not result["trace"]:
        return
    pdf.heading(_("Calculation at the nominal inputs"))
    room = pdf.width - _NUMBER_WIDTH - _LABEL_WIDTH
    rows: list[GridRow] = []
    for subject, steps in groupby(enumerate(result["trace"], start=1), key=lambda pair: pair[1]["subject"]):
        if subject or rows:
            rows.append(band(literal(subject or pdf.say(_("The case as a whole")), CELL.strong)))
        for number, step in steps:
            about = stacked(with_scripts(step["label"] or ""), literal(step["clause"] or "", NOTE))
            rows.append(GridRow([literal(str(number), NOTE), about, _equation(pdf, step, room - 2 * RULED.padding_x)]))
    header = ["", _("Quantity and clause"), _("Formula, numbers and result")]
    columns = [GridColumn(_NUMBER_WIDTH, "right"), GridColumn(_LABEL_WIDTH), GridColumn(room)]
    pdf.story.append(TextGrid(columns, rows, header=pdf.header(header), style=RULED))
    notes = [_("Numbers are shown rounded; the calculation uses all their digits.")]
    if any("→" in step["formula"] for step in result["trace"]):
        notes.append(_("[c → a; b] is a where the condition c holds, and b elsewhere."))
    pdf.paragraph(" ".join(map(pdf.say, notes)), NOTE)


def _equation(pdf: PdfBuilder, step: StepJson, room: float) -> Passage:
    """Write a step as symbol = formula = numbers = result, on two lines if one is too short."""
    lang, limits = pdf.lang, [*limits_of(step), *near(step["result"], pdf.limits)]
    amount = in_full(shortened(step["result"], _STEP_DIGITS, limits=limits), lang)
    formula = local_formula(step["formula"], lang)
    numbers = local_formula(step["numbers"], lang)
    sides = [side for side in dict.fromkeys([step["symbol"], formula, numbers]) if side and not _NUMBER.fullmatch(side)]
    answer = with_scripts(with_unit(amount, step["unit"], lang), _FORMULA.strong)
    equals = "=\N{NO-BREAK SPACE}"
    whole = with_scripts("".join(f"{side} {equals}" for side in sides), _FORMULA) + answer
    if len(sides) < 3 or text_widths(whole).line <= room:
        return whole
    return (
        with_scripts(f"{sides[0]} {equals}{sides[1]}\N{NO-BREAK SPACE}=\n{equals}{sides[2]} {equals}", _FORMULA)
        + answer
    )


def add_criteria(pdf: PdfBuilder, result: ResultJson) -> None:
    criteria, lang = result["criteria"], pdf.lang
    if not criteria:
        return
    pdf.heading(_("Dimensionless criteria"))
    about = _(
        "A criterion is positive where its condition holds and negative where it fails; at zero the wording of the "
        "rule decides. Bounds of one sign prove the answer for all inputs within their accuracy."
    )
    pdf.paragraph(about, keep_with_next=True)
    rows = []
    for entry in criteria.values():
        value, bounds = span_parts(entry, lang)
        definition = with_scripts(f"{entry['symbol']} = {local_formula(entry['formula'], lang)}")
        shown = unbroken(bounds) + ("" if entry["tight"] else LOOSE_MARK) if bounds else NOTHING
        rows.append(GridRow([with_scripts(entry["label"]), definition, literal(value), literal(shown)]))
    pdf.table([_("Condition"), _("Criterion"), _("Nominal value"), _("Proved bounds")], rows)
    pdf.add(loose_note(pdf, criteria))
    if any(sign in entry["formula"] for entry in criteria.values() for sign in "∨∧"):
        joined = _(
            "Criteria are joined by R-functions, which have the sign of the logical “or” and “and”:\n"
            "x ∨ y = x + y + √(x^{2} + y^{2});   x ∧ y = x + y − √(x^{2} + y^{2})."
        )
        pdf.paragraph(joined, CELL)
    if (s := result["verdict"].get("s")) is not None:
        meaning = _(
            "S = {s}. It has the size of the deciding criterion, and is positive if the verdict is questionable "
            "and negative if it is certain."
        )
        pdf.paragraph(meaning.fill(s=format_number(s, lang)), CELL)
