"""Recursive dynamics: solve a year, carry its state into the next, and go on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from frontier.cge.scenarios import Step
from frontier.cge.solver import Point, Solver
from io_tables.arrays import Floats
from io_tables.errors import NoSolutionError
from io_tables.wording import quoted


@dataclass(frozen=True)
class Plan:
    """What one path changes, and the baseline that it is compared with (None for a baseline)."""

    name: str
    baseline: str | None
    link: bool
    steps: Sequence[Step]
    description: str


@dataclass(frozen=True)
class Path:
    plan: Plan
    years: range
    points: list[Point]
    values: Floats  # Year by everything that the blocks report.
    warnings: list[str]


def solve_path(solver: Solver, plan: Plan, years: range, solved_one: Callable[[], None] = lambda: None) -> Path:
    program, places = solver.program, solver.program.system.places
    state, known, guess = solver.origin[1].copy(), solver.origin, None
    if plan.link:
        state[places["link"]] = 1
    points: list[Point] = []
    rows: list[Floats] = []
    warnings: dict[str, str] = {}
    solver.restart()
    for year in years:
        p, what = state.copy(), f"Year {year} of {quoted(plan.name)}"
        for step in plan.steps:
            step.apply(p, year)
        x = solver.solve(p, known, what, guess)
        values = program.values(x, p)
        for text, fatal in program.troubles(values):
            if fatal:
                raise NoSolutionError(
                    f"{what} has no meaningful solution: {text}. Try a smaller shock or other elasticities."
                )
            warnings.setdefault(text, f"In {quoted(plan.name)}, from year {year}, {text}.")
        for name in program.system.carried:
            state[places[name]] = values[program.columns["next", name]]
        guess = x + np.clip(x - known[0], -0.2, 0.2) if points else None
        points.append(known := (x, p))
        rows.append(values)
        solved_one()
    return Path(plan, years, points, np.array(rows), list(warnings.values()))
