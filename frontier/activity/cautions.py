"""What a reader must be told before trusting a frontier: its key assumptions and its fragile years."""

from collections.abc import Callable, Sequence

import numpy as np

from frontier.activity.decomposition import Growth
from frontier.activity.observed import Observed
from frontier.activity.program import CLOSED_BELOW, PEAK_UTILISATION, Solution
from io_tables.accounts import Accounts
from io_tables.arrays import ratio
from io_tables.economy import Economy
from io_tables.errors import Findings
from io_tables.wording import listed, year_ranges

Namer = Callable[[str], str]
NEGLIGIBLE_SHARE = 1e-9
MUCH_TRADED = 0.25
WILD_GROWTH = 15.0
MOST = 0.5 + NEGLIGIBLE_SHARE


def utilisation_is_assumed(accounts: Accounts) -> bool:
    specific = ~np.isin(accounts.codes.assets, accounts.settings.mobile_assets or ())
    return any((np.isnan(year.utilisation) & (year.stock > 0))[specific].any() for year in accounts.years)


def state_settings(economy: Economy, accounts: Accounts, overridden: bool, name: Namer, findings: Findings) -> None:
    """The settings that shape the frontier, whether chosen or left at their defaults."""
    settings = accounts.settings
    if utilisation_is_assumed(accounts):
        level = (
            f"{100 * settings.utilisation:.6g}% of capacity"
            if isinstance(settings.utilisation, float)
            else f"{PEAK_UTILISATION:.0%} of capacity in its year of highest output per unit of capital"
        )
        where = (
            " wherever the capital table gives no figure" if "utilisation" in economy._tables.get("capital", ()) else ""
        )
        default = " (default)" if economy.settings.utilisation is None and not overridden else ""
        findings.assumptions.insert(
            0,
            f"Each sector's own capital is assumed to run at {level}{where}{default}. The results are "
            "sensitive to this.",
        )
    elif overridden:
        findings.warnings.append(
            "The utilisation you asked for has no effect: every asset is mobile or has its own figure in the "
            "capital table."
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
            "Capital that moves freely between sectors, and has no spare capacity in the observed economy: "
            f"{listed(map(name, settings.mobile_assets))}."
        )
        mobile = np.isin(accounts.codes.assets, settings.mobile_assets)
        if any((year.utilisation[mobile] < 1).any() for year in accounts.years):
            findings.warnings.append("The utilisation given for mobile assets is not used: they have no slack.")
    trade = np.array([np.abs(year.exports) + np.abs(year.imports) for year in accounts.years])
    traded = trade > MUCH_TRADED * np.maximum([year.make.sum(axis=0) for year in accounts.years], 0)
    if odd := [
        f"{name(code)} ({year_ranges(np.array(accounts.codes.years)[traded[:, i]])})"
        for i, code in enumerate(accounts.codes.commodities)
        if traded[:, i].any() and code in (settings.nontradable or ())
    ]:
        findings.warnings.append(
            f"Taken as nontradable, yet trade is over {MUCH_TRADED:.0%} of output: {listed(odd)}. That trade is "
            "counted as final demand; review `nontradable`."
        )
    if any((year.world_price != year.price).any() for year in accounts.years):
        findings.assumptions.append(
            f"World prices are taken to equal domestic prices in the base year, {settings.base_year}. The gap that "
            "opens in other years counts as a gain to be had from trade, so another base year gives other results."
        )


def doubtful_growth(solutions: Sequence[Solution], growth: Sequence[Growth], name: Namer, findings: Findings) -> None:
    """Growth rates that bridge missing years, are too large to believe, or come from sectors opening and closing."""
    if not growth:
        return
    years = [x.program.year for x in solutions]
    if missing := set(range(years[0], years[-1])) - set(years):
        findings.assumptions.append(
            f"No frontier was found for {year_ranges(missing)}, so growth is spread evenly over each gap, and a "
            "period runs between years that were solved."
        )
    if wild := [step for step in growth if abs(step.tfp) > WILD_GROWTH]:
        findings.warnings.insert(
            0,
            f"TFP moves by over {WILD_GROWTH:g}% a year in {year_ranges(step.year for step in wild)}, which real "
            "economies seldom do. Look for a break in the data with `frontier-tfp check`.",
        )
    idle = np.array([x.activity < CLOSED_BELOW for x in solutions])
    parts = np.diff(years) @ ((idle[1:] != idle[:-1]) * [step.sector_contributions for step in growth]) / np.ptp(years)
    technology = np.average([step.solow_residual for step in growth], weights=np.diff(years))
    if abs(parts.sum()) > max(0.02, 0.25 * abs(technology)):
        most = solutions[0].program.codes.sectors[int(np.argmax(parts * np.sign(parts.sum())))]
        findings.warnings.append(
            f"Of the Solow residual of {technology:.2f}% a year, {parts.sum():.2f} comes from sectors opening or "
            f"closing on the frontier (most from {name(most)}). That part is a shift between sectors, not technology."
        )


def fragile_years(solutions: Sequence[Solution], observed: Sequence[Observed], name: Namer) -> list[str]:
    """Warnings about years whose shadow prices are extreme, the gravest first."""
    skills = solutions[0].program.codes.skills
    years = np.array([x.program.year for x in solutions])
    unpaid = np.array([x.wages * x.program.labour_force.sum() <= NEGLIGIBLE_SHARE * x.income for x in solutions])
    nobody = np.asarray(unpaid.all(axis=1))
    warnings = []
    if nobody.any():
        warnings.append(
            f"All shadow wages are zero in {year_ranges(years[nobody])}. Capital runs out before workers do, so one "
            "more worker would add nothing. This reflects the assumed room in the capital stock, and is no estimate "
            "of what people should earn; TFP growth into and out of such a year gives labour little weight."
        )
    warnings += _dominant_assets(solutions, observed, name)
    if free := [x.program.year for x in solutions if x.program.tradable.any() and x.exchange_rate <= NEGLIGIBLE_SHARE]:
        warnings.append(
            f"Tradable goods have a shadow price of zero in {year_ranges(free)}: a nontradable bottleneck stops the "
            "economy first, so more imports would add nothing."
        )
    some = unpaid & ~nobody[:, None]
    if cases := [
        f"{name(skill)} in {year_ranges(years[some[:, k]])}" for k, skill in enumerate(skills) if some[:, k].any()
    ]:
        warnings.append(
            f"Some workers are still without work on the frontier, so their shadow wage is zero: {listed(cases)}."
        )
    return warnings


def _dominant_assets(solutions: Sequence[Solution], observed: Sequence[Observed], name: Namer) -> list[str]:
    codes, mobile = solutions[0].program.codes, solutions[0].program.mobile
    years = np.array([x.program.year for x in solutions])
    rents = np.array([x.rents * x.program.capital for x in solutions])
    income = rents.sum(axis=(1, 2)) + [x.wages @ x.program.labour_force for x in solutions]
    shares = ratio(rents, income[:, None, None], 0.0)
    warnings = []
    for a, asset in enumerate(codes.assets):
        share = shares[:, a].sum(axis=1)
        if not (dominant := share > MOST).any():
            continue
        seen = observed[share.argmax()]
        paid = float(ratio(seen.capital_pay[a].sum(), seen.capital_pay.sum() + seen.accounts.labour_pay.sum()))
        against = "" if np.isnan(paid) else f", against {paid:.0%} observed"
        when, holders = np.nonzero((shares[:, a] > MOST) & ~mobile[a])
        sectors = listed(name(codes.sectors[j]) for j in np.unique(holders))
        single = f" In {year_ranges(years[when])} most of it goes to one sector: {sectors}." if len(when) else ""
        warnings.append(
            f"One asset, {name(asset)}, takes most of the income in {year_ranges(years[dominant])} (up to "
            f"{share.max():.0%}{against}).{single} Shadow prices and TFP growth in such a year rest mainly on how "
            "this asset is measured and how fully it is assumed to be used."
        )
    return warnings
