"""The main job, from an Economy to a FrontierResult."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from operator import index
from typing import Literal

from frontier.activity import cautions, tabulation
from frontier.activity.decomposition import decompose
from frontier.activity.observed import observe
from frontier.activity.periods import period_means, periods_within
from frontier.activity.program import build_programs
from frontier.activity.result import FrontierResult
from frontier.activity.solver import solve_years
from frontier.activity.verification import optimality_errors
from io_tables.accounts import Accounts, YearAccounts, deflate
from io_tables.economy import Economy
from io_tables.errors import Findings, InputError
from io_tables.inspection import economy_wide_breaks, likely_mistakes
from io_tables.settings import parse_settings
from io_tables.wording import year_ranges

NO_GROWTH = (
    'No growth is reported, because valuation is "nominal": without price indexes, inflation would show up as '
    "productivity. Each year is solved alone at its own prices. Add a prices table to measure growth."
)
_RESIDUALS = ("domar_weight", "solow_residual", "observed_solow_residual", "contribution")


def analyse(
    economy: Economy, *, years: Iterable[int] | None = None, utilisation: float | Literal["peak"] | None = None
) -> FrontierResult:
    """Find each year's frontier and shadow prices, and decompose TFP growth between the years.

    `years` picks some of the economy's years; the base year stays what it was. `utilisation` stands in
    for the setting of that name. Raises `InputError` or `NoSolutionError`.
    """
    if not isinstance(economy, Economy):
        raise InputError(f"analyse takes an Economy, not {type(economy).__name__}. Load one with read_economy(path).")
    findings = Findings(warnings=list(economy.warnings))
    accounts = _with_utilisation(deflate(economy, findings), utilisation)
    chosen = _chosen_years(accounts, years)
    cautions.state_settings(economy, accounts, utilisation is not None, economy._name, findings)
    programs = build_programs(accounts, chosen, findings)
    solutions = solve_years(programs)
    observed = [observe(accounts, year, program, findings) for year, program in zip(chosen, programs, strict=True)]
    nominal = accounts.settings.valuation == "nominal"
    growth = [] if nominal else [decompose(*pair) for pair in pairwise(solutions)]
    findings.warnings[:0] = cautions.fragile_years(solutions, observed, economy._name)
    cautions.doubtful_growth(solutions, growth, economy._name, findings)
    findings.warnings[:0] = likely_mistakes(accounts) + ([] if nominal else economy_wide_breaks(chosen))
    if nominal and len(chosen) > 1:
        findings.warnings.insert(0, NO_GROWTH)

    solved = [year.year for year in chosen]
    periods = periods_within(accounts.settings.periods or (), solved) if growth else []
    tfp, beneficiaries = tabulation.tfp_table(growth), tabulation.beneficiaries_table(growth, accounts.codes)
    sectors, groups = tabulation.sector_tables(solutions, growth, observed, economy._labels("group"))
    factors = tabulation.factors_table(solutions, growth, observed)
    errors = [optimality_errors(solution) for solution in solutions]
    checks = {name: max(error[name] for error in errors) for name in errors[0]}
    return FrontierResult(
        frontier=tabulation.frontier_table(solutions),
        tfp=tfp,
        beneficiaries=beneficiaries,
        sectors=sectors,
        groups=groups,
        shadow_prices=tabulation.shadow_prices_table(solutions, observed),
        factors=factors,
        commodities=tabulation.commodities_table(solutions),
        period_tfp=period_means(tfp, [], list(tfp.columns[1:]), periods, solved),
        period_beneficiaries=period_means(beneficiaries, ["item", "kind"], ["contribution"], periods, solved),
        period_sectors=period_means(sectors, ["sector"], _RESIDUALS, periods, solved),
        period_groups=period_means(groups, ["group"], _RESIDUALS, periods, solved),
        period_factors=period_means(factors, ["kind", "item"], ["growth", "input_growth"], periods, solved),
        economy=economy,
        settings=accounts.settings,
        assumptions=tuple(dict.fromkeys([*findings.assumptions, *economy.assumptions])),
        warnings=tuple(dict.fromkeys(findings.warnings)),
        checks=checks | ({"decompositions": max(step.identity_error for step in growth)} if growth else {}),
    )


def _with_utilisation(accounts: Accounts, utilisation: object) -> Accounts:
    if utilisation is None:
        return accounts
    findings = Findings()
    parsed, _ = parse_settings({"utilisation": utilisation}, "Your choice", findings)
    findings.raise_problems()
    return replace(accounts, settings=accounts.settings.model_copy(update={"utilisation": parsed.utilisation}))


def _chosen_years(accounts: Accounts, years: Iterable[int] | None) -> list[YearAccounts]:
    if years is None:
        return list(accounts.years)
    available = year_ranges(accounts.codes.years)
    try:
        wanted = {index(year) for year in years}
    except TypeError:
        raise InputError(f"years must be a list or range of whole years, chosen from {available}.") from None
    if (unknown := wanted - set(accounts.codes.years)) or not wanted:
        raise InputError(
            f"The economy has no tables for {year_ranges(unknown) or 'an empty choice'}. Choose from {available}."
        )
    return [year for year in accounts.years if year.year in wanted]
