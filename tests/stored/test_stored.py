"""Synthetic files in each stored format, as a release wrote them. Never rewrite them: add the next version beside."""

import json
from pathlib import Path

from pytest import approx

from frontier import read_economy, read_sfa
from tests.synthetic import assert_same_tables

HERE = Path(__file__).parent


def test_an_economy_of_format_1(small):
    economy = read_economy(HERE / "economy-1")
    assert_same_tables(economy, read_economy(small))
    assert economy.settings.limits.sectors == {"01": (-0.2, 0)} and economy.settings.errors.flows == 0.03


def test_a_fit_of_format_1():
    stored, result = json.loads((HERE / "sfa-1" / "fit.json").read_text()), read_sfa(HERE / "sfa-1")
    assert (
        result.log_likelihood == approx(stored["log_likelihood"]) and len(result.efficiency) == stored["observations"]
    )
