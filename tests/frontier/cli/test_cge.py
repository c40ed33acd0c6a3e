import json
import subprocess
import sys

import pandas as pd
import pypdf
from pytest import approx

from tests.synthetic_sams import one_good, random_sam


def pdf_text(path):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(path).pages).split())


def test_a_sam_alone_is_enough(command, tmp_path):
    random_sam(0).to_csv("mine.csv")
    status, printed = command("cge", "mine.csv", "--cut-tariffs", 100, "--years", 3)
    out = tmp_path / "results" / "mine-cge"
    assert status == 0 and "defaults, not estimates" in printed and "armington 2" in printed
    assert (out / "macro.csv").read_text().startswith("scenario,year,variable,value")
    assert (out / "welfare.csv").read_text().startswith("scenario,year,household,equivalent_variation")
    checks = json.loads((out / "checks.json").read_text())
    assert max(checks[name] for name in ("benchmark_error", "walras", "homogeneity")) < 1e-8
    text = pdf_text(out / "report.pdf")
    assert all(word in text for word in ("Real GDP", "Imports", "Equivalent variation", "Closure", "Checks"))
    assert command("cge", out / "sams" / "sam-cut_tariffs.csv", "--no-report")[0] == 0


def test_the_written_example_gives_the_reference_solution(command):
    command("example", "hosoe", "mine")
    assert command("cge", "mine/model.toml", "--out", "out", "--no-report")[0] == 0
    assert pd.read_csv("out/welfare.csv")["equivalent_variation"].item() == approx(1.14500, abs=1e-5)


def test_labels_stay_text(command, tmp_path):
    label = "hh_#import $x$ [red]"
    one_good().rename(index={"hh": label}, columns={"hh": label}).to_csv("sam.csv")
    assert label in command("cge", "sam.csv", "--cut-tariffs", 50, "--out", "out")[1]
    assert label in pdf_text(tmp_path / "out" / "report.pdf")


def test_balance_mends_what_cge_refuses(command):
    sam = random_sam(0)
    sam.loc["c_0", "hh_urban"] *= 1.5
    sam.to_csv("sam.csv")
    status, printed = command("cge", "sam.csv")
    assert status == 2 and "frontier-tfp balance" in printed and "hh_urban" in printed
    assert command("balance", "sam.csv", "--out", "out")[0] == 0 and len(pd.read_csv("out/changes.csv"))
    assert command("cge", "out/sam.csv", "--no-report")[0] == 0


def test_run_never_loads_casadi(small, tmp_path):
    code = (
        "import sys; from frontier.cli import app; "
        f"app(['run', {str(small)!r}, '--no-report'], standalone_mode=False); sys.exit('casadi' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True).returncode == 0


def test_a_balanced_sam_keeps_the_labels_that_give_its_roles(command):
    sam = one_good()
    sam.loc["c_good", "hh"] += 9
    codes = {code: f"X{number}" for number, code in enumerate(sam.index)}
    sam.rename(index=codes, columns=codes).assign(label=list(codes)).to_csv("sam.csv")
    assert "sam-labelled.csv" in command("balance", "sam.csv", "--out", "out", "--no-report")[1]
    assert command("cge", "out/sam-labelled.csv", "--cut-tariffs", 100, "--no-report")[0] == 0
