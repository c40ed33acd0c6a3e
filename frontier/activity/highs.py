"""The one place that speaks to HiGHS."""

from dataclasses import dataclass
from typing import Literal

import highspy
import numpy as np

from io_tables.arrays import Floats

_TIGHT: dict[str, str | float] = {
    "output_flag": False,
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "small_matrix_value": 1e-12,
    "solver": "simplex",
    "parallel": "off",
}
Status = Literal["optimal", "infeasible", "unbounded", "failed"]
_STATUSES: dict[highspy.HighsModelStatus, Status] = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnbounded: "unbounded",
}


@dataclass(frozen=True)
class Vertex:
    """What the simplex method ended with. The duals are gains in the objective, and never negative."""

    status: Status
    levels: Floats
    duals: Floats
    basis: highspy.HighsBasis


class Highs:
    """A solver for: maximise gain'x subject to rows·x ≤ limits and lower ≤ x ≤ upper.

    It expects rows that are scaled already. A `careful` one scales and presolves all the same.
    """

    def __init__(self, careful: bool = False) -> None:
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        quick: dict[str, str | float] = {} if careful else {"presolve": "off", "simplex_scale_strategy": 0}
        for option, value in (_TIGHT | quick).items():
            self._highs.setOptionValue(option, value)

    def maximise(
        self,
        gain: Floats,
        rows: Floats,
        limits: Floats,
        lower: Floats,
        upper: Floats,
        start: highspy.HighsBasis | None = None,
    ) -> Vertex:
        # A small sector has small coefficients. Splitting its smallness between the column and its bounds
        # keeps both clear of the tolerances.
        scale = np.sqrt(np.abs(rows).max(axis=0, initial=0.0))
        scale[scale == 0] = 1.0
        columns = rows.T / scale[:, None]
        column, row = np.nonzero(columns)
        height, width = rows.shape
        self._highs.passModel(
            width,
            height,
            len(row),
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMaximize),
            0.0,
            gain / scale,
            lower * scale,
            upper * scale,
            np.full(height, -np.inf),
            limits,
            np.searchsorted(column, np.arange(width)).astype(np.int32),
            row.astype(np.int32),
            columns[column, row],
            np.zeros(width, dtype=np.int32),
        )
        if start is not None:
            self._highs.setBasis(start)
        self._highs.run()
        status = _STATUSES.get(self._highs.getModelStatus(), "failed")
        if status != "optimal":
            return Vertex(status, np.full(width, np.nan), np.full(height, np.nan), self._highs.getBasis())
        solution = self._highs.getSolution()
        scaled, duals = np.array(solution.col_value), np.array(solution.row_dual)
        levels = np.where(scaled >= upper * scale, upper, np.where(scaled <= lower * scale, lower, scaled / scale))
        return Vertex(status, levels, np.where(duals > 0, duals, 0.0), self._highs.getBasis())
