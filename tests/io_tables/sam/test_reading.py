import random

import numpy as np
import pytest

import frontier
from frontier import InputError, read_sam
from tests.io_tables.files.test_forms import FORMS
from tests.io_tables.files.test_fuzz import ROUNDS, mutated
from tests.samples import save, workbook
from tests.synthetic_sams import one_good

SQUARE = [["", "01", "NA", "café"], ["01", "", 1200.5, 30], ["NA", 1000, 0, 200.5], ["café", 230.5, "", ""]]
VALUES = [[0, 1200.5, 30], [1000, 0, 200.5], [230.5, 0, 0]]
LONG = [["row", "column", "value"]] + [
    [row[0], payer, cell] for row in SQUARE[1:] for payer, cell in zip(SQUARE[0][1:], row[1:], strict=True) if cell
]
LABELLED = [
    ["Name", "Code", "NA", "01", "café", "Total"],
    ["Farms", "01", 1200.5, "-", 30, 1230.5],
    ["Namibia", "NA", 0, 1000, 200.5, 1200.5],
    ["Coffee", "café", "", 230.5, "", 230.5],
    ["Total", "", 1200.5, 1230.5, 230.5, ""],
]


@pytest.mark.parametrize("rows", [SQUARE, LONG, LABELLED], ids=["square", "long", "labelled"])
def test_every_form_gives_the_same_sam(tmp_path, rows, subtests):
    file = tmp_path / "sam.csv"
    for name, form in FORMS.items():
        with subtests.test(name):
            if isinstance(content := form(rows), list):
                workbook(file, {"Sheet1": content})
            else:
                file.write_bytes(content.encode() if isinstance(content, str) else content)
            sam = read_sam(file)
            assert sam.to_frame().loc[SQUARE[0][1:], SQUARE[0][1:]].to_numpy().tolist() == VALUES
            assert not sam.warnings and sam.names.get("01") == ("Farms" if rows is LABELLED else None)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([*SQUARE[:3], ["café", "..", "", ""]], "B4|row 4"),
        ([*SQUARE, ["extra", 1, 2, 3]], "'extra' has no column"),
        ([*SQUARE, SQUARE[1]], "two rows have the code '01'"),
        ([*LONG, LONG[1]], "rows 2 and 7 both give"),
        ([*LONG, ["NA", "NA", ""]], "C7|row 7"),
        ([["a", "b"], [1, 2]], "does not look like a SAM"),
    ],
)
def test_a_faulty_file(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read_sam(save(tmp_path / "sam.csv", rows))


def test_printed_totals_are_checked(tmp_path):
    sam = read_sam(save(tmp_path / "sam.csv", [*LABELLED[:4], ["Total", "", 1500, 1230.5, 230.5, ""]]))
    assert "printed column total for 'NA'" in sam.warnings[0] and np.array_equal(sam.values, VALUES)


@pytest.mark.parametrize("name", ["sam.csv", "model.toml"])
def test_damaged_files(tmp_path, name):
    one_good().to_csv(tmp_path / "sam.csv")
    (tmp_path / "model.toml").write_text(
        'years = 2\n[elasticities]\narmington = { c_good = 3 }\n[[split]]\naccount = "hh"\ninto = ["h1", "h2"]\n'
        "shares = [1, 2]\n[factors.lab]\nsupply_elasticity = 0.2\n[scenarios.s]\ntariffs = { cut = 50, start = 2 }\n"
    )
    clean, rng, refused = (tmp_path / name).read_bytes(), random.Random(name), 0
    for _ in range(2 * ROUNDS):
        (tmp_path / name).write_bytes(mutated(clean, rng))
        try:
            frontier.simulate(frontier.read_model(tmp_path))
        except frontier.FrontierTfpError as error:
            refused += 1
            assert 20 < len(str(error)) < 20_000
    assert refused


def test_totals_and_subtotals_are_found_whatever_their_names():
    sam = one_good()
    totalled = sam.assign(Jumlah=sam.sum(axis=1))
    totalled.loc["Jumlah"] = totalled.sum()
    assert read_sam(totalled).to_frame().to_numpy().tolist() == sam.to_numpy().tolist()
    sam.insert(2, "Both", sam.iloc[:, :2].sum(axis=1))
    sam.loc["Both"] = sam.iloc[:2].sum()
    assert "'Both' is the sum of the accounts above" in read_sam(sam.loc[sam.columns]).warnings[0]
