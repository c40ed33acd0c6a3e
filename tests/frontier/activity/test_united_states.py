"""The US tables against results computed without this product."""

import numpy as np
import pandas as pd
from pytest import approx

from frontier import analyse


def test_the_command_matches_the_reference_to_its_printed_digits(shared, command, tmp_path):
    status, _ = command("run", shared / "data" / "us-2012-2023", "--no-report")
    out = tmp_path / "results" / "us-2012-2023"
    wages = (
        pd.read_csv(out / "shadow_prices.csv")
        .query("kind == 'labour'")
        .pivot(index="year", columns="item", values="shadow_price")
    )
    ours = pd.concat([pd.read_csv(out / name, index_col="year") for name in ("frontier.csv", "tfp.csv")], axis=1)
    ours = ours.assign(wage_non_college=wages["non-college"], wage_college=wages["college"])
    reference = pd.read_csv(shared / "reference" / "us-frontier.csv", index_col="year")
    assert status == 0
    assert ours.loc[reference.index, reference.columns].to_numpy() == approx(
        reference.to_numpy(), abs=5e-7, nan_ok=True
    )


def test_observed_residuals_track_the_bea_bls_ones(shared, us):
    index = pd.read_csv(shared / "reference" / "us-bea-bls-sector-tfp.csv", index_col="sector").rename(columns=int)
    theirs = np.log(index).diff(axis=1).iloc[:, 1:]
    ours = analyse(us).sectors.pivot(index="sector", columns="year", values="observed_solow_residual")
    assert np.corrcoef(theirs.to_numpy().ravel(), ours.loc[theirs.index, theirs.columns].to_numpy().ravel())[0, 1] > 0.9


def test_full_utilisation_pins_the_frontier_and_says_so(us):
    result = analyse(us, utilisation=1)
    assert result.frontier["expansion_factor"].tolist() == approx([1] * 12)
    assert any("takes most of the income" in text for text in result.warnings)
