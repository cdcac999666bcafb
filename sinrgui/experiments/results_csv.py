"""The CSV of a sweep: one row for each run, added as it finishes."""

import csv
import dataclasses
import io
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from sinrgui.experiments.sweep_plan import Plan, Run
from sinrgui.formats.atomic import write_atomically, write_failure
from sinrgui.formats.spreadsheets import csv_line, unescaped
from sinrgui.model import InputError, limits

STATUSES = ("ok", "invalid", "failed")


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
    value: int | None = None
    bound: int | None = None
    optimal: bool | None = None
    margin_db: float | None = None
    seconds: float | None = None
    error: str = ""
    plan: str

    @property
    def run(self) -> Run:
        return Run(self.source, self.setting, self.solver, self.seed)


def _optional(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    return lambda text: parse(text) if text else None


COLUMNS = tuple(each.name for each in dataclasses.fields(Row))
_HEADER = csv_line(COLUMNS).encode()
_PARSERS: dict[str, Callable[[str], Any]] = {
    "seed": int,
    "status": {status: status for status in STATUSES}.__getitem__,
    "optimal": _optional({"True": True, "False": False}.__getitem__),
    **dict.fromkeys(("links", "value", "bound"), _optional(int)),
    **dict.fromkeys(("setting", "margin_db", "seconds"), _optional(float)),
}


def read_rows(path: Path) -> list[Row]:
    """The rows of a sweep's CSV. A last line that an interruption cut short is left out."""
    return _rows(_whole_lines(path), path)


def _whole_lines(path: Path) -> bytes:
    try:
        limits.FILE_BYTES.check(path.stat().st_size, file=str(path))
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=str(path)) from None
    if data.partition(b"\n")[0].strip() != _HEADER.strip():
        raise InputError("this is not the CSV of a sweep", file=str(path), place="line 1")
    return data[: data.rfind(b"\n") + 1] or _HEADER


def _rows(data: bytes, path: Path) -> list[Row]:
    reader = csv.reader(io.StringIO(data.decode(errors="replace"), newline=""))
    try:
        return [_row(cells) for cells in islice(reader, 1, None) if cells]
    except (ValueError, KeyError, csv.Error):
        raise InputError("the row is damaged", file=str(path), place=f"line {reader.line_num}") from None


def _row(cells: list[str]) -> Row:
    return Row(**{name: _PARSERS.get(name, unescaped)(cell) for name, cell in zip(COLUMNS, cells, strict=True)})


def resume(path: Path, plan: Plan) -> list[Row]:
    """Make the file ready for more rows of a plan, and return those that it has. Any other file is left alone."""
    if not path.is_file() or not path.stat().st_size:
        write_atomically(path, _HEADER)
        return []
    data = _whole_lines(path)
    rows, planned = _rows(data, path), set(plan.runs())
    if any(row.plan != plan.fingerprint or row.run not in planned for row in rows):
        cause = "it holds the results of another sweep. Choose another name, or repeat that sweep's options"
        raise InputError(cause, file=str(path))
    if len(data) != path.stat().st_size:
        write_atomically(path, data)
    return list({row.run: row for row in rows}.values())


def append(path: Path, row: Row) -> None:
    try:
        with path.open("ab") as file:
            file.write(csv_line(dataclasses.astuple(row)).encode(errors="backslashreplace"))
    except OSError as error:
        raise write_failure(path, error) from None
