"""Proof that a solution is optimal, checked against the full program and not the solver's matrix.

A primal point and a dual point that are both feasible and have the same value are both optimal
(Ghali and Mohnen 2010, equations 1 to 13 and 15).
"""

import numpy as np
from numpy.typing import ArrayLike

from frontier.activity.program import Solution, at_or_above
from io_tables.arrays import ratio

TOLERANCE = 1e-8


def _excess(amount: ArrayLike, size: ArrayLike) -> float:
    """The largest amount over zero, relative to the flows behind it."""
    return float(np.max(ratio(amount, size, amount), initial=0.0))


def optimality_errors(solution: Solution) -> dict[str, float]:
    """The largest relative violation of primal feasibility, dual feasibility and strong duality."""
    lp, mobile = solution.program, solution.program.mobile
    t, s, g = solution.expansion_factor, solution.activity, solution.net_exports
    p, w, r, e = solution.prices, solution.wages, solution.rents, solution.exchange_rate
    gross = np.abs(lp.net_output)
    flows = gross @ (1 + np.abs(s)) + np.abs(lp.demand) * (1 + abs(t))
    idle = lp.capital - lp.capital_use * s
    primal = [
        _excess(-np.append(s, t), 1.0),
        _excess(lp.demand * t + g - lp.net_output @ s, flows),
        _excess(np.abs(g[~lp.tradable]), flows[~lp.tradable]),
        _excess(at_or_above(lp.employment @ s + lp.non_business * t - lp.labour_force), at_or_above(lp.labour_force)),
        _excess(-idle[~mobile], lp.capital[~mobile]),
        _excess(-idle[mobile].sum(axis=1), lp.capital[mobile].sum(axis=1)),
        _excess(-lp.world_prices @ g - lp.deficit, lp.world_prices @ flows),
        _excess(lp.activity_bounds.excess(s), 1.0),
        _excess(lp.trade_bounds.excess(g), flows),
    ]
    costs = w @ lp.employment + (r * lp.capital_use).sum(axis=0) + solution.activity_rents
    spending = p @ lp.demand + w @ lp.non_business
    factor_income = w @ lp.labour_force + (r * lp.capital).sum()
    dual = [
        _excess(-np.append(p, e), 1.0),
        _excess(-np.diff(w, prepend=0.0) * lp.labour_force.sum(), lp.final_demand),
        _excess(-r * lp.capital, lp.final_demand),
        _excess(np.ptp(r[mobile], axis=1), np.abs(r[mobile]).max(axis=1)),
        _excess(p @ lp.net_output - costs, (1 + np.abs(p)) @ gross + np.abs(costs)),
        _excess(lp.final_demand - spending, lp.final_demand),
        _excess(np.abs(p - e * lp.world_prices)[lp.tradable & ~lp.trade_bounds.limited], 1 + abs(e)),
        _excess(np.abs(solution.activity_rents[~lp.activity_bounds.limited]), lp.final_demand),
    ]
    gap = abs(solution.income - factor_income - e * lp.deficit - solution.limit_rents)
    return {
        "primal_feasibility": float(np.max(primal)),
        "dual_feasibility": float(np.max(dual)),
        "duality_gap": _excess(gap, max(abs(factor_income), lp.final_demand)),
    }


def is_optimal(solution: Solution) -> bool:
    return all(error <= TOLERANCE for error in optimality_errors(solution).values())
