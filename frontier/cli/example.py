"""frontier-tfp example"""

from pathlib import Path
from typing import Annotated

import typer

import frontier
from frontier.cli.options import Overwrite
from frontier.cli.saving import save_economy
from frontier.examples import EXAMPLES


def example(
    name: Annotated[str | None, typer.Argument(help="The example to write out.")] = None,
    path: Annotated[
        Path | None, typer.Argument(help="A folder, or a name ending in .xlsx for one workbook. [default: ./<name>]")
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """List the built-in examples, or write one out to edit."""
    from frontier.cli.terminal import Terminal

    if name is not None:
        save_economy(frontier.load_example(name), path or Path(name), overwrite)
        return
    terminal = Terminal()
    for key, description in EXAMPLES.items():
        terminal.say(f"{key}: {description}")
    terminal.say("To write one out: frontier-tfp example NAME DIR, or frontier-tfp example NAME FILE.xlsx")
