"""What a fitted frontier says of each row (Belhaj Hassine et al. 2010, equations 5 to 7).

Between a unit's observations, and in each class,

    TFP growth = technical change + efficiency change + (E − 1)/E · Σ e_k Δ ln x_k,

where e_k are the input elasticities, averaged over the two, and E is their sum. Technical change is the shift
of the frontier that the other terms make, such as a trend or year effects. On a cost frontier the e_k are
the elasticities of cost in the outputs, and the scale effect turns its sign.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from frontier.stochastic.likelihood import Point, normal_tail
from frontier.stochastic.model import Model
from io_tables.arrays import Cells, Floats, ratio
from io_tables.errors import Findings, InputError
from io_tables.wording import listed, quoted, suggestion

PARTS = ("technical_change", "efficiency_change", "scale_effect")
_STEP = 1e-30


@dataclass(frozen=True)
class Roles:
    """`scale` are the inputs, or a cost frontier's outputs. `prices` are a cost frontier's other quantities."""

    scale: list[str]
    prices: list[str]


def roles_of(model: Model, findings: Findings) -> Roles:
    """Where any column stands in a logarithm, those that do not are shifters; otherwise all are logs already."""
    spec, terms, values, find = model.specification, model.frontier, model.sample.values, model.sample.panel.find
    factors = [terms.factors[at] for at in terms.used if at not in terms.categories]
    numeric = [name for name in terms.columns if name in values and not (spec.time and find(name) == find(spec.time))]
    logged = [name for name in numeric if any(name in factor.logged for factor in factors)]
    measured = logged or [name for name in numeric if not np.isin(values[name], (0, 1)).all()]
    scale = measured
    if spec.scale_variables is not None:
        known = {find(name): name for name in numeric}
        for name in spec.scale_variables:
            if find(name) not in known:
                raise InputError(f"{quoted(name)} is not a variable of the frontier.{suggestion(name, numeric)}")
        scale = [known[find(name)] for name in spec.scale_variables]
    elif spec.cost:
        # A price stands in a ratio to the one that divides cost.
        prices = {name for f in factors if set(f.columns) & set(model.response.columns) for name in f.columns}
        scale = [name for name in measured if name not in prices] if prices or len(measured) == 1 else []
    roles = Roles(scale, [name for name in measured if name not in scale] if spec.cost else [])
    kind, option = ("outputs", "--outputs") if spec.cost else ("inputs", "--inputs")
    if plain := [name for name in scale if name not in logged]:
        findings.assumptions.append(f"Taken to be in logarithms already: {listed(plain, 12)}.")
    if spec.scale_variables is None:
        said = (
            f"The {kind} are {listed(scale, 12)}"
            if scale
            else f"No {kind} were recognised, so there is no scale effect"
        )
        (findings.assumptions if scale else findings.warnings).append(f"{said} (choose with {option}).")
    if model.sample.times is not None and spec.unit:
        shifters = [name for name in terms.columns if name not in roles.scale + roles.prices]
        findings.assumptions.append(
            f"Technical change is the shift of the frontier due to {listed(shifters)}."
            if shifters
            else "The formula has no term in time, so technical change is zero."
        )
    return roles


class Productivity:
    """What does not depend on θ is worked out once, so that a bootstrap can ask many times."""

    def __init__(self, model: Model, roles: Roles) -> None:
        self.model, self.roles, sample = model, roles, model.sample
        logged = set(model.response.logged).union(*(factor.logged for factor in model.frontier.factors))
        self._slopes, self._direct, self._changes = [], [], []
        for name in roles.scale + roles.prices:
            column = sample.values[name]
            moved = sample.values | {name: column + 1j * _STEP * (column if name in logged else 1)}
            self._slopes.append(self._matrix(moved, sample.labels).imag / _STEP)
            self._direct.append(np.imag(model.response.evaluate(moved)) / _STEP)  # As in log(output/labour).
            logs = np.log(np.where(column > 0, column, np.nan)) if name in logged else column
            self._changes.append(logs - logs[sample.before])
        self._shift = self._spans = None
        if sample.times is not None and model.specification.unit:
            quantities, before = roles.scale + roles.prices, sample.before
            earlier = {name: column if name in quantities else column[before] for name, column in sample.values.items()}
            later = {name: column[before] if name in quantities else column for name, column in sample.values.items()}
            old_labels = {name: column[before] for name, column in sample.labels.items()}
            x = model.data.x
            self._shift = (
                x - self._matrix(earlier, old_labels) + self._matrix(later, sample.labels) - x[:, before]
            ) / 2
            self._spans = sample.times - sample.times[before]

    def _matrix(self, values: Mapping[str, Cells], labels: Mapping[str, Cells]) -> Cells:
        return self.model.frontier.matrix(values, labels, self.model.levels, len(self.model.sample))[1]

    def elasticities(self, point: Point) -> Floats:
        """Variable by class by row."""
        slopes = self.model.sign * point.frontiers[:, : len(point.data.x)]
        found = [slopes @ line - direct for line, direct in zip(self._slopes, self._direct, strict=True)]
        return np.array(found).reshape(-1, *point.residuals.shape)

    def rows(self, point: Point) -> dict[str, Floats]:
        """Posterior means over the classes. Growth is percent a year, and NaN in a unit's first row."""
        data, before = point.data, self.model.sample.before
        spread = point.sigma_u * point.sigma_v / np.hypot(point.sigma_u, point.sigma_v)
        # Given ε, u is N(m·spread, spread²) cut off at zero.
        inefficiency = spread * (point.m + point.mills)
        tails = normal_tail(point.m - spread)[0] - normal_tail(point.m)[0]
        frontiers = data.y - point.residuals
        by_class = {
            "log_efficiency": -inefficiency,
            "efficiency": np.exp(np.minimum(tails - spread * point.m + spread**2 / 2, 0)),
            "gap": np.exp(frontiers - frontiers.max(axis=0)),
            "fitted": self.model.sign * frontiers,
        }
        if self._shift is not None and self._spans is not None:
            count = len(self.roles.scale)
            elasticities = self.elasticities(point)[:count]
            mean = (elasticities + elasticities[:, :, before]) / 2
            total, changes = mean.sum(axis=0), np.array(self._changes[:count]).reshape(count, 1, len(before))
            parts = [
                point.frontiers[:, : len(data.x)] @ self._shift,
                inefficiency[:, before] - inefficiency,
                self.model.sign * ratio(total - 1, total, 0.0) * (mean * changes).sum(axis=0),
            ]
            rates = ratio(100 * np.array(parts), self._spans)
            by_class |= {"tfp_growth": rates.sum(axis=0), **dict(zip(PARTS, rates, strict=True))}
        weights = data.by_row(point.posterior)
        means = {name: (weights * values).sum(axis=0) + 0.0 for name, values in by_class.items()}
        return means | {"gap": np.minimum(means["gap"], 1.0)}
