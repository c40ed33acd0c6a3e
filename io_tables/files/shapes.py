"""Finding the table in a grid and bringing it to one row per value.

A table may be long or have its years across the columns. It may have a title above it, notes below it and
empty rows within it.
"""

import re
from dataclasses import dataclass
from typing import SupportsIndex

import numpy as np
import pandas as pd

from io_tables.arrays import Cells, Integers, Mask
from io_tables.errors import Findings, InputError
from io_tables.files.cells import Grid, as_calendar_year, as_header, as_label, column_letters
from io_tables.files.numbers import looks_numeric
from io_tables.files.schema import Schema, place
from io_tables.wording import counted, listed, nearest, quoted

HEADER_WITHIN = 60
VARIABLE_HEADERS = ("variable", "measure", "indicator")


@dataclass
class RawTable:
    """Cells by column name, not yet typed, with the row and column (or -1) that each came from."""

    source: str
    cells: dict[str, Cells]
    rows: Integers
    columns: Integers
    delimiter: str | None = None

    def where(self, position: SupportsIndex) -> str:
        return place(self.source, self.rows[position], self.columns[position])


@dataclass
class Body:
    """A header and the columns under it."""

    source: str
    headers: list[object]
    columns: list[Cells]
    rows: Integers
    delimiter: str | None = None


def blank(cells: Cells) -> Mask:
    if cells.dtype.kind != "O":
        return np.asarray(pd.isna(cells))
    return np.array([not cell.strip() if type(cell) is str else not as_label(cell) for cell in cells], dtype=bool)


def frame_body(frame: object, source: str) -> Body:
    """A DataFrame's columns, and those levels of its index that have names. Rows count from 1."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{source} must be a pandas DataFrame, not {type(frame).__name__}.")
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(level=levels) if levels else frame
    columns = [frame.iloc[:, index].to_numpy() for index in range(frame.shape[1])]
    return Body(source, list(frame.columns), columns, np.arange(1, len(frame) + 1))


def find_header(grid: Grid, schema: Schema) -> int | None:
    """The first row that names the most of the table's columns."""
    scores = [len({schema.column_for(cell) for cell in row[:200]} - {None}) for row in grid.cells[:HEADER_WITHIN]]
    if not any(scores):
        return None
    filled = [(~blank(row)).sum() > 1 for row in grid.cells[:HEADER_WITHIN]]
    return max(range(len(scores)), key=lambda row: (scores[row], filled[row], -row))


def grid_body(grid: Grid, header: int, keys: list[int]) -> Body:
    """The rows under a header, without empty rows or the notes that follow. `keys` are the label columns."""
    cells = grid.cells[header + 1 :]
    headers = list(grid.cells[header])
    empty = np.arange(len(cells))
    for column in cells.T:
        empty = empty[blank(column[empty])]
    rows = np.delete(np.arange(len(cells)), empty)
    end = len(rows)
    while end and len(rows) - end < 200 and _is_note(cells, rows[end - 1], keys):
        end -= 1
    rows = rows[:end]
    kept = cells[:end] if not end or rows[-1] == end - 1 else cells[rows]
    return Body(grid.source, headers, list(kept.T), rows + header + 2, grid.delimiter)


def _is_note(cells: Cells, row: int, keys: list[int]) -> bool:
    """A note opens with words that are no code of that column, and is not a full row with a figure."""
    filled = np.flatnonzero(~blank(cells[row]))
    first = cells[row, filled[0]]
    if looks_numeric(first) or as_calendar_year(first) or not isinstance(first, str):
        return False
    figures = [index for index in filled if index not in keys and looks_numeric(cells[row, index])]
    if len(filled) > 1 and len(keys) == 1 and keys[0] in filled:
        return bool(re.match(r"(sources?|notes?)(_|$)", as_header(first)))
    if figures and (set(keys) <= set(filled) or (len(figures) + len(set(keys) & set(filled)) > 2)):
        return False
    return len(filled) == 1 or not (cells[:row, filled[0]] == first).any()


def long_form(body: Body, schema: Schema, findings: Findings, year: int | None = None) -> RawTable:
    """The table with one row per key. `year` comes from the name of a file or sheet that holds one year."""
    names = [schema.column_for(cell) for cell in body.headers]
    found: dict[str, Cells] = {}
    for name, column in zip(names, body.columns, strict=True):
        if name in found:
            raise InputError(f"{body.source}: the column '{name}' appears twice. Keep one.")
        if name:
            found[name] = column
    wide = "year" in schema.keys and "year" not in found and year is None
    years = {index: y for index, cell in enumerate(body.headers) if wide and (y := as_calendar_year(cell))}
    variable = next((i for i, cell in enumerate(body.headers) if years and as_header(cell) in VARIABLE_HEADERS), None)
    others = [index for index, name in enumerate(names) if not name and index not in years and index != variable]
    _report_other_columns(body, others, [c.name for c in schema.columns if c.name not in found], findings)
    raw = RawTable(body.source, found, body.rows, np.broadcast_to(np.int64(-1), len(body.rows)), body.delimiter)
    if years:
        raw = _stack_years(body, raw, years, schema, variable)
    elif year is not None and "year" not in found:
        found["year"] = np.full(len(body.rows), year)
    if missing := [column.name for column in schema.columns if column.required and column.name not in raw.cells]:
        present = [text for text in map(as_label, body.headers) if text]
        raise InputError(
            f"{body.source}: missing column {listed(map(quoted, missing))}. The header has "
            f"{listed(map(quoted, present)) or 'nothing'}; add or rename the "
            f"column.{_matrix_hint(schema) if 'year' in missing else ''}"
        )
    return raw


def _report_other_columns(body: Body, others: list[int], absent: list[str], findings: Findings) -> None:
    ignored = []
    for index in others:
        header, filled = as_label(body.headers[index]), np.flatnonzero(~blank(body.columns[index]))
        if not len(filled):
            continue
        if not header and index > 0:
            findings.add_problems(
                (
                    f"{place(body.source, body.rows[row])}: {quoted(body.columns[index][row])} stands in column "
                    f"{column_letters(index)}, which has no header. Name the column; or, if a number or label "
                    "contains the delimiter, put it in quotation marks."
                    for row in filled
                ),
                len(filled),
                body.source,
            )
        elif match := nearest(as_header(header), absent, cutoff=0.8):
            findings.problems.append(
                f"{body.source}: unknown column {quoted(header)}. Did you mean '{match}'? Rename or remove it."
            )
        elif header:
            ignored.append(quoted(header))
    if ignored:
        findings.warnings.append(f"{body.source}: {counted(len(ignored), 'column')} not used: {listed(ignored)}.")


def _stack_years(body: Body, raw: RawTable, years: dict[int, int], schema: Schema, variable: int | None) -> RawTable:
    """Years across the columns. A `variable` column says which of the table's columns each row holds."""
    if clash := [column.name for column in schema.numbers if column.name in raw.cells]:
        raise InputError(
            f"{body.source}: with years across the columns, {listed(clash)} cannot be a column too. "
            "Add a column 'variable' that says what each row holds."
        )
    size = len(body.rows)
    if variable is None:
        lines, first = {schema.numbers[0].name: np.arange(size)}, np.arange(size)
    else:
        lines, first = _lines_by_variable(body, raw, schema, variable)
    values = np.vstack([np.column_stack([body.columns[i].astype(object) for i in years]), [""] * len(years)])
    cells = {name: np.repeat(column[first], len(years)) for name, column in raw.cells.items()}
    cells["year"] = np.tile(list(years.values()), len(first))
    cells |= {name: values[line].ravel() for name, line in lines.items()}
    rows, columns = np.repeat(body.rows[first], len(years)), np.tile(list(years), len(first))
    return RawTable(body.source, cells, rows, columns, body.delimiter)


def _lines_by_variable(
    body: Body, raw: RawTable, schema: Schema, variable: int
) -> tuple[dict[str, Integers], Integers]:
    """For each variable, the line that holds it for each key (-1 if none); and each key's first line."""
    allowed = [column.name for column in schema.numbers]
    by_key: dict[tuple[str, ...], dict[str, int]] = {}
    for line, cell in enumerate(body.columns[variable]):
        name = schema.column_for(cell)
        if name is None or name not in allowed:
            raise InputError(f"{raw.where(line)}: unknown variable {quoted(cell)}. Use {listed(allowed)}.")
        entry = by_key.setdefault(tuple(as_label(column[line]) for column in raw.cells.values()), {})
        if name in entry:
            raise InputError(f"{raw.where(line)}: duplicate of row {body.rows[entry[name]]}. Keep one.")
        entry[name] = line
    entries = list(by_key.values())
    lines = {name: np.array([entry.get(name, -1) for entry in entries], dtype=np.int64) for name in allowed}
    first = np.array([min(entry.values()) for entry in entries], dtype=np.int64)
    return {name: line for name, line in lines.items() if (line >= 0).any()}, first


def raw_table(grid: Grid, schema: Schema, findings: Findings, year: int | None = None) -> RawTable:
    header = find_header(grid, schema)
    if header is None:
        needed = [column.name for column in schema.columns if column.required]
        raise InputError(
            f"{grid.source}: no header in the first {HEADER_WITHIN} rows. The {schema.name} table needs a row "
            f"that names the columns {listed(needed)}." + _matrix_hint(schema)
        )
    keys = [index for index, cell in enumerate(grid.cells[header]) if schema.column_for(cell) in schema.keys]
    return long_form(grid_body(grid, header, keys), schema, findings, year)


def _matrix_hint(schema: Schema) -> str:
    return f" If it is one year's matrix, name it like {schema.name}_2015." if schema.matrix else ""
