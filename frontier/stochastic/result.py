"""What `fit_sfa` returns."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from frontier.result import Result
from frontier.stochastic import journal
from frontier.stochastic.likelihood import Point
from frontier.stochastic.model import Model
from frontier.stochastic.productivity import Productivity
from io_tables.arrays import Floats
from io_tables.errors import Findings
from io_tables.files.formats import csv_bytes
from io_tables.files.source import PathLike
from io_tables.files.writing import json_bytes
from io_tables.panel import read_panel
from io_tables.wording import counted

FIT_FORMAT_VERSION = 1
FIT_FILE, PANEL_FILE = "fit.json", "panel.csv"
_PREFIXES = {"frontier": "", "noise": "", "inefficiency": "Inefficiency: ", "membership": "Membership: "}


def row_table(productivity: Productivity, point: Point) -> pd.DataFrame:
    """Each row's class, efficiency, gap and growth, in the order of the file."""
    model, sample = productivity.model, productivity.model.sample
    spec, posterior = model.specification, point.data.by_row(point.posterior)
    found: dict[str, Any] = {"class": posterior.argmax(axis=0) + 1, **productivity.rows(point)}
    found |= {f"posterior_{j}": np.where(line < 1e-50, 0.0, line) for j, line in enumerate(posterior, 1)}
    keys: dict[str, Any] = {name: sample.labels[name] for name in spec.unit}
    if spec.time and sample.times is not None:
        keys[spec.time] = (
            sample.times.astype(int)
            if (np.abs(sample.times) < 1e15).all() and not (sample.times % 1).any()
            else sample.times
        )
    keys = {f"{name}_" if name in (*found, "row") else name: column for name, column in keys.items()}
    return pd.DataFrame({"row": sample.panel.rows[sample.positions], **keys, **found}).sort_values(
        "row", ignore_index=True
    )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SfaResult(Result):
    """A latent-class stochastic frontier. docs/sfa.md defines every column. It prints as a journal table."""

    _command = "sfa"

    coefficients: pd.DataFrame
    efficiency: pd.DataFrame
    profiles: pd.DataFrame
    elasticities: pd.DataFrame
    comparison: pd.DataFrame
    predictions: pd.DataFrame | None = None  # Only from the command, for --predict.
    log_likelihood: float
    classes: int
    converged: bool
    seed: int
    _productivity: Productivity
    _theta: Floats  # Standardised.

    @property
    def _model(self) -> Model:
        return self._productivity.model

    def predict(
        self, data: PathLike | pd.DataFrame, *, decimal: str | None = None, encoding: str | None = None
    ) -> pd.DataFrame:
        """The `efficiency` table for new rows, at the fitted parameters.

        Without the columns on the left of the formula, classes follow the priors, and there is only the
        `gap` and the `fitted` frontier. A row that lacks a value is kept, with blanks.
        """
        return self._predicted(data, decimal, encoding)[0]

    def _predicted(
        self, data: PathLike | pd.DataFrame, decimal: str | None, encoding: str | None
    ) -> tuple[pd.DataFrame, dict[Path, str]]:
        model, theta = self._model, self._model.standard.natural(self._theta)
        spec = model.specification.model_copy(update={"cluster": None})
        _, *parts = spec.parsed()
        panel = read_panel(data, [name for terms in parts for name in terms.columns], decimal, encoding)
        keys = {
            "unit": spec.unit if all(map(panel.has, spec.unit)) else (),
            "time": spec.time if spec.time and panel.has(spec.time) else None,
        }
        if not (observed := all(map(panel.has, model.response.columns))):
            keys["formula"] = f"0 * `{(*parts[0].columns, '')[0]}` ~{spec.formula.partition('~')[2]}"
        new = Model.of(spec.model_copy(update=keys), panel, Findings(), model.levels)
        point = Point(new.data, theta)
        if not observed:
            point.posterior = np.broadcast_to(point.prior, point.posterior.shape)
        table = row_table(Productivity(new, self._productivity.roles), point)
        if not observed:
            table = table.drop(
                columns=table.columns[table.columns.str.contains("efficiency|_change|_effect|tfp_growth")]
            )
            table.columns = table.columns.str.replace("posterior_", "prior_")
        table = table.set_index("row").reindex(pd.Index(panel.rows, name="row")).reset_index()
        return table if self.converged else table.assign(converged=False), panel.reader.inputs

    def to_latex(self) -> str:
        """The journal table, with its warnings as notes. It needs the booktabs package."""
        title, _, table = self._overview()
        return journal.latex(table, title, [journal.STARS, *self.warnings])

    def _overview(self) -> tuple[str, str, pd.DataFrame]:
        spec, data = self._model.specification, self._model.data
        labels, rows, numbers = [], list[tuple[str, ...]](), range(1, self.classes + 1)
        for (block, term), group in self.coefficients.groupby(["block", "term"], sort=False):
            sigma, pairs = block != "frontier" and term in ("sigma_v", "sigma_u"), dict.fromkeys(numbers, ("", ""))
            for number, estimate, error in zip(group["class"], group["estimate"], group["std_error"], strict=True):
                p_value = math.nan if sigma or not error > 0 else math.erfc(abs(estimate) / error / math.sqrt(2))
                pairs[number] = journal.cells(estimate, error, p_value)
            labels += [str(term) if sigma else f"{_PREFIXES[str(block)]}{term}", ""]
            rows += zip(*pairs.values(), strict=True)
        labels += ["Units", "Mean efficiency"]
        rows += [
            tuple(f"{n:,}" for n in self.profiles["units"]),
            tuple(f"{x:.3f}" for x in self.profiles["efficiency"]),
        ]
        title = (
            f"{'' if self.converged else 'NOT CONVERGED. '}{'Cost' if spec.cost else 'Production'} frontier for "
            f"{self._model.response.text}: {counted(self.classes, 'class', 'classes')}, {counted(len(data.y), 'row')}, "
            f"{counted(len(data.firsts), 'unit')}. Log likelihood {self.log_likelihood:.4f}."
        )
        return title, journal.STARS, pd.DataFrame(rows, labels, [f"Class {number}" for number in numbers])

    def _record(self) -> dict[str, Any]:
        return {
            "settings": self._model.specification.model_dump(mode="json"),
            "converged": self.converged,
            "seed": self.seed,
        }

    def _files(self) -> dict[str, bytes]:
        model, panel = self._model, self._model.sample.panel
        comparison = self.comparison.astype(object).where(self.comparison.notna(), None)
        fit = {
            "format_version": FIT_FORMAT_VERSION,
            "log_likelihood": self.log_likelihood,
            "classes": self.classes,
            "converged": self.converged,
            "observations": len(model.data.y),
            "units": len(model.data.firsts),
            "seed": self.seed,
            "specification": model.specification.model_dump(mode="json"),
            "comparison": comparison.to_dict("records"),
            "parameters": model.standard.natural(self._theta).tolist(),
        }
        data = panel.frame([panel.find(name) for name in model.sample.labels if name not in model.sample.values])
        return {FIT_FILE: json_bytes(fit), "table.tex": self.to_latex().encode(), PANEL_FILE: csv_bytes(data)}
