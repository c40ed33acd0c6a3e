"""Summaries of many measures over many draws."""

from collections.abc import Sequence
from typing import IO

import numpy as np

from io_tables.arrays import Floats

VALUES_IN_MEMORY = 500_000


def summary(estimate: Floats, outcomes: Floats) -> dict[str, Floats]:
    """Of outcomes that are draw by measure."""
    low, middle, high = np.quantile(outcomes, [0.05, 0.5, 0.95], axis=0)
    columns = {"estimate": estimate, "mean": outcomes.mean(axis=0), "std_dev": outcomes.std(axis=0, ddof=1)}
    return columns | {"p05": low, "p50": middle, "p95": high}


class Sample:
    """Exact quantiles in flat memory. Draws wait in a temporary file, each batch stored measure by measure."""

    def __init__(self, measures: int, file: IO[bytes]) -> None:
        self._measures, self._file = measures, file
        self._sizes: list[int] = []

    def __len__(self) -> int:
        return sum(self._sizes)

    def add(self, draws: Floats) -> None:
        """`draws` is draw by measure."""
        self._file.write(np.asarray(draws, dtype=np.float64).T.tobytes())
        self._sizes.append(len(draws))

    def quantiles(self, levels: Sequence[float]) -> Floats:
        """Level by measure; NaN if there are no draws."""
        found = np.full((len(levels), self._measures), np.nan)
        step = max(VALUES_IN_MEMORY // max(len(self), 1), 1)
        for first in range(0, self._measures if len(self) else 0, step):
            count, start, blocks = min(step, self._measures - first), 0, []
            for size in self._sizes:
                self._file.seek(8 * (start * self._measures + first * size))
                blocks.append(np.frombuffer(self._file.read(8 * count * size)).reshape(count, size))
                start += size
            found[:, first : first + count] = np.quantile(np.hstack(blocks), levels, axis=1)
        return found
