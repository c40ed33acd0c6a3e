"""Poverty and inequality, each with every row's influence on it.

    P_θ = Σ w·((z − y) / z)^θ over y < z        Gini = Σ Σ w·w'·|y − y'| / 2μ        Theil = Σ w·(y / μ)·ln(y / μ)

The weights w are shares of people. For the Theil, an income below zero counts as zero.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import xlogy

from io_tables.arrays import Floats, Integers, ratio

POVERTY = ("headcount", "poverty_gap", "severity")
INDICATORS = (*POVERTY, "gini", "theil")
# A figure that a change of nothing leaves on the line, but for the last digits, is not under it.
HAIR = 1e-11


def median(income: Floats, people: Floats) -> float:
    order = income.argsort()
    below = people[order].cumsum()
    return float(income[order[[np.searchsorted(below, below[-1] / 2, side) for side in ("left", "right")]]].mean())


def ranked_groups(order: Integers, codes: Integers, count: int) -> Iterator[Integers]:
    """The rows of each group, from the poorest to the richest. `order` ranks all rows."""
    if count > 1:
        order = order[codes[order].astype(np.int16).argsort(kind="stable")]
    yield from np.split(order, np.bincount(codes, minlength=count).cumsum()[:-1])


def shortfalls(income: Floats, line: Floats) -> Floats:
    """Each row's term in the three measures of Foster, Greer and Thorbecke."""
    gap = np.maximum(1 - income / line, 0)
    return np.array([gap > HAIR, gap, gap**2])


def _theil(y: Floats, w: Floats) -> tuple[float, Floats]:
    relative = np.maximum(y, 0) / (w @ np.maximum(y, 0))
    terms = xlogy(relative, relative)
    theil = float(w @ terms)
    return theil, terms - (theil + 1) * relative + 1


def measure(y: Floats, people: Floats, line: Floats) -> tuple[Floats, Floats]:
    """The indicators of rows that are in order of income, and indicator by row, the influences."""
    values, influence = np.full(len(INDICATORS), np.nan), np.full((len(INDICATORS), len(y)), np.nan)
    if not people.any():
        return values, influence
    w, terms = people / people.sum(), shortfalls(y, line)
    values[:3] = terms @ w
    influence[:3] = terms - values[:3, None]
    if (mean := w @ y) > 0:
        distance = y * (2 * w.cumsum() - 1) + mean - 2 * (w * y).cumsum()  # From y to everyone else.
        values[3] = gini = max(w @ distance / (2 * mean), 0)
        influence[3] = (distance - gini * (y + mean)) / mean
        values[4], influence[4] = _theil(y, w)
    influence *= w
    return values, influence


def theil_split(y: Floats, people: Floats, codes: Integers) -> tuple[Floats, Floats]:
    """The Theil in all, within groups and between them, with the influences."""
    w = people / people.sum()
    (theil, whole), relative = _theil(y, w), np.maximum(y, 0) / (w @ np.maximum(y, 0))
    means = ratio(np.bincount(codes, w * relative), np.bincount(codes, w), 0)
    terms = relative * np.log(np.where(means > 0, means, 1))[codes]
    between = float(w @ terms)
    part = terms - between * relative + 1 - means[codes]
    return np.array([theil, theil - between, between]), w * np.array([whole, whole - part, part])


def slices(values: Floats, people: Floats, count: int) -> Floats:
    """The mean of `values` in each of `count` equal slices of the people, whose rows are in order.

    A row that straddles two slices is shared between them.
    """
    below, summed = np.r_[0, people.cumsum()], np.r_[0, (people * values).cumsum()]
    return np.asarray(np.diff(np.interp(np.linspace(0, below[-1], count + 1), below, summed)) * count / below[-1])
