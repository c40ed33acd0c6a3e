"""What a reader must be told before trusting a frontier: its key assumptions and its fragile years."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from frontier.activity.observed import Observed
from frontier.activity.program import PEAK_UTILISATION, Solution
from io_tables.accounts import Accounts
from io_tables.arrays import ratio
from io_tables.economy import Economy
from io_tables.errors import Findings
from io_tables.wording import listed, year_ranges

Namer = Callable[[str], str]
NEGLIGIBLE_SHARE = 1e-9
MUCH_TRADED = 0.25


def utilisation_is_assumed(accounts: Accounts) -> bool:
    specific = ~np.isin(accounts.codes.assets, accounts.settings.mobile_assets or ())
    return any((np.isnan(year.utilisation) & (year.stock > 0))[specific].any() for year in accounts.years)


def state_settings(
    economy: Economy, accounts: Accounts, overridden: bool, name: Namer, findings: Findings
) -> None:
    """The settings that shape the frontier, whether chosen or left at their defaults."""
    settings = accounts.settings
    if utilisation_is_assumed(accounts):
        level = (
            f"{100 * settings.utilisation:.6g}% of capacity"
            if isinstance(settings.utilisation, float)
            else f"{PEAK_UTILISATION:.0%} of capacity in its year of highest output per unit of capital"
        )
        where = (
            " wherever the capital table gives no figure"
            if "utilisation" in economy._tables.get("capital", ())
            else ""
        )
        default = " (default)" if economy.settings.utilisation is None and not overridden else ""
        findings.assumptions.insert(
            0,
            f"Each sector's own capital is assumed to run at {level}{where}{default}. The results are sensitive to this.",
        )
    elif overridden:
        findings.warnings.append(
            "The utilisation you asked for has no effect: every asset is mobile or has its own figure in the capital table."
        )
    if economy.settings.nontradable is not None:
        closed = listed(map(name, settings.nontradable or ()), 30)
        findings.assumptions.append(
            f"These commodities must be produced at home: {closed}. The rest trade freely at world prices."
            if closed
            else "Every commodity trades freely at world prices."
        )
    if settings.mobile_assets:
        findings.assumptions.append(
            f"Capital that moves freely between sectors, and is fully used: {listed(map(name, settings.mobile_assets))}."
        )
        mobile = np.isin(accounts.codes.assets, settings.mobile_assets)
        if any((year.utilisation[mobile] < 1).any() for year in accounts.years):
            findings.warnings.append(
                "The utilisation given for mobile assets is not used: they have no slack."
            )
    base = accounts.base
    openness = ratio(np.abs(base.exports) + np.abs(base.imports), base.make.sum(axis=0), np.inf)
    traded = (openness > MUCH_TRADED) & ((base.exports != 0) | (base.imports != 0))
    if odd := [
        code
        for code, much in zip(accounts.codes.commodities, traded, strict=True)
        if much and code in (settings.nontradable or ())
    ]:
        findings.warnings.append(
            f"Listed as nontradable, yet trade is over {MUCH_TRADED:.0%} of output in {base.year}: "
            f"{listed(map(name, odd))}. That trade is counted as final demand."
        )


def warn_of_fragile_years(
    solutions: Sequence[Solution], observed: Sequence[Observed], name: Namer, findings: Findings
) -> None:
    codes = solutions[0].program.codes
    unpaid: dict[tuple[str, ...], list[int]] = defaultdict(list)
    dominant: dict[int, list[tuple[int, float, float, str]]] = defaultdict(list)
    free_imports = []
    for x, seen in zip(solutions, observed, strict=True):
        lp = x.program
        rents = x.rents * lp.capital
        income = float(x.wages @ lp.labour_force + rents.sum())
        free = x.wages * lp.labour_force.sum() <= NEGLIGIBLE_SHARE * x.income
        unpaid[tuple(skill for skill, zero in zip(codes.skills, free, strict=True) if zero)].append(lp.year)
        for a in np.flatnonzero(rents.sum(axis=1) > income / 2):
            alone = not lp.mobile[a] and rents[a].max() > income / 2
            paid = float(
                ratio(seen.capital_pay[a].sum(), seen.capital_pay.sum() + seen.accounts.labour_pay.sum())
            )
            dominant[int(a)].append(
                (lp.year, rents[a].sum() / income, paid, codes.sectors[rents[a].argmax()] if alone else "")
            )
        if lp.tradable.any() and x.exchange_rate <= NEGLIGIBLE_SHARE:
            free_imports.append(lp.year)
    for skills, years in unpaid.items():
        if len(skills) == len(codes.skills):
            findings.warnings.append(
                f"All shadow wages are zero in {year_ranges(years)}. Capital runs out before workers do, so one "
                "more worker would add nothing. This reflects the assumed room in the capital stock, and is no "
                "estimate of what people should earn; TFP growth into and out of such a year gives labour little weight."
            )
        elif skills:
            findings.warnings.append(
                f"The shadow wage of {listed(map(name, skills))} workers is zero in {year_ranges(years)}: "
                "some are still without work on the frontier."
            )
    for asset, cases in dominant.items():
        _, share, paid, _ = max(cases, key=lambda case: case[1])
        against = "" if np.isnan(paid) else f", against {paid:.0%} observed"
        holders = sorted({name(case[3]) for case in cases if case[3]})
        single = f" In {year_ranges(c[0] for c in cases if c[3])} most of it goes to one sector: {listed(holders)}."
        findings.warnings.append(
            f"One asset, {name(codes.assets[asset])}, takes most of the income in {year_ranges(case[0] for case in cases)} "
            f"(up to {share:.0%}{against}).{single if holders else ''} Shadow prices and TFP growth in such a year rest "
            "mainly on how this asset is measured and how fully it is assumed to be used."
        )
    if free_imports:
        findings.warnings.append(
            f"Tradable goods have a shadow price of zero in {year_ranges(free_imports)}: a nontradable bottleneck "
            "stops the economy first, so more imports would add nothing."
        )
