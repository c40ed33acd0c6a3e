"""A publisher's tables at basic prices, and the steps from them to an Economy that every importer shares."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from io_tables.arrays import Floats, ratio
from io_tables.economy import Economy
from io_tables.errors import InputError
from io_tables.files.source import Reader
from io_tables.wording import listed, year_ranges

ONE_SKILL = "workers"
RECONCILED_WITHIN = 0.005

# The final users, in the order of the columns that follow the sectors in `PublishedYear.uses`.
FINAL_USERS = ("household", "government", "fixed_investment", "inventories", "exports")


@dataclass(frozen=True)
class PublishedYear:
    """One year at current basic prices. `totals` are the publisher's own, read from their total cells."""

    year: int
    sectors: Sequence[str]
    commodities: Sequence[str]
    make: Floats  # sector by commodity
    uses: Floats  # commodity by sector, then by final user
    imports: Floats
    input_costs: Floats  # By sector: what its inputs cost beyond basic prices, chiefly product taxes.
    taxes: Mapping[str, Floats] = field(default_factory=dict)
    employment: Floats | None = None
    compensation: Floats | None = None
    totals: Mapping[str, float] = field(default_factory=dict)

    @property
    def use(self) -> Floats:
        return self.uses[:, : len(self.sectors)]

    def final(self, user: str) -> Floats:
        return self.uses[:, len(self.sectors) + FINAL_USERS.index(user)]

    @property
    def value_added(self) -> Floats:
        return np.asarray(self.make.sum(axis=1) - self.use.sum(axis=0) - self.input_costs)


def rows(year: int, keys: Mapping[str, Sequence[str] | str], **columns: Floats) -> pd.DataFrame:
    return pd.DataFrame({"year": year, **keys, **columns})


def _cells(year: int, matrix: Floats, **axes: Sequence[str]) -> pd.DataFrame:
    """The cells of a matrix that are not zero, and one of each row and column so that no code is lost."""
    kept = matrix != 0
    kept[~kept.any(axis=1), 0] = True
    kept[0, ~kept.any(axis=0)] = True
    positions = np.nonzero(kept)
    keys = {name: np.array(codes, dtype=object)[at] for (name, codes), at in zip(axes.items(), positions, strict=True)}
    return pd.DataFrame({"year": year, **keys, "value": matrix[positions]})


def core_tables(years: Sequence[PublishedYear]) -> dict[str, pd.DataFrame]:
    """make, use and final_demand; and taxes and labour where the publisher gives them."""
    parts: dict[str, list[pd.DataFrame]] = {}
    for y in years:
        investment = y.final("fixed_investment") + y.final("inventories")
        tables = {
            "make": _cells(y.year, y.make, sector=y.sectors, commodity=y.commodities),
            "use": _cells(y.year, y.use, commodity=y.commodities, sector=y.sectors),
            "final_demand": rows(
                y.year,
                {"commodity": y.commodities},
                domestic=y.final("household") + y.final("government") + investment,
                exports=y.final("exports"),
                imports=y.imports,
                household=y.final("household"),
                government=y.final("government"),
                investment=investment,
            ),
        }
        if y.taxes:
            tables["taxes"] = rows(y.year, {"commodity": y.commodities}, **y.taxes)
        if y.employment is not None:
            pay = {} if y.compensation is None else {"compensation": y.compensation}
            tables["labour"] = rows(y.year, {"sector": y.sectors, "skill": ONE_SKILL}, employment=y.employment, **pay)
        for name, table in tables.items():
            parts.setdefault(name, []).append(table)
    return {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items()}


def reconcile(years: Sequence[PublishedYear], economy: Economy) -> pd.DataFrame:
    """The economy's totals beside the publisher's."""

    def total(table: pd.DataFrame | None, *columns: str) -> "pd.Series[float]":
        present = [column for column in columns if table is not None and column in table]
        if table is None or not present:
            return pd.Series(0.0, index=list(economy.years))
        return table.groupby("year")[present].sum().sum(axis=1)

    output, use = total(economy.make, "value"), total(economy.use, "value")
    ours = {
        "output": output,
        "value added": output - use - pd.Series({y.year: y.input_costs.sum() for y in years}),
        "imports": total(economy.final_demand, "imports"),
        "use at purchasers' prices": use
        + total(economy.final_demand, "domestic", "exports")
        + total(economy.taxes, "tariff", "product_tax"),
    }
    table = pd.DataFrame(
        [(y.year, name, ours[name][y.year], figure) for y in years for name, figure in y.totals.items()],
        columns=["year", "measure", "imported", "published"],
    )
    gap = table["imported"] - table["published"]
    return table.assign(gap=ratio(gap, table["published"].abs(), np.sign(gap)))


def finish(years: Sequence[PublishedYear], reader: Reader, notes: Sequence[str], **content: Any) -> Economy:
    """The validated and reconciled economy. `content` holds the importer's own tables and settings."""
    reader.findings.raise_problems()
    try:
        economy = Economy(**{**core_tables(years), **content, "notes": [*notes, *reader.findings.assumptions]})
    except InputError as error:
        raise InputError(*(f"In the imported tables, {problem}" for problem in error.problems)) from None
    economy._inherit(reader)
    economy.reconciliation = table = reconcile(years, economy)
    if len(off := table[table["gap"].abs() > RECONCILED_WITHIN]):
        raise InputError(
            f"The imported {listed(off['measure'].unique())} in {year_ranges(off['year'])} and the publisher's own "
            f"total differ by up to {off['gap'].abs().max():.1%}. Look for rows or columns that are missing, "
            "changed or counted twice."
        )
    return economy
