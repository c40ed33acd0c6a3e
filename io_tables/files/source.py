"""Opening any input file, and remembering what was opened."""

import hashlib
import os
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from io_tables.errors import Findings, InputError
from io_tables.files.cells import Grid, as_header
from io_tables.files.size_limits import read_bytes
from io_tables.files.text import decode, split_cells
from io_tables.files.workbook import Workbook, is_workbook
from io_tables.wording import listed

PathLike = str | os.PathLike[str]
TEXT_SUFFIXES = (".csv", ".tsv", ".txt")


@dataclass
class Reader:
    """Opens the files of one job. `inputs` maps each to its SHA-256."""

    findings: Findings = field(default_factory=Findings)
    encoding: str | None = None
    decimal: str | None = None
    inputs: dict[Path, str] = field(default_factory=dict)

    def _bytes(self, path: Path) -> bytes:
        data = read_bytes(path)
        self.inputs[path.resolve()] = hashlib.sha256(data).hexdigest()
        return data

    def text(self, path: Path) -> str:
        return decode(self._bytes(path), path.name, self.findings, self.encoding)

    def workbook(self, path: Path) -> Workbook:
        return Workbook(self._bytes(path), path.name)

    def open(self, path: Path, headers: Collection[str] = ()) -> Workbook | Grid:
        """A workbook or delimited text, told apart by content and not by name."""
        data = self._bytes(path)
        if is_workbook(data):
            return Workbook(data, path.name)
        text = decode(data, path.name, self.findings, self.encoding)
        del data
        return split_cells(text, path.name, headers)


def only_table(opened: Workbook | Grid, sheet: str) -> Grid:
    """The one table in a file: all of a text file, or a workbook's `sheet` or only filled sheet."""
    if isinstance(opened, Grid):
        return opened
    if named := [name for name in opened.sheet_names if as_header(name) == as_header(sheet)]:
        return opened.sheet(named[0])
    filled = [grid for grid in map(opened.sheet, opened.sheet_names) if grid.cells.size]
    if len(filled) != 1:
        raise InputError(
            f"{opened.source}: cannot tell which sheet holds the table ({listed(opened.sheet_names)}). Name "
            f"it '{sheet}'."
        )
    return filled[0]
