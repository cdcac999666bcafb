"""The JSON that instance files and solution files share: strict, versioned, and one entry to a line.

Long lists are read and written entry by entry. One call into the json module would hold the interpreter's lock,
and with it the window, until it returned.
"""

import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from sinrgui.model import InputError, Monitor
from sinrgui.model.limits import Limit
from sinrgui.model.phrases import first_few

Json = dict[str, Any]
Upgrade = Callable[[Json], Json]
NUMBER = (int, float)

_SPACE = re.compile(r"[ \t\r\n]*")
_AFTER_ENTRY = re.compile(r"[ \t\r\n]*(?:(,)[ \t\r\n]*)?")
_CELL_TYPES = {int, float, type(None)}
_KINDS = {str: "text in quotes", int: "a whole number", bool: "true or false", list: "a list", dict: "an object"}
_CHARACTERS_PER_REPORT = 200_000
quoted: Callable[[str], str] = json.encoder.encode_basestring
encoded = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def _refuse_constant(name: str) -> None:
    raise InputError(f"{name} is not a number that JSON allows")


def _without_repeats(pairs: list[tuple[str, Any]]) -> Json:
    found = dict(pairs)
    if len(found) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"the key {key!r:.40} is given twice")
            seen.add(key)
    return found


class _Parser:
    def __init__(self, text: str, limits: Mapping[str, Limit], monitor: Monitor) -> None:
        self.text, self.limits, self.monitor = text, limits, monitor
        self.pairs: list[tuple[str, Any]] = []
        self.key = ""  # the one whose value is being read
        self.at = 1 if text.startswith("\ufeff") else 0
        self.decode = json.JSONDecoder(object_pairs_hook=_without_repeats, parse_constant=_refuse_constant).raw_decode

    def document(self) -> Json:
        pairs = self.pairs
        self.expect("{")
        while not self.take("}"):
            if pairs:
                self.expect(",")
            self.expect('"')
            key, self.at = self.decode(self.text, self.at - 1)
            self.expect(":")
            self.key = key
            if self.take("["):
                value = self.entries(self.limits.get(key))
            else:
                value, self.at = self.decode(self.text, self.at)
            pairs.append((key, value))
            self.key = ""
        self.take("")
        if self.at < len(self.text):
            raise InputError("there is more text after the end of the data")
        return _without_repeats(pairs)

    def entries(self, limit: Limit | None) -> list[Any]:
        found: list[Any] = []
        if self.take("]"):
            return found
        text, decode, most, report_at = self.text, self.decode, limit.most if limit else math.inf, 0
        while True:
            entry, end = decode(text, self.at)
            found.append(_packed(entry) if type(entry) is list else entry)
            if limit and len(found) > most:
                raise InputError(f"the list goes over the limit of {limit.most:,} {limit.what}")
            after = _AFTER_ENTRY.match(text, end)
            assert after
            self.at = after.end()
            if not after[1]:
                self.expect("]")
                return found
            if end > report_at:
                self.monitor.progress("Reading", end / len(text))
                report_at = end + _CHARACTERS_PER_REPORT

    def take(self, mark: str) -> bool:
        space = _SPACE.match(self.text, self.at)
        self.at = space.end() if space else self.at
        found = self.text.startswith(mark, self.at)
        self.at += len(mark) * found
        return found

    def expect(self, mark: str) -> None:
        if not self.take(mark):
            raise json.JSONDecodeError(f"Expecting {mark!r}", self.text, self.at)

    def place(self, at: int) -> str:
        line, column = self.text.count("\n", 0, at) + 1, at - self.text.rfind("\n", 0, at)
        return f"line {line}, column {column}"


def _packed(row: list[Any]) -> Any:
    """A row of numbers as an array, a quarter of the list's size. Null becomes NaN."""
    if not set(map(type, row)) <= _CELL_TYPES:
        return row
    return np.array(row, float)


def parse(text: str, limits: Mapping[str, Limit], monitor: Monitor) -> Json:
    """The object in a text. `limits` bounds the lists under some of its keys. Rows of numbers come as arrays."""
    return _parsed(_Parser(text, limits, monitor))


def parse_sparing(text: str, limits: Mapping[str, Limit], monitor: Monitor, spare: str, keys: Iterable[str]) -> Json:
    """Like `parse`, but damage under the key `spare` gives an InputError as that key's value.

    Where the value's end cannot be found, the rest of the text is given up, provided that it names none of `keys`.
    """
    parser = _Parser(text, limits, monitor)
    try:
        return _parsed(parser)
    except InputError as error:
        if parser.key != spare:
            raise
        damage, start = error, parser.at
    with suppress(ValueError, RecursionError):
        end = json.JSONDecoder(parse_int=float).raw_decode(text, start)[1]
        lines = "\n" * text.count("\n", start, end)  # so that later messages name the right line
        return parse(f"{text[:start]}null{lines}{text[end:]}", limits, monitor) | {spare: damage}
    if re.compile(rf'"({"|".join(keys)})"\s*:').search(text, start):
        raise damage
    return _without_repeats([*parser.pairs, (spare, damage)])


def _parsed(parser: _Parser) -> Json:
    text = parser.text
    if not text or text.isspace():
        raise InputError("the file is empty")
    try:
        return parser.document()
    except json.JSONDecodeError as error:
        cause = f"not valid JSON ({error.msg[0].lower()}{error.msg[1:].removesuffix(' at')})"
        if text.lstrip().startswith("{") and not any(mark in text[error.pos :] for mark in "}]\n"):
            cause = "the file is cut short"
        raise InputError(cause, place=parser.place(error.pos)) from None
    except InputError as error:
        cause = error.cause
    except RecursionError:
        cause = "the data is nested too deeply"
    except (ValueError, OverflowError):
        cause = "a number is too large"
    raise InputError(cause, place=parser.place(parser.at))


def upgraded(document: Json, name: str, upgrades: Sequence[Upgrade]) -> Json:
    """The document in the newest version of the format `name`. The first upgrade makes version 2 of version 1."""
    found = document.get("format")
    if found != name:
        other = {"sinrgui-instance": ": this is an instance", "sinrgui-solution": ": this is a solution"}
        raise InputError(f'"format" must be "{name}"{other.get(str(found), "")}')
    version, newest = field(document, "version", int), len(upgrades) + 1
    if version > newest:
        raise InputError(f"version {version} is newer than version {newest}, which this sinrgui reads: update sinrgui")
    if version < 1:
        raise InputError(f"there is no version {version}")
    for upgrade in upgrades[version - 1 :]:
        document = upgrade(document)
    return document


def _as_whole(value: Any) -> Any:
    """JSON has one kind of number, so 2.0 is 2."""
    return int(value) if type(value) is float and value.is_integer() else value


def _complaint(key: str, value: Any, kind: type | tuple[type, ...]) -> str | None:
    if value is None:
        return f'"{key}" is missing'
    if type(value) in (kind if isinstance(kind, tuple) else (kind,)):
        return None
    shown = "a list" if isinstance(value, list | np.ndarray) else "an object" if type(value) is dict else repr(value)
    return f'"{key}" must be {_KINDS[kind] if isinstance(kind, type) else "a number"}, not {shown:.40}'


def field(entry: Json, key: str, kind: type | tuple[type, ...], default: Any = ...) -> Any:
    """The value under a key, checked to be of a kind. Without a default it must be there."""
    value = _as_whole(entry.get(key)) if kind is int else entry.get(key)
    if value is None and default is not ...:
        return default
    if cause := _complaint(key, value, kind):
        raise InputError(cause)
    return value


def unknown_keys(entries: Iterable[Json], known: Iterable[str], where: str) -> list[str]:
    """A note on the keys that are not known, or none."""
    unknown = sorted({key for entry in entries for key in entry}.difference(known))
    listed = first_few(map(repr, unknown), 8)
    return [f"Unknown key{'s' if len(unknown) > 1 else ''} {where} ignored: {listed}."] if unknown else []


class Entries:
    """A list of objects, read by column. An error names the entry."""

    def __init__(self, document: Json, key: str, noun: str, monitor: Monitor) -> None:
        self.rows: list[Json] = field(document, key, list, [])
        self._noun, self._monitor = noun, monitor
        for row, entry in enumerate(self.rows):
            if type(entry) is not dict:
                raise InputError("it must be an object, in braces", place=f"{noun} {row + 1}")

    def place(self, row: int) -> str:
        name = self.rows[row].get("id")
        return f"{self._noun} {row + 1}" + (f" ({name!r:.40})" if isinstance(name, str) else "")

    def column(self, key: str, kind: type | tuple[type, ...], *, required: bool = True) -> list[Any]:
        self._monitor.check()
        values = [entry.get(key) for entry in self.rows]
        values = list(map(_as_whole, values)) if kind is int else values
        allowed = {*(kind if isinstance(kind, tuple) else (kind,)), *(() if required else (type(None),))}
        if not set(map(type, values)) <= allowed:
            row = next(row for row, value in enumerate(values) if type(value) not in allowed)
            raise InputError(str(_complaint(key, values[row], kind)), place=self.place(row))
        return values

    def numbers(self, key: str, *, required: bool = True) -> Any:
        """A column as an array, with NaN where it is absent."""
        values = self.column(key, NUMBER, required=required)
        for row, value in enumerate(values):
            if value is not None and not abs(value) <= 1.7976931348623157e308:
                raise InputError(f'"{key}" is too large', place=self.place(row))
        return np.array(values, float)

    def indices(self, key: str, index: Mapping[str, int], kind: str) -> list[int]:
        """A column of ids, as positions in `index`."""
        names = self.column(key, str)
        try:
            return [index[name] for name in names]
        except KeyError as error:
            cause = f'"{key}" is {error.args[0]!r:.40}, and the instance has no such {kind}'
            raise InputError(cause, place=self.place(names.index(error.args[0]))) from None


def composed(fields: Mapping[str, str | Iterable[str]], monitor: Monitor) -> str:
    """An object with one key to a line. A value is JSON text, or the JSON texts of a list's entries, one to a line."""
    parts: list[str] = []
    for key, value in fields.items():
        parts.append(f'{"," if parts else "{"}\n "{key}": ')
        parts += [value] if isinstance(value, str) else _listed(value, monitor)
    return "".join([*parts, "\n}\n"])


def _listed(entries: Iterable[str], monitor: Monitor) -> Iterator[str]:
    opening, unreported = "[\n  ", 0
    for entry in entries:
        yield opening + entry
        opening, unreported = ",\n  ", unreported + len(entry)
        if unreported > _CHARACTERS_PER_REPORT:
            monitor.progress("Writing")
            unreported = 0
    yield "\n ]" if opening.startswith(",") else "[]"


def number(value: float) -> str:
    """The shortest text that reads back as the same number; null for one that is not finite."""
    return repr(value) if math.isfinite(value) else "null"
