"""The figures nearest a prior, in cross-entropy, that meet linear constraints.

    minimise  Σ |prior| / scale · (z ln z − z + 1)  +  Σ entropy of the errors
    where     figure = prior · z,   B · figure + error = target

This is Lenzen, Wood and Gallego's (2007) objective for GRAS: z stays positive, so signs stay. An error is a
weighted mean of −3σ, 0 and 3σ with prior weights 1/18, 16/18 and 1/18, as in Robinson, Cattaneo and El-Said
(2001). The dual is smooth and convex, with one unknown for each constraint, and Newton's method solves it.
"""

import numpy as np
from scipy import linalg, sparse

from io_tables.arrays import Floats, ratio

TOLERANCE = 1e-13
_MOST_STEPS = 200
_LARGEST_STEP = 3.0  # In the logarithm of any figure.


def _errors(multipliers: Floats, sigma: Floats) -> tuple[Floats, Floats]:
    """The errors at these multipliers, and their derivatives."""
    tilt = np.clip(3 * sigma * multipliers, -30, 30)
    total = np.cosh(tilt) + 8
    return 3 * sigma * np.sinh(tilt) / total, 9 * sigma**2 * (1 + 8 * np.cosh(tilt)) / total**2


def nearest(
    prior: Floats, scale: Floats | float, constraints: sparse.csr_array, target: Floats, sigma: Floats
) -> tuple[Floats, Floats]:
    """The figures, and how far each constraint is from being met, relative to its size."""
    size = np.maximum(abs(constraints) @ np.abs(prior), np.abs(target))
    rows = sparse.diags_array(ratio(1, size, 0)) @ constraints
    target, sigma, slope = ratio(target, size, 0), ratio(sigma, size, 0), np.sign(prior) * scale

    def at(multipliers: Floats) -> tuple[Floats, Floats]:
        figures = prior * np.exp(np.clip(slope * (rows.T @ multipliers), -200, 200))
        return figures, rows @ figures + _errors(multipliers, sigma)[0] - target

    multipliers = np.zeros(len(target))
    figures, misses = at(multipliers)
    for _ in range(_MOST_STEPS):
        if np.abs(misses).max() < TOLERANCE:
            break
        hessian = (rows @ sparse.diags_array(figures * slope) @ rows.T).toarray()
        diagonal = hessian.diagonal() + _errors(multipliers, sigma)[1]
        # The balance conditions add up to nothing, so one of them is redundant. The ridge allows for that.
        norm = np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
        hessian /= np.outer(norm, norm)
        np.fill_diagonal(hessian, 1 + 1e-11)
        step = -linalg.cho_solve(linalg.cho_factor(hessian), misses / norm) / norm
        reach = max(np.abs(slope * (rows.T @ step)).max(), np.abs(3 * sigma * step).max())
        step *= _LARGEST_STEP / max(reach, _LARGEST_STEP)
        for _ in range(30):
            trial, trial_misses = at(multipliers + step)
            # The dual has fallen if its slope along the step is still negative, or has much shrunk.
            if trial_misses @ step <= -0.4 * (misses @ step):
                break
            step /= 2
        multipliers, figures, misses = multipliers + step, trial, trial_misses
    return figures, np.abs(misses)
