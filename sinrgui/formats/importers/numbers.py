"""Numbers as they stand in people's tables: decimal commas, grouped thousands, a true minus, a unit."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from sinrgui.formats.loaded import Ambiguous
from sinrgui.model import Floats, InputError

DECIMALS = {"point": ".", "comma": ","}
BLANKS = frozenset({"", "-", "–", "—", "?", "na", "n/a", "#n/a", "nan", "none", "null", "x"})

_TYPOGRAPHY = str.maketrans(dict.fromkeys("−–‒‐‑－", "-") | dict.fromkeys("\xa0\u202f\u2009'’", " "))
_TYPOGRAPHY |= {ord(plain) + 0xFEE0: plain for plain in "0123456789.,+"}  # the full-width forms
_EXPONENT = r"(?:[eE][+-]?\d+)?"
_SHAPES = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[ {other}]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})(?:[{mark}]\d*)?|[{mark}]\d+)"
        + _EXPONENT
    )
    for mark, other in (".,", ",.")
}
_SUFFIX = re.compile(r"(?<=[\d.]) ?([^\W\d_]{1,6}|°)$")
_ACCOUNTING = re.compile(r"\((\d[\d.]*)\)|(\d[\d.,]*)-")  # how spreadsheets may show a negative number
_COMMON_UNITS = frozenset({"m", "km", "cm", "mm", "ft", "in", "db", "dbm", "°"})
_FEET = re.compile(r"""([-+]?)(?:(\d[\d.,]*) ?['′’])?[ -]?(?:(\d+(?:\.\d+)?) ?(?:["″”]|''))?""")
_INFINITIES = ("inf", "infinity", "∞")
_ZERO = re.compile("[+-]?0*(?:[.,]0*)?(?:[eE][+-]?0+)?")
_LONGEST = 400


def _split(cell: str) -> tuple[str, str]:
    """The digits and the unit."""
    if cell.isascii() and cell[-1:].isdigit() and "'" not in cell:
        return cell.strip(), ""
    if cell.endswith(tuple("'′’\"″”")) and (feet := _FEET.fullmatch(cell.replace("−", "-"))):
        if not feet[3]:
            return feet[1] + feet[2], "ft"
        if not feet[2] or feet[2].isdigit():
            return feet[1] + f"{12 * float(feet[2] or 0) + float(feet[3]):.12g}", "in"
    cell = cell.translate(_TYPOGRAPHY).strip()
    if cell.endswith((")", "-")) and (accounting := _ACCOUNTING.fullmatch(cell)):
        return f"-{accounting[1] or accounting[2]}", ""
    suffix = _SUFFIX.search(cell)
    return (cell[: suffix.start()], suffix[1].lower()) if suffix else (cell, "")


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    if len(cell) > _LONGEST:
        return False
    if _SHAPES["."].fullmatch(cell):
        return True
    digits, unit = _split(cell)
    return (not unit or unit in _COMMON_UNITS) and any(shape.fullmatch(digits) for shape in _SHAPES.values())


def is_value(cell: str) -> bool:
    """Whether a cell could be an entry of a matrix."""
    return is_number(cell) or cell.lower() in BLANKS or cell.lower().lstrip("+-−") in _INFINITIES


def is_nothing(cell: str) -> bool:
    """Whether a cell could stand on the diagonal of a matrix."""
    return bool(_ZERO.fullmatch(cell[:_LONGEST].translate(_TYPOGRAPHY))) or (is_value(cell) and not is_number(cell))


def number(cell: str, decimal: str = ".", units: Mapping[str, float] | None = None) -> float:
    """NaN if it is none. `units` gives a factor for each unit that may follow the digits."""
    if len(cell) > _LONGEST:
        return math.nan
    digits, unit = _split(cell)
    if digits.lower().lstrip("+-") in _INFINITIES:
        return -math.inf if digits.startswith("-") else math.inf
    if not _SHAPES[decimal].fullmatch(digits):
        return math.nan
    plain = digits.replace(" ", "").replace("," if decimal == "." else ".", "").replace(",", ".")
    return float(plain) * ((units or {}).get(unit, math.nan) if unit else 1)


def numbers(cells: Sequence[str], decimal: str = ".", units: Mapping[str, float] | None = None) -> Floats:
    """`number` for many cells, by a short cut where they are plain."""
    values = np.empty(len(cells))
    for start in range(0, len(cells), 2048):
        batch = cells[start : start + 2048]
        plain = _plain_numbers(batch, decimal)
        values[start : start + len(batch)] = plain or [number(cell, decimal, units) for cell in batch]
    return values


def _plain_numbers(cells: Sequence[str], decimal: str) -> list[float] | None:
    joined = "\0".join(cells)
    if "_" in joined or (decimal == "," and "." in joined):
        return None
    plain = (joined.replace(",", ".") if decimal == "," else joined).replace("−", "-").split("\0")
    try:
        return (
            list(map(float, plain if all(plain) else [cell or "nan" for cell in plain]))
            if len(plain) == len(cells)
            else None
        )
    except ValueError:
        return None


def chosen_decimal(option: str | None) -> str | None:
    mark = DECIMALS.get(option or "", option)
    if mark not in (None, ".", ","):
        raise InputError(f"--decimal must be point or comma, not {option!r}")
    return mark


def decimal_mark(cells: Iterable[str], separator: str | None) -> tuple[str, str | None]:
    """The decimal mark that the cells show, and a note if it is only likely. Few cells need to be looked at."""
    doubtful = None
    whole = False
    for cell in cells:
        if ("." not in cell and "," not in cell) or len(cell) > _LONGEST:
            whole = whole or (cell.isdigit() and cell != "0")
            continue
        digits = _split(cell)[0]
        fitting = [mark for mark, shape in _SHAPES.items() if shape.fullmatch(digits)]
        if len(fitting) == 1:
            return fitting[0], None
        doubtful = doubtful or (cell if fitting else None)
    if doubtful is None:
        return ".", None
    usual = "," if separator == ";" else "."
    if usual not in doubtful:
        cause = f"{doubtful!r} may have a decimal mark or a thousands mark: set --decimal point or --decimal comma"
        raise Ambiguous(cause, "decimal", tuple(DECIMALS))
    note = f"The mark in “{doubtful}” was taken as a decimal mark. If it marks thousands, set --decimal."
    return usual, note if whole else None
