"""frontier-tfp run"""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

import frontier
from frontier.cli.options import EconomyPath, Out, Overwrite, default_folder, economy_name, load_economy
from io_tables.errors import InputError

if TYPE_CHECKING:
    from frontier.cli.terminal import Terminal


def run(
    economy: EconomyPath = None,
    years: Annotated[
        str | None, typer.Option(metavar="2015-2020", help="Only these years; also 2015 or 2010,2015.")
    ] = None,
    utilisation: Annotated[
        str | None,
        typer.Option(metavar="X", help="How fully sectors use their own capital: a number up to 1, or peak."),
    ] = None,
    out: Out = None,
    no_report: Annotated[bool, typer.Option("--no-report", help="Skip the PDF.")] = False,
    overwrite: Overwrite = False,
) -> None:
    """Find an economy's frontier, shadow prices and TFP growth."""
    from frontier.cli.terminal import Terminal

    terminal = Terminal()
    folder, data = out or default_folder(economy_name(economy)), load_economy(economy)
    choices: dict[str, Any] = {
        "years": None if years is None else parse_years(years, data.years),
        "utilisation": utilisation,
    }
    with terminal.working("Solving each year"):
        result = frontier.analyse(data, **choices)
    with terminal.working("Writing the results"):
        frontier.write_results(result, folder, report=not no_report, overwrite=overwrite)
    _summarise(result, terminal)
    terminal.say()
    terminal.say(f"Results are in {folder}" + ("." if no_report else f"; start with {folder / 'report.pdf'}."))


def parse_years(text: str, available: Sequence[int]) -> list[int]:
    """Single years and ranges. A range must start and end on years that exist, and skips gaps between."""
    chosen = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*(\d{1,4})\s*(?:[-–:]\s*(\d{1,4})\s*)?", part)
        if not match or int(match[1]) > int(match[2] or match[1]):
            raise InputError(f"--years {text!r} is not a choice of years. Write 2015-2020, 2015 or 2010,2015.")
        first, last = int(match[1]), int(match[2] or match[1])
        chosen += [first, last, *(year for year in available if first < year < last)]
    return chosen


def _summarise(result: "frontier.FrontierResult", terminal: "Terminal") -> None:
    from frontier.report import headline
    from frontier.report.formatting import period_names
    from frontier.report.view import DRIVER_NAMES, View, text_rows

    view = View(result)
    terminal.say(f"{result.settings.name or 'Economy'}: {headline.lead(view)}", "bold")
    for sentence in headline.findings(view):
        terminal.say(f"- {sentence}")
    if view.has_growth:
        rows = text_rows(period_names(result.period_tfp), result.period_tfp[["tfp", *DRIVER_NAMES]])
        terminal.table("TFP growth, percent a year", ["Period", "TFP", *DRIVER_NAMES.values()], rows)
    terminal.items("Assumptions", result.assumptions)
    terminal.items("Warnings", result.warnings, "yellow")
