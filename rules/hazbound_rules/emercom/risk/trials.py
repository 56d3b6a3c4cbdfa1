"""Tries many boxes or points of the inputs at once, at fixed spots of the ground.

A goal is the least or the greatest risk of one ground. Its values are negated for the least, so that every goal is a
maximum. The goals are the least of each ground and of the social risk, and then the greatest.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from hazbound.solver.api import Array
from hazbound_rules.emercom.risk.field import RiskField
from hazbound_rules.emercom.risk.site import ROUGH, SOCIAL_DEATHS, RiskMetric, Site, View


def look(site: Site, spots: Array, boxes: Mapping[int, Array]) -> dict[int, Array]:
    """For some sources' boxes: what each goal is sure to reach and what it may, indexed by those, goal and box."""
    every = [boxes.get(index, np.zeros((2, len(rows), 0))) for index, rows in enumerate(site.rows)]
    field = RiskField(site.layout, every)
    distinct, spot = np.unique(spots.reshape(-1, 2), axis=0, return_inverse=True)
    risks, social = field.at(distinct), field.frequency_of(site.fatalities(field, site.whole), SOCIAL_DEATHS)
    found = {}
    for index, own in boxes.items():
        grounds = risks[index][:, :, spot.ravel()].reshape(2, own.shape[2], 2, site.social_index)
        ends = np.concatenate([grounds, social[index][..., None]], axis=3).transpose(2, 0, 3, 1)
        found[index] = np.concatenate([-ends[0, ::-1], ends[1]], axis=1)
    return found


def directions(site: Site, spots: Array) -> Array:
    """By factor, end and ground: what the goal gains when the factor moves from its lower end to its upper one."""
    trials = {}
    for index, rows in enumerate(site.rows):
        if size := len(rows):
            boxes = np.tile(site.whole[:, rows, None, None], (1, 1, size, 2))
            boxes[:, range(size), range(size)] = site.whole[:, rows].T
            trials[index] = boxes.reshape(2, size, -1)
    gains = np.zeros((len(site.factors), 2 * (site.receptor_count + 1)))
    for index, (sure, may) in look(site, spots, trials).items():
        low, high = (may + sure / 100).T.reshape(-1, 2, gains.shape[1]).swapaxes(0, 1)
        gains[site.rows[index]] += np.where(np.abs(high - low) > 1e-9 * np.abs(high), high - low, 0)
    return gains.reshape(len(gains), 2, site.receptor_count + 1)


def swings_at(site: Site, spots: Array, measures: Sequence[RiskMetric]) -> Array:
    """By measure and factor: how far the risk at the spots moves as that factor alone runs over its range."""
    nominal, widths = site.nominal, site.whole[1] - site.whole[0]
    by_ground = np.abs(directions(site, np.array([spots] * 2))[:, 1])
    for row in (site.factor_row[people] for people in site.people.values() if people.varies):
        box = nominal.box.copy()
        box[:, row] = site.whole[:, row]
        least, most = View(site, box, nominal.field).frequency_of(SOCIAL_DEATHS)
        by_ground[row, site.social_index] += most - least
    swings = np.zeros((len(measures), len(site.factors)))
    for own, measure in zip(swings, measures, strict=True):
        own += by_ground @ site.weights(measure, nominal.box)[0]
        for ground, presence in measure.presence.items():
            if presence.varies:
                own[site.factor_row[presence]] += (
                    widths[site.factor_row[presence]] * nominal.peak(ground, ROUGH).attained
                )
    return swings


def risks_reached(site: Site, points: Array, spots: Array) -> Array:
    """By point and ground: a risk that these inputs reach there. `spots` has several rounds of one for each ground."""
    boxes, columns = [], []
    for rows in site.rows:
        # A row of zeros keeps the table from being empty for a source whose inputs are all exact.
        table = np.vstack([np.zeros(points.shape[1]), points[rows]])
        distinct, column = np.unique(table, axis=1, return_inverse=True)
        boxes.append(np.array([distinct[1:]] * 2))
        columns.append(column.ravel())
    field = RiskField(site.layout, boxes, exact=True)

    def summed(places: Array) -> Array:
        return np.asarray(sum(risk[0, own] for risk, own in zip(field.at(places), columns, strict=True)))

    people = np.array([site.ends(list(site.people.values()), np.array([point] * 2))[:, 0] for point in points.T])
    fatalities = field.frequency_of(field.fatalities(site.distances, people.T), SOCIAL_DEATHS)
    social = sum(toll[0, own, range(len(own))] for toll, own in zip(fatalities, columns, strict=True))
    risks = np.zeros((points.shape[1], 0))
    if site.receptors:
        places, place = np.unique(spots, axis=0, return_inverse=True)
        risks = summed(places)[:, place.ravel()].reshape(points.shape[1], -1, site.social_index).max(axis=1)
    for number, ground in enumerate(site.receptors):
        if ground.is_points and len(ground.seeds) > 1:
            risks[:, number] = summed(ground.seeds).max(axis=1)
    return np.column_stack([risks, social])
