"""Equivalent income under Stone-Geary utility (Belhaj Hassine, Robichaud and Decaluwé, equations 14 and 16).

    Y_e = Π (1 / p_i)^β_i · (y − Σ p_i·γ_i) + Σ γ_i        z = z₀ · Σ basket_i · p_i

Each row has its own β, its budget shares times the income elasticities, and so its own γ. Below subsistence, where the
formula has no meaning, a row buys what it can of the bundle γ. Base-year prices are 1.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from io_tables.arrays import Floats, Integers, ratio


@dataclass(frozen=True)
class Shock:
    """What one year does to one set of rows. Its budget is keep · income − fixed, both over the base-year budget."""

    prices: Floats
    incomes: Floats  # An index for each source.
    windfall: float = 0.0  # From sources that paid nothing in the base year, over base-year income.
    grant: float = 0.0  # The same, but shared equally among people.
    keep: float = 1.0
    fixed: float = 0.0
    investment_price: float = 1.0


@dataclass(frozen=True)
class Budgets:
    """The rows that face the same shocks. A survey's item may stand for several of the model's goods or sources."""

    rows: Integers
    income: Floats  # The living standard.
    spending: Floats  # Row by item, as shares.
    goods: Floats  # Item by good, as shares.
    earning: Floats
    sources: Floats
    per_head: Floats  # What a grant of 1 adds to the living standard.
    elasticity: Floats
    free: float  # The share of consumption that is above subsistence.
    saved: float = 0.0  # The share of the budget that is saved, where saving is a good.

    @cached_property
    def _marginal_shares(self) -> tuple[Floats, Floats]:
        """β, as row by item and item by good."""
        slopes = self.goods * self.elasticity
        weights = self.spending.copy()
        weights[weights @ slopes.sum(axis=1) == 0] = weights.mean(axis=0)
        return weights / (weights @ slopes.sum(axis=1))[:, None], slopes

    def budget(self, shock: Shock) -> Floats:
        """In current money. An income that is not positive has no sources, so only a grant changes it."""
        base = np.maximum(self.income, 0)
        income = base * (self.earning @ (self.sources @ shock.incomes) + shock.windfall) + self.per_head * shock.grant
        return np.asarray(shock.keep * income - shock.fixed * base)

    def equivalent_income(self, shock: Shock) -> tuple[Floats, Floats]:
        """And what is left of the budget after subsistence."""
        weights, slopes = self._marginal_shares
        consumption, budget = np.maximum(self.income, 0) * (1 - self.saved), self.budget(shock)
        mean, mean_log = (weights @ (slopes @ prices) for prices in (shock.prices, np.log(shock.prices)))
        first = consumption * (1 - self.free)
        now = consumption * (self.spending @ (self.goods @ shock.prices) - self.free * mean)
        thrift = self.saved / (self.saved + (1 - self.saved) * self.free)
        index = np.exp((1 - thrift) * mean_log) * shock.investment_price**thrift
        spare = budget - now
        bundle_price = np.where((first > 0) & (now > 0), ratio(now, first, 1), index)
        return np.where(spare >= 0, spare / index + first, (spare / bundle_price) + first), spare

    def price_of(self, basket: Floats, shock: Shock) -> Floats:
        """Of a basket of items, given as shares."""
        return np.asarray(basket @ (self.goods @ shock.prices))
