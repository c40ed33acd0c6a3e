"""An ordinary file gives the same result as a clean one: every form, for every kind of input file."""

import datetime

import pytest

import frontier
from frontier import InputError, read_economy
from tests import samples
from tests.samples import rows_of, save, text, workbook
from tests.synthetic import assert_same_tables

TABLES = ["make", "use", "final_demand", "labour", "labour_force", "capital", "prices", "taxes", "names"]
SIDE = {
    "labour": [["year", "sector", "employment"], [2020, "01", 1200.5], [2020, "NA", 40]],
    "capital": [["year", "sector", "stock"], [2020, "01", 3000.25], [2020, "NA", 1500]],
    "prices": [["year", "commodity", "price"], [2020, "01", 1100.5], [2020, "NA", 100]],
}
KINDS = [*TABLES, *(f"side {name}" for name in SIDE), "concordance", "niot", "sea", "grid"]
ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]


def grouped(thousands, mark):
    return lambda x: str(x) if x in range(2000, 2022) else f"{x:,.2f}".translate({44: thousands, 46: mark})


def with_years(rows, spell):
    """Years in the year column, or across the header."""
    header = [spell(cell) if isinstance(cell, int) else cell for cell in rows[0]]
    return [header, *([spell(row[0]), *row[1:]] if str(header[0]).lower() == "year" else row for row in rows[1:])]


def with_headers(rows, spell):
    return [[spell(cell) if isinstance(cell, str) else cell for cell in rows[0]], *rows[1:]]


# A layout gives positions, so these forms apply to its file too.
IN_PLACE = {
    **{name: lambda rows, name=name: text(rows).encode(name) for name in ENCODINGS},
    "crlf": lambda rows: text(rows, end="\r\n"),
    "cr": lambda rows: text(rows, end="\r"),
    "semicolon": lambda rows: text(rows, ";"),
    "tab": lambda rows: text(rows, "\t"),
    "decimal comma": lambda rows: text(rows, ";", lambda x: str(x).replace(".", ",")),
    "quoted decimal comma": lambda rows: text(rows, ",", lambda x: str(x).replace(".", ",")),
    "1,234.50": lambda rows: text(rows, ",", grouped(",", ".")),
    "1.234,50": lambda rows: text(rows, ";", grouped(".", ",")),
    "1 234,50": lambda rows: text(rows, "\t", grouped("\u202f", ",")),
    "1'234.50": lambda rows: text(rows, ";", grouped("'", ".")),
    "exponent": lambda rows: text(
        rows, ",", lambda x: str(x) if x in range(2000, 2022) else f"{x:.3E}" if float(f"{x:.3E}") == x else x
    ),
    "padded": lambda rows: text([[f" {cell} " for cell in row] for row in rows]),
    "notes": lambda rows: text([*rows, [], ["Source: the office, 2022"], ["Note", "provisional"]]),
    "workbook": lambda rows: rows,
}
FORMS = IN_PLACE | {
    "title": lambda rows: text([["Table 3. Yearly figures, by sector"], [], *rows]),
    "empty rows": lambda rows: text([line for row in rows for line in (row, [""] * len(row), [])]),
    "upper case": lambda rows: text(with_headers(rows, str.upper)),
    "spaced headers": lambda rows: text(with_headers(rows, lambda x: f" {x.replace('_', ' ').title()} ")),
    "american": lambda rows: text(with_headers(rows, lambda x: x.replace("utilisation", "utilization"))),
    "columns reversed": lambda rows: text([row[::-1] for row in rows]),
    "2015.0": lambda rows: text(with_years(rows, lambda year: f"{year}.0")),
    "iso date": lambda rows: text(with_years(rows, lambda year: f"{year}-12-31")),
    "european date": lambda rows: text(with_years(rows, lambda year: f"31/12/{year}")),
    "workbook date": lambda rows: with_years(rows, lambda year: datetime.date(year, 1, 1)),
}


def sample(kind, small):
    """The clean rows of a kind of file, its path, and how to read it."""
    home = small.parent
    (home / "layout.toml").write_text(samples.LAYOUT, encoding="utf-8")
    files = {"niot": samples.niot(), "sea": samples.sea(), "table": samples.symmetric()}
    niot, sea, table = (save(home / f"{name}.csv", rows) for name, rows in files.items())
    if kind in TABLES:
        return rows_of(getattr(read_economy(small), kind)), small / f"{kind}.csv", lambda: read_economy(small)
    if kind in ("niot", "sea"):
        return files[kind], home / f"{kind}.csv", lambda: frontier.import_wiod(niot, sea)
    if kind == "grid":
        return files["table"], table, lambda: frontier.import_grid(home / "layout.toml")
    path, name = home / "given.csv", kind.split()[-1]
    if kind == "concordance":
        rows = [["code", "new_code", "name"], ["01", "001", "Café"], ["NA", "001", "Café"]]
        return rows, path, lambda: frontier.aggregate(read_economy(small), path)
    return SIDE[name], path, lambda: frontier.import_grid(home / "layout.toml", **{name: path})


@pytest.mark.parametrize("kind", KINDS)
def test_every_form_reads_like_the_clean_file(small, kind, subtests):
    rows, path, read = sample(kind, small)
    save(path, rows)
    clean = read()
    for name, form in (IN_PLACE if kind == "grid" else FORMS).items():
        with subtests.test(name):
            content = form(rows)
            if isinstance(content, list):
                workbook(path, {"Sheet1": content})
            else:
                path.write_bytes(content.encode() if isinstance(content, str) else content)
            assert_same_tables(read(), clean)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_settings_and_layouts_in_any_encoding(small, encoding):
    sample("grid", small)
    (small / "economy.toml").write_bytes('name = "Café"\r\n'.encode(encoding))
    (small.parent / "layout.toml").write_bytes(samples.LAYOUT.replace("\n", "\r\n").encode(encoding))
    assert (
        read_economy(small).settings.name == frontier.import_grid(small.parent / "layout.toml").settings.name == "Café"
    )


def test_another_code_page_is_named_in_the_settings(small):
    (small / "names.csv").write_bytes("code,name\n01,زراعة\n".encode("cp1256"))
    assert any("was read as Windows-1252" in text for text in read_economy(small).assumptions)
    (small / "economy.toml").write_text('encoding = "cp1256"')
    assert read_economy(small).names["name"].tolist() == ["زراعة"]


def test_labor_is_labour(small):
    clean = read_economy(small)
    (small / "labour.csv").rename(small / "Labor.CSV")
    (small / "labour_force.csv").rename(small / "labor force.csv")
    assert_same_tables(read_economy(small), clean)


def test_an_ambiguous_number_names_the_setting_that_settles_it(small):
    (small / "taxes.csv").write_text("year;commodity;tariff\n2020;01;1,234\n2021;01;14\n")
    with pytest.raises(InputError, match=r"taxes.csv, row 2: '1,234' is ambiguous.*`decimal`"):
        read_economy(small)
    for name in TABLES[:-2]:
        (small / f"{name}.csv").write_text((small / f"{name}.csv").read_text().replace(",", ";").replace(".", ","))
    (small / "economy.toml").write_text('decimal = ","')
    assert read_economy(small).taxes["tariff"].tolist() == [1.234, 14]


@pytest.mark.parametrize("kind", ["use", "side labour", "niot", "sea", "grid"])
@pytest.mark.parametrize("mark", ["", "..", ":", "c", "-", "NaN", "#N/A"])
def test_a_missing_figure_is_never_zero(small, kind, mark):
    rows, path, read = sample(kind, small)
    rows = [list(row) for row in rows]
    rows[-11 if kind == "sea" else 1][{"niot": 4, "grid": 2}.get(kind, -1)] = mark
    save(path, rows)
    with pytest.raises(InputError, match=path.name):
        read()
