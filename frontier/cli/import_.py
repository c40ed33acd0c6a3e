"""frontier-tfp import"""

from pathlib import Path
from typing import Annotated

import typer

import frontier
from frontier.cli.options import Out, Overwrite, default_folder

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Turn a publisher's files into an economy folder.")

BaseYear = Annotated[int | None, typer.Option(metavar="YEAR", help="Prices equal 1 here. [default: the first year]")]


@app.command()
def ibge(
    folder: Annotated[Path, typer.Argument(help="The folder of workbooks named like 68_tab1_2015.xls.")],
    level: Annotated[
        int | None, typer.Option(metavar="N", help="12, 20, 51 or 68 activities, if there are several.")
    ] = None,
    base_year: BaseYear = None,
    out: Out = None,
    overwrite: Overwrite = False,
) -> None:
    """Brazil's supply and use tables, from IBGE."""
    _save(frontier.import_ibge(folder, level=level, base_year=base_year), out, overwrite)


def _save(economy: "frontier.Economy", out: Path | None, overwrite: bool) -> None:
    from frontier.cli.terminal import Terminal

    terminal = Terminal()
    folder = out or default_folder(f"{economy.settings.name or 'imported'}-{len(economy.sectors)}-economy".lower())
    frontier.write_economy(economy, folder, overwrite=overwrite)
    terminal.say(repr(economy).strip("<>"), "bold")
    if (table := economy.reconciliation) is not None:
        worst = table.loc[table["gap"].abs().round(9).groupby(table["measure"], sort=False).idxmax()]
        terminal.table(
            "Totals against the publisher's, in the year of the largest gap",
            ["Total", "Year", "Imported", "Published", "Gap"],
            (
                [
                    row["measure"],
                    str(row["year"]),
                    f"{row['imported']:,.1f}",
                    f"{row['published']:,.1f}",
                    f"{round(row['gap'], 6) + 0.0:.4%}",
                ]
                for row in worst.to_dict("records")
            ),
        )
    terminal.items("Assumptions", economy.assumptions)
    terminal.items("Warnings", economy.warnings, "yellow")
    terminal.say()
    terminal.say(f'The economy is in {folder}. Review its economy.toml, then: frontier-tfp run "{folder}"')
