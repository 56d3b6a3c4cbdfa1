"""This package finds the region of questionable decisions: the inputs whose accuracy leaves the verdict in doubt.

The modules build on one another in this order:

- `cover` builds the models that together cover what a case leaves open.
- `space` turns points of the axes into boxes of inputs for those models.
- `prover` and `joint` prove what holds in a box, in one model and in all of them.
- `paving` halves the space until little of it is undecided, and `shares` measures the regions.
- `grids` and `curves` compute the pictures, and `pictures` and `wording` give them and the tables their words.
- `request`, `result` and `mapping` lead from a JSON request to a JSON result.
"""

from hazbound.regions.mapping import map_regions
from hazbound.regions.result import Regions

__all__ = ["Regions", "map_regions"]
