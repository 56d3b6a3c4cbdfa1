"""This module writes the sentences, tables and histograms of sampling."""

from collections.abc import Iterator

from hazbound.blocks import Axis, Block, Cell, Chart, Paragraph, Section, Series, Table
from hazbound.formats.likelihood import HistogramJson, ProbabilityBoundsJson, ProbabilityJson, SamplingJson
from hazbound.inputs.fields import Quantity
from hazbound.inputs.sampling import METHODS
from hazbound.likelihood.selection import charted, estimates_of
from hazbound.likelihood.wording import inputs_named, left_out_note, with_unit
from hazbound.notation import Rounding, rounded
from hazbound.regions.open_values import open_named
from hazbound.results.questions import full_label
from hazbound.study import Study
from hazbound.text import Text, _

_MOST_INPUTS_SHOWN = 40
_LEAST_P_VALUE = 0.001


def sampling_summary(study: Study, found: SamplingJson) -> Iterator[str]:
    """Yield the sentences that sampling adds to `likelihood.summary`."""
    method = METHODS[found["method"]]
    yield _("{method}: {count} samples, seed {seed}.", method=method, count=float(found["samples"]), seed=found["seed"])
    if found["samples"] < found["samples_asked"]:
        message = _("The case is too large for the {asked} samples asked for; the confidence intervals allow for this.")
        yield message.fill(asked=float(found["samples_asked"]))
    if found["held"]:
        held = inputs_named(study, found["held"])
        yield _("With no distribution, and so held at the nominal value: {names}.", names=held)
    if _is_open(study):
        yield _("Left open by the case, and so held at the nominal value: {names}.", names=open_named(study))
    if study.verdict.status == "certain":
        yield _("“{outcome}” is proved, so its probability is 100 %.", outcome=_outcome(study, study.verdict.nominal))
    else:
        yield from (_probability_sentence(study, found, name) for name in found["outcomes"])
    if _holds_any(study, found):
        yield from _bounds_sentences(study, found)


def _probability_sentence(study: Study, found: SamplingJson, name: str) -> str:
    entry, outcome = found["outcomes"][name], _outcome(study, name)
    if _would_mislead(study, found, entry):
        message = _("“{outcome}”: probability {interval} %, depending on the values that are held.")
        return message.fill(outcome=outcome, interval=_interval(entry["any_values"]))
    if entry["count"] == found["samples"]:
        message = _("“{outcome}”: in every sample, yet not proved ({interval} % at 95 % confidence).")
    elif entry["count"]:
        message = _("“{outcome}”: probability {share} % ({interval} % at 95 % confidence).")
    else:
        message = _("“{outcome}”: in no sample, yet not ruled out ({interval} % at 95 % confidence).")
    return message.fill(outcome=outcome, share=_percent(entry["probability"]), interval=_interval(entry))


def _bounds_sentences(study: Study, found: SamplingJson) -> Iterator[str]:
    if not found["outcomes"][study.verdict.nominal]["any_values"]["samples"]:
        yield _("The case is too large to bound the probabilities for other values of the inputs held.")
    elif study.verdict.status != "certain":
        each = [
            _("“{outcome}” {interval} %", outcome=_outcome(study, name), interval=_interval(entry["any_values"]))
            for name, entry in found["outcomes"].items()
        ]
        yield _("For any values of the inputs held, within their ranges: {outcomes}.", outcomes=Text.join(each, "; "))


def _outcome(study: Study, name: str) -> str:
    return study.model.ruleset.outcomes[name].label


def _would_mislead(study: Study, found: SamplingJson, entry: ProbabilityJson) -> bool:
    """Tell whether a share is 0 or 100 %, but only for the nominal values of what the case leaves open."""
    return _is_open(study) and entry["count"] in (0, found["samples"])


def _is_open(study: Study) -> bool:
    """Tell whether open values may change the probabilities. They cannot where the verdict is proved for them all."""
    return bool(study.openings) and study.verdict.status != "certain"


def _holds_any(study: Study, found: SamplingJson) -> bool:
    """Tell whether any uncertain input, or an open value that matters, was held at its nominal value."""
    return bool(found["held"]) or _is_open(study)


def sampling_section(study: Study, found: SamplingJson) -> Section:
    """Return the section of the report on sampling."""
    blocks: list[Block] = [_outcomes_table(study, found), *_inputs_blocks(study)]
    if found["indicators"]:
        blocks += [_statistics_table(study, found), _normality_table(study, found)]
    if found["left_out"]:
        blocks.append(Paragraph(left_out_note(study, found["left_out"])))
    histograms = {name: entry["histogram"] for name, entry in found["indicators"].items() if entry["histogram"]}
    blocks += [_histogram(study, name, histograms[name], found["samples"]) for name in charted(study, histograms)]
    return Section("sampling", _("Probabilities by sampling"), blocks)


def _percent(share: float, rounding: Rounding = "nearest") -> float:
    """Return a share in per cent. One near 100 % gets another digit, so that it adds up with the small remainder."""
    return rounded(100 * share, 4 if share > 0.9 else 3, rounding, limit=100)


def _interval(entry: ProbabilityJson | ProbabilityBoundsJson) -> Text:
    return Text.join([_percent(entry["lower"], "down"), _percent(entry["upper"], "up")], " … ")


def _outcomes_table(study: Study, found: SamplingJson) -> Table:
    columns = [_("Outcome"), _("Samples"), _("Probability, %"), _("95 % confidence interval, %")]
    rows: list[list[Cell]] = []
    for name, entry in found["outcomes"].items():
        row: list[Cell] = [_outcome(study, name), float(entry["count"])]
        if _would_mislead(study, found, entry):
            row += [None, None]
        else:
            # The share is text, so that one just short of 100 % is never rounded up to it.
            row += [Text.join([_percent(entry["probability"])]), _interval(entry)]
        if _holds_any(study, found):
            row.append(_interval(entry["any_values"]))
        rows.append(row)
    if _holds_any(study, found):
        columns.append(_("For any values of the held inputs, %"))
    return Table(_("Probability of each outcome"), columns, rows)


def _inputs_blocks(study: Study) -> Iterator[Block]:
    rows: dict[tuple[str, float, float], list[Cell]] = {}
    estimates = estimates_of(study)
    drawn_first = sorted(zip(study.factors, estimates, strict=True), key=lambda pair: not pair[1].distribution)
    for factor, estimate in drawn_first:
        entry = study.model.usage.read[factor.path]
        assert isinstance(entry.field, Quantity)
        shape = estimate.distribution
        how = shape.text if shape else _("none: held at {value}", value=estimate.nominal)
        label = with_unit(full_label(entry), entry.field.measure.unit)
        ends = Text.join([estimate.lower, estimate.upper], " … ")
        rows.setdefault((study.path_of(factor), estimate.lower, estimate.upper), [label, ends, how])
    shown = list(rows.values())[:_MOST_INPUTS_SHOWN]
    yield Table(_("How the inputs were drawn"), [_("Input"), _("Range"), _("Distribution")], shown)
    notes = [_("The inputs are drawn independently of one another.")]
    if any({"sd", "sigma"} & set(estimate.distribution.assumed) for estimate in estimates if estimate.distribution):
        notes.append(_("Where the case gives no σ, the range is taken to be 6σ wide."))
    if len(rows) > len(shown):
        notes.append(_("For length, {count} further inputs are not shown.", count=len(rows) - len(shown)))
    yield Paragraph(Text.join(notes, " "))


def _indicator(study: Study, name: str) -> str:
    return with_unit(study.indicators[name].label, study.indicators[name].unit)


def _statistics_table(study: Study, found: SamplingJson) -> Table:
    shares = {"0.05": "5 %", "0.5": "50 %", "0.9": "90 %", "0.95": "95 %"}
    rows: list[list[Cell]] = [
        [_indicator(study, name), entry["mean"], entry["sd"], *(entry["quantiles"][share] for share in shares)]
        for name, entry in found["indicators"].items()
    ]
    return Table(_("Mean, standard deviation and quantiles"), [_("Indicator"), _("Mean"), "σ", *shares.values()], rows)


def _normality_table(study: Study, found: SamplingJson) -> Table:
    rows: list[list[Cell]] = []
    for name, entry in found["indicators"].items():
        label, test = study.indicators[name].label, entry["normality"]
        if test is None:
            rows.append([label, None, None, None, _("not tested: too few different values")])
            continue
        p_value = test["p_value"] if test["p_value"] >= _LEAST_P_VALUE else Text.join(["<", _LEAST_P_VALUE], " ")
        finding = _("not normal") if test["rejected"] else _("consistent with a normal distribution")
        rows.append([label, test["chi_square"], test["degrees_of_freedom"], p_value, finding])
    columns = [_("Indicator"), "χ²", _("Degrees of freedom"), "p", _("At the 5 % level")]
    return Table(_("χ² test of normality"), columns, rows)


def _histogram(study: Study, name: str, bars: HistogramJson, samples: int) -> Chart:
    indicator = study.indicators[name]
    shares = [100 * count / samples for count in bars["counts"]]
    return Chart(
        _("Histogram: {label}", label=indicator.label),
        Axis(indicator.label, indicator.unit, bars["logarithmic"], study.limit_of(indicator)),
        Axis(_("Share of samples"), "%"),
        [Series(_("Samples"), bars["edges"], shares, style="bars")],
    )
