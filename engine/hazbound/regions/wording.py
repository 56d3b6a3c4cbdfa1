"""This module writes the sentences and tables of a map of regions."""

from collections.abc import Iterator, Mapping, Sequence

from hazbound.blocks import Block, Paragraph, Section, Table
from hazbound.formats.inputs import AssumptionJson
from hazbound.formats.regions import CoveredOpenValueJson, ShareJson
from hazbound.notation import rounded
from hazbound.regions.open_values import label_of
from hazbound.regions.shares import CONFIDENCE
from hazbound.regions.space import Axis, Space
from hazbound.study import Study
from hazbound.text import Text, _

VOLUME_TITLE = _("The boundary between the outcomes, and the region of questionable decisions")
MATRIX_TITLE = _("Each pair of axes, with the others held at the marked point")
CURVES_TITLE = _("Each criterion against one factor; a criterion is positive where its condition holds")


def map_title(space: Space) -> Text:
    """Return the title of a map, which names its axes."""
    inputs = Text.join([axis.varied.label for axis in space.axes], "; ")
    return _("Map of the verdict: {inputs}", inputs=inputs)


def region_labels(study: Study) -> dict[str, str]:
    """Return the label of each region that a space may have, in the order of their codes in a picture."""
    outcomes = study.model.ruleset.outcomes
    certain = {name: Text.join([outcome.label, _("certain")], ": ") for name, outcome in outcomes.items()}
    return certain | {"questionable": _("Questionable"), "undecided": _("Not decided")}


def warnings_of(space: Space, study: Study, *, is_too_coarse: bool, lacks_pictures: bool) -> Iterator[str]:
    """Yield the warnings. `is_too_coarse` says that the paving left more undecided than was asked."""
    if is_too_coarse:
        yield _("The budget ran out before the resolution was reached. The bounds are valid, but wider.")
        uses_envelopes = not space.nominal.model.rules_out
        if uses_envelopes:
            labels = dict.fromkeys(label_of(study, opening) for opening in study.openings.values() if opening.options)
            choices = Text.join(labels, "; ")
            yield _("There are too many open options to try each combination. State them: {inputs}.", inputs=choices)
    for index, axis in enumerate(space.axes):
        label, estimate = axis.varied.label, axis.varied.estimate
        if not any(layer.rows[index] for layer in space.layers):
            yield _("{input}: the rules do not use it in this case, so nothing changes along it.", input=label)
        if estimate and estimate.slices:
            yield _("{input}: the axis takes the place of its slices.", input=label)
    if space.is_exact:
        yield _("No input has an accuracy, so no point can be questionable.")
    yield from dict.fromkeys(study.model.warnings)
    if lacks_pictures:
        yield _("Some pictures are left out, because these rules take too long to compute.")


def reading_assumptions(study: Study, readings: Mapping[str, str]) -> Iterator[AssumptionJson]:
    """Say which option of each disputed reading was taken. A check also tries the other options, but a paving not."""
    message = _("Disputed reading. {title}: the regions are those under “{option}”.")
    for name, option in readings.items():
        reading = study.model.ruleset.readings[name]
        text = message.fill(title=reading.title, option=reading.options[option])
        yield {"text": text, "source": None, "input": None}


def shares_section(
    axes: Sequence[Axis],
    shares: Mapping[str, ShareJson],
    undecided: float,
    samples: int,
    open_values: Sequence[CoveredOpenValueJson],
) -> Section:
    """Return the section that has the tables of the axes and the shares, and a note on how to read them."""
    note = _(
        "A point is questionable if the inputs within their accuracy of it give more than one outcome. The bounds "
        "are proved, and {undecided} % of the space is left undecided. The estimate comes from {samples} "
        "quasi-random points in that part; its error is at {confidence} % confidence.",
        undecided=rounded(100 * undecided, 2, "up"),
        samples=samples,
        confidence=100 * CONFIDENCE,
    )
    notes = [note, _open_values_note(open_values)] if open_values else [note]
    axis_columns = [_("Input"), _("Range"), _("Accuracy"), _("Scale of the axis")]
    share_columns = [_("Part of the space"), _("Proved bounds"), _("Estimated share")]
    blocks: list[Block] = [
        Table(_("Axes"), axis_columns, [_axis_row(axis) for axis in axes]),
        Table(_("Shares of the space, %"), share_columns, [_share_row(share) for share in shares.values()]),
        Paragraph(Text.join(notes, " ")),
    ]
    return Section("shares", _("Size of the regions"), blocks)


def pictures_section(figures: Sequence[Block]) -> Section:
    return Section("pictures", _("Pictures"), figures)


def _open_values_note(open_values: Sequence[CoveredOpenValueJson]) -> Text:
    each = (Text("{label} ({text})", {"label": entry["label"], "text": entry["text"]}) for entry in open_values)
    return _("The regions also cover what the case leaves open: {inputs}.", inputs=Text.join(each, "; "))


def _axis_row(axis: Axis) -> list[str]:
    varied = axis.varied
    scale = _("logarithmic") if axis.logarithmic else _("linear")
    return [varied.label, varied.amount(axis.least, axis.most), varied.in_words(axis.accuracy), scale]


def _share_row(share: ShareJson) -> list[str]:
    """Give a share in per cent to two decimals. The bounds and the error are rounded outward."""
    bounds = Text.join([_per_cent_down(share["lower"]), _per_cent_up(share["upper"])], " … ")
    estimate = Text.join([round(100 * share["estimate"], 2), _per_cent_up(share["error"])], " ± ")
    return [share["label"], bounds, estimate]


def _per_cent_down(share: float) -> float:
    return _millionths(share) // 100 / 100


def _per_cent_up(share: float) -> float:
    return (_millionths(share) + 99) // 100 / 100


def _millionths(share: float) -> int:
    """Return a share of six decimals as an integer, so that rounding it outward meets no float error."""
    return round(share * 1_000_000)
