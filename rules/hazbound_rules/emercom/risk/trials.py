"""A trial evaluates many boxes or points of the inputs at once, at fixed spots of the ground, with no search.

A goal is the least or the greatest value of one term. The values are negated for the least, so that every goal is a
maximum. A `goal` axis is (extreme, term) laid flat: the least of every term, and then the greatest of every term.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from hazbound.authoring import FloatArray, IndexArray
from hazbound_rules.emercom.risk.field import RiskField
from hazbound_rules.emercom.risk.indexing import LOWER, UPPER, point_box
from hazbound_rules.emercom.risk.site import ROUGH, SOCIAL_DEATHS, RiskMetric, Site, View

LEAST = 0
"""This is the position of the least risk along an `extreme` axis."""
GREATEST = 1
"""This is the position of the greatest risk along an `extreme` axis."""

_LOWER_BOUND_DIVISOR = 100
"""A goal's lower bound is divided by this in a factor's gain, so that it mostly breaks ties of the upper bound."""
_ROUNDING_NOISE = 1e-9
"""A relative change of no more than this counts as no change."""


def bound_goals(site: Site, spots: FloatArray, boxes: Mapping[int, FloatArray]) -> dict[int, FloatArray]:
    """Return for each of some sources the bounds of its part of every goal, as (end, goal, box).

    `boxes` gives each of those sources its boxes, as (end, factor, box). `spots` says where the risk of each receptor
    is taken, as (extreme, receptor, coordinate).
    """
    all_boxes = [boxes.get(source, np.zeros((2, len(rows), 0))) for source, rows in enumerate(site.source_rows)]
    field = RiskField(site.layout, all_boxes)
    distinct_spots, spot_index = np.unique(spots.reshape(-1, 2), axis=0, return_inverse=True)
    potential = field.sources_at(distinct_spots)
    # The two head counts serve as the two extremes: the fewest people give the least risk.
    social = field.frequency_of(site.fatalities(field, site.whole), SOCIAL_DEATHS)

    bounds = {}
    for source, source_boxes in boxes.items():
        box_count = source_boxes.shape[2]
        at_receptors = potential[source][:, :, spot_index.ravel()].reshape(2, box_count, 2, site.receptor_count)
        terms = np.concatenate([at_receptors, social[source][..., None]], axis=3)
        # The axes change from (end, box, extreme, term) to (extreme, end, term, box).
        for_least, for_greatest = terms.transpose(2, 0, 3, 1)
        # Negating an interval swaps its ends.
        bounds[source] = np.concatenate([-for_least[::-1], for_greatest], axis=1)
    return bounds


def directions(site: Site, spots: FloatArray) -> FloatArray:
    """Return what each goal gains when one factor moves from its lower to its upper end, as (factor, extreme, term).

    The other factors keep their whole ranges. `spots` has one spot for each receptor, as (receptor, coordinate).
    """
    trials = {source: _pinned_boxes(site.whole[:, rows]) for source, rows in enumerate(site.source_rows) if len(rows)}
    goal_count = 2 * site.term_count
    gains = np.zeros((len(site.factors), goal_count))
    for source, (lower, upper) in bound_goals(site, np.array([spots, spots]), trials).items():
        scores = upper + lower / _LOWER_BOUND_DIVISOR
        by_factor = scores.T.reshape(-1, 2, goal_count)
        at_lower_end, at_upper_end = by_factor[:, LOWER], by_factor[:, UPPER]
        gain = at_upper_end - at_lower_end
        gains[site.source_rows[source]] += np.where(np.abs(gain) > _ROUNDING_NOISE * np.abs(at_upper_end), gain, 0)
    return gains.reshape(len(gains), 2, site.term_count)


def _pinned_boxes(box: FloatArray) -> FloatArray:
    """Return two copies of a box for each factor, with that factor pinned at its lower end and at its upper end.

    `box` is (end, factor), and the result is (end, factor, box).
    """
    factor_count = box.shape[1]
    factors = range(factor_count)
    # The axes are (end, factor, pinned factor, end at which it is pinned).
    boxes = np.tile(box[:, :, None, None], (1, 1, factor_count, 2))
    boxes[:, factors, factors] = box.T
    return boxes.reshape(2, factor_count, -1)


def sensitivities_at(site: Site, spots: FloatArray, metrics: Sequence[RiskMetric]) -> FloatArray:
    """Return how far each metric moves as one factor alone runs over its range, as (metric, factor).

    It is an estimate, which takes each receptor's risk at one spot. `spots` is (receptor, coordinate).
    """
    nominal = site.nominal
    by_term = np.abs(directions(site, spots)[:, GREATEST])
    # The numbers of people and the presences belong to no source, so their effects are added here.
    for people in site.people.values():
        if people.varies:
            row = site.factor_row[people]
            box = nominal.box.copy()
            box[:, row] = site.whole[:, row]
            least, most = View(site, box, nominal.field).frequency_of(SOCIAL_DEATHS)
            by_term[row, site.social_index] += most - least

    widths = site.whole[UPPER] - site.whole[LOWER]
    sensitivities = np.zeros((len(metrics), len(site.factors)))
    for index, metric in enumerate(metrics):
        sensitivities[index] += by_term @ site.weights(metric, nominal.box)[LOWER]
        for term, presence in metric.presence.items():
            if presence.varies:
                row = site.factor_row[presence]
                sensitivities[index, row] += widths[row] * nominal.peak(term, ROUGH).attained
    return sensitivities


def risks_reached(site: Site, inputs: FloatArray, spots: FloatArray) -> FloatArray:
    """Return a value that each term reaches at each of some points of the inputs, as (trial, term).

    `inputs` is (factor, trial). `spots` has several spots for each receptor, as (set, receptor, coordinate), and the
    highest risk among them is taken. The value is the term's own for the social risk and for a receptor of points.
    """
    trial_count = inputs.shape[1]
    field, box_of_trial = _field_at(site, inputs)

    people = np.array([site.people_in(point_box(point))[:, LOWER] for point in inputs.T])
    # Each trial has a head count of its own.
    frequencies = field.frequency_of(field.fatalities(site.place_distances, people.T), SOCIAL_DEATHS)
    social = sum(
        frequency[LOWER, box, range(trial_count)] for frequency, box in zip(frequencies, box_of_trial, strict=True)
    )

    potential = np.zeros((trial_count, 0))
    if site.receptors:
        distinct_spots, spot_index = np.unique(spots.reshape(-1, 2), axis=0, return_inverse=True)
        at_spots = _risks_by_trial(field, box_of_trial, distinct_spots)[:, spot_index.ravel()]
        potential = at_spots.reshape(trial_count, -1, site.receptor_count).max(axis=1)
    for index, receptor in enumerate(site.receptors):
        if receptor.is_points and len(receptor.seeds) > 1:
            potential[:, index] = _risks_by_trial(field, box_of_trial, receptor.seeds).max(axis=1)
    return np.column_stack([potential, social])


def _field_at(site: Site, inputs: FloatArray) -> tuple[RiskField, list[IndexArray]]:
    """Return a field of exact inputs, which are (factor, trial), and for each source its box in each trial.

    Trials that agree on all of a source's factors share one box.
    """
    boxes = []
    box_of_trial = []
    for rows in site.source_rows:
        # A row of zeros keeps the table from being empty for a source whose inputs are all exact.
        table = np.vstack([np.zeros(inputs.shape[1]), inputs[rows]])
        distinct, box = np.unique(table, axis=1, return_inverse=True)
        boxes.append(point_box(distinct[1:]))
        box_of_trial.append(box.ravel())
    return RiskField(site.layout, boxes, exact=True), box_of_trial


def _risks_by_trial(field: RiskField, box_of_trial: Sequence[IndexArray], spots: FloatArray) -> FloatArray:
    """Return the site's potential risk as (trial, spot). `spots` is (spot, coordinate)."""
    by_source = zip(field.sources_at(spots), box_of_trial, strict=True)
    return np.asarray(sum(risk[LOWER, box] for risk, box in by_source))
