"""The CSV of a sweep: one row for each run, added as it finishes. A spreadsheet may have saved it in between."""

import codecs
import csv
import dataclasses
import io
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from sinrgui.experiments.sweep_plan import FINGERPRINT_LENGTH, Plan, Run
from sinrgui.formats.atomic import write_atomically, write_failure
from sinrgui.formats.importers.decoding import decode
from sinrgui.formats.spreadsheets import csv_line, unescaped
from sinrgui.model import InputError, limits

STATUSES = ("ok", "invalid", "failed")
_FEWEST_DIGITS = 6  # that a spreadsheet keeps of a plain number


@dataclass(frozen=True, kw_only=True)
class Row:
    """One run. `setting` is the value of the swept parameter, and `value` that of the solution.

    An invalid solution has no `value`, so that no mean can include it. `plan` is the plan's fingerprint.
    """

    source: str
    parameter: str
    setting: float | None
    solver: str
    seed: int
    problem: str
    status: str
    links: int | None = None
    value: float | None = None
    bound: float | None = None
    optimal: bool | None = None
    margin_db: float | None = None
    seconds: float | None = None
    error: str = ""
    plan: str

    @property
    def run(self) -> Run:
        return Run(self.source, self.setting, self.solver, self.seed)


COLUMNS = tuple(each.name for each in dataclasses.fields(Row))


@dataclass(frozen=True)
class _Line:
    """`digits` is how many of the setting's can be trusted. `added` holds the cells of the user's own columns."""

    row: Row
    digits: int
    added: list[str]


def plain_number(number: float) -> float:
    """Python's own int if it is whole, and its float otherwise."""
    return int(number) if float(number).is_integer() else float(number)


def _decimal(cell: str) -> Decimal:
    return Decimal(cell.replace(",", "."))


def _whole(cell: str) -> int:
    if (number := _decimal(cell)).adjusted() > 1000 or number != int(number):
        raise ValueError(cell)
    return int(number)


def _optional(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    return lambda cell: parse(cell) if cell else None


_PARSERS: dict[str, Callable[[str], Any]] = {
    "seed": _whole,
    "links": _optional(_whole),
    "status": {status: status for status in STATUSES}.__getitem__,
    **dict.fromkeys(("value", "bound"), _optional(lambda cell: plain_number(float(_decimal(cell))))),
    **dict.fromkeys(("setting", "margin_db", "seconds"), _optional(lambda cell: float(_decimal(cell)))),
}


def read_rows(path: Path) -> list[Row]:
    """The rows of a sweep's CSV. A last line that an interruption cut short is left out."""
    return [line.row for line in _parsed(_data(path), path)[1]]


def _data(path: Path) -> bytes:
    try:
        limits.FILE_BYTES.check(path.stat().st_size, file=str(path))
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=str(path)) from None


def _text(data: bytes, path: Path) -> str:
    try:
        return codecs.getincrementaldecoder("utf-8-sig")().decode(data)  # which bears half a character at the end
    except UnicodeDecodeError:
        return decode(data, None, str(path)).text


def _parsed(data: bytes, path: Path) -> tuple[list[str], list[_Line]]:
    """The headers of the user's own columns, and the lines."""
    text = _text(data, path)
    for separator in ",;\t":
        records = _records(text, separator, path)
        if set(COLUMNS) <= set(header := next(records, (1, []))[1]):
            break
    else:
        raise InputError("this is not the CSV of a sweep", file=str(path), place="line 1")
    places = {name: header.index(name) for name in COLUMNS}
    body = [(number, cells) for number, cells in records if any(cells)]
    if body and not text.endswith(("\n", "\r")) and _cut_short(body[-1][1], places):
        body.pop()
    lines = []
    for number, cells in body:
        try:
            lines.append(_line(cells, places))
        except (ValueError, LookupError, ArithmeticError):
            raise InputError("the row is damaged", file=str(path), place=f"line {number}") from None
    return _added(header, places), lines


def _records(text: str, separator: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error:
        raise InputError("the row is damaged", file=str(path), place=f"line {reader.line_num}") from None


def _cut_short(cells: list[str], places: dict[str, int]) -> bool:
    """Some spreadsheets end the last line with no line break, so only its cells can tell."""
    return len(cells) <= max(places.values()) or len(cells[places["plan"]]) < FINGERPRINT_LENGTH


def _added(cells: list[str], places: dict[str, int]) -> list[str]:
    own = set(places.values())
    return [unescaped(cell) for place, cell in enumerate(cells) if place not in own]


def _line(cells: list[str], places: dict[str, int]) -> _Line:
    values = {name: _PARSERS.get(name, unescaped)(cells[place]) for name, place in places.items()}
    # A spreadsheet writes truth in its user's language, and then the value and the bound must tell.
    proven = None not in (values["value"], values["bound"]) and math.isclose(values["value"], values["bound"])
    values["optimal"] = {"": None, "true": True, "false": False}.get(values["optimal"].lower(), proven)
    setting = cells[places["setting"]] or "0"
    digits = len(_decimal(setting).as_tuple().digits)
    # We write a small e, and a spreadsheet writes as little as 3.16E-10.
    return _Line(Row(**values), digits if "E" in setting else max(digits, _FEWEST_DIGITS), _added(cells, places))


def _unrounded(lines: Sequence[_Line], settings: Sequence[float]) -> Iterator[Row]:
    """Each row, with the planned setting in place of one that a spreadsheet has rounded, if only one fits."""
    exact, by_digits = {None, *settings}, dict[int, dict[float, list[float]]]()
    for line in lines:
        if line.row.setting is None or line.row.setting in exact:
            yield line.row
            continue
        if line.digits not in by_digits:
            rounded = by_digits[line.digits] = {}
            for setting in settings:
                rounded.setdefault(float(f"{setting:.{line.digits}g}"), []).append(setting)
        fitting = by_digits[line.digits].get(line.row.setting, [])
        yield dataclasses.replace(line.row, setting=fitting[0]) if len(fitting) == 1 else line.row


def resume(path: Path, plan: Plan) -> list[Row]:
    """Make the file ready for more rows of a plan, and return those that it has. Any other file is left alone."""
    data = _data(path) if path.is_file() else b""
    added, lines = _parsed(data, path) if data else ([], [])
    rows, planned = list(_unrounded(lines, plan.settings)), set(plan.runs())
    if any(row.plan != plan.fingerprint or row.run not in planned for row in rows):
        cause = "it holds the results of another sweep. Choose another name, or repeat that sweep's options"
        raise InputError(cause, file=str(path))
    body = (_encoded(row, line.added) for row, line in zip(rows, lines, strict=True))
    mark = codecs.BOM_UTF8 if data.startswith(codecs.BOM_UTF8) else b""
    if (ready := b"".join([mark, csv_line([*COLUMNS, *added]).encode(), *body])) != data:
        write_atomically(path, ready)
    return list({row.run: row for row in rows}.values())


def _encoded(row: Row, added: Sequence[str] = ()) -> bytes:
    return csv_line([*(getattr(row, name) for name in COLUMNS), *added]).encode(errors="backslashreplace")


def append(path: Path, row: Row) -> None:
    try:
        with path.open("ab") as file:
            file.write(_encoded(row))
    except OSError as error:
        raise write_failure(path, error) from None
