"""Built-in inputs. Each folder states its source and assumptions in its economy.toml."""

from pathlib import Path
from typing import TYPE_CHECKING

from io_tables.errors import InputError
from io_tables.wording import listed, quoted, suggestion

if TYPE_CHECKING:
    from io_tables.economy import Economy

EXAMPLES = {"brazil": "Brazil, 12 sectors, 2000-2021, from IBGE's supply and use tables"}


def load_example(name: str = "brazil") -> "Economy":
    """The built-in economy of this name."""
    from io_tables.economy_reader import read_economy

    if name.casefold() not in EXAMPLES:
        raise InputError(
            f"There is no example {quoted(name)}; there is {listed(EXAMPLES)}.{suggestion(name, EXAMPLES)}"
        )
    return read_economy(Path(__file__).parent / name.casefold())
