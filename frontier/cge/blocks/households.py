"""Households: taxes, saving, demand and utility (Appendix II, parts III and IV; Chemingui and Thabet, 9-12).

    C = γ + β · (Y* / P) · (P / p)^σ

Y* is what is left of the budget after the subsistence bundle γ, and P is the CES index of the prices p with
weights β. LES has σ = 1, CES has γ = 0, and Cobb-Douglas has both. ELES is LES with saving as one more good.
Households are not unknowns: all of this follows from prices and incomes.
"""

import casadi as ca
import numpy as np

from frontier.cge.algebra import ces, shares, take, total, vector
from frontier.cge.benchmark import Benchmark
from frontier.cge.system import System
from io_tables.errors import InputError
from io_tables.wording import listed

_FORMS = {
    "les": "a linear expenditure system, and save a fixed share of disposable income",
    "eles": "an extended linear expenditure system, in which saving is one of the goods",
    "ces": "CES demand, and save a fixed share of disposable income",
    "cobb_douglas": "Cobb-Douglas demand, and save a fixed share of disposable income",
}


def households(m: System, b: Benchmark) -> None:
    homes, form, count = b.households, b.settings.households.demand, len(b.households)
    goods, basket = np.r_[b.commodities, b.activities], np.vstack([b.consumption, b.home_consumption])
    g, h = np.nonzero(basket)
    bought, budget = basket[g, h], basket.sum(axis=0)
    price = take(ca.vertcat(m["price"], m["output_price"]), g)
    m["consumer_prices"] = ca.sum1(bought / bought.sum() * price)

    # Calibration: β is each budget share times its income elasticity, and the Frisch parameter is −budget / Y*.
    beta, free = vector(shares(bought, h)), vector(budget)
    if form in ("les", "eles"):
        consumed, item = np.unique(goods, return_inverse=True)
        beta *= take(m.elasticity("income", consumed, np.isin(consumed, goods[g])), item[g])
        slopes = np.array(m.values[m.places["income"]])[item[g]]
        if flat := b.codes(homes[np.bincount(h, slopes, count) == 0]):
            raise InputError(f"elasticities.income is zero for all that {listed(flat)} buys. Raise it for some good.")
        beta /= take(total(beta, h, count), h)
        free /= -m.elasticity("frisch", homes)
    sigma = m.elasticity("consumption", homes) if form == "ces" else vector(np.ones(count))
    subsistence = (bought - beta * take(free, h)) * m["population"]
    index, substitution = ces(price, beta, h, sigma)

    income, tax, saved = m.receipts(homes), b.income_tax(homes), b.flows(b.savings, homes)[0]
    rate = m.lever("direct_taxes", "rate", tax.rate, payers=homes) + m["income_tax_shift"]
    lump_sum = tax.base / tax.base.sum() * m["lump_sum"]
    disposable = (1 - rate) * income - lump_sum
    spare = (1 - m["saving_shift"]) * disposable - m["commitments"] - total(price * subsistence, h, count)
    if form == "eles":  # Dissaving cannot be a good, so it is fixed for each head.
        thrift = np.maximum(saved, 0) / (free + np.maximum(saved, 0))
        spare -= np.minimum(saved, 0) * m["consumer_prices"] * m["population"]
    else:
        thrift = vector(np.zeros(count))
        spare -= saved / (tax.base * (1 - tax.rate)) * disposable
    demand = subsistence + beta * take((1 - thrift) * spare / index, h) * substitution

    by_good = total(demand, g, len(goods))
    m["home_consumption"] = by_good[len(b.commodities) :]
    m.add("final_demand", by_good[: len(b.commodities)])
    m.pay(goods[g], homes[h], price * demand)
    m.levy(tax, homes, rate, income)
    m.pay(b.government, homes, lump_sum)
    m.pay(b.savings, homes, m.surplus(homes), closing=True)

    codes, cost = b.codes(homes), index ** (1 - thrift) * m["investment_price"] ** thrift
    m.require(spare / budget, codes, "{} cannot afford the subsistence bundle")
    labels = [f"{home} of {good}" for home, good in zip(b.codes(homes[h]), b.codes(goods[g]), strict=True)]
    m.require(demand / bought, labels, "the consumption by {} is negative")
    m.report("households", income=income / m["consumer_prices"], disposable_income=disposable / m["consumer_prices"])
    m.report("households", consumption=total(demand, h, count))
    forced = m["saving_shift"] * disposable * (form == "eles")  # Saving is a good, whoever decides on it.
    m.report("welfare", utility=(spare + forced) / cost, cost=cost / m["consumer_prices"])
    m.report("welfare", spending=(total(price * demand, h, count) + thrift * spare + forced) / m["consumer_prices"])
    m.report("macro", consumption=ca.sum1(demand))
    m.closure.append(f"Households have {_FORMS[form]}.")
