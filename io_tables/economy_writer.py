"""Writing an economy as a folder that `read_economy` reads back unchanged."""

from pathlib import Path

from io_tables.defaults import with_defaults
from io_tables.economy import Economy
from io_tables.economy_reader import SETTINGS_FILE
from io_tables.files.formats import csv_bytes
from io_tables.files.settings_file import toml_text
from io_tables.files.source import PathLike
from io_tables.files.writing import write_folder
from io_tables.settings import FORMAT_VERSION

MANIFEST = "provenance.json"


def write_economy(economy: Economy, path: PathLike, *, overwrite: bool = False) -> None:
    """Write the tables as CSV files, and economy.toml with every default spelled out.

    Files that someone else wrote or changed are replaced only with `overwrite`.
    """
    settings = with_defaults(economy)[0].model_copy(update={"decimal": None, "encoding": None})
    files = {f"{name}.csv": csv_bytes(frame) for name, frame in economy._tables.items()}
    files[SETTINGS_FILE] = toml_text(settings).encode()
    record = {"format_version": FORMAT_VERSION, "inputs": {p.name: digest for p, digest in economy._inputs.items()}}
    write_folder(Path(path), files, MANIFEST, record, economy._inputs, overwrite)
