"""Other people's JSON, in which nothing is sure to have the expected type."""

import json
import math
import re
import unicodedata
from collections import Counter
from typing import Any

from sinrgui.formats.importers.numbers import number
from sinrgui.model import InputError, Monitor, limits

Json = dict[str, Any]


_CONTAINERS = limits.Limit(6_000_000, "lists and objects in a JSON file")
_LISTS = limits.Limit(1_500_000, "lists in a JSON file")
_VALUES = limits.Limit(26_000_000, "values in a JSON file")
_COMMENTS = re.compile(r"(?:\s*+(?:(?://|#)[^\n]*+|/\*.{0,4000}?\*/))++", re.DOTALL)
_LINES, _LINE_END = re.compile(r"\s*+\{[^\n]{0,65536}\}[ \t]*+\n\s*+\{"), re.compile(r"\}([ \t]*+\n\s*+)\{")


def uncommented(text: str) -> str:
    """Without the comments at its start, but with their lines."""
    found = _COMMENTS.match(text, 0, 8192)
    return "\n" * found[0].count("\n") + text[found.end() :] if found else text


def parse(text: str, monitor: Monitor) -> Any:
    _refuse_at_a_glance(text)
    shapes: Counter[tuple[str, ...]] = Counter()
    most = 2 * limits.NODES.most  # a node may have two objects with the same keys, such as a position and a size

    def checked(found: Json) -> Json:
        monitor.check()  # a call into Python also lets other threads run
        shapes[shape := tuple(found)] += 1
        if max(shapes[shape], len(shape)) > most and shape:
            both = " and ".join(f"{limit.most:,} {limit.what}" for limit in (limits.NODES, limits.LINKS))
            raise InputError(f"the records go over the limit of {both}")
        return found

    text = uncommented(text)
    if _LINES.match(text):  # JSON Lines, as loggers write them
        text = "[" + _LINE_END.sub("},\\1{", text) + "]"
    try:
        return json.loads(text, object_hook=checked, strict=False)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the file is cut short" if cut else f"not valid JSON ({error.msg.removesuffix(' at').lower()})"
        raise InputError(cause, place=f"line {error.lineno}, column {error.colno}") from None
    except RecursionError:
        raise InputError("the data is nested too deeply") from None
    except ValueError:
        raise InputError("a number is too large") from None


def _refuse_at_a_glance(text: str) -> None:
    for word, limit in (('"Point"', limits.NODES), ('"LineString"', limits.LINKS)):
        if text.count(word) > 2 * limit.most:  # a property may repeat the word
            raise InputError(f"the features go over the limit of {limit.most:,} {limit.what}")
    _CONTAINERS.check(text.count("{") + text.count("["))
    if "LineString" not in text and "Polygon" not in text:  # these have a list for each vertex
        _LISTS.check(text.count("["))
    _VALUES.check(text.count(","))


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
    if type(value) is float or type(value) is int:
        return repr(value).removesuffix(".0")
    if value is None:
        return ""
    if isinstance(value, str):
        return value if value.isascii() else unicodedata.normalize("NFC", value.encode(errors="replace").decode())
    if isinstance(value, list):
        return f"({', '.join('…' if isinstance(item, list) else as_id(item) for item in value)})"
    return "" if isinstance(value, dict) else str(value).removesuffix(".0")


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
