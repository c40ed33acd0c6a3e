"""Text files: finding their encoding and delimiter, and splitting them into cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Collection

import numpy as np
import pandas as pd

from io_tables.errors import Findings, InputError
from io_tables.files.cells import Grid, as_header
from io_tables.files.size_limits import check_shape
from io_tables.wording import quoted

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_DELIMITERS = "\t;,|"
_SAMPLE_LINES = 60


def decode(data: bytes, source: str, findings: Findings, encoding: str | None = None) -> str:
    """The text of a file, with plain line ends. `encoding` serves for files that are not Unicode."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            raise InputError(f"{source}: damaged {marked} text at byte {error.start}. Save it again.") from None
        text = _decode_code_page(data, source, findings, encoding)
    if "\0" in text:
        raise InputError(f"{source}: this is not a text file. Save it as CSV or as a workbook.")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) <= len(data[:2000]) / 8:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _decode_code_page(data: bytes, source: str, findings: Findings, encoding: str | None) -> str:
    advice = 'name its code page with the setting `encoding` (as in encoding = "cp1256") or save it as UTF-8'
    try:
        text = data.decode(encoding or "cp1252")
    except (UnicodeError, LookupError):
        raise InputError(f"{source}: this is neither UTF-8 nor {encoding or 'cp1252'} text; {advice}.") from None
    if encoding is None:
        example = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
        findings.assumptions.append(
            f"{source} is not UTF-8 and was read as Windows-1252. "
            f"If {quoted(example.group() if example else '')} looks wrong, {advice}."
        )
    return text


def split_cells(text: str, source: str, headers: Collection[str] = ()) -> Grid:
    """Split delimited text. `headers` that the file is likely to have help to find the delimiter."""
    if not text.strip():
        raise InputError(f"{source}: the file is empty.")
    sample = [line[:100_000] for line in text[:1_000_000].lstrip("\n").split("\n")[:_SAMPLE_LINES]]
    if declared := re.match(r'"?sep=([\t;,|])"?\n', text):
        delimiter, text = declared.group(1), text[declared.end() - 1 :]
    else:
        delimiter = max(_DELIMITERS, key=lambda option: _fit(sample, option, headers))
    data = text.encode("utf-8", "replace")
    raw = np.frombuffer(data, dtype=np.uint8)
    ends = np.flatnonzero(raw == ord("\n"))
    marks = np.flatnonzero(raw == ord(delimiter))
    width = int(np.diff(np.searchsorted(marks, ends), prepend=0, append=len(marks)).max()) + 1
    check_shape(len(ends) + 1, width, source)
    del marks, ends
    if b'"' in data:
        return Grid(source, _split_quoted(text, delimiter, source), delimiter)
    # Without quotes the width is known, and pandas splits several times faster than the csv module.
    frame = pd.read_csv(
        io.BytesIO(delimiter.encode() * (width - 1) + b"\n" + data),
        sep=delimiter,
        header=None,
        names=range(width),
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
    )
    return Grid(source, frame.to_numpy()[1:], delimiter)


def _split_quoted(text: str, delimiter: str, source: str) -> "np.ndarray[tuple[int, ...], np.dtype[np.object_]]":
    # A closing line shows whether a quote was left open and swallowed the rows after it.
    reader = csv.reader(io.StringIO(text + "\n\nend"), delimiter=delimiter, skipinitialspace=True)
    rows: list[tuple[str, ...]] = []
    try:
        rows.extend(map(tuple, reader))
        closed, row = rows.pop() == ("end",), len(rows) + 1
    except csv.Error:
        closed, row = False, len(rows) + 1
    if not closed:
        raise InputError(f"{source}, row {row}: a quotation mark opens here and never closes. Close or remove it.")
    width = max(map(len, rows))
    check_shape(len(rows), width, source)
    return np.array([row + ("",) * (width - len(row)) for row in rows], dtype=object)


def _fit(lines: list[str], delimiter: str, headers: Collection[str]) -> tuple[int, float]:
    """How well a delimiter explains the lines: known headers first, then rows of one width."""
    rows = [re.sub(r'"[^"]*"', lambda m: m.group().replace(delimiter, " "), line).split(delimiter) for line in lines]
    rows = [row for row in rows if len(row) > 1]
    if not rows:
        return 0, 0.1 * (delimiter == ",")
    known = max(len({as_header(cell) for cell in row[:50]}.intersection(headers)) for row in rows)
    regular = Counter(map(len, rows)).most_common(1)[0][1]
    # Commas also turn up in numbers and prose, so they are weaker evidence.
    return known, regular * (0.7 if delimiter == "," else 1.0)
