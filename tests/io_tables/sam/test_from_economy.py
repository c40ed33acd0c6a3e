import numpy as np
import pytest
from pytest import approx

import frontier
from tests.synthetic_sams import macro


def test_by_hand(small):
    """Good 01 has a tariff of 14 on home use of 1,450, and the tables do not divide final demand."""
    model = frontier.read_model(small)
    sam, price = model.sam.to_frame(), 1 + 14 / 1450
    assert sam.sum(axis=0).to_numpy() == approx(sam.sum(axis=1).to_numpy())
    assert sam.loc["c_01", ["a_NA", "hh", "gov", "s-i", "row"]].tolist() == approx(
        [*(price * np.array([250, 720, 240, 240])), 250]
    )
    assert sam.loc["cap", ["a_01", "a_NA"]].tolist() == approx([1400 - 120.25 - 660, 900 - 250 * price - 450])
    assert (sam.loc["mtax", "c_01"], sam.loc["s-i", "row"]) == approx((14, 50))
    assert sam.loc["dtax", "hh"] == approx(240 * price + 0.2 * 779.75 - 14)
    assert any("60% household" in text for text in frontier.simulate(model).assumptions)


def test_constant_prices_give_the_same_sam(small):
    economy = frontier.read_economy(small)
    index = {(2021, "01"): 1.105, (2021, "NA"): 1.04}

    def deflated(table, *columns):
        prices = [index.get(key, 1) for key in zip(table["year"], table["commodity"], strict=True)]
        return table.assign(**{name: table[name] / prices for name in columns})

    tables = {name: deflated(getattr(economy, name), "value") for name in ("make", "use")}
    constant = economy.replace(
        **tables, final_demand=deflated(economy.final_demand, "domestic", "exports", "imports"), valuation="constant"
    )
    assert frontier.read_model(constant).sam.values == approx(frontier.read_model(economy).sam.values)


def test_unknown_pay_and_non_business_work(small):
    economy = frontier.read_economy(small)
    force = economy.labour_force.assign(non_business=5, non_business_compensation=70)
    model = frontier.read_model(economy.replace(labour=economy.labour.drop(columns="compensation"), labour_force=force))
    sam = model.sam.to_frame()
    assert sam.loc["lab_all", ["a_01", "act_non_business"]].tolist() == approx([0.6 * (1400 - 120.25), 70])
    assert macro(frontier.simulate(model), "baseline")["real_gdp"] == approx(2300 - 370.25 + 14 * 1200 / 1450 + 70)


def test_the_united_states_has_its_published_gdp(us):
    result = frontier.simulate(frontier.read_model(us, {"scenarios": {"s": {"tariffs": {"add": 10}}}}))
    assert macro(result, "baseline")["nominal_gdp"] == approx(27_720_700, rel=1e-5)  # The BEA's, for 2023.


def test_brazils_128_products_can_be_reformed(ibge_files):
    result = frontier.simulate(frontier.read_model(frontier.import_ibge(ibge_files, level=68)), cut_tariffs=100)
    assert macro(result, "baseline")["nominal_gdp"] == approx(9_012_142, rel=0.01)  # IBGE's, for 2021.
    assert macro(result, "cut_tariffs")["imports"] > macro(result, "baseline")["imports"]


def test_a_year_that_the_economy_lacks(small):
    with pytest.raises(frontier.InputError, match="only 2020-2021"):
        frontier.read_model(small, {"base_year": 1999})
