"""Options that several commands share."""

import re
from pathlib import Path
from typing import Annotated

import typer

Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The folder to write into. [default: results/<name>]")]
Overwrite = Annotated[
    bool, typer.Option("--overwrite", help="Replace files there that were changed, or written by someone else.")
]


def default_folder(name: str) -> Path:
    """results/<name>, with the name made safe for any file system."""
    return Path("results") / (re.sub(r"[^\w.-]+", "-", name).strip("-.")[:80] or "economy")
