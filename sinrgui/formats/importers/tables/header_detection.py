"""Where a table begins: below its title, its comments and its header."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from sinrgui.formats.importers.coordinates import split_point
from sinrgui.formats.importers.numbers import BLANKS, is_number
from sinrgui.formats.importers.part import numbered_ids
from sinrgui.formats.importers.tables.position_columns import is_fine_point
from sinrgui.formats.importers.tables.splitting import (
    ALIGNED,
    COMMENT_MARKS,
    SEPARATORS,
    Row,
    commonest,
    filled_width,
    split,
)
from sinrgui.formats.importers.vocabulary import AXES, UNIT_NAMES, names_an_end, role_name

HeaderTest = Callable[[list[str]], bool]  # whether a row is a header for certain

_MOST_TITLE_ROWS = 40
_MARK = re.compile(r"^(?:#+|%+|//+)\s*")


@dataclass(frozen=True)
class TableStart:
    """`above` is the text that was skipped, other than comments."""

    header: tuple[str, ...]
    first_line: int
    width: int
    above: list[str]


def find_start(rows: list[Row], separator: str | None, columns: Iterable[str], is_header: HeaderTest) -> TableStart:
    """`columns` are headers or numbers that the user gave."""
    plain = [row for row in rows if not _is_comment(row[1])] or rows
    later = [cells for _, cells in plain[len(plain) // 2 :]]
    width = commonest([filled_width(cells) for cells in later])
    last = plain[:_MOST_TITLE_ROWS][-1][0]
    # A header also names the last columns, which may be empty in every row.
    widths = range(width, max(width, commonest([len(cells) for cells in later])) + 1)
    found = _named_header([row for row in rows if row[0] <= last], separator, widths, is_header)
    given = {column.casefold() for column in columns if column and not column.isdigit()}
    found = found or next((row for row in plain[:_MOST_TITLE_ROWS] if any(c.casefold() in given for c in row[1])), None)
    line, header = found or _below_preamble(plain, width) or _other_header(plain, later, width, separator)
    above = [" ".join(filter(None, cells)) for at, cells in plain if at < line]
    if not header:
        return TableStart((), line, width, above)
    below = next((row for row in plain if row[0] > line), None)
    if found and below and (units := _units(below[1])):
        line = below[0]
        header = [
            f"{name} ({unit})" if unit else name for name, unit in zip(header, units + [""] * len(header), strict=False)
        ]
    if found and separator not in (None, ",") and _lacks_corner(header, [cells for at, cells in plain if at > line]):
        header = ["", *header]
    return TableStart(tuple(header), line + 1, filled_width(header), above)


def _below_preamble(rows: list[Row], width: int) -> Row | None:
    """Where the table begins, if its first row is a count of the rows, or the column numbers that pandas writes."""
    first, body = rows[0][1], [cells for _, cells in rows[1:]]
    if width < 2 or len(body) < 2 or any(filled_width(cells) != width for cells in body):
        return None
    indexed = not first[0]
    numbered = first[indexed:] == [str(column) for column in range(width - indexed)] and (
        len(body) > width or (indexed and len(body) != width - 1)
    )
    floats = indexed or all("." in cell for cells in body for cell in cells[:width])
    count = len(first) == 1 and first[0].isdecimal() and len(first[0]) < 7 and int(first[0]) >= len(body)
    return (rows[1][0], []) if count or (numbered and floats) else None


def _lacks_corner(header: list[str], body: list[list[str]]) -> bool:
    """R's write.table and a printed pandas frame have no header over the names of the rows."""
    if not body or not header[0] or any(len(cells) != len(header) + 1 or not cells[-1] for cells in body):
        return False
    firsts = [cells[0] for cells in body]
    role = role_name(header[0])
    if firsts in (numbered_ids(len(body)), numbered_ids(len(body), first=0)):
        return role in AXES or not any(is_number(cells[1]) for cells in body)
    return role in AXES and not any(map(is_number, firsts))


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(COMMENT_MARKS)


def _units(cells: list[str]) -> list[str] | None:
    """The units, if the row has nothing else."""
    units = [cell.strip("()[]-").lower() for cell in cells]
    bracketed = all(cell.startswith(("(", "[")) and not is_number(cell) for cell in cells if cell.strip("-"))
    known = sum(map(bool, units)) > 1 and all(unit in UNIT_NAMES for unit in units if unit)
    return units if bracketed or known else None


def _readings(cells: list[str], separator: str | None) -> list[list[str]]:
    """The row as it was split, and as other separators would split it."""
    if separator is None:
        return [cells]
    line = separator.join(cells)
    if _is_comment(cells):
        bare = _MARK.sub("", line)
        # A lone # heads the column of ids, or marks a comment.
        readings = [split(bare, separator), cells] if separator in (" ", ALIGNED) or cells[0] != "#" else [cells]
        line = bare
    else:
        readings = [cells]
    readings += [split(line, other) for other in SEPARATORS.values() if other != separator]
    return [*readings, split(re.sub(r"(?<!\s)\s++(?=[(\[])", "", line), " ")]


def _named_header(rows: list[Row], separator: str | None, widths: range, is_header: HeaderTest) -> Row | None:
    """The row that names known columns. One that fits the rows below is better than a sentence with x and y in it."""
    loose = None
    for line, cells in rows:
        for reading in _readings(cells, separator):
            if filled_width(reading) in widths and is_header(reading):
                return line, reading
        if not _is_comment(cells):
            if is_header(cells) and not any(map(is_number, cells[:200])):
                loose = line, cells
            elif _is_data(cells, widths[0]):
                break
    return loose


def _is_data(cells: list[str], width: int) -> bool:
    numbers = sum(map(is_number, cells[:200]))
    return numbers >= 2 and 2 * numbers >= sum(map(bool, cells[:200])) and len(cells) >= width


def _other_header(rows: list[Row], later: list[list[str]], width: int, separator: str | None) -> Row:
    """The line at which the table begins, and the row of words there if it stands above numbers."""
    has_numbers = any(is_number(cell) for cells in later[:20] for cell in cells[:20])
    even = 2 * sum(filled_width(cells) == width for cells in later) > len(later) and len(rows) > 2
    for at, (line, cells) in enumerate(rows[:_MOST_TITLE_ROWS]):
        if not has_numbers:
            if _heads_points(cells, later[-1]):
                return line, cells
            if filled_width(cells) == width:
                named = any(map(names_an_end, cells[:200]))
                recurs = any(set(cells) & set(other) - {""} for _, other in rows[at + 1 :])
                return line, cells if named and not recurs else []
        elif _begins_numbers(cells, width if even else 0, later[-1]):
            return _header_above(rows[:at], width, separator, even=even) or (line, [])
    return rows[0][0], []


def _heads_points(cells: list[str], below: list[str]) -> bool:
    """Whether a row has a word over a column of whole positions."""
    return (
        filled_width(cells) >= filled_width(below)
        and any(
            cell
            and not split_point(cell)
            and (is_fine_point(point) or (role_name(cell) == "position" and split_point(point)))
            for cell, point in zip(cells[:200], below, strict=False)
        )
        and not any(map(is_fine_point, cells[:200]))
    )


def _header_above(rows: list[Row], width: int, separator: str | None, *, even: bool) -> Row | None:
    # The first row of a triangle may be its label alone.
    if len(rows) > 1 and filled_width(rows[-1][1]) == 1 and rows[-1][1][0] in rows[-2][1]:
        rows = rows[:-1]
    if not rows:
        return None
    line, cells = rows[-1]
    # A title has spaces too, so they do not count as another separator.
    others = [split(separator.join(cells), mark) for mark in "\t;,"] if separator else []
    fitting = [row for row in (cells, *others) if filled_width(row) >= max(2, width - 1)]
    header = min(fitting, key=lambda row: abs(filled_width(row) - width), default=None)
    return (line, header) if header and (filled_width(header) <= width + 2 or not even) else None


def _begins_numbers(cells: list[str], width: int, model: list[str]) -> bool:
    """Whether a row has a number, and no words where a later row has numbers."""
    cells = cells[:200]
    if not any(map(is_number, cells)):
        return False
    words = [at for at, cell in enumerate(cells) if not is_number(cell) and cell.lower() not in BLANKS]
    if any(at >= len(model) or is_number(model[at]) for at in words if at):
        return len(cells) == width and len(words) <= 2 and sum(map(is_number, cells)) > 1
    return True
