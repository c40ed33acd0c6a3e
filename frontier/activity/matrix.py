"""The program as the matrix that the solver sees, and the way back.

Two exact substitutions make it small. Net exports are free, so the rows of the tradables merge with the
deficit into one, π'(f·t − (V' − U)s) ≤ D, and a tradable's price is επ. The rows of a sector's own assets
become one upper bound on its activity. What is left is: maximise t over x = (t, s), subject to
rows·x ≤ limits and 0 ≤ x ≤ upper.

Each row is divided by the flows that pass through it, so no number depends on the money or labour unit.
"""

from dataclasses import dataclass

import numpy as np

from frontier.activity.program import Program, Solution, at_or_above
from io_tables.arrays import Floats, Mask, ratio

# Two assets whose capacities differ by less than this, relatively, bind together.
TIE = 1e-12


@dataclass(frozen=True)
class Matrix:
    """Rows run: nontradables, skills, mobile assets, the deficit."""

    program: Program
    rows: Floats
    limits: Floats
    upper: Floats
    row_sizes: Floats

    def row_names(self) -> list[tuple[str, str]]:
        """The kind and code of each row."""
        codes, program = self.program.codes, self.program
        return [
            *(("commodity", codes.commodities[i]) for i in np.flatnonzero(~program.tradable)),
            *(("labour", skill) for skill in codes.skills),
            *(("capital", codes.assets[a]) for a in np.flatnonzero(program.mobile)),
            ("deficit", "deficit"),
        ]


def capacities(program: Program) -> Floats:
    """The activity level that each sector-specific asset allows; infinite where it is not needed."""
    return np.where(program.mobile[:, None], np.inf, ratio(program.capital, program.capital_use, np.inf))


def dormant(program: Program) -> Mask:
    """Sectors that have no output at all this year, and so no activity."""
    return ~np.asarray(program.make.any(axis=1) | (program.net_output > 0).any(axis=0))


def to_matrix(program: Program) -> Matrix:
    closed, mobile = ~program.tradable, program.mobile
    absorbed = np.column_stack([program.demand, -program.net_output])
    rows = np.vstack(
        [
            absorbed[closed],
            at_or_above(np.column_stack([program.non_business, program.employment])),
            np.column_stack([np.zeros(mobile.sum()), program.capital_use[mobile]]),
            program.world_prices @ absorbed,
        ]
    )
    limits = np.concatenate(
        [
            np.zeros(closed.sum()),
            at_or_above(program.labour_force),
            program.capital[mobile].sum(axis=1),
            [program.deficit],
        ]
    )
    sizes = np.abs(rows).sum(axis=1) + np.abs(limits)
    sizes[sizes == 0] = 1.0
    upper = np.concatenate([[np.inf], np.where(dormant(program), 0.0, capacities(program).min(axis=0))])
    return Matrix(program, rows / sizes[:, None], limits / sizes, upper, sizes)


def to_solution(matrix: Matrix, levels: Floats, duals: Floats) -> Solution:
    """The full solution, from x and the duals of the matrix's rows."""
    program = matrix.program
    closed, mobile = ~program.tradable, program.mobile
    expansion, activity = float(levels[0]), levels[1:]
    values = duals / matrix.row_sizes * program.final_demand
    closed_prices, premiums, mobile_rents, (exchange_rate,) = np.split(
        values, np.cumsum([closed.sum(), len(program.labour_force), mobile.sum()])
    )
    prices = exchange_rate * program.world_prices
    prices[closed] = closed_prices
    profit = -(duals @ matrix.rows)[1:] * program.final_demand
    rents = _specific_rents(program, activity, profit)
    rents[mobile] = mobile_rents[:, None]
    net_exports = np.where(closed, 0.0, program.net_output @ activity - program.demand * expansion)
    return Solution(program, expansion, activity, net_exports, prices, np.cumsum(premiums), rents, float(exchange_rate))


def _specific_rents(program: Program, activity: Floats, profit: Floats) -> Floats:
    """A sector's profit goes to its assets that are at capacity.

    Where several are, any split is optimal. They share it in proportion to their observed income, or to
    their stocks where that is unknown or not positive.
    """
    full = capacities(program) <= activity * (1 + TIE)
    earned = np.where(full, np.maximum(program.observed_rents * program.capital, 0), 0.0)
    weights = np.where(earned.sum(axis=0) > 0, earned, np.where(full, program.capital_use, 0.0))
    return ratio(ratio(weights, weights.sum(axis=0), 0.0) * np.maximum(profit, 0), program.capital_use, 0.0)
