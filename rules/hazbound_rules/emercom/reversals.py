"""This module warns of reversals: by the Order's own formulas, a cooler or smaller release may reach farther."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hazbound.authoring import Expr, FloatArray, Study, Text, _, as_expr, maximum, where
from hazbound_rules.emercom.risk.site import ROUGH, Site
from hazbound_rules.order533 import spill

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

_AT_THE_EDGE = _(
    "{source}: a cooler or smaller release could give a higher risk, because a flammable zone smaller than the pool "
    "starts at the pool’s edge (appendix 3, clause 15). Give the temperature and the amount as ranges to cover that."
)
_BELOW_SPRAY = _(
    "{source}: cooler contents could give a higher risk nearby, because they leave a pool where these turn wholly to "
    "spray (appendix 3, clause 40). Give the temperature as a range to cover that."
)
_OIL_IN_WIND = _(
    "{source}: a smaller pool could give a higher risk beside it, because its flame is brighter and leans farther "
    "(formulas П3.53 and П3.61). Give the amount as a range to cover that."
)
_DIMS_FROM = 8
_DIMS_UP_TO = 40
"""Between these two diameters, in m, an oil's emissive power falls fast enough to outweigh its flame's growth."""
_POOL_FIRE_REACH = 3
"""Beyond this many diameters from its centre, a pool fire adds almost nothing to the release's fireball."""
_MATERIAL = 0.02
"""A scenario is worth a warning if it could add this share of a risk or of its limit, whichever is greater."""


@dataclass(frozen=True, eq=False)
class Reversal:
    """From `near` to `far` m, a lesser release would add a risk of up to `frequency`. It is empty unless near < far."""

    warning: Text
    near: Expr
    far: Expr
    frequency: Expr
    in_bund: bool


class PlacedReversal(NamedTuple):
    """This is a reversal with the id of its item, and the places where it starts (axes: place, then x and y)."""

    item: str
    origins: FloatArray
    reversal: Reversal


def at_the_edge(zone: Expr, pool: Expr, frequency: Expr, *, in_bund: bool) -> Reversal:
    """Return the reversal of a flammable zone of radius `zone` over a pool of diameter `pool`.

    A zone just short of the pool's diameter reaches one and a half diameters from the pool's centre.
    """
    far = where(zone < pool, 0, spill.flash_fire_radius(1.5 * pool))
    return Reversal(_AT_THE_EDGE, spill.flash_fire_radius(zone), far, frequency, in_bund)


def below_spray(zone: Expr, pool: Expr, frequency: Expr, *, burns: bool, in_bund: bool) -> Reversal:
    """Return the reversal of a release that turns wholly to spray.

    `pool` is the diameter of the spill that slightly cooler contents would leave.
    """
    far = spill.flash_fire_radius(spill.flammable_reach(zone, pool))
    if burns:
        return Reversal(_BELOW_SPRAY, as_expr(0), maximum(far, _POOL_FIRE_REACH * pool), frequency, in_bund)
    return Reversal(_BELOW_SPRAY, spill.flash_fire_radius(zone), far, frequency, in_bund)


def oil_in_wind(pool: Expr, frequency: Expr, *, in_bund: bool) -> Reversal:
    """Return the reversal of a tilted flame of oil. It holds from the pool's edge to about a diameter beyond."""
    dims = (pool > _DIMS_FROM) & (pool < _DIMS_UP_TO)
    return Reversal(_OIL_IN_WIND, pool / 2, where(dims, 1.5 * pool, 0), frequency, in_bund)


def warnings_of(reversals: Sequence[PlacedReversal], site: Site, study: Study) -> Iterator[Text]:
    """Yield a warning for each reversal that reaches a receptor whose risk it could change."""
    least = _least_frequencies(site)
    values = study.values(node for _item, _origins, each in reversals for node in (each.near, each.far, each.frequency))
    for item, origins, reversal in reversals:
        near, far = values[reversal.near], values[reversal.far]
        affected = np.flatnonzero(least < values[reversal.frequency])
        shapes = [site.receptors[receptor].shape for receptor in affected]
        if near < far and shapes and _ring_meets(origins, near, far, shapes):
            yield reversal.warning.fill(source=item)


def _ring_meets(origins: FloatArray, near: float, far: float, shapes: Sequence[BaseGeometry]) -> bool:
    """Say whether a part of any shape lies from `near` to `far` metres from any origin."""
    import shapely

    points = np.asarray(shapely.points(origins))[:, None]
    nearest = shapely.distance(points, shapes)
    farthest = shapely.hausdorff_distance(points, shapes)
    return bool(((nearest < far) & (farthest >= near)).any())


def _least_frequencies(site: Site) -> FloatArray:
    """Return, for each receptor, how often a scenario must happen to matter there."""
    least = np.full(site.receptor_count + 1, np.inf)
    for metric in site.metrics:
        presence = site.weights(metric, site.whole)[1]
        (receptors,) = np.nonzero(presence)
        scale = max(metric.limit or 0, site.nominal.bounds(metric, ROUGH)[2])
        least[receptors] = np.minimum(least[receptors], _MATERIAL * scale / presence[receptors])
    return least[: site.receptor_count]
