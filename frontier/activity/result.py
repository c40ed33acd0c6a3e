"""What `analyse` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from html import escape

import pandas as pd

from io_tables.economy import Economy
from io_tables.settings import Settings
from io_tables.wording import counted, year_ranges


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class FrontierResult:
    """An economy's frontier, shadow prices and TFP growth. docs/results.md defines every column.

    Growth rates are percent a year, filed under the later year. `checks` holds the largest relative
    error found in verifying the solutions.
    """

    frontier: pd.DataFrame
    tfp: pd.DataFrame
    beneficiaries: pd.DataFrame
    sectors: pd.DataFrame
    groups: pd.DataFrame
    shadow_prices: pd.DataFrame
    factors: pd.DataFrame
    commodities: pd.DataFrame
    period_tfp: pd.DataFrame
    period_beneficiaries: pd.DataFrame
    period_sectors: pd.DataFrame
    period_groups: pd.DataFrame
    period_factors: pd.DataFrame
    economy: Economy
    settings: Settings
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    checks: Mapping[str, float]

    @property
    def years(self) -> tuple[int, ...]:
        return tuple(self.frontier["year"].tolist())

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table, by the name of its result file."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: value for name, value in values.items() if isinstance(value, pd.DataFrame)}

    def _overview(self) -> tuple[str, str, pd.DataFrame]:
        last = self.frontier.iloc[-1]
        title = (
            f"{self.settings.name or 'Economy'}, {year_ranges(self.years)}: "
            f"{counted(len(self.economy.sectors), 'sector')}. Efficiency in {self.years[-1]} is "
            f"{last['efficiency']:.1%}."
        )
        if self.tfp.empty:
            return title, "The frontier by year", self.frontier.set_index("year").iloc[:, :3].round(4)
        periods = [
            f"{start}-{end}" for start, end in zip(self.period_tfp["start"], self.period_tfp["end"], strict=True)
        ]
        rates = self.period_tfp.drop(columns=["start", "end"]).set_axis(periods)
        return title, "Frontier TFP growth, percent a year", rates.round(2) + 0.0

    def __repr__(self) -> str:
        title, caption, table = self._overview()
        notes = [*(f"Warning: {text}" for text in self.warnings), *(f"Assumed: {text}" for text in self.assumptions)]
        return "\n".join([title, "", caption, table.to_string(), "", *notes])

    def _repr_html_(self) -> str:
        title, caption, table = self._overview()

        def items(texts: tuple[str, ...]) -> str:
            return "<ul>" + "".join(f"<li>{escape(text)}</li>" for text in texts) + "</ul>"

        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(title)}</b></p><p>{caption}</p>{table.to_html()}'
            + (f"<p><b>Warnings</b></p>{items(self.warnings)}" if self.warnings else "")
            + f"<details><summary>{counted(len(self.assumptions), 'assumption')}</summary>"
            + f"{items(self.assumptions)}</details></div>"
        )
