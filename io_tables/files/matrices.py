"""One year's table as a matrix: codes along the top and down the first column."""

from collections.abc import Set

import numpy as np

from io_tables.errors import Findings, InputError
from io_tables.files.cells import Grid, as_header, as_label, is_total
from io_tables.files.numbers import looks_numeric
from io_tables.files.schema import Schema
from io_tables.files.shapes import HEADER_WITHIN, RawTable, blank, find_header, grid_body


def is_matrix(grid: Grid, schema: Schema) -> bool:
    """A long table has a column for each of the two codes; a matrix has at most one, in its corner."""
    header = find_header(grid, schema)
    named = set() if header is None else {schema.column_for(cell) for cell in grid.cells[header]}
    return schema.matrix is not None and "value" not in named and not named.issuperset(schema.matrix)


def raw_matrix(grid: Grid, schema: Schema, year: int, commodities: Set[str], findings: Findings) -> RawTable:
    """The matrix with one row per cell. A row or column of names or of totals is left out."""
    if grid.cells.shape[1] < 2:
        raise InputError(f"{grid.source}: no matrix here. Put codes along the top and down the first column.")
    counts = [(~blank(row[1:])).sum() for row in grid.cells[:HEADER_WITHIN]]
    start = int(np.flatnonzero([not blank(column[:HEADER_WITHIN]).all() for column in grid.cells.T]).min(initial=0))
    body = grid_body(grid, int(np.argmax(counts)), [start])
    cells = np.column_stack(body.columns)
    across = [j for j in range(start + 1, cells.shape[1]) if as_label(body.headers[j]) or not blank(cells[:, j]).all()]
    if (
        len(across) > 1
        and not any(map(looks_numeric, cells[:, across[0]]))
        and as_header(body.headers[across[0]]) in ("", "name", "description", "label")
    ):
        across = across[1:]
    across = [j for j in across if not is_total(body.headers[j])]
    names = len(cells) > 0 and not as_label(cells[0, start]) and not any(map(looks_numeric, cells[0]))
    down = [i for i in range(int(names), len(cells)) if not is_total(cells[i, start])]
    row_codes, column_codes = cells[down, start], np.array(body.headers, dtype=object)[across]
    row_key, column_key = _axes(
        body.headers[start],
        set(map(as_label, row_codes)),
        set(map(as_label, column_codes)),
        schema,
        commodities,
        findings,
    )
    values = cells[np.ix_(down, across)].ravel()
    if (empty := blank(values)).any():
        values[empty] = "0"
        findings.warnings.append(f"Empty cells in the {schema.name} matrices were read as zero.")
    columns = {
        "year": np.full(len(values), year),
        row_key: np.repeat(row_codes, len(across)),
        column_key: np.tile(column_codes, len(down)),
        "value": values,
    }
    return RawTable(
        grid.source, columns, np.repeat(body.rows[down], len(across)), np.tile(across, len(down)), grid.delimiter
    )


def _axes(
    corner: object, rows: Set[str], columns: Set[str], schema: Schema, commodities: Set[str], findings: Findings
) -> tuple[str, str]:
    """What the rows and columns are: by the corner cell, else by the codes, else as the format has them."""
    down, across = schema.matrix or ("", "")
    stated = schema.column_for(as_header(corner).split("_")[0])
    if stated in (down, across):
        turned = stated == across
    elif (rows <= commodities) != (columns <= commodities):
        turned = (rows <= commodities) != (down == "commodity")
    else:
        turned = False
        findings.assumptions.append(
            f"The {schema.name} matrices were read with a row for each {down}. If they are the other way round, "
            f"write '{across}' in the top left cell."
        )
    return (across, down) if turned else (down, across)
