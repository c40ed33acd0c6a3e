"""frontier-tfp aggregate"""

from pathlib import Path
from typing import Annotated

import typer

import frontier
from frontier.cli.options import Encoding, Out, Overwrite, default_folder, economy_name, load_economy
from frontier.cli.saving import save_economy


def aggregate(
    economy: Annotated[Path, typer.Argument(help="An economy folder or workbook.")],
    concordance: Annotated[Path, typer.Argument(help="A table with the columns code, new_code, [kind], [name].")],
    encoding: Encoding = None,
    out: Out = None,
    overwrite: Overwrite = False,
) -> None:
    """Merge sectors and commodities, after deflating them."""
    merged = frontier.aggregate(load_economy(economy), concordance, encoding=encoding)
    save_economy(merged, out or default_folder(f"{economy_name(economy)}-merged"), overwrite)
