import numpy as np
import pandas as pd
import pytest
from pytest import approx

from frontier import InputError, quantity_index


def table(rows):
    return pd.DataFrame(rows, columns=["country", "year", "item", "quantity", "value"])


def test_tornqvist_on_paper(command, tmp_path):
    # Wheat doubles, with shares of 0.5 and 0.7; then olives halve, with shares of 0.3 and 0.1.
    rows = [(2000, 1, 50, 8, 50), (2001, 2, 70, 8, 30), (2002, 2, 90, 4, 10)]
    data = table(
        [(c, y, *item) for c in "AB" for y, a, b, q, v in rows for item in (("wheat", a, b), ("olives", q, v))]
    )
    data.sample(frac=1, random_state=0).to_csv(tmp_path / "in.csv", index=False)
    assert command("index", "in.csv", "--unit", "country", "--time", "year", "--value", "value")[0] == 0
    assert pd.read_csv("index.csv")["index"].tolist() == approx([1, 2**0.6, 2**0.4] * 2)
    alone = data.query("country == 'A'").assign(price=lambda t: t["value"] / t["quantity"])
    assert quantity_index(alone, time="year")["index"].tolist() == approx([1, 2**0.6, 2**0.4])


def test_eks_is_the_comparison_with_the_mean_country():
    # Caves, Christensen and Diewert's form of the same index.
    quantities, values = np.random.default_rng(0).uniform(1, 9, (2, 5, 3))
    data = table([(c, 2000, i, quantities[c, i], values[c, i]) for c in range(5) for i in range(3)])
    shares, logs = values / values.sum(axis=1, keepdims=True), np.log(quantities)
    levels = ((shares + shares.mean(axis=0)) / 2 * (logs - logs.mean(axis=0))).sum(axis=1)
    assert quantity_index(data, method="eks", unit="country", value="value")["index"].to_numpy() == approx(
        np.exp(levels - levels[0])
    )


def test_an_item_that_one_side_lacks_is_left_out_and_shown():
    data = table([("A", 1, "x", 1, 10), ("A", 1, "y", 0, 0), ("A", 2, "x", 3, 60), ("A", 2, "y", 5, 40)])
    assert quantity_index(data, time="year", value="value").iloc[1].tolist() == approx([2, 3, 0.8])
    for bad, message in (
        (data.iloc[[0, 3]], "no item in common"),
        (data.iloc[[0, 0]], "twice"),
        (data.assign(value=-1), "not negative"),
    ):
        with pytest.raises(InputError, match=message):
            quantity_index(bad, time="year", value="value")
