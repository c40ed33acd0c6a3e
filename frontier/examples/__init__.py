"""Built-in inputs. Each folder states its source and assumptions, in its economy.toml or SOURCE.md."""

from pathlib import Path
from typing import TYPE_CHECKING

from io_tables.errors import InputError
from io_tables.wording import listed, quoted, suggestion

if TYPE_CHECKING:
    import pandas as pd

    from io_tables.economy import Economy

ECONOMIES = {"brazil": "Brazil, 12 sectors, 2000-2021, from IBGE's supply and use tables"}
PANELS = {"mediterranean": "Tunisia and 14 partners, 1970-2017, from the Penn World Table 9.1, for sfa and link"}
PANEL_CREDIT = "The data are from the Penn World Table 9.1 (Feenstra, Inklaar and Timmer 2015), under CC BY 4.0."
PANEL_FORMULA = "log(output) ~ log(capital) + log(employment) + year"


def example_folder(name: str, among: dict[str, str]) -> Path:
    if name.casefold() not in among:
        raise InputError(
            f"There is no such example as {quoted(name)}; choose from {listed(among)}.{suggestion(name, among)}"
        )
    return Path(__file__).parent / name.casefold()


def load_example(name: str = "brazil") -> "Economy":
    """The built-in economy of this name."""
    from io_tables.economy_reader import read_economy

    return read_economy(example_folder(name, ECONOMIES))


def load_panel(name: str = "mediterranean") -> "pd.DataFrame":
    """The built-in panel of this name."""
    import pandas as pd

    return pd.read_csv(example_folder(name, PANELS) / "panel.csv")
