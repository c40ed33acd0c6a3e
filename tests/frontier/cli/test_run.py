import hashlib
import json
import subprocess
import sys

import pandas as pd
import pytest

import frontier

CONTRACT = {
    "frontier": "year expansion_factor efficiency exchange_rate",
    "tfp": "year tfp solow_residual terms_of_trade efficiency_change slack",
    "beneficiaries": "year item contribution",
    "sectors": "year sector activity domar_weight solow_residual observed_solow_residual",
    "shadow_prices": "year kind item shadow_price observed_price",
}


def test_with_no_input_it_runs_the_example(command, tmp_path):
    status, printed = command("run")
    out = tmp_path / "results" / "brazil"
    assert status == 0 and "Assumptions" in printed and "takes most of the income" in printed
    assert (out / "report.pdf").read_bytes().startswith(b"%PDF") and (out / "results.xlsx").exists()
    for name, columns in CONTRACT.items():
        assert (out / f"{name}.csv").read_text().startswith(columns.replace(" ", ","))


def test_run_json_records_the_run(command, small, tmp_path):
    command("run", small, "--no-report", "--out", "out", "--years", "2021")
    record = json.loads((tmp_path / "out" / "run.json").read_text(encoding="utf-8"))
    assert record["inputs"]["make.csv"] == hashlib.sha256((small / "make.csv").read_bytes()).hexdigest()
    assert (record["format_version"], record["version"]) == (1, frontier.__version__)
    assert record["settings"]["years"] == [2021] and record["assumptions"]
    assert not (tmp_path / "out" / "report.pdf").exists()


def test_years_and_utilisation(command):
    command("run", "--years", "2015-2017,2020", "--utilisation", "1", "--no-report", "--out", "out")
    assert pd.read_csv("out/frontier.csv")["year"].tolist() == [2015, 2016, 2017, 2020]
    assert pd.read_csv("out/sectors.csv")["activity"].max() == pytest.approx(1)


def test_the_same_input_gives_the_same_bytes(command, small, tmp_path):
    for out in "ab":
        command("run", small, "--out", out)
    assert all(path.read_bytes() == (tmp_path / "b" / path.name).read_bytes() for path in (tmp_path / "a").iterdir())


@pytest.mark.parametrize(
    "arguments",
    [
        ("--years", "soon"),
        ("--years", "2010-2030"),
        ("--years", ""),
        ("--utilisation", "80"),
        ("--utilisation", "nan"),
        ("nowhere",),
    ],
)
def test_bad_arguments(command, tmp_path, arguments):
    status, printed = command("run", *arguments)
    assert status == 2 and printed.startswith("Error: ") and not list(tmp_path.iterdir())


def test_no_solution_is_status_3(command, small):
    (small / "capital.csv").write_text("year,sector,asset,stock\n2020,NA,plant,0\n2021,NA,plant,0\n")
    (small / "labour.csv").write_text("year,sector,skill,employment\n2020,NA,all,4\n2021,NA,all,4\n")
    (small / "economy.toml").write_text("nontradable = []")
    status, printed = command("run", small)
    assert status == 3 and "2021 is unbounded: sector '01'" in printed


def test_help_loads_no_heavy_library():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "frontier", "--help"], capture_output=True, text=True
    )
    assert run.returncode == 0 and "typer" in run.stderr
    assert not any(name in run.stderr for name in ("numpy", "pandas", "matplotlib", "highspy", "pydantic"))


def test_every_public_name_loads():
    assert all(getattr(frontier, name).__name__ == name for name in frontier.__all__)
