"""Reading a rectangle of numbers from a publisher's sheet."""

from collections.abc import Sequence

import numpy as np

from io_tables.arrays import Floats
from io_tables.files.cells import Grid
from io_tables.files.numbers import as_numbers, why_not_a_number
from io_tables.files.source import Reader


def number_block(grid: Grid, rows: Sequence[int], columns: Sequence[int], reader: Reader, mark: str = ".") -> Floats:
    """The numbers at these rows and columns. Each cell that is not one is recorded as a problem."""
    cells = grid.cells[np.ix_(rows, columns)]
    values = as_numbers(cells.ravel(), mark).reshape(cells.shape)
    faults = np.argwhere(np.isnan(values))
    reader.findings.add_problems(
        (f"{grid.where(rows[i], columns[j])} {why_not_a_number(cells[i, j])}" for i, j in faults),
        len(faults),
        grid.source,
    )
    return values
