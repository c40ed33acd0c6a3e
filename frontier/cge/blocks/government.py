"""The government's budget, and what adjusts in it (Appendix II, part III)."""

import casadi as ca

from frontier.cge.benchmark import Benchmark
from frontier.cge.blocks.spending import buy_basket
from frontier.cge.system import System
from io_tables.errors import InputError

_FIXED = "The government's real consumption and saving are fixed for each head, and "
_CLOSURES = {
    "saving": "The government's real consumption is fixed for each head, and its saving adjusts.",
    "direct_tax": _FIXED + "every household's income tax rate moves by the same points.",
    "lump_sum": _FIXED + "a lump-sum tax on households adjusts, shared by their base-year incomes.",
    "sales_tax": _FIXED + "every sales tax rate moves by the same points.",
    "spending": "The government's real saving is fixed for each head, and its consumption adjusts.",
    "saving_share": "The government saves a fixed share of its revenue, and its consumption adjusts.",
}


def government(m: System, b: Benchmark) -> None:
    closure, state, cpi = b.settings.closure.government, b.government, m["consumer_prices"]
    base, saved, size = b.government_demand.sum(), b.flows(b.savings, state).item(), b.gdp * cpi * m["population"]
    if closure not in ("spending", "saving_share"):
        level = m.lever("government_consumption", "money", base) / base * m["population"] if base else 0
    elif base and b.receipts(state).item():
        level = m.index("government consumption")
    else:
        raise InputError(
            f'closure.government is "{closure}", but the government buys or receives nothing in this SAM. Choose '
            "another."
        )
    m["government_consumption"] = base * level
    m["government_spending"] = base * level * buy_basket(m, b, "government", state, b.government_demand, level)
    m.pay(state, b.taxes, m.surplus(b.taxes), closing=True)
    revenue, saving = m.receipts(state), m.surplus(state)
    m.pay(b.savings, state, saving, closing=True)

    if closure == "saving_share":
        m.equation("the government's budget", (saving - saved / b.receipts(state).item() * revenue) / size)
    elif closure != "saving":
        target = m.lever("government_saving", "money", saved) * cpi * m["population"]
        m.equation("the government's budget", (saving - target) / size)
    if closure == "lump_sum":
        m.add("lump_sum", m.unknown("lump-sum tax") * size)
        m.report("macro", lump_sum_tax=m["lump_sum"] / cpi)
    elif closure in ("direct_tax", "sales_tax"):
        name = "income_tax_shift" if closure == "direct_tax" else "sales_tax_shift"
        m.add(name, m.unknown(name))
        m.report("macro", **{name: 100 * m[name]})

    m.report("macro", government_consumption=m["government_consumption"], government_revenue=revenue / cpi)
    m.report("macro", tariff_revenue=ca.sum1(m["tariff_revenue"]) / cpi, government_saving=saving / cpi)
    m.closure.append(_CLOSURES[closure])
