"""The options that say which frontier to find, and their text as values."""

import re
from collections.abc import Sequence
from typing import Annotated, Any

import typer

import frontier
from io_tables.errors import InputError

Years = Annotated[str | None, typer.Option(metavar="2015-2020", help="Only these years; also 2015 or 2010,2015.")]
Utilisation = Annotated[
    str | None, typer.Option(metavar="X", help="How fully sectors use their own capital: a number up to 1, or peak.")
]
LimitActivity = Annotated[
    float | None, typer.Option(metavar="X", help="No sector's output may change by more than this share: 0.1 is 10%.")
]
LimitTrade = Annotated[
    float | None, typer.Option(metavar="X", help="No net exports may change by more than this share of supply.")
]


def choices(
    economy: "frontier.Economy", years: str | None, utilisation: str | None, activity: float | None, trade: float | None
) -> dict[str, Any]:
    limits = {key: value for key, value in (("activity", activity), ("trade", trade)) if value is not None}
    chosen = None if years is None else parse_years(years, economy.years)
    return {"years": chosen, "utilisation": utilisation, "limits": limits or None}


def parse_pairs(option: str, texts: Sequence[str] | None, example: str) -> dict[str, float] | None:
    """NAME=NUMBER for each use of an option; a number alone has the name ''."""
    pairs: dict[str, float] = {}
    for text in texts or ():
        name, _, number = (part.strip() for part in text.rpartition("="))
        if name in pairs:
            raise InputError(f"{option} gives {name or 'a figure for all'} twice. Keep one.")
        try:
            pairs[name] = float(number.removesuffix("%"))
        except ValueError:
            raise InputError(f"{option} {text!r} is not understood. Write it as in {option} {example}.") from None
    return pairs or None


def parse_years(text: str, available: Sequence[int]) -> list[int]:
    """Single years and ranges. A range must start and end on years that exist, and skips gaps between."""
    chosen = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*(\d{1,4})\s*(?:[-–:]\s*(\d{1,4})\s*)?", part)
        if not match or int(match[1]) > int(match[2] or match[1]):
            raise InputError(f"--years {text!r} is not a choice of years. Write 2015-2020, 2015 or 2010,2015.")
        first, last = int(match[1]), int(match[2] or match[1])
        chosen += [first, last, *(year for year in available if first < year < last)]
    return chosen
