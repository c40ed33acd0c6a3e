"""The gap to the frontier, split by relaxing one restriction at a time.

1. Idle resources: each sector keeps its workers and capital, and takes its share of the unemployed.
2. Reallocation: workers and mobile capital may move between sectors.
3. Trade: its pattern is free too, which is the full program.

In the first two steps net imports grow with t, and net exports by one factor λ that pays for them. What
nobody makes at home is imported freely throughout. Each step contains the one before, so no part is negative.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from frontier.activity.highs import Basis, Highs
from frontier.activity.matrix import Matrix
from frontier.activity.program import at_or_above
from frontier.activity.solver import Optimum, solve_years
from frontier.activity.tabulation import long_table
from frontier.activity.verification import TOLERANCE
from io_tables.arrays import Floats, ratio
from io_tables.errors import NoSolutionError

PARTS = ("idle_resources", "reallocation", "trade")


def gap_table(optima: Sequence[Optimum]) -> pd.DataFrame:
    """Each part in percent of observed final demand; they add up to 100(t − 1).

    `from_unemployed` cuts across them: it is what the frontier would lose if the unemployed stayed out of work.
    """
    highs, starts, steps = Highs(), dict[int, Basis](), []
    for optimum in optima:
        matrix, t = optimum.matrix, optimum.solution.expansion_factor
        rows, limits, lower, upper = _with_trade_held(matrix)
        tied = upper.copy()
        tied[matrix.sectors] = np.minimum(upper[matrix.sectors], _own_resources(matrix))
        levels, gain = [1.0], np.eye(1, len(upper)).ravel()
        for step, most in enumerate((tied, upper)):
            best = highs.maximise(gain, rows, limits, lower, most, starts.get(step, starts.get(0)))
            if not _is_optimal(best.levels, best.duals, rows, limits, lower, most):
                best = Highs(careful=True).maximise(gain, rows, limits, lower, most)
            if not _is_optimal(best.levels, best.duals, rows, limits, lower, most):
                raise NoSolutionError(
                    f"{matrix.program.year}: the split of the gap to the frontier could not be verified."
                )
            starts[step] = best.basis
            levels.append(float(best.levels[0]))
        parts = np.append(np.diff([*levels, t]), t - _without_the_unemployed(optimum))
        steps.append([t - 1, *np.where(np.abs(parts) < 1e-10, 0.0, parts)])
    values = dict(zip(("gap", *PARTS, "from_unemployed"), 100 * np.array(steps).T, strict=True))
    return long_table([optimum.matrix.program.year for optimum in optima], {}, values)


def _without_the_unemployed(optimum: Optimum) -> float:
    program = optimum.solution.program
    working = replace(program, labour_force=program.employment.sum(axis=1) + program.non_business)
    return solve_years([working], [optimum.vertex.basis])[0].expansion_factor


def _is_optimal(levels: Floats, duals: Floats, rows: Floats, limits: Floats, lower: Floats, upper: Floats) -> bool:
    """Whether the levels are feasible, and reach the bound that the duals put on t."""
    gains = np.eye(1, len(levels)).ravel() - duals @ rows
    ends = np.where(np.abs(gains) < 1e-10, levels, np.where(gains > 0, upper, lower))
    return bool((rows @ levels - limits).max() <= TOLERANCE and duals @ limits + gains @ ends - levels[0] <= TOLERANCE)


def _own_resources(matrix: Matrix) -> Floats:
    """The activity that each sector's own workers, with its share of the unemployed, and mobile capital allow."""
    program = matrix.program
    working = at_or_above(program.employment.sum(axis=1) + program.non_business)
    growth = ratio(at_or_above(program.labour_force), working, np.inf)
    by_labour = np.where(at_or_above(program.employment) > 0, growth[:, None], np.inf).min(axis=0)
    return np.where((program.capital_use[program.mobile] > 0).any(axis=0), 1.0, by_labour)


def _with_trade_held(matrix: Matrix) -> tuple[Floats, Floats, Floats, Floats]:
    """Rows, limits and bounds over (t, s, λ)."""
    program, bounds, width = matrix.program, matrix.program.trade_bounds, matrix.sectors.stop
    observed = np.where(program.tradable, program.observed_net_exports, 0.0)
    absorbed = np.column_stack([program.demand, -program.net_output, np.zeros(len(observed))])
    exports = np.zeros_like(absorbed)
    exports[:, 0], exports[:, -1] = np.minimum(observed, 0), np.maximum(observed, 0)
    unmade = program.tradable & ~program.make.any(axis=0)
    exports[unmade] = -absorbed[unmade]
    factors = slice(matrix.skills.start, -1)
    rows = np.vstack(
        [
            absorbed + exports,
            -program.world_prices @ exports,
            exports[bounds.limited],
            -exports[bounds.limited],
            np.pad(matrix.rows[factors, :width], ((0, 0), (0, 1))),
        ]
    )
    trade = [program.deficit, *bounds.most[bounds.limited], *-bounds.least[bounds.limited]]
    limits = np.concatenate([np.zeros(len(observed)), trade, matrix.limits[factors]])
    sizes = np.abs(rows).sum(axis=1) + np.abs(limits)
    sizes[sizes == 0] = 1.0
    return (
        rows / sizes[:, None],
        limits / sizes,
        np.append(matrix.lower[:width], 0),
        np.append(matrix.upper[:width], np.inf),
    )
