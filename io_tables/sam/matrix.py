"""A social accounting matrix. Columns pay rows."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from io_tables.arrays import Floats
from io_tables.files.cells import as_label
from io_tables.wording import counted, quoted, suggestion

MAX_ACCOUNTS = 3_000


@dataclass(frozen=True, repr=False, eq=False)
class Sam:
    """`values[i, j]` is what account j pays account i. Get one from `read_sam`."""

    accounts: tuple[str, ...]
    values: Floats
    names: Mapping[str, str] = field(default_factory=dict)
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    _source: str = "The SAM"
    _inputs: Mapping[Path, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.values.flags.writeable = False

    def __repr__(self) -> str:
        return f"<SAM of {counted(len(self.accounts), 'account')}>"

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.values, pd.Index(self.accounts, name="account"), list(self.accounts), copy=True)

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {code.casefold(): index for index, code in enumerate(self.accounts)}

    def _find(self, code: str) -> int | None:
        """The position of an account, whatever the case of its code."""
        return self._positions.get(as_label(code).casefold())

    def _unknown(self, code: str) -> str:
        return f"{quoted(code)} is not an account of the SAM.{suggestion(code, self.accounts)}"

    def _cell(self, row: int, column: int) -> str:
        return f"row {quoted(self.accounts[row])}, column {quoted(self.accounts[column])}"


def gaps(values: Floats) -> Floats:
    """Each account's receipts less its payments."""
    return np.asarray(values.sum(axis=1) - values.sum(axis=0))


def turnover(values: Floats) -> Floats:
    """The size of each account: the larger of its row and its column, whatever the signs."""
    return np.asarray(np.maximum(np.abs(values).sum(axis=1), np.abs(values).sum(axis=0)))


def square_table(sam: Sam) -> pd.DataFrame:
    """The SAM as it is written to a file, with the codes in the first column."""
    corner = "account" if sam._find("account") is None else ""
    return sam.to_frame().rename_axis(corner).reset_index()
