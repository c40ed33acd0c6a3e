import pandas as pd
import pytest
from pytest import approx

from frontier import InputError, analyse, import_wiod, read_economy
from tests import samples
from tests.samples import save


@pytest.fixture
def files(tmp_path):
    return save(tmp_path / "niot.csv", samples.niot()), samples.workbook(
        tmp_path / "sea.xlsx", {"Notes": [["About"]], "DATA": samples.sea()}
    )


def test_use_currency_prices_and_capital(files):
    economy = import_wiod(*files)
    use = economy.use.set_index(["year", "commodity", "sector"])["value"]
    assert use[2010, "A01", "F"] == (300 + 100) * 2 and use[2011, "A01", "F"] == (300 + 100) * 1.5 * 4
    assert economy.prices.query("year == 2011")["price"].tolist() == [2.5, 2]
    # A quarter of investment is A01, at 2.5, and the rest F, at 2: a unit of money buys 0.25/2.5 + 0.75/2.
    assert economy.capital["stock"].tolist() == approx([9000, 3000, 22000 * 0.475, 8000 * 0.475])
    assert economy.labour["employment"].tolist() == [10.5, 20, 11, 21]


def test_another_countrys_accounts_are_refused(files):
    with pytest.raises(InputError, match="does not belong with the national table"):
        import_wiod(*files, country="XXB")


def test_a_total_that_does_not_reconcile_is_refused(tmp_path):
    rows = samples.niot()
    rows[11][4] += 100
    with pytest.raises(InputError, match="value added in 2010 and the publisher's own total differ"):
        import_wiod(save(tmp_path / "niot.csv", rows))


def test_with_no_accounts_labour_is_assumed_and_growth_refused(files):
    economy = import_wiod(files[0], labour_share=0.5)
    result = analyse(economy)
    assert economy.labour["employment"].tolist() == approx([824.75, 300, 824.75 * 1.5, 450])
    assert len(result.frontier) == 2 and result.tfp.empty and "Labour is assumed" in " ".join(result.warnings)


def test_pure_inflation_is_no_growth_where_labour_is_measured_in_money(files):
    prices = pd.DataFrame({"commodity": ["A01", "F"], 2010: 100, 2011: 150})
    assert analyse(import_wiod(files[0], prices=prices)).tfp.iloc[0, 1:].tolist() == approx([0] * 5, abs=1e-10)


def test_side_tables_from_the_command(files, command, tmp_path):
    keys = [(year, code) for year in (2009, 2010, 2011) for code in ("A01", "F")]
    labour = [["year", "sector", "skill", "employment"], *([*key, skill, 5] for key in keys for skill in ("lo", "hi"))]
    tables = {
        "labour": labour,
        "capital": [["year", "sector", "stock"], *([*key, 70] for key in keys)],
        "prices": [["year", "commodity", "price"], *([*key, key[0] - 2000] for key in keys)],
    }
    options = [text for name, rows in tables.items() for text in (f"--{name}", save(tmp_path / f"{name}.csv", rows))]
    status, _ = command("import", "wiod", files[0], *options, "--skills", "lo,hi", "--out", "out")
    economy = read_economy("out")
    assert status == 0 and economy.settings.skills == ("lo", "hi") and set(economy.capital["stock"]) == {70}
    assert economy.settings.valuation == "current" and len(analyse(economy).tfp) == 1
    save(tmp_path / "capital.csv", [["year", "sector", "stock"], [2010, "A02", 1]])
    status, printed = command("import", "wiod", files[0], *options, "--out", "other")
    assert status == 2 and "capital.csv, row 2: unknown sector 'A02'" in printed


def test_australia_in_two_commands(shared, command, tmp_path):
    data = shared / "data" / "wiod"
    first, printed = command(
        "import", "wiod", data / "AUS_NIOT_nov16.xlsx", "--sea", data / "SEA_AUS.csv", "--out", "au"
    )
    second, _ = command("run", "au")
    assert (first, second) == (0, 0) and (tmp_path / "results" / "au" / "report.pdf").exists()
    accounts = pd.read_csv(data / "SEA_AUS.csv").query("variable == 'GO'").set_index("code").iloc[:, 3:]
    output = read_economy("au").make.pivot_table("value", "sector", "year", "sum")
    assert output.sum().tolist() == approx(accounts.sum().tolist(), rel=1e-12)
    assert output.loc[accounts.index].to_numpy() == approx(accounts.to_numpy(), rel=1e-4, abs=0.5)
    assert "has output but no capital" in printed and "compensation is negative" in printed


def test_turkey(shared):
    economy = import_wiod(shared / "data" / "wiod" / "TUR_NIOT_nov16.csv")
    result = analyse(economy)
    assert economy.reconciliation["gap"].abs().max() < 0.001 and economy.settings.valuation == "nominal"
    assert len(result.frontier) == 15 and (result.frontier["expansion_factor"] >= 1).all() and result.tfp.empty
