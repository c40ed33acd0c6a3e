"""Numbers and labels as a reader sees them."""

import math
import re
from collections.abc import Callable, Iterable, Sequence

import pandas as pd

BLANK = "–"
_SCALES = {"thousand": 1e3, "million": 1e6, "billion": 1e9, "trillion": 1e12}
Format = Callable[[float], str]


def fixed(value: float, digits: int = 2, sign: str = "") -> str:
    """With a true minus sign, and no sign on a figure that rounds to zero."""
    if math.isnan(value):
        return BLANK
    rounded = round(value, digits) + 0.0
    return f"{rounded:{sign if rounded else ''},.{digits}f}".replace("-", "−")


def signed(value: float, digits: int = 2) -> str:
    return fixed(value, digits, "+")


def percent(share: float, digits: int = 1) -> str:
    return BLANK if math.isnan(share) else fixed(100 * share, digits) + "%"


def tiny(error: float) -> str:
    """The last digits differ from one machine to another, and mean nothing."""
    return "below 1e-10" if error < 1e-10 else f"{error:.0e}"


def alike(values: Iterable[float], figures: int = 4) -> Format:
    """One number of decimals for a column, enough to show its largest value to `figures` digits."""
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0.0)
    digits = figures - 1 - math.floor(math.log10(largest)) if largest > 1e-12 else 2
    return lambda value: fixed(value, min(max(digits, 0), 12))


def short(label: str, most: int = 46) -> str:
    return label if len(label) <= most else label[: most - 1].rstrip() + "…"


def period_names(table: pd.DataFrame) -> list[str]:
    """The label of each row of a table of period averages."""
    return [f"{start}–{end}" for start, end in zip(table["start"], table["end"], strict=True)]


def wage_unit(money: str | None, labour: str | None) -> tuple[float, str]:
    """The factor and name that turn 'million USD' per 'million hours' into 'USD per hour'."""

    def split(unit: str) -> tuple[float, str]:
        match = re.fullmatch(rf"({'|'.join(_SCALES)})s?(?: of)? (.+)", unit, re.IGNORECASE)
        return (_SCALES[match[1].lower()], match[2]) if match else (1.0, unit)

    if money and labour:
        (money_scale, currency), (labour_scale, work) = split(money), split(labour)
        if single := re.fullmatch(r"(hour|job|person|worker|employee|person-year)s?", work, re.IGNORECASE):
            return money_scale / labour_scale, f"{currency} per {single[1]}"
    return 1.0, f"{money or 'money units'} per unit of labour" + (f" ({labour})" if labour else "")


def scenario_labels(names: Sequence[str]) -> dict[str, str]:
    """What heads each scenario's column: its name, or a number if the names would not fit."""
    fit = sum(len(name) + 3 for name in names[:10]) <= 75 and all(len(name) <= 22 for name in names)
    return {name: name if fit else f"S{number}" for number, name in enumerate(names, 1)}
