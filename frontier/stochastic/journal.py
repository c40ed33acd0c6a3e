"""Estimates as a journal prints them: stars, standard errors in brackets below, and LaTeX."""

import math
from collections.abc import Sequence

import pandas as pd

STARS = "Standard errors in brackets. * p < 0.1, ** p < 0.05, *** p < 0.01."
_LATEX = {
    **{mark: "\\" + mark for mark in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "[": "{[}", "]": "{]}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "*": "{*}", "σ": r"$\sigma$"},
}


def figure(value: float) -> str:
    return "" if math.isnan(value) else f"{value:,.4f}" if 1e-3 <= abs(value) < 1e6 or not value else f"{value:.2e}"


def cells(estimate: float, error: float, p_value: float) -> tuple[str, str]:
    stars = "*" * sum(p_value < level for level in (0.1, 0.05, 0.01))
    return figure(estimate) + stars, f"({figure(error)})" if not math.isnan(error) else ""


def latex(table: pd.DataFrame, caption: str, notes: Sequence[str]) -> str:
    """A table environment that needs the booktabs package."""

    def escaped(text: object) -> str:
        return "".join(_LATEX.get(letter, letter) for letter in str(text))

    def line(label: object, row: Sequence[object]) -> str:
        figures = (escaped(cell).replace("-", "$-$") for cell in row)
        return " & ".join([escaped(label), *figures]) + r" \\"

    return "\n".join(
        [
            r"\begin{table}",
            r"\centering",
            rf"\caption{{{escaped(caption)}}}",
            rf"\begin{{tabular}}{{l{'c' * table.shape[1]}}}",
            r"\toprule",
            line("", list(table.columns)),
            r"\midrule",
            *(line(label, list(row)) for label, row in table.iterrows()),
            r"\bottomrule",
            r"\end{tabular}",
            rf"\par\smallskip\footnotesize {escaped(' '.join(notes))}",
            r"\end{table}",
            "",
        ]
    )
