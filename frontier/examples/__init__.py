"""Built-in inputs. Each folder states its source and assumptions, in its economy.toml, model.toml or SOURCE.md."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from io_tables.errors import InputError
from io_tables.wording import listed, quoted, suggestion

if TYPE_CHECKING:
    import pandas as pd

    from frontier.cge.model import Model
    from io_tables.economy import Economy

ECONOMIES = {"brazil": "Brazil, 12 sectors, 2000-2021, from IBGE's supply and use tables"}
PANELS = {"mediterranean": "Tunisia and 14 partners, 1970-2017, from the Penn World Table 9.1, for sfa and link"}
MODELS = {
    "tunisia": "Tunisia, 2001: trade reform and productivity over ten years, after Belhaj Hassine et al., for cge",
    "hosoe": "The two-sector textbook model of Hosoe, Gasawa and Hashimoto, for cge",
}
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


def load_model(name: str = "tunisia", settings: Mapping[str, Any] | None = None) -> "Model":
    """The built-in CGE model of this name, with `settings` laid over its model file."""
    from frontier.cge.model import read_model

    return read_model(example_folder(name, MODELS), settings)
