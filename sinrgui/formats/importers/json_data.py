"""Other people's JSON, in which nothing is sure to have the expected type."""

import json
import re
from typing import Any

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
    for number, entry in enumerate(entries, 1):
        if not isinstance(entry, dict):
            raise InputError("it must be an object, in braces", place=f'entry {number} of "{key}"')
    return entries
