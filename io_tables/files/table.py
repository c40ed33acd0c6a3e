"""Turning raw cells into a typed table, and naming every cell that will not go."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from io_tables.arrays import Cells, Floats, Integers
from io_tables.errors import Findings, InputError
from io_tables.files.cells import as_label, as_year
from io_tables.files.numbers import as_number, as_numbers, decimal_clues, why_not_a_number
from io_tables.files.schema import Column, Schema, Table
from io_tables.files.shapes import RawTable, blank, frame_body, long_form, raw_table
from io_tables.files.source import PathLike, Reader, only_table
from io_tables.wording import listed, quoted

LARGEST_NUMBER = 1e30
_RANGES = {
    "any": (-LARGEST_NUMBER, LARGEST_NUMBER, "is too large to be right"),
    "non-negative": (0.0, LARGEST_NUMBER, "cannot be negative"),
    "positive": (1 / LARGEST_NUMBER, LARGEST_NUMBER, "must be above zero"),
    "fraction": (1e-6, 1.0, "must be above 0 and at most 1 (write 80% as 0.8)"),
}


def read_table(given: PathLike | pd.DataFrame, schema: Schema, reader: Reader) -> RawTable:
    """One table from a file or a DataFrame."""
    if isinstance(given, pd.DataFrame):
        return long_form(frame_body(given, schema.name), schema, reader.findings)
    return raw_table(only_table(reader.open(Path(given), schema.spellings), schema.name), schema, reader.findings)


def typed_tables(
    raw: Mapping[Schema, Sequence[RawTable]], findings: Findings, decimal: str | None = None
) -> dict[str, Table]:
    """Type the tables of one job together, since a clue to the decimal mark in one file serves its siblings."""
    parts = [(schema, part) for schema, group in raw.items() for part in group]
    marks = iter(decimal_marks([(part, [c.name for c in s.numbers]) for s, part in parts], findings, decimal))
    tables = {}
    for schema, group in raw.items():
        typed = [_typed(part, schema, next(marks), findings) for part in group]
        tables[schema.name] = _without_duplicates(_joined(typed, schema, findings), schema, findings)
    return tables


def frame_tables(
    frames: Mapping[Schema, object], source: str, findings: Findings, decimal: str | None = None
) -> dict[str, Table]:
    """Type DataFrames as if they were files. `source` names them, with {} for the table's name."""
    raw = {}
    for schema, frame in frames.items():
        try:
            raw[schema] = [long_form(frame_body(frame, source.format(schema.name)), schema, findings)]
        except InputError as error:
            findings.problems.extend(error.problems)
    return typed_tables(raw, findings, decimal)


def decimal_marks(
    parts: Sequence[tuple[RawTable, Sequence[str]]], findings: Findings, decimal: str | None
) -> list[str]:
    """The decimal mark of each table, judged from the named columns."""
    if decimal:
        return [decimal] * len(parts)
    advice = 'Say which with the setting `decimal`: decimal = "." or decimal = ",".'
    proofs: list[dict[str, str]] = []
    doubts: list[list[tuple[str, str]]] = []
    for part, names in parts:
        proofs.append({})
        doubts.append([])
        for cells in (part.cells[name] for name in names if name in part.cells):
            clues = decimal_clues(cells)
            for mark, position in clues.proofs.items():
                proofs[-1].setdefault(mark, f"{quoted(cells[position])} ({part.where(position)})")
            if clues.ambiguous is not None:
                doubts[-1].append((part.where(clues.ambiguous), cells[clues.ambiguous]))
    marks = []
    for (part, _), own, doubt in zip(parts, proofs, doubts, strict=True):
        siblings = {
            m for (p, _), found in zip(parts, proofs, strict=True) if p.delimiter == part.delimiter for m in found
        }
        if len(own) == 2:
            findings.problems.append(
                f"{part.source} mixes two ways of writing numbers: {own['.']} and {own[',']}. Use one."
            )
        if own:
            marks.append(min(own, key=".,".index))
        elif part.delimiter == "," and not any("," in cell for _, cell in doubt) and "," not in siblings:
            marks.append(".")
        elif len(siblings) == 1:
            marks.append(siblings.pop())
        else:
            marks.append(".")
            findings.problems.extend(
                f"{where}: {quoted(cell)} is ambiguous: it may be {as_number(cell, '.'):g} or "
                f"{as_number(cell, ','):g}. {advice}"
                for where, cell in doubt[:1]
            )
    return marks


def _typed(raw: RawTable, schema: Schema, mark: str, findings: Findings) -> Table:
    usable = np.ones(len(raw.rows), dtype=bool)
    data: dict[str, Cells] = {}
    for column in schema.columns:
        cells = raw.cells.get(column.name)
        if cells is None or (not column.required and blank(cells[:1]).all() and blank(cells).all()):
            continue
        if column.kind == "number":
            data[column.name] = _numbers(raw, column, mark, findings)
            continue
        codes, distinct = pd.factorize(cells, use_na_sentinel=False)
        if column.kind == "year":
            values = np.array([-1 if (y := as_year(cell)) is None else y for cell in distinct], dtype=np.int64)
            bad, cause = values < 0, "is not a year. Write it as 2015, or as a date with all four digits."
        else:
            values = np.array([as_label(cell) for cell in distinct], dtype=object)
            bad, cause = (values == "") & (not column.may_be_blank), "is empty. Fill it in."
        data[column.name] = values[codes]
        faults = np.flatnonzero(bad[codes])
        usable[faults] = False
        findings.add_problems(
            (
                f"{raw.where(at)}: {column.name} "
                + (f"{quoted(cells[at])} {cause}" if as_label(cells[at]) else "is empty. Fill it in.")
                for at in faults
            ),
            len(faults),
            raw.source,
        )
    parts = np.broadcast_to(np.int64(0), len(usable))
    return Table(pd.DataFrame(data, copy=False), (raw.source,), parts, raw.rows, raw.columns).keep(usable)


def _numbers(raw: RawTable, column: Column, mark: str, findings: Findings) -> Floats:
    cells = raw.cells[column.name]
    values = as_numbers(cells, mark, percent=column.range == "fraction")
    unread = np.flatnonzero(np.isnan(values))
    if column.may_be_blank:
        unread = unread[~blank(cells[unread])]
    findings.add_problems(
        (f"{raw.where(at)}: {column.name} {why_not_a_number(cells[at])}" for at in unread), len(unread), raw.source
    )
    low, high, cause = _RANGES[column.range]
    outside = np.flatnonzero((values < low) | (values > high))
    findings.add_problems(
        (
            f"{raw.where(at)}: {column.name} is {values[at]:g}, but it "
            f"{_RANGES['any'][2] if values[at] > LARGEST_NUMBER else cause}. Correct it."
            for at in outside
        ),
        len(outside),
        raw.source,
    )
    values[outside] = np.nan
    values[np.abs(values) < 1 / LARGEST_NUMBER] = 0.0  # Rounding dust, which would overflow as a divisor.
    return values


def _joined(parts: Sequence[Table], schema: Schema, findings: Findings) -> Table:
    if len(parts) == 1:
        return parts[0]
    present = [column for column in schema.columns if any(column.name in part.frame for part in parts)]
    findings.problems.extend(
        f"{part.source}: missing column '{column.name}', which other years of {schema.name} have. Add it."
        for part in parts
        for column in present
        if column.name not in part.frame and not column.may_be_blank
    )
    frame = pd.concat([part.frame for part in parts], ignore_index=True)[[column.name for column in present]]
    origin: Integers = np.repeat(np.arange(len(parts)), [len(part.rows) for part in parts])
    rows, columns = np.concatenate([p.rows for p in parts]), np.concatenate([p.columns for p in parts])
    return Table(frame, tuple(part.source for part in parts), origin, rows, columns)


def _without_duplicates(table: Table, schema: Schema, findings: Findings) -> Table:
    keys = [key for key in schema.keys if key in table.frame]
    repeated = table.frame.duplicated(keys).to_numpy()
    if not repeated.any():
        return table
    groups = table.frame.groupby(keys, sort=False).ngroup().to_numpy()
    first = np.unique(groups, return_index=True)[1]
    findings.add_problems(
        (
            f"{table.where(at)}: duplicate of {table.where(first[groups[at]])} "
            f"({listed(f'{key} {table.frame[key].iloc[at]}' for key in keys)}). Keep one, or add them up."
            for at in np.flatnonzero(repeated)
        ),
        int(repeated.sum()),
        table.source,
    )
    return table.keep(~repeated)
