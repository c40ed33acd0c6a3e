"""Passing a reform on to each household: top-down from a CGE or a table, or with the households inside the CGE."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from frontier.cge.benchmark import Benchmark
from frontier.cge.model import Model
from frontier.cge.result import CgeResult
from frontier.poverty.change_table import table_paths
from frontier.poverty.description import measure_poverty
from frontier.poverty.effects import Paths, effects
from frontier.poverty.matching import Match, match, shock
from frontier.poverty.reconciliation import reconcile
from frontier.poverty.result import PovertyResult
from frontier.poverty.survey import Survey
from io_tables.errors import Findings, InputError
from io_tables.files.source import PathLike
from io_tables.wording import listed, quoted

Method = Literal["top_down", "integrated", "both"]
_METHODS = {"top_down": ("top_down",), "integrated": ("integrated",), "both": ("top_down", "integrated")}
_ADJUSTMENTS = {
    "income": "Equivalent income is compared with the base-year line. The repriced line is shown, but not used too.",
    "line": "Money income is compared with the line's basket at each year's prices.",
}


def _model_paths(
    survey: Survey, method: str, run: CgeResult, used: Sequence[Match], surveyed: Sequence[Match]
) -> Paths:
    names = zip(run.scenarios["scenario"], run.scenarios["baseline"], strict=True)
    if not (baselines := {name: baseline for name, baseline in names if baseline}):
        raise InputError("The model has no scenario to compare with its baseline. Add one, or pass --cut-tariffs 100.")
    shocks = {key: [shock(run._side, m.homes, year) for m in used] for key, year in run._budgets.items()}
    budgets, items = [(m.label, m.budgets) for m in used], list(survey._settings.spending)
    return Paths(method, baselines, run._years, budgets, shocks, items, [m.budgets for m in surveyed])


def _through_model(
    survey: Survey, source: Model | CgeResult, methods: Sequence[str], found: Findings, options: dict[str, Any]
) -> tuple[list[Paths], dict[str, Any]]:
    from frontier.cge.simulation import simulate

    side = Benchmark(source.sam, source._settings, Findings()).side if isinstance(source, Model) else source._side
    matches, runs, paths, extra = match(survey, side, found), {}, [], {}
    for method in methods:
        used = matches
        if isinstance(source, CgeResult):
            runs[method] = source
        elif method == "top_down":
            runs[method] = simulate(source, **options)
        else:
            used, agents, extra["reconciliation"] = reconcile(survey, side, matches, found)
            runs[method] = simulate(replace(source, _agents=agents), **options)
        paths.append(_model_paths(survey, method, runs[method], used, matches))
        found.assumptions += runs[method].assumptions
        found.warnings += runs[method].warnings
    first = runs[methods[0]]
    economy = pd.concat({name: run.comparison for name, run in runs.items()}, names=["method"])
    return paths, extra | {
        "economy": economy.reset_index(level=0).reset_index(drop=True),
        "scenarios": first.scenarios,
        "_record_extra": {"model": first._settings, "checks": {name: dict(run.checks) for name, run in runs.items()}},
        "_inputs": {**survey._inputs, **first._inputs},
    }


def microsimulate(
    survey: Survey,
    source: Model | CgeResult | PathLike | pd.DataFrame,
    *,
    method: Method = "top_down",
    cut_tariffs: float | None = None,
    years: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> PovertyResult:
    """Poverty and inequality under each scenario of a model, of its result, or of a table of changes.

    The integrated method needs a model. The last three arguments are those of `simulate`.
    """
    result, found = measure_poverty(survey), Findings(assumptions=[_ADJUSTMENTS[survey._settings.adjust]])
    if method not in _METHODS:
        raise InputError(f"method is {quoted(method)}. Choose from {listed(_METHODS)}.")
    if not isinstance(source, Model) and (method != "top_down" or cut_tariffs is not None or years is not None):
        raise InputError("The integrated method, a tariff cut and the number of years each need a model. Give one.")
    if isinstance(source, Model | CgeResult):
        options = {"cut_tariffs": cut_tariffs, "years": years, "progress": progress}
        paths, extra = _through_model(survey, source, _METHODS[method], found, options)
    else:
        only, table = table_paths(survey, source, found)
        paths, extra = [only], {"_inputs": {**survey._inputs, **table.reader.inputs}}
    parts = [effects(survey, path, found) for path in paths]
    rows = {"row": survey._columns.panel.rows[survey._columns.kept], "people": survey._people, "line": survey._line}
    households = [
        pd.DataFrame({**rows, "survey": np.array(survey._income)}),
        *(part.pop("households") for part in parts),
    ]
    tables: dict[str, Any] = {name: pd.concat([part[name] for part in parts], ignore_index=True) for name in parts[0]}
    return replace(
        result,
        **tables,
        **extra,
        households=pd.concat(households, axis=1),
        assumptions=tuple(dict.fromkeys([*result.assumptions, *found.assumptions])),
        warnings=tuple(dict.fromkeys([*result.warnings, *found.warnings])),
    )
