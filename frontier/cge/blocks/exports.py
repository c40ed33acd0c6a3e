"""Exports: a CET between home and abroad, then between partners, and export demand (Appendix II, parts V and VI)."""

import casadi as ca
import numpy as np

from frontier.cge.algebra import LOWEST, ces, ces_pair, shares, take, times, total
from frontier.cge.benchmark import Benchmark
from frontier.cge.blocks.margins import charge_margins
from frontier.cge.system import System


def exports(m: System, b: Benchmark) -> None:
    routes, count = b.trade.exports, len(b.commodities)
    c, size, margin = routes.commodity, len(routes.value), routes.margins.sum(axis=0)
    goods, partners = b.commodities[c], b.partners[routes.partner]
    abroad = np.bincount(c, routes.value, count).astype(float)
    world_price = m.lever("export_prices", "index", np.ones(size), commodities=goods, partners=partners)
    tax = m.lever("export_taxes", "rate", routes.tax.rate, commodities=goods, partners=partners)

    # Where demand is finite, the fob price departs from the world price: EX = EX₀ · pop · (PWE / PFOB)^σ.
    given = b.settings.elasticities.export_demand
    demand = b.accounts.spread(np.nan if given is None else given, b.commodities, np.nan, "elasticities.export_demand")
    finite, sloped = np.flatnonzero(~np.isnan(demand[c]) & (routes.value > 0)), ~np.isnan(demand) & (abroad > 0)
    sigma = m.setting("export_demand", np.nan_to_num(demand), b.codes(b.commodities), True, sloped)
    departure = m.unknown("fob price over the world price", len(finite))
    fob_price = m["exchange_rate"] * world_price * ca.exp(total(departure, finite, size))
    at_border = fob_price * (1 + margin) * (1 + routes.tax.rate) / (1 + tax)
    export_price = ca.fmax(at_border - times(routes.margins.T, m["margin_price"]), LOWEST * m["exchange_rate"])

    several = (np.bincount(c, minlength=count) > 1) & (abroad > 0)
    price_abroad, to_partner = ces(
        export_price, shares(routes.value, c), c, -m.elasticity("export_partners", b.commodities, several)
    )
    omega = m.elasticity("transformation", b.commodities, (abroad > 0) & (b.trade.home_sales > 0))
    m["producer_price"], to_home, to_abroad = ces_pair(
        m["home_price"], price_abroad, (b.trade.home_sales, abroad), -omega
    )
    m["home_supply"] = m["commodity_output"] * to_home
    exported = take(m["commodity_output"] * to_abroad, c) * to_partner

    labels = [
        f"{good} to {partner}" for good, partner in zip(b.codes(goods[finite]), b.codes(partners[finite]), strict=True)
    ]
    excess = ca.log(take(exported, finite) / m["population"]) + take(sigma, c[finite]) * departure
    m.equation("export demand for {}", excess, labels)

    volume = routes.tax.base * (1 + routes.tax.rate) * exported
    m.add("exports", volume)
    m.add("export_value", fob_price * volume)
    charge_margins(m, b, routes.margins, c, routes.value * exported)
    m.levy(routes.tax, goods, tax, at_border * routes.value * exported)
    m.report("exports", volume=m["exports"], world_price=fob_price / m["exchange_rate"], tax=100 * tax)
    if len(finite) < size:
        m.closure.append(
            "Export demand is infinitely elastic" + " wherever no elasticity is given" * (given is not None) + "."
        )
