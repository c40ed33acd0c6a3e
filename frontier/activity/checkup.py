"""Everything worth knowing about an economy before it is analysed."""

import pandas as pd

from frontier.activity import cautions
from frontier.activity.observed import observe
from frontier.activity.program import build_programs
from frontier.activity.solver import solve_years
from io_tables import inspection
from io_tables.accounts import deflate
from io_tables.economy import Economy
from io_tables.errors import Findings, NoSolutionError

_INSPECTIONS = {
    "balance": inspection.balances,
    "coverage": inspection.coverage,
    "outlier": inspection.outliers,
    "break": inspection.breaks,
}


def check_economy(economy: Economy) -> pd.DataFrame:
    """A row for each finding, with its `kind` and `message`.

    The kinds are no_solution, warning, balance, coverage, outlier, break and assumption.
    """
    findings = Findings(warnings=list(economy.warnings))
    accounts = deflate(economy, findings)
    cautions.state_settings(economy, accounts, False, economy._name, findings)
    programs = build_programs(accounts, list(accounts.years), findings)
    for year, program in zip(accounts.years, programs, strict=True):
        observe(accounts, year, program, findings)
    rows = []
    try:
        solve_years(programs)
    except NoSolutionError as error:
        rows += [("no_solution", text) for text in str(error).splitlines()]
    rows += [("warning", text) for text in (*inspection.likely_mistakes(accounts), *findings.warnings)]
    rows += [(kind, text) for kind, inspect in _INSPECTIONS.items() for text in inspect(economy, accounts)]
    rows += [("assumption", text) for text in (*findings.assumptions, *economy.assumptions)]
    return pd.DataFrame(list(dict.fromkeys(rows)), columns=["kind", "message"])
