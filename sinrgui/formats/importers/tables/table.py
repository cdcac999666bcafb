"""The rows and columns of a table, whether it came as CSV, TSV, columns of spaces, pasted cells or XLSX."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, takewhile

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.numbers import decimal_mark, is_number
from sinrgui.formats.importers.tables import total_rows
from sinrgui.formats.importers.tables.splitting import COMMENT_MARKS, Row
from sinrgui.formats.spreadsheets import unescaped
from sinrgui.model import Floats, InputError, Monitor
from sinrgui.model.limits import Limit
from sinrgui.model.units import counted

HEAD_ROWS = 150

_SAVED_FLOAT = re.compile(r"\d\.\d{7,18}e\+0\d")  # how NumPy and MATLAB save every number, ids too
_RULE_MARKS = ("--", "==", "+-", ":-")
_RULE = re.compile(r"[-=+:_ ]*")


@dataclass(frozen=True)
class Stated:
    """What a format says of its table, outside it. With `whole_ids`, 7.0 is the node 7."""

    title: str = ""
    node_count: float = 0
    tx_power_dbm: float | None = None
    whole_ids: bool = False


@dataclass(kw_only=True)
class Table:
    """Rows are split when asked for, so a large file is never held as cells.

    `header` is empty if there is none. `head` is the first rows below it, each with its line number. `notes` grows
    as assumptions are made. A workbook has no separator or encoding.

    Reading a column puts it in `used`, so whatever no reader asked for can be named. `unread` names what else the
    file has. `typed` cells were numbers or text in the file, so nothing about them is in doubt. `may_be_plane` says
    that the format is also used for plans, with x and y in the place of longitude and latitude. `array` is the
    numbers of an array file.
    """

    name: str
    monitor: Monitor
    all_rows: Callable[[], Iterator[Row]]
    header: tuple[str, ...] = ()
    head: list[Row] = field(default_factory=list)
    title: str = ""
    first_line: int = 1
    width: int = 0
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    notes: list[str] = field(default_factory=list)
    used: set[int] = field(default_factory=set)
    unread: list[str] = field(default_factory=list)
    typed: bool = False
    may_be_plane: bool = False
    array: Floats | None = None
    stated: Stated = field(default_factory=Stated)
    _comments: set[int] = field(default_factory=set, init=False)
    _filled_columns: set[int] = field(default_factory=set, init=False)

    def name_of(self, column: int) -> str:
        return (self.header[column] if column < len(self.header) else "") or f"column {column + 1}"

    def named_roles(self) -> dict[str, int]:
        return vocabulary.named_roles(self.header[:200])

    def first_cells(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.head if column < len(cells)]

    def names(self, cells: list[str]) -> list[str]:
        return names([cell.removesuffix(".0") for cell in cells] if self.stated.whole_ids else cells)

    def not_used(self) -> list[str]:
        """The columns that were not read and are not empty, the comments, and what else the file has."""
        columns = ({at for at, name in enumerate(self.header) if name} | self._filled_columns) - self.used
        counts = Counter(self.header)
        found = [self.name_of(at) + f" (column {at + 1})" * (counts[self.name_of(at)] > 1) for at in sorted(columns)]
        if self._comments:
            found.append(f"{counted(len(self._comments), 'comment')} (from {self.place(min(self._comments))})")
        return found + self.unread

    def place(self, line: int) -> str:
        return f"line {line}" if self.sheet is None else f"sheet {self.sheet!r}, row {line}"

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(cause, file=self.name, place=None if line is None else self.place(line))

    def rows(self) -> Iterator[Row]:
        """The rows below the header, without comments, rules, repeats of the header and totals at the end."""
        last: list[Row] = []
        for row in self._content():
            if row[1][0].lower() in total_rows.WORDS and row[1][0] not in self.header:
                last.append(row)
                continue
            if last:
                yield from last  # more rows follow, so these were names
                last = []
            yield row
        yield from self._without_summaries(last)

    def _without_summaries(self, last: list[Row]) -> Iterator[Row]:
        for line, cells in last[: total_rows.MOST_ROWS]:
            above = takewhile(lambda row: row[0] < last[0][0], self._content())
            if total_rows.sums_up(cells, (row for _, row in above)):
                self.notes.append(f"“{cells[0]}” was taken as a summary and left out ({self.place(line)}).")
            else:
                self.notes.append(f"“{cells[0]}” does not sum up the rows above, so it was kept ({self.place(line)}).")
                yield line, cells
        yield from last[total_rows.MOST_ROWS :]

    def _content(self) -> Iterator[Row]:
        header, first_line, marks = list(self.header), self.first_line, (*COMMENT_MARKS, *_RULE_MARKS)
        for row in self.all_rows():
            line, cells = row
            if cells == header or (header and line == first_line - 1):
                continue
            if not (cells[0] or cells[1]).startswith(marks) or (
                line >= first_line and not self._is_decoration(line, cells)
            ):
                if line >= first_line:
                    yield row
            elif cells[0].startswith(COMMENT_MARKS):
                self._comments.add(line)

    def _is_decoration(self, line: int, cells: list[str]) -> bool:
        if cells[0].startswith(COMMENT_MARKS):
            return self._is_comment(line, cells)
        return bool(_RULE.fullmatch("".join(cells)))

    def _is_comment(self, line: int, cells: list[str]) -> bool:
        """A full row such as `#3,1,2` may be a node's, so whichever way it goes is noted, once."""
        if sum(map(bool, cells)) < max(2, self.width - 1) or not cells[0].lstrip("#%/"):
            return True
        comment = self.separator == " " or cells[0].lstrip("#%/").startswith(" ")
        note = f"Rows that start like “{cells[0][:20]}” were taken as {'comments' if comment else 'data'}"
        if (not comment or any(map(is_number, cells))) and not any(n.startswith(note[:20]) for n in self.notes):
            self.notes.append(f"{note} ({self.place(line)}).")
        return comment

    def batches(self, columns: Sequence[int], *, strict: bool = True) -> Iterator[tuple[list[int], list[list[str]]]]:
        """A few thousand rows at a time: their line numbers, and their cells in each of the given columns.

        With `strict`, a number beyond the last column is refused, since the cells before it may have shifted.
        """
        rows, needed = self.rows(), max(self.width, *(column + 1 for column in columns))
        self.used.update(columns)
        unnamed = {at for at in range(needed) if not (at < len(self.header) and self.header[at])} - self.used
        while batch := list(islice(rows, max(1, 20_000 // needed))):
            for line, cells in batch:
                if len(cells) < needed:
                    cells.extend([""] * (needed - len(cells)))
                elif len(cells) > needed:
                    self._check_surplus(line, cells, needed, strict=strict)
            self._filled_columns.update(at for at in unnamed if any(cells[at] for _, cells in batch))
            yield [line for line, _ in batch], [[cells[column] for _, cells in batch] for column in columns]

    def _check_surplus(self, line: int, cells: list[str], width: int, *, strict: bool) -> None:
        remark = next((at for at, cell in enumerate(cells) if at >= width and cell.startswith(COMMENT_MARKS)), None)
        self._comments.update([line] * (remark is not None))
        self._filled_columns.update(at for at, cell in enumerate(cells[width:remark], width) if cell)
        if strict and self.sheet is None and any(map(is_number, cells[width:remark])):
            cause = f"this row has {len(cells)} cells, not {width}"
            raise self.error(f"{cause}: put quotes round cells that contain the separator, or set --separator", line)

    def columns(
        self, columns: Sequence[int], limit: Limit | None = None, *, strict: bool = True
    ) -> tuple[list[int], list[list[str]]]:
        """The line number of every row, and all the cells in each of the given columns."""
        lines: list[int] = []
        cells: list[list[str]] = [[] for _ in columns]
        for more_lines, more_cells in self.batches(columns, strict=strict):
            lines += more_lines
            if limit and len(lines) > limit.most:
                raise self.error(f"the rows go over the limit of {limit.most:,} {limit.what}", lines[limit.most])
            for column, more in zip(cells, more_cells, strict=True):
                column += more
        return lines, cells

    def decimal_for(self, cells: Iterable[str]) -> str:
        """The decimal mark, told from the cells that should be numbers unless it was given."""
        if self.decimal is None:
            self.decimal, note = decimal_mark(cells, self.separator)
            self.notes += [note] if note else []
        return self.decimal


def names(cells: Iterable[str]) -> list[str]:
    """Cells as ids: accents in one form, and without the apostrophe that keeps a spreadsheet from seeing a formula."""
    return [cell if cell.isascii() and "'" not in cell and "e+" not in cell else _name(cell) for cell in cells]


def _name(cell: str) -> str:
    if _SAVED_FLOAT.fullmatch(cell) and float(cell).is_integer():
        return str(int(float(cell)))
    return unescaped(unicodedata.normalize("NFC", cell))
