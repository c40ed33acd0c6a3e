"""An economy's settings as a sheet of its workbook: a key in the first column, then its value."""

import json
import tomllib
from typing import Any

from io_tables.errors import InputError
from io_tables.files.cells import Grid, as_header, as_label
from io_tables.settings import Settings
from io_tables.wording import quoted

SETTINGS_SHEET = "settings"
_CODES = ("skills", "mobile_assets", "nontradable")
_LISTS = (*_CODES, "notes", "warnings")
_AS_TOML = (*_CODES, "periods", "user_cost")


def read_settings_sheet(grid: Grid) -> dict[str, Any]:
    """A list runs along its row, or is written in one cell as in TOML. A key with no value is unset."""
    data: dict[str, Any] = {}
    for row, cells in enumerate(grid.cells):
        filled = [cell for cell in cells if as_label(cell)]
        if len(filled) < 2 or as_label(filled[0]).startswith("#") or as_header(filled[0]) in ("setting", "key"):
            continue
        key, values = as_header(filled[0]), filled[1:]
        if key in data:
            raise InputError(f"{grid.where(row, 0)}: the setting {quoted(key)} is given twice. Keep one.")
        if key in _AS_TOML and len(values) == 1 and as_label(values[0]).startswith(("[", "{")):
            try:
                data[key] = tomllib.loads(f"value = {values[0]}")["value"]
            except (ValueError, RecursionError):
                raise InputError(
                    f"{grid.where(row, 1)}: {quoted(values[0])} is not a TOML list or table. Write it as in "
                    '["a", "b"] or [[2000, 2005], [2005, 2010]].'
                ) from None
        elif key in _LISTS or len(values) > 1:
            data[key] = [as_label(value) for value in values]
        else:
            data[key] = as_label(values[0]) if key == "format_version" or isinstance(values[0], str) else values[0]
    if str(data.get("format_version")).isdecimal():
        data["format_version"] = int(data["format_version"])
    return data


def settings_rows(settings: Settings) -> list[list[object]]:
    rows: list[list[object]] = [["setting", "value"]]
    for key, value in settings.model_dump(mode="json", exclude_none=True).items():
        if key in _AS_TOML:
            rows.append([key, _inline(value)])
        else:
            rows.append([key, *value] if isinstance(value, list) else [key, value])
    return rows


def _inline(value: object) -> str:
    """A value as TOML on one line. Lists and scalars are spelled as in JSON."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_inline(key)} = {_inline(item)}" for key, item in value.items()) + "}"
    return json.dumps(value, ensure_ascii=False)
