"""Running a model: calibrate it, solve the baseline and each scenario, check them, and tabulate."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np
import pandas as pd
from scipy import sparse

from frontier.cge.benchmark import Benchmark
from frontier.cge.blocks import BLOCKS
from frontier.cge.checks import checks
from frontier.cge.model import Model
from frontier.cge.paths import Plan, solve_path
from frontier.cge.program import Program
from frontier.cge.result import CgeResult
from frontier.cge.scenarios import described, steps
from frontier.cge.settings import MOST_YEARS, ModelSettings, Scenario
from frontier.cge.solver import Method, Solver
from frontier.cge.system import System
from frontier.cge.tabulation import household_year, tables
from io_tables.errors import Findings, InputError, check_whole
from io_tables.files.cells import as_label
from io_tables.wording import listed, quoted

_NOTABLE_HOLE = 0.002


def calibrate(model: Model, settings: ModelSettings, findings: Findings) -> System:
    system = System(Benchmark(model.sam, settings, findings, model._agents), findings)
    for block in BLOCKS:
        block(system, system.base)
    return system


def _chosen(settings: ModelSettings, cut: float | None, years: int | None, findings: Findings) -> ModelSettings:
    if years is not None:
        check_whole("years", years, 1, MOST_YEARS)
        settings = settings.model_copy(update={"years": int(years)})
    if cut is None:
        return settings
    if not (isinstance(cut, int | float) and -1e4 <= cut <= 100):
        raise InputError(
            f"The tariff cut is {cut!r}, but it is a percentage, at most 100. A negative cut raises tariffs."
        )
    if settings.scenarios:
        findings.assumptions.append("The tariff cut is run in place of the model file's scenarios.")
    scenario = Scenario.model_validate({"tariffs": {"cut": float(cut)}})
    return settings.model_copy(update={"scenarios": {"cut_tariffs": scenario}})


def plans(system: System) -> list[Plan]:
    """The baselines and the scenarios. Each scenario's baseline has the link on or off as it does."""
    settings = system.base.settings
    linked = {name: bool(settings.link) if s.link is None else s.link for name, s in settings.scenarios.items()}
    kinds = sorted(set(linked.values()) or {bool(settings.link)})
    baselines = dict(zip(kinds, ("baseline", "baseline_with_link"), strict=False))
    common = steps(system, settings.baseline.changes, "baseline")
    words = described(common)
    found = [Plan(name, None, link, common, words or "No change of policy.") for link, name in baselines.items()]
    for name, scenario in settings.scenarios.items():
        key = f"scenarios.{name}"
        if as_label(name).casefold() in ("", "baseline", "baseline_with_link"):
            raise InputError(f"{key}: choose another name. Changes that all paths share go under [baseline].")
        if linked[name] and not settings.link:
            raise InputError(f"{key}.link is true, but the model has no [link]. Add one, or pass --link.")
        if not scenario.changes:
            raise InputError(f"{key} changes nothing. Add a change, such as tariffs = {{ cut = 100 }}.")
        own = steps(system, scenario.changes, key)
        words = scenario.description or described(own) or "Nothing changes."
        found.append(Plan(name, baselines[linked[name]], linked[name], [*common, *own], words))
    for plan in found:  # Find any impossible value before solving anything.
        for year in range(settings.base_year, settings.base_year + settings.years):
            values = np.array(system.values)
            for step in plan.steps:
                step.apply(values, year)
    return found


def _notes(system: System, found: dict[str, pd.DataFrame]) -> list[str]:
    """The roles, the closure and the default elasticities, in words."""
    roles = found["accounts"].groupby("role", sort=False)["account"].agg(list)
    cases = [f"{role.replace('_', ' ')}: {listed(codes, 3)}" for role, codes in roles.items()]  # type: ignore[attr-defined]
    notes = [f"The accounts' roles are these. {'; '.join(cases)}.", *system.closure]
    defaults = found["elasticities"].query("source == 'default'").drop_duplicates("parameter")
    if cases := [f"{name} {value:g}" for name, value in zip(defaults["parameter"], defaults["value"], strict=True)]:
        notes.append(f"These elasticities are defaults, not estimates for this economy: {listed(cases, 20)}.")
    return notes


def _unfunded(comparison: pd.DataFrame, settings: ModelSettings) -> list[str]:
    """A reform that leaves a hole in the budget is also a fiscal expansion, which can outweigh the reform itself."""
    last = comparison[comparison["year"] == comparison["year"].max()].set_index(["variable", "scenario"])
    if settings.closure.government != "saving" or not len(last):
        return []
    hole = -last["difference"]["government_saving"] / last["baseline"]["real_gdp"]
    cases = [f"{quoted(name)} ({share:.1%} of GDP)" for name, share in hole.items() if share > _NOTABLE_HOLE]
    return [
        f"The government's saving falls in {listed(cases, 4)}, and nothing replaces it. Households' gain is then "
        "partly paid for by less investment or more borrowing, which welfare does not count. To see the reform "
        'alone, replace the revenue: --government direct_tax, or government = "direct_tax" under [closure].'
    ] * bool(cases)


def simulate(
    model: Model,
    *,
    cut_tariffs: float | None = None,
    years: int | None = None,
    solver: Method = "newton",
    progress: Callable[[int, int], None] | None = None,
) -> CgeResult:
    """Solve the model's scenarios and their baseline, or in their place a cut of all tariffs by this percent.

    `years` counts the SAM's own year. `progress` is told the years solved so far, and their number in all.
    """
    if not isinstance(model, Model):
        raise InputError(f"A model is needed, from read_model or load_model, not {type(model).__name__}.")
    if solver not in ("newton", "ipopt"):
        raise InputError(f'solver is {quoted(solver)}. Choose "newton" or "ipopt".')
    findings = Findings(warnings=list(model._warnings), assumptions=list(model._assumptions))
    settings = _chosen(model._settings, cut_tariffs, years, findings)
    system = calibrate(model, settings, findings)
    if cut_tariffs is not None and not system.base.trade.imports.tax.paid.any():
        findings.warnings.append(
            f"{model.sam._source} has no tariffs to cut: no account with the role tariff collects anything. Put import "
            'duties in an account of their own, called mtax, or give theirs the role "tariff" under [roles].'
        )
    planned, span, done = plans(system), range(settings.base_year, settings.base_year + settings.years), count(1)
    engine = Solver(program := Program(system), solver)

    def solved_one() -> None:
        if progress:
            progress(next(done), len(planned) * len(span))

    paths = {plan.name: solve_path(engine, plan, span, solved_one) for plan in planned}
    for name, path in paths.items():
        findings.warnings += path.warnings
        if path.plan.baseline and np.array_equal(path.points[-1][1], paths[path.plan.baseline].points[-1][1]):
            findings.warnings.append(
                f"{quoted(name)} is the same as its baseline: what it changes is zero or absent in this SAM, or comes "
                "later."
            )
    found, accounts = tables(program, list(paths.values())), system.base.accounts
    findings.warnings += _unfunded(found["comparison"], settings)
    return CgeResult(
        **found,
        name=model.name,
        checks=checks(engine, list(paths.values())),
        assumptions=(*findings.assumptions, *_notes(system, found)),
        warnings=tuple(dict.fromkeys(findings.warnings)),
        _closure=tuple(system.closure),
        _groups={
            name: tuple(accounts.codes(np.array(accounts.members(name, "groups"), dtype=int)))
            for name in settings.groups
        },
        _settings={
            **settings.model_dump(mode="json", exclude_none=True, exclude={"sam": True, "link": {"file"}}),
            "solver": solver,
        },
        _benchmark=replace(accounts.sam, assumptions=(), warnings=()),
        _sams={
            (name, year): sparse.csr_array(program.sam(*point))
            for name, path in paths.items()
            for year, point in zip(span, path.points, strict=True)
        },
        _side=system.base.side,
        _budgets={
            (name, year): household_year(program, values)
            for name, path in paths.items()
            for year, values in zip(span, path.values, strict=True)
        },
        _inputs=model._inputs,
    )
