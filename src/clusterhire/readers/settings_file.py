"""Reads the settings that `tidy` wrote: the options that it was given, and the files and columns that it chose."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

from clusterhire.errors import InputError, quoted
from clusterhire.messages import Message
from clusterhire.model.input.table import SETTINGS_FORMAT

_TEXT_OR_NUMBER = (str, int, float)
_OPTIONS: dict[str, type | tuple[type, ...]] = {
    **dict.fromkeys(("default_cost", "default_capacity", "default_profit", "hours_per_day"), _TEXT_OR_NUMBER),
    **dict.fromkeys(("encoding", "decimal", "grid_unit", "weeks", "workweek", "dates", "first_day", "last_day"), str),
    **dict.fromkeys(("calendar", "expected", "keep_all_rows"), bool),
    "levels": list,
    "where": list,
    "ignore": list,
    "columns": dict,
}


def read_settings(path: str | PathLike[str]) -> dict[str, dict[str, Any]]:
    """Its "options", "tables" and "columns"."""

    def refuse(message: str, row: int | None = None) -> InputError:
        text = f"{message} Give the settings.json that tidy wrote, or write it again."
        return InputError(Message("bad-settings", text, source=str(path), row=row))

    try:
        content = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise refuse(f"{error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise refuse("This is not JSON in UTF-8, or it is damaged.", getattr(error, "lineno", None)) from None
    if not isinstance(content, dict) or type(content.get("settings_format")) is not int:
        raise refuse("These are not settings.")
    if content["settings_format"] > SETTINGS_FORMAT:
        raise InputError(
            Message("newer-settings", "The settings are newer than this clusterhire. Upgrade it.", source=str(path))
        )
    parts = {name: content.get(name, {}) for name in ("options", "tables", "columns")}
    for name, part in parts.items():
        if not isinstance(part, dict):
            raise refuse(f"{quoted(name)} has a wrong value.")
        for key, value in part.items():
            kind = _OPTIONS.get(key, ()) if name == "options" else list
            items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
            is_whole = name == "options" or (value and (name == "tables" or "." in key))
            if not (isinstance(value, kind) and is_whole and all(isinstance(item, str) for item in items)):
                raise refuse(f"{quoted(key)} is unknown, or has a wrong value.")
    return parts
