"""Where the Order's own formulas give a cooler or smaller release a longer reach than the one that the case states."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hazbound.authoring import Expr, FloatArray, Study, Text, _, maximum, where
from hazbound_rules.emercom.risk.site import ROUGH, Site
from hazbound_rules.order533 import spill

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
_DIMMING = 8, 40
"""m. Between these diameters the emissive power of an oil falls fast enough to outweigh a flame's growth."""
_POOL_FIRE_REACH = 3
"""Diameters from the centre, beyond which a pool fire adds next to nothing to a fireball of the same release."""
_MATERIAL = 0.02
"""Of a risk or of its limit, whichever is greater. A scenario too rare to add this much is not worth a warning."""


@dataclass(frozen=True, eq=False)
class Reversal:
    """From `near` to `far` m, a lesser release would add a risk of up to `frequency`. It is empty unless near < far."""

    warning: Text
    near: Expr | float
    far: Expr
    frequency: Expr
    in_bund: bool


def at_the_edge(zone: Expr, pool: Expr, frequency: Expr, *, in_bund: bool) -> Reversal:
    """A zone just short of the pool's diameter reaches one and a half diameters from its centre."""
    far = where(zone < pool, 0, spill.flash_fire_radius(1.5 * pool))
    return Reversal(_AT_THE_EDGE, spill.flash_fire_radius(zone), far, frequency, in_bund)


def below_spray(zone: Expr, pool: Expr, frequency: Expr, *, burns: bool, in_bund: bool) -> Reversal:
    """`pool` is the diameter of the spill that slightly cooler contents would leave."""
    far = spill.flash_fire_radius(spill.flammable_reach(zone, pool))
    if burns:
        return Reversal(_BELOW_SPRAY, 0, maximum(far, _POOL_FIRE_REACH * pool), frequency, in_bund)
    return Reversal(_BELOW_SPRAY, spill.flash_fire_radius(zone), far, frequency, in_bund)


def oil_in_wind(pool: Expr, frequency: Expr, *, in_bund: bool) -> Reversal:
    """It holds from the edge of a pool of this diameter to about a diameter beyond."""
    least, most = _DIMMING
    return Reversal(_OIL_IN_WIND, pool / 2, where((pool > least) & (pool < most), 1.5 * pool, 0), frequency, in_bund)


def warnings_of(reversals: Sequence[tuple[str, FloatArray, Reversal]], site: Site, study: Study) -> Iterator[Text]:
    """Warn of those that reach a ground whose risk they could change. Each comes with its item and its origins."""
    import shapely

    least = _least_frequencies(site)
    nodes = [
        node for *_about, own in reversals for node in (own.near, own.far, own.frequency) if isinstance(node, Expr)
    ]
    values = study.values(nodes)
    for source, origins, own in reversals:
        near, far = values[own.near] if isinstance(own.near, Expr) else own.near, values[own.far]
        shapes = [site.receptors[ground].shape for ground in np.flatnonzero(least < values[own.frequency])]
        if near < far and shapes:
            points = np.asarray(shapely.points(origins))[:, None]
            if ((shapely.distance(points, shapes) < far) & (shapely.hausdorff_distance(points, shapes) >= near)).any():
                yield own.warning.fill(source=source)


def _least_frequencies(site: Site) -> FloatArray:
    """For each ground, how often a scenario must happen to matter there."""
    least = np.full(site.receptor_count + 1, np.inf)
    for measure in site.metrics:
        presence = site.weights(measure, site.whole)[1]
        (grounds,) = np.nonzero(presence)
        scale = max(measure.limit or 0, site.nominal.bounds(measure, ROUGH)[2])
        least[grounds] = np.minimum(least[grounds], _MATERIAL * scale / presence[grounds])
    return least[: site.receptor_count]
