"""Sampling results for people: sentences, tables and histograms."""

from collections.abc import Iterator, Mapping
from typing import Any

from hazbound.blocks import Axis, Block, Cell, Chart, Paragraph, Section, Series, Table
from hazbound.inputs.fields import Quantity
from hazbound.inputs.sampling import METHODS
from hazbound.likelihood.selection import charted, estimates_of, inputs_named, left_out_note, with_unit
from hazbound.notation import Rounding, rounded
from hazbound.regions.open_values import open_named
from hazbound.results.questions import full_label
from hazbound.study import Study
from hazbound.text import Text, _

Found = Mapping[str, Any]
_MOST_INPUTS_SHOWN = 40
_LEAST_P_VALUE = 0.001


def sampling_summary(study: Study, found: Found) -> Iterator[str]:
    method, labels = METHODS[found["method"]], study.model.ruleset.outcomes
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
        yield _("“{outcome}” is proved, so its probability is 100 %.", outcome=labels[study.verdict.nominal].label)
    else:
        for name, entry in found["outcomes"].items():
            if _is_open(study) and entry["count"] in (0, found["samples"]):
                # A share of 0 or 100 % would only be that of the nominal open values.
                message = _("“{outcome}”: probability {interval} %, depending on the values that are held.")
                yield message.fill(outcome=labels[name].label, interval=_interval(entry["any_values"]))
                continue
            if entry["count"] == found["samples"]:
                message = _("“{outcome}”: in every sample, yet not proved ({interval} % at 95 % confidence).")
            elif entry["count"]:
                message = _("“{outcome}”: probability {share} % ({interval} % at 95 % confidence).")
            else:
                message = _("“{outcome}”: in no sample, yet not ruled out ({interval} % at 95 % confidence).")
            share = _percent(entry["probability"])
            yield message.fill(outcome=labels[name].label, share=share, interval=_interval(entry))
    if _holds_any(study, found) and not found["outcomes"][study.verdict.nominal]["any_values"]["samples"]:
        yield _("The case is too large to bound the probabilities for other values of the inputs held.")
    elif _holds_any(study, found) and study.verdict.status != "certain":
        each = [
            _("“{outcome}” {interval} %", outcome=labels[name].label, interval=_interval(entry["any_values"]))
            for name, entry in found["outcomes"].items()
        ]
        yield _("For any values of the inputs held, within their ranges: {outcomes}.", outcomes=Text.join(each, "; "))


def _is_open(study: Study) -> bool:
    """Tell whether open values may change the probabilities. They cannot where the verdict is proved for them all."""
    return bool(study.openings) and study.verdict.status != "certain"


def _holds_any(study: Study, found: Found) -> bool:
    return bool(found["held"]) or _is_open(study)


def sampling_section(study: Study, found: Found) -> Section:
    blocks: list[Block] = [_outcomes(study, found), *_inputs(study)]
    if found["indicators"]:
        blocks += [_statistics(study, found), _normality(study, found)]
    if found["left_out"]:
        blocks.append(Paragraph(left_out_note(study, found["left_out"])))
    varying = [name for name, entry in found["indicators"].items() if entry["histogram"]]
    blocks += [_histogram(study, name, found) for name in charted(study, varying)]
    return Section("sampling", _("Probabilities by sampling"), blocks)


def _percent(share: float, rounding: Rounding = "nearest") -> float:
    """A share near the whole gets one more digit, or it would not add up with its small complement."""
    return rounded(100 * share, 4 if share > 0.9 else 3, rounding, limit=100)


def _interval(entry: Found) -> Text:
    return Text.join([_percent(entry["lower"], "down"), _percent(entry["upper"], "up")], " … ")


def _outcomes(study: Study, found: Found) -> Table:
    columns = [_("Outcome"), _("Samples"), _("Probability, %"), _("95 % confidence interval, %")]
    rows: list[list[Cell]] = []
    for name, entry in found["outcomes"].items():
        # As text, so that a share just short of 100 % is never rounded up to it.
        share = Text.join([_percent(entry["probability"])])
        nominal_only = _is_open(study) and entry["count"] in (0, found["samples"])
        figures: list[Cell] = [None, None] if nominal_only else [share, _interval(entry)]
        rows.append([study.model.ruleset.outcomes[name].label, float(entry["count"]), *figures])
        rows[-1] += [_interval(entry["any_values"])] if _holds_any(study, found) else []
    columns += [_("For any values of the held inputs, %")] if _holds_any(study, found) else []
    return Table(_("Probability of each outcome"), columns, rows)


def _inputs(study: Study) -> Iterator[Block]:
    rows: dict[tuple[str, float, float], list[Cell]] = {}
    estimates = estimates_of(study)
    for factor, estimate in sorted(zip(study.factors, estimates, strict=True), key=lambda p: not p[1].distribution):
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


def _label(study: Study, name: str) -> str:
    return with_unit(study.indicators[name].label, study.indicators[name].unit)


def _statistics(study: Study, found: Found) -> Table:
    shares = {"0.05": "5 %", "0.5": "50 %", "0.9": "90 %", "0.95": "95 %"}
    rows = [
        [_label(study, name), entry["mean"], entry["sd"], *(entry["quantiles"][share] for share in shares)]
        for name, entry in found["indicators"].items()
    ]
    return Table(_("Mean, standard deviation and quantiles"), [_("Indicator"), _("Mean"), "σ", *shares.values()], rows)


def _normality(study: Study, found: Found) -> Table:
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


def _histogram(study: Study, name: str, found: Found) -> Chart:
    indicator, bars = study.indicators[name], found["indicators"][name]["histogram"]
    shares = [100 * count / found["samples"] for count in bars["counts"]]
    return Chart(
        _("Histogram: {label}", label=indicator.label),
        Axis(indicator.label, indicator.unit, bars["logarithmic"], study.limit_of(indicator)),
        Axis(_("Share of samples"), "%"),
        [Series(_("Samples"), bars["edges"], shares, style="bars")],
    )
