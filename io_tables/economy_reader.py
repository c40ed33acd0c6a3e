"""Reading an economy from a folder of files or from one workbook."""

import tomllib
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from io_tables.economy import Economy
from io_tables.errors import InputError
from io_tables.files.cells import Grid, as_header, as_label
from io_tables.files.schema import Schema
from io_tables.files.settings_file import read_toml
from io_tables.files.shapes import RawTable, raw_table
from io_tables.files.source import TEXT_SUFFIXES, PathLike, Reader
from io_tables.files.workbook import SUFFIXES, Workbook
from io_tables.settings import parse_settings
from io_tables.tables import SCHEMAS
from io_tables.wording import listed, nearest, quoted

SETTINGS_FILE = "economy.toml"
SETTINGS_SHEET = "settings"
_LISTS = ("skills", "mobile_assets", "nontradable", "notes")
_BY_SPELLING = {name.replace("_", ""): schema for name, schema in SCHEMAS.items()}

# The name of a file or sheet, how messages call it, and how to read it.
Candidate = tuple[str, str, Callable[[], Grid]]


def read_economy(path: PathLike) -> Economy:
    """Read and validate the economy in a folder or a workbook."""
    path, reader = Path(path), Reader()
    if not path.exists():
        raise InputError(f"{path} does not exist. Give the path of an economy folder or workbook.")
    if path.is_file() and path.suffix.lower() in (*TEXT_SUFFIXES, ".toml"):
        raise InputError(f"{path} is a single file. Give the folder that holds all the tables, or a workbook.")
    files = _files(path if path.is_dir() else path.parent)
    book_path = _only_workbook(files) if path.is_dir() else path
    book = reader.workbook(book_path) if book_path else None
    data, source, faulty = _settings_data(files, book, reader)
    settings, faulty_keys = parse_settings(data, source, reader.findings)
    reader.encoding, faulty = settings.encoding, faulty | faulty_keys
    if book:
        candidates = [(name, f"sheet {quoted(name)}", partial(book.sheet, name)) for name in book.sheet_names]
        raw = _read_tables(list(candidates), book.source, "a sheet '{}'", reader, faulty)
    else:
        raw = _read_tables(list(_file_candidates(files, reader)), str(path), "{}.csv", reader, faulty)
    economy = Economy.__new__(Economy)
    economy._assemble(raw, settings, source, reader, faulty)
    return economy


def _files(folder: Path) -> list[Path]:
    try:
        return sorted(p for p in folder.iterdir() if not p.name.startswith((".", "~$")) and not p.is_dir())
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}.") from error


def _schema_for(name: str) -> Schema | None:
    return _BY_SPELLING.get(as_header(name).replace("_", ""))


def _only_workbook(files: list[Path]) -> Path | None:
    """A folder with no file named for a table may hold the economy as its one workbook."""
    books = [file for file in files if file.suffix.lower() in SUFFIXES]
    return books[0] if len(books) == 1 and not any(_schema_for(file.stem) for file in files) else None


def _file_candidates(files: list[Path], reader: Reader) -> Iterator[Candidate]:
    for file in files:
        if file.suffix.lower() in (*TEXT_SUFFIXES, *SUFFIXES):
            schema = _schema_for(file.stem)
            yield (file.stem, file.name, partial(reader.grid, file, file.stem, schema.spellings if schema else ()))


def _read_tables(
    candidates: list[Candidate], home: str, expected: str, reader: Reader, faulty: set[str]
) -> dict[Schema, list[RawTable]]:
    findings = reader.findings
    found: dict[Schema | None, list[Candidate]] = defaultdict(list)
    for candidate in candidates:
        found[_schema_for(candidate[0])].append(candidate)
    unused = []
    for name, shown, _ in found.pop(None, []):
        absent = [schema.name for schema in SCHEMAS.values() if schema not in found]
        if match := nearest(as_header(name), absent, cutoff=0.8):
            findings.problems.append(f"{home}: {shown} is no known table. Did you mean '{match}'? Rename or remove it.")
            faulty.add(match)
        elif as_header(name) not in (SETTINGS_SHEET, "readme", "notes"):
            unused.append(shown)
    if unused:
        findings.warnings.append(f"Not read, since no table has such a name: {listed(unused)}.")
    raw = {}
    for schema in SCHEMAS.values():
        try:
            if len(found[schema]) > 1:
                both = listed(shown for _, shown, _ in found[schema])
                raise InputError(f"{home}: {both} each hold the {schema.name} table. Keep one.")
            if found[schema]:
                raw[schema] = [raw_table(read(), schema, findings) for _, _, read in found[schema]]
            elif schema.required:
                columns = ", ".join(column.name for column in schema.columns if column.required)
                raise InputError(
                    f"{home}: missing table '{schema.name}'. Add {expected.format(schema.name)} with the "
                    f"columns {columns}."
                )
        except InputError as error:
            findings.problems.extend(error.problems)
            faulty.add(schema.name)
    return raw


def _settings_data(files: list[Path], book: Workbook | None, reader: Reader) -> tuple[dict[str, Any], str, set[str]]:
    """The settings, where they came from, and the keys left unknown by a file that cannot be read."""
    toml = next((file for file in files if file.name.casefold() == SETTINGS_FILE), None)
    sheet = next((name for name in book.sheet_names if as_header(name) == SETTINGS_SHEET), None) if book else None
    try:
        if book and sheet:
            if toml:
                reader.findings.warnings.append(f"{toml.name} was not read, since the workbook has its own settings.")
            grid = book.sheet(sheet)
            return _sheet_settings(grid), grid.source, set()
        if toml:
            return read_toml(toml, reader), toml.name, set()
        if strays := [file.name for file in files if nearest(file.name, [SETTINGS_FILE], cutoff=0.8)]:
            raise InputError(f"{strays[0]} looks like a settings file. Rename it to {SETTINGS_FILE}, or remove it.")
        return {}, SETTINGS_FILE, set()
    except InputError as error:
        reader.findings.problems.extend(error.problems)
        return {}, SETTINGS_FILE, {"skills", "valuation"}


def _sheet_settings(grid: Grid) -> dict[str, Any]:
    """A key in the first column, then its value: a list runs along the row, or is written as in TOML."""
    data: dict[str, Any] = {}
    for row, cells in enumerate(grid.cells):
        filled = [cell for cell in cells if as_label(cell)]
        key, values = as_header(filled[0]) if filled else "", filled[1:]
        if not filled or key in ("setting", "key") or as_label(filled[0]).startswith("#"):
            continue
        if key in data:
            raise InputError(f"{grid.where(row, 0)}: the setting {quoted(key)} is given twice. Keep one.")
        if (
            len(values) == 1
            and isinstance(values[0], str)
            and key not in ("name", "notes")
            and values[0].startswith(("[", "{"))
        ):
            try:
                data[key] = tomllib.loads(f"value = {values[0]}")["value"]
            except (ValueError, RecursionError):
                raise InputError(
                    f"{grid.where(row, 1)}: {quoted(values[0])} is not a TOML list or table. Write it as in "
                    '["a", "b"] or [[2000, 2005], [2005, 2010]].'
                ) from None
        elif key in _LISTS or len(values) > 1:
            data[key] = [as_label(value) for value in values]
        else:
            data[key] = values[0] if values else None
    return data
