"""This module writes the sentences, tables and membership charts of α-cuts."""

from collections.abc import Iterator, Sequence

from hazbound.blocks import Axis, Block, Cell, Chart, Paragraph, Section, Series, Table
from hazbound.formats.likelihood import AlphaCutJson, FuzzyJson, PossibilityJson
from hazbound.likelihood.selection import charted
from hazbound.likelihood.wording import inputs_named, left_out_note, with_unit
from hazbound.notation import Rounding, format_number
from hazbound.regions.open_values import open_named
from hazbound.study import Study
from hazbound.text import LANGUAGES, Text, _

_LEVELS_SHOWN = (0.0, 0.5, 1.0)
_CLOSE_ENOUGH = 0.01
"""If the two bounds of a possibility are this close, it is shown as one number."""
_POINT_WIDTH = 1e-8
"""A cut that is this narrow, relative to its value, is shown as one number."""


def fuzzy_summary(study: Study, found: FuzzyJson) -> Iterator[str]:
    """Yield the sentences that α-cuts add to `likelihood.summary`."""
    for name, entry in found["outcomes"].items():
        if _is_one_number(entry):
            message = _("“{outcome}”: possibility {possibility}, necessity {necessity}.")
        else:
            message = _(
                "“{outcome}”: possibility from {possibility_witnessed} to {possibility}, necessity {necessity}."
            )
        yield message.fill(outcome=study.model.ruleset.outcomes[name].label, **entry)
    if found["whole_range"]:
        whole = inputs_named(study, found["whole_range"])
        yield _("Not fuzzy, and so taken whole in every α-cut: {names}.", names=whole)
    if found["open"] and study.verdict.status != "certain":
        message = _(
            "Left open by the case: {names}. Possibility and necessity cover all that is open, but the α-cuts of the "
            "indicators have it at the nominal value."
        )
        yield message.fill(names=open_named(study))


def _is_one_number(entry: PossibilityJson) -> bool:
    return entry["possibility"] - entry["possibility_witnessed"] <= _CLOSE_ENOUGH


def _possibility(entry: PossibilityJson) -> Cell:
    if _is_one_number(entry):
        return entry["possibility"]
    return Text.join([entry["possibility_witnessed"], entry["possibility"]], " … ")


def fuzzy_section(study: Study, found: FuzzyJson) -> Section:
    """Return the section of the report on α-cuts."""
    outcomes = study.model.ruleset.outcomes
    rows: list[list[Cell]] = [
        [outcomes[name].label, _possibility(entry), entry["necessity"]] for name, entry in found["outcomes"].items()
    ]
    meaning = _(
        "The possibility of an outcome is the highest α whose cut can still give it. Its necessity is 1 less the "
        "greatest possibility of any other outcome. Neither is a probability."
    )
    blocks: list[Block] = [
        Paragraph(meaning),
        Table(_("Possibility and necessity of each outcome"), [_("Outcome"), _("Possibility"), _("Necessity")], rows),
    ]
    if indicators := found["indicators"]:
        columns = [_("Indicator"), *(Text.join(["α =", level], " ") for level in _LEVELS_SHOWN)]
        blocks.append(Table(_("α-cuts"), columns, [_row(study, name, cuts) for name, cuts in indicators.items()]))
    if not all(entry["tight"] for cuts in indicators.values() for entry in cuts):
        blocks.append(Paragraph(_("Every cut holds the true one, but some may be wider than it.")))
    if found["left_out"]:
        blocks.append(Paragraph(left_out_note(study, found["left_out"])))
    blocks += [_membership(study, name, indicators[name]) for name in charted(study, indicators)]
    return Section("fuzzy", _("Fuzzy inputs"), blocks)


def _row(study: Study, name: str, cuts: Sequence[AlphaCutJson]) -> list[Cell]:
    indicator = study.indicators[name]
    limit = study.limit_of(indicator)
    cells = [_cut_cell(cut, limit) for cut in cuts if cut["alpha"] in _LEVELS_SHOWN]
    return [with_unit(indicator.label, indicator.unit), *cells]


def _cut_cell(cut: AlphaCutJson, limit: float | None) -> Cell:
    lower, upper = cut["lower"], cut["upper"]
    if upper - lower <= _POINT_WIDTH * abs(upper):
        return _number(upper, "nearest", limit)
    return Text.join([_number(lower, "down", limit), _number(upper, "up", limit)], " … ")


def _number(value: float, rounding: Rounding, limit: float | None) -> Text:
    by_language = {lang: format_number(value, lang, digits=4, rounding=rounding, limit=limit) for lang in LANGUAGES}
    return Text(by_language["en"], None, by_language)


def _membership(study: Study, name: str, cuts: Sequence[AlphaCutJson]) -> Chart:
    indicator = study.indicators[name]
    # The line goes up the lower ends of the cuts, and comes down their upper ends.
    x = [*(entry["lower"] for entry in cuts), *(entry["upper"] for entry in reversed(cuts))]
    y = [entry["alpha"] for entry in (*cuts, *reversed(cuts))]
    return Chart(
        _("Membership: {label}", label=indicator.label),
        Axis(indicator.label, indicator.unit, limit=study.limit_of(indicator)),
        Axis(_("Membership α")),
        [Series(indicator.label, x, y)],
    )
