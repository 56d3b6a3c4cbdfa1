"""These names say what an array holds. The function that takes or returns one says the order of its axes."""

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
BoolArray = NDArray[np.bool_]
IndexArray = NDArray[np.intp]
"""It holds positions in another array or list, or counts."""
