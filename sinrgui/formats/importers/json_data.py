"""Other people's JSON, in which nothing is sure to have the expected type."""

import json
import math
import re
from typing import Any

from sinrgui.formats.importers.numbers import number
from sinrgui.model import InputError, Monitor

Json = dict[str, Any]


_COMMENTS = re.compile(r"(?:\s*+(?:(?://|#)[^\n]*+|/\*.{0,4000}?\*/))++", re.DOTALL)


def uncommented(text: str) -> str:
    """Without the comments at its start, but with their lines."""
    found = _COMMENTS.match(text, 0, 8192)
    return "\n" * found[0].count("\n") + text[found.end() :] if found else text


def parse(text: str, monitor: Monitor) -> Any:
    def checked(found: Json) -> Json:
        monitor.check()  # a call into Python also lets other threads run
        return found

    try:
        return json.loads(uncommented(text), object_hook=checked, strict=False)
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the file is cut short" if cut else f"not valid JSON ({error.msg.removesuffix(' at').lower()})"
        raise InputError(cause, place=f"line {error.lineno}, column {error.colno}") from None
    except RecursionError:
        raise InputError("the data is nested too deeply") from None
    except ValueError:
        raise InputError("a number is too large") from None


def member(holder: Json, key: str) -> Json:
    """The object under a key, or an empty one."""
    value = holder.get(key)
    return value if isinstance(value, dict) else {}


def objects(holder: Json, key: str) -> list[Json]:
    """The list of objects under a key, or an empty one if the key is absent."""
    entries = holder.get(key)
    if entries is None:
        return []
    if not isinstance(entries, list):
        raise InputError(f'"{key}" must be a list')
    for count, entry in enumerate(entries, 1):
        if not isinstance(entry, dict):
            raise InputError("it must be an object, in braces", place=f'entry {count} of "{key}"')
    return entries


def as_id(value: Any) -> str:
    """An id as text; empty if there is none. NetworkX writes a tuple as a list."""
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="replace").decode()
    if isinstance(value, list):
        return f"({', '.join('…' if isinstance(item, list) else as_id(item) for item in value)})"
    return "" if value is None or isinstance(value, dict) else str(value).removesuffix(".0")


def as_number(value: Any) -> float:
    """NaN for what is no number."""
    if type(value) is float:
        return value
    if type(value) is int:
        return float(value) if abs(value) < 1e308 else math.nan
    if not isinstance(value, str) or "_" in value:
        return math.nan
    try:
        return float(value)
    except ValueError:
        return number(value, ",") if "." not in value else math.nan
