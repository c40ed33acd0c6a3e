from types import SimpleNamespace

import pandas as pd
import pytest

from frontier import InputError, import_pymrio


@pytest.fixture
def system():
    """The attributes of a pymrio IOSystem, with synthetic figures."""
    index = pd.MultiIndex.from_product([["north", "south"], ["food", "tools"]])
    users = pd.MultiIndex.from_product([["north", "south"], ["Households", "Gross fixed capital formation"]])
    flows = pd.DataFrame([[1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12], [13, 14, 15, 16]], index, index)
    final = pd.DataFrame([[50, 0, 20, 0], [10, 40, 0, 30], [5, 0, 90, 0], [0, 6, 20, 60]], index, users)
    jobs = SimpleNamespace(F=pd.DataFrame([[1, 2, 3, 4], [10, 20, 30, 40]], ["men", "women"], index))
    return SimpleNamespace(Z=flows, Y=final, x=pd.DataFrame({"indout": [80, 106, 137, 144]}, index), jobs=jobs)


def test_one_region(system):
    economy = import_pymrio({2015: system}, "north", employment=("jobs", ["men", "women"]))
    assert economy.make["value"].tolist() == [80, 106] and economy.use["value"].tolist() == [10, 12, 18, 20]
    columns = ["household", "investment", "exports", "imports"]
    assert economy.final_demand[columns].to_numpy().tolist() == [[55, 0, 27, 24], [10, 46, 45, 33]]
    assert economy.labour["employment"].tolist() == [11, 22] and economy.reconciliation["gap"].tolist() == [0]


def test_mistakes(system):
    for arguments, options, message in (
        ((system, "north"), {}, "under its year"),
        (({2015: system}, "nort"), {}, "Did you mean 'north'"),
        (({2015: SimpleNamespace(Z=None)}, "north"), {}, "calc_system"),
        (({2015: system}, "north"), {"employment": ("jobs", "all")}, "not an extension"),
    ):
        with pytest.raises(InputError, match=message):
            import_pymrio(*arguments, **options)
