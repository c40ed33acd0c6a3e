import numpy as np
import pandas as pd
import pytest
from pytest import approx

import frontier
from tests.synthetic_sams import closed_economy

CLEAN = pd.DataFrame(
    {
        "y": [10.5, 20, 30, 40],
        "w": [1, 2, 1, 1],
        "n": [1, 2, 3, 1],
        "area": ["north", "south", "north", "south"],
        "bread": [0.5, 0.4, 0.3, 0.2],
        "milk": [0.5, 0.6, 0.7, 0.8],
    }
)
SETTINGS = {"income": "y", "weight": "w", "size": "n", "line": 12, "by": "area"}


def changed(tmp_path, column, value):
    data = CLEAN.astype(object)
    data.loc[2, column] = value
    data.to_csv(tmp_path / "s.csv", index=False)
    return tmp_path / "s.csv"


def measured(source, **settings):
    return frontier.measure_poverty(frontier.read_survey(source, **SETTINGS | settings))


@pytest.mark.parametrize(("column", "value"), [("y", ""), ("y", ".."), ("y", "ten"), ("w", -1), ("w", ""), ("n", 0)])
def test_a_fault_names_its_row(tmp_path, column, value):
    with pytest.raises(frontier.InputError, match=r"s\.csv, row 4"):
        measured(changed(tmp_path, column, value))


@pytest.mark.parametrize(
    ("column", "value", "words", "headcount"),
    [
        ("y", "", "Left out: 1 row", 5 / 6),
        ("y", 0, "Income is zero in 1 row", 8 / 9),
        ("y", -5, "Income is negative in 1 row", 8 / 9),
        ("w", 0, "The weight is zero in 1 row", 5 / 6),
        ("area", "", "group of their own", 8 / 9),
    ],
)
def test_a_rule_is_counted(tmp_path, column, value, words, headcount):
    result = measured(changed(tmp_path, column, value), drop_missing=True)
    assert any(words in text and "row 4" in text for text in result.warnings)
    assert result.indicators["value"].iloc[0] == approx(headcount)


@pytest.mark.parametrize(("value", "words"), [(0.9, "do not add up"), ("", "no usable"), (-0.1, "negative figure")])
def test_odd_shares_are_counted(tmp_path, value, words):
    survey = frontier.read_survey(changed(tmp_path, "bread", value), **SETTINGS)
    changes = pd.DataFrame({"kind": "price", "item": ["bread", "milk", "other"], "percent": 25})
    result = frontier.microsimulate(survey, changes)
    assert any(words in text and "row 4" in text for text in result.warnings)
    assert result.households["table: change"].to_numpy() == approx(result.households["survey"] / 1.25)


def test_a_household_below_subsistence_is_counted_and_buys_what_it_can():
    """Subsistence is half the basket, so it costs more than 0.62 where bread's share is above 0.24."""
    changes = pd.DataFrame({"kind": ["price", "income"], "item": ["bread", "other"], "percent": [100, -38]})
    result = frontier.microsimulate(frontier.read_survey(CLEAN, **SETTINGS), changes)
    assert any("3 rows fall below their subsistence" in text for text in result.warnings)
    assert result.households["table: change"].iloc[0] == approx(10.5 * 0.62 / 1.5)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"spending": {"bread": "cake"}}, "spending.bread: 'cake' is not an account"),
        ({"spending": {"bred": "bread"}}, "no column 'bred'"),
        ({"sources": {"y": "bread"}}, "does not belong here"),
        ({"household": "area"}, "rows 1 and 3: area"),
        ({"household": "area", "households": {"nort": "hh"}}, "Did you mean 'north'"),
        ({"sources": {"y": "lab"}, "workers": {"n": "lab"}}, "not both"),
        ({"basket": {"bread": 3}}, "not both"),
        ({"scale": "oecd"}, "--children"),
        ({"wieght": "w"}, "weight"),
        ({"format_version": 2}, "version"),
    ],
)
def test_bad_settings(settings, words):
    with pytest.raises(frontier.InputError, match=words):
        survey = frontier.read_survey(CLEAN, **SETTINGS | settings)
        frontier.microsimulate(survey, frontier.read_model(closed_economy()), cut_tariffs=100)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([("cost", "bread", 5)], "kind is 'cost'"),
        ([("price", "cake", 5)], "'cake' is not a column"),
        ([("price", "bread", -100)], "above -100"),
        ([("price", "bread", np.nan)], "above -100"),
        ([("price", "bread", 5), ("price", "Bread", 6)], "second time"),
    ],
)
def test_bad_changes(rows, words):
    with pytest.raises(frontier.InputError, match=words):
        table = pd.DataFrame(rows, columns=["kind", "item", "percent"])
        frontier.microsimulate(frontier.read_survey(CLEAN, **SETTINGS), table)


def test_every_kind_of_file_gives_the_same(tmp_path):
    CLEAN.assign(area=CLEAN["area"].astype("category")).to_stata(tmp_path / "s.dta", write_index=False)
    CLEAN.to_excel(tmp_path / "s.xlsx", index=False, startrow=2, engine="xlsxwriter")
    CLEAN.rename(columns=str.upper).to_csv(tmp_path / "s.csv", sep=";", decimal=",", encoding="utf-16", index=False)
    for name in ("s.dta", "s.xlsx", "s.csv"):
        pd.testing.assert_frame_equal(measured(tmp_path / name).indicators, measured(CLEAN).indicators)
    (tmp_path / "s.dta").write_bytes((tmp_path / "s.dta").read_bytes()[:200])
    with pytest.raises(frontier.InputError, match="Stata"):
        measured(tmp_path / "s.dta")


def effect_on_rows(data, rows, **settings):
    changes = pd.DataFrame(rows, columns=["scenario", "kind", "item", "percent"])
    table = frontier.microsimulate(frontier.read_survey(data, income="y", frisch=-1, **settings), changes).households
    return (table["table: s"] / table["table: baseline"]).to_numpy()


def test_percentages_that_could_be_money_are_not_guessed():
    data, rows = pd.DataFrame({"y": [1000, 3000], "food": [50, 25]}), [("s", "price", "food", 21)]
    with pytest.raises(frontier.InputError, match="--units percent"):
        effect_on_rows(data, rows)
    assert effect_on_rows(data, rows, units="percent") == approx([1 / 1.1, 1.1**-0.5])
    assert effect_on_rows(data, rows, units="money")[0] == approx(1.21**-0.05)


def test_a_scenario_keeps_what_it_does_not_name_from_the_baseline():
    assert effect_on_rows(CLEAN, [("baseline", "income", "other", 30), ("s", "price", "other", 25)]) == approx(0.8)


def test_a_baskets_cost_is_not_taken_for_spending():
    with pytest.raises(frontier.InputError, match="named after the column"):
        effect_on_rows(CLEAN, [("s", "price", "bread", 5)], basket={"bread": "bread"})


def test_a_role_leaves_out_what_a_narrower_column_has():
    model = frontier.read_model(
        closed_economy(), {"scenarios": {"s": {"productivity": {"activities": "bread", "cut": 30}}}}
    )
    first, second = (
        frontier.microsimulate(
            frontier.read_survey(CLEAN, **SETTINGS, spending={"bread": "bread", "milk": rest}), model
        )
        for rest in ("milk", "commodity")
    )
    pd.testing.assert_frame_equal(first.effects, second.effects)
