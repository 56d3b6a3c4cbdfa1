"""This module bounds a site's risks over many boxes of inputs, which share one search over each receptor.

The boxes of a map differ in two or three inputs, and a source that reads none of those is bounded only once.
"""

from collections.abc import Sequence

import numpy as np

from hazbound.authoring import BoolArray, Expr, FloatArray, IndexArray
from hazbound_rules.emercom.risk.field import RiskField
from hazbound_rules.emercom.risk.indexing import LOWER, UPPER
from hazbound_rules.emercom.risk.peak import find_peaks
from hazbound_rules.emercom.risk.site import (
    FINE,
    LEAST_ABSOLUTE_TOLERANCE,
    ROUGH,
    SOCIAL_DEATHS,
    RiskMetric,
    Site,
    round_risk,
)

_TOLERANCES = (ROUGH, 0.03, 0.004, FINE)
"""A box whose bounds lie across the limit is searched with these relative tolerances in turn."""
_WIDEST_FOR_FINE = 0.02
"""The finest search is made only for a box whose inputs move the risk by no more than this share."""
_ABSOLUTE_SCALE = 300
"""A search's absolute tolerance is this many times its relative tolerance, times the receptor's immaterial risk."""
_EFFORT_OF_SUMMING = 0.01
"""Adding up the sources for one more box takes this share of the work of bounding one box alone."""

# A search is split in two if it is larger than any of these, to bound the memory.
_MOST_COMBINATIONS = 256
_MOST_FIELD_SIZE = 40_000
_MOST_FATALITIES = 2_000_000


class BoxBatch:
    """A batch bounds metrics over boxes, which are (end, factor, box).

    It keeps what it has found until other boxes come, because the metrics are asked for in turn and share receptors.
    """

    def __init__(self, site: Site) -> None:
        self.site = site
        self._start(site.whole[:, :, None])

    def _start(self, boxes: FloatArray) -> None:
        self._boxes = boxes
        self._peaks = np.zeros((3, self.site.term_count, boxes.shape[2]))
        """The first axis holds the `lower`, `upper` and `attained` of a `Peak`. The others are (term, box)."""
        self._tolerances = np.full(self._peaks.shape[1:], np.inf)
        """These are the relative tolerances to which the peaks are known, as (term, box)."""

    def settling_bounds(self, metric: RiskMetric, boxes: FloatArray) -> FloatArray:
        """Return bounds on the metric as (end, box), tightened wherever that may put them on one side of the limit."""
        if not np.array_equal(boxes, self._boxes):
            self._start(boxes)
        terms = list(metric.presence)
        limit = np.inf if metric.limit is None else metric.limit
        # The least presence goes with `lower`, and the most with `upper` and `attained`.
        weights = self._input_ends(list(metric.presence.values()), boxes)[[LOWER, UPPER, UPPER]]

        is_open = np.ones(boxes.shape[2], dtype=bool)
        for relative in _TOLERANCES:
            self._refine(terms, is_open, relative)
            lower, upper, attained = (weights * self._peaks[:, terms]).sum(axis=1)
            is_across = (lower <= limit) & (limit < upper)
            # A finer search can lower `upper` to `attained`, or raise `lower` by about the same ratio, but no more.
            may_fall_within = attained <= limit
            may_rise_above = lower * upper > limit * attained
            is_open = is_across & (may_fall_within | may_rise_above)
            if relative == _TOLERANCES[-2]:
                is_open &= attained <= lower * (1 + _WIDEST_FOR_FINE)

        ends = np.array([[round_risk(risk, "down") for risk in lower], [round_risk(risk, "up") for risk in upper]])
        # A box that is a single point can be searched more finely by itself.
        is_point = (boxes[LOWER] == boxes[UPPER]).all(axis=0)
        for box in np.flatnonzero(is_point):
            if not metric.is_settled_by(*ends[:, box]):
                bounds = self.site.view(boxes[:, :, box]).settling_bounds(metric, FINE)
                ends[:, box] = bounds.lower, bounds.upper
        return ends

    def _refine(self, terms: list[int], is_open: BoolArray, relative: float) -> None:
        """Search those of the terms and of the open boxes whose peaks are not yet known to this tolerance."""
        is_rough = self._tolerances[terms] > relative
        columns = np.flatnonzero(is_open & is_rough.any(axis=0))
        if columns.size:
            rough_terms = [term for term, by_box in zip(terms, is_rough, strict=True) if by_box[columns].any()]
            self._search(rough_terms, columns, relative)

    def _search(self, terms: Sequence[int], columns: IndexArray, relative: float) -> None:
        """Find the peaks of these terms in the boxes that `columns` names."""
        site = self.site
        boxes = self._boxes[:, :, columns]
        source_boxes, box_choices = zip(*(_distinct(boxes[:, rows]) for rows in site.source_rows), strict=True)
        # This names each source's own box for each of the site's boxes, as (source, box).
        choices = np.array(box_choices)
        combinations, combination_of_box = np.unique(choices, axis=1, return_inverse=True)
        people, people_of_box = _distinct(self._input_ends(list(site.people.values()), boxes))

        head_counts = people.shape[2] if site.social_index in terms else 0
        if len(columns) > 1 and self._is_too_large(source_boxes, combinations.shape[1], head_counts):
            for half in np.array_split(columns, 2):
                self._search(terms, half, relative)
            return

        field = RiskField(site.layout, source_boxes, combinations)
        for term in terms:
            if term == site.social_index:
                self._peaks[:, term, columns] = self._social_risk(field, choices, people, people_of_box)
            else:
                self._peaks[:, term, columns] = self._receptor_peaks(field, term, relative)[
                    :, combination_of_box.ravel()
                ]
            is_searched = term != site.social_index and not site.receptors[term].is_points
            self._tolerances[term, columns] = relative if is_searched else 0.0

    def _is_too_large(self, source_boxes: Sequence[FloatArray], combination_count: int, head_counts: int) -> bool:
        layout = self.site.layout
        sizes = layout.harm_counts * [boxes.shape[2] for boxes in source_boxes]
        fatality_count = sizes @ layout.origin_counts * head_counts
        return bool(
            combination_count > _MOST_COMBINATIONS
            or sizes.sum() > _MOST_FIELD_SIZE
            or fatality_count > _MOST_FATALITIES
        )

    def _input_ends(self, inputs: Sequence[Expr], boxes: FloatArray) -> FloatArray:
        """Return the ranges of some inputs, as (end, input, box)."""
        return np.array([self.site.input_ends(inputs, box) for box in boxes.transpose(2, 0, 1)]).T

    def _receptor_peaks(self, field: RiskField, receptor: int, relative: float) -> FloatArray:
        """Return three rows, the `lower`, `upper` and `attained` of the receptor's peak in each combination."""
        site = self.site
        hints = [site.worst_spots[receptor]] if receptor in site.worst_spots else []
        absolute = max(LEAST_ABSOLUTE_TOLERANCE, _ABSOLUTE_SCALE * relative * site.immaterial_risk[receptor])
        peaks = find_peaks(field, site.receptors[receptor], relative, absolute, hints)
        return np.array([[peak.lower, peak.upper, peak.attained] for peak in peaks]).T

    def _social_risk(
        self, field: RiskField, choices: IndexArray, people: FloatArray, people_of_box: IndexArray
    ) -> FloatArray:
        """Return three rows, the `lower`, `upper` and `attained` of the social risk in each box.

        `choices` is (source, box). `people` holds the distinct ranges of the numbers of people, as (end, place, range),
        and `people_of_box` names the range of each box.
        """
        # The head counts are the lower ends of all the ranges, and then their upper ends.
        fatalities = field.fatalities(self.site.place_distances, np.hstack([people[LOWER], people[UPPER]]))
        fewest = people_of_box
        most = people.shape[2] + people_of_box
        by_source = list(zip(field.frequency_of(fatalities, SOCIAL_DEATHS), choices, strict=True))
        lower = sum(frequency[LOWER, box, fewest] for frequency, box in by_source)
        upper = sum(frequency[UPPER, box, most] for frequency, box in by_source)
        return np.array([lower, upper, upper])


def effort_of(site: Site, boxes: FloatArray) -> float:
    """Return how many single boxes take as much work as these together. `boxes` is (end, factor, box)."""
    distinct_counts = [_distinct(boxes[:, rows])[0].shape[2] for rows in site.source_rows]
    mean_count = np.average(distinct_counts, weights=site.layout.harm_counts + 1)
    return float(mean_count + _EFFORT_OF_SUMMING * boxes.shape[2])


def _distinct(boxes: FloatArray) -> tuple[FloatArray, IndexArray]:
    """Return the distinct boxes among some, and which of those each one is. Boxes are (end, factor, box)."""
    if (boxes == boxes[:, :, :1]).all():
        return boxes[:, :, :1], np.zeros(boxes.shape[2], dtype=int)
    distinct, choice = np.unique(boxes.reshape(-1, boxes.shape[2]), axis=1, return_inverse=True)
    return distinct.reshape(2, boxes.shape[1], -1), choice.ravel()
