"""Array types and the few array helpers that every package uses."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Integers = NDArray[np.int64]
Cells = NDArray[Any]


def ratio(top: ArrayLike, bottom: ArrayLike, otherwise: ArrayLike = np.nan) -> Floats:
    """top / bottom, and `otherwise` wherever the bottom is zero."""
    divisor = np.asarray(bottom, dtype=float)
    if np.count_nonzero(divisor) == divisor.size:
        return np.asarray(np.asarray(top, dtype=float) / divisor)
    zero = divisor == 0
    return np.where(zero, otherwise, np.asarray(top, dtype=float) / np.where(zero, 1.0, divisor))


def rows_of(sizes: Integers, groups: Integers) -> Integers:
    """The rows of these groups in turn, where all groups lie one after another with these `sizes`."""
    chosen = sizes[groups]
    return np.asarray(np.repeat(sizes.cumsum()[groups] - chosen.cumsum(), chosen) + np.arange(chosen.sum()))
