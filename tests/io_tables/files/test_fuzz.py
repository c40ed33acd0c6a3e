"""Any bytes give a result or a clear error. Set FUZZ_ROUNDS for a longer search."""

import os
import random
import re

import pytest

import frontier
from tests import samples
from tests.io_tables.files.test_forms import KINDS, sample
from tests.io_tables.importers.test_eurostat import write_pair

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 25))
WORDS = [
    *(b"", b'"', b",", b";", b"\t", b"\n", b"\0", b"\xff\xfe", b"\x81", b"PK\x03\x04", b"[", b"]", b"{}", b"[]", b"="),
    *(b"-1", b"0", b"1e308", b"1e-320", b"nan", b"inf", b"9" * 400, b"1,234", b"2020", b"year", b"true", b"null"),
    *(b"A", b"ZZZ", b"1:9999999", b"B:C", b"3", b"{year}", b"..", b"Total", b"\\u0000", "²٣".encode()),
]


def mutated(data, rng):
    if rng.random() < 0.05:
        return rng.randbytes(rng.randrange(200))
    for _ in range(rng.choice([1, 1, 2, 4])):
        pieces = re.split(rb"(\n)" if rng.random() < 0.3 else rb"([\w.:-]+)", data)
        at = rng.randrange(len(pieces))
        pieces[at] = rng.choice([rng.choice(WORDS), rng.choice(WORDS), rng.choice(pieces), pieces[at] * 2])
        data = b"".join(pieces)
    return data[: rng.randrange(len(data) + 1)] if rng.random() < 0.1 else data


def other_sample(kind, small):
    home = small.parent
    _, table, grid = sample("grid", small)
    if kind == "jsonstat":
        return write_pair(home / "json") / "use.json", lambda: frontier.import_eurostat(home / "json")
    if kind == "draft":
        return table, lambda: frontier.draft_layout(table, home / "draft.toml", overwrite=True) and None
    if kind == "workbook":
        frontier.write_economy(frontier.read_economy(small), home / "book.xlsx")
        return home / "book.xlsx", lambda: frontier.read_economy(home / "book.xlsx")
    if kind == "matrix":
        (small / "use.csv").unlink()
        samples.save(small / "use_2020.csv", [["", "01", "NA"], ["01", 0, 200.5], ["NA", 100, 0]])
        path = samples.save(small / "use_2021.csv", [["", "01", "NA"], ["01", 0, 250], ["NA", 120.25, 0]])
        return path, lambda: frontier.read_economy(small)
    if kind == "settings":
        frontier.write_economy(frontier.read_economy(small), home / "full")
        return home / "full" / "economy.toml", lambda: frontier.read_economy(home / "full")
    return home / "layout.toml", grid


@pytest.mark.parametrize("kind", [*KINDS, "layout", "settings", "jsonstat", "workbook", "matrix", "draft"])
def test_damaged_files(small, kind):
    if kind in KINDS:
        rows, path, read = sample(kind, small)
        samples.save(path, rows)
    else:
        path, read = other_sample(kind, small)
    clean, rng, refused = path.read_bytes(), random.Random(kind), 0
    for _ in range(ROUNDS * (4 if kind == "layout" else 1)):
        path.write_bytes(mutated(clean, rng))
        try:
            if (economy := read()) is not None:
                frontier.analyse(economy)
        except frontier.FrontierTfpError as error:
            refused += 1
            assert error.exit_status in (2, 3) and 20 < len(str(error)) < 20_000
    assert refused or kind == "draft"
