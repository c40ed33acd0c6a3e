"""Solving the yearly programs. No solution leaves here unverified."""

from collections.abc import Iterable

import numpy as np

from frontier.activity.diagnosis import explain_failure
from frontier.activity.highs import Highs, Vertex
from frontier.activity.matrix import Matrix, to_matrix, to_solution
from frontier.activity.program import Program, Solution
from frontier.activity.verification import is_optimal
from io_tables.errors import NoSolutionError


def solve_years(programs: Iterable[Program]) -> list[Solution]:
    """Solve each year from the last one's basis. The error names every year that fails."""
    highs, last = Highs(), None
    solutions, failures = [], []
    for program in programs:
        matrix = to_matrix(program)
        if found := _attempt(highs, matrix, last) or _attempt(Highs(careful=True), matrix, None):
            solution, last = found
            solutions.append(solution)
        else:
            failures.append(explain_failure(matrix))
    if failures:
        raise NoSolutionError("\n".join(failures))
    return solutions


def _attempt(highs: Highs, matrix: Matrix, start: Vertex | None) -> tuple[Solution, Vertex] | None:
    gain = np.zeros_like(matrix.upper)
    gain[0] = 1.0
    basis = start.basis if start else None
    vertex = highs.maximise(gain, matrix.rows, matrix.limits, np.zeros_like(gain), matrix.upper, basis)
    if vertex.status != "optimal":
        return None
    solution = to_solution(matrix, vertex.levels, vertex.duals)
    return (solution, vertex) if is_optimal(solution) else None
