"""Finding the table in a text or on a sheet: its separator, its title and its header."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.json_data import as_id
from sinrgui.formats.importers.numbers import chosen_decimal, is_value
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables import splitting
from sinrgui.formats.importers.tables.array_files import Arrays, is_array_file
from sinrgui.formats.importers.tables.header_detection import HeaderTest, find_start
from sinrgui.formats.importers.tables.splitting import COMMENT_MARKS, Row, filled_width
from sinrgui.formats.importers.tables.table import HEAD_ROWS, Table
from sinrgui.formats.importers.tables.workbook import Book, Workbook
from sinrgui.formats.loaded import Ambiguous, ReadOptions
from sinrgui.model import Monitor

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[ \t]*\n', re.IGNORECASE)


def read_table(
    source: Source,
    options: ReadOptions,
    monitor: Monitor,
    *,
    start: int = 0,
    is_header: HeaderTest = vocabulary.is_header,
) -> Table:
    """The table in a text, from the character `start` on, or on one sheet of a workbook."""
    if is_book(source):
        book = open_book(source, monitor)
        if options.sheet is None and len(book.sheets) > 1:
            raise which_sheet(book)
        return sheet_table(book, book.find(options.sheet), options, is_header)
    decoded = source.decoded(options)
    text = decoded.text
    if declared := _SEPARATOR_LINE.match(text, start):
        start = declared.end()
    chosen = options.separator or (declared[1] if declared else None)
    separator = splitting.chosen_separator(chosen) if chosen else splitting.find_separator(text, monitor, start)
    table = Table(
        name=source.name,
        monitor=monitor,
        all_rows=lambda: splitting.rows(text, separator, monitor, start),
        encoding=decoded.encoding,
        separator=separator,
        decimal=chosen_decimal(options.decimal),
        notes=list(decoded.notes),
    )
    return _with_header(table, options, is_header)


def is_book(source: Source) -> bool:
    return source.is_zip or is_array_file(source)


def open_book(source: Source, monitor: Monitor) -> Book:
    return Arrays(source, monitor) if is_array_file(source) else Workbook(source, monitor)


def which_sheet(book: Book) -> Ambiguous:
    cause = f"the file has several {book.noun}s: choose one with --sheet ({', '.join(book.sheets)})"
    return Ambiguous(cause, "sheet", book.sheets, file=book.name)


def sheet_table(book: Book, sheet: str, options: ReadOptions, is_header: HeaderTest = vocabulary.is_header) -> Table:
    decimal = chosen_decimal(options.decimal)
    table = Table(
        name=book.name, monitor=book.monitor, all_rows=lambda: book.rows(sheet, decimal), decimal=decimal, sheet=sheet
    )
    if isinstance(book, Arrays):
        table.array = book.array(sheet, table.notes)
        table.width, table.head = table.array.shape[1], _first_rows(table.all_rows())
        return table
    return _with_header(table, options, is_header)


def rows_table(name: str, rows: list[list[Any]], options: ReadOptions, monitor: Monitor) -> Table:
    """A JSON list of lists."""

    def all_rows() -> Iterator[Row]:
        for line, row in enumerate(rows, 1):
            monitor.check()
            if any(cells := [as_id(cell) for cell in row]):
                yield line, cells

    return _with_header(
        Table(name=name, monitor=monitor, all_rows=all_rows, decimal="."), options, vocabulary.is_header
    )


def _with_header(table: Table, options: ReadOptions, is_header: HeaderTest) -> Table:
    first = _first_rows(table.all_rows())
    if not first:
        raise table.error("the file is empty" if table.sheet is None else f"sheet {table.sheet!r} is empty")
    heading = find_start(first, table.separator, options.columns.values(), is_header)
    table.header, table.first_line, table.width = heading.header, heading.first_line, heading.width
    if heading.above:
        table.title = heading.above[0]
        more = f" and {len(heading.above) - 1} more" if len(heading.above) > 1 else ""
        table.notes.append(f"Skipped above the table: “{table.title[:60]}”{more}.")
    table.head = _first_rows(table.rows())
    _move_labels_first(table)
    return table


def _move_labels_first(table: Table) -> None:
    """A data frame of a matrix may have its labels in the last column."""
    last = max((filled_width(cells) for _, cells in table.head), default=0) - 1
    labels, rows = table.first_cells(last), table.all_rows
    if (
        not table.header
        or len(labels) < 2
        or not set(labels) <= set(table.header[:last])
        or len(set(labels)) < len(labels)
    ):
        return
    if all(map(is_value, table.first_cells(0))) and not all(map(is_value, labels)):

        def moved(cells: list[str]) -> list[str]:
            return ["".join(cells[last : last + 1]), *cells[:last], *cells[last + 1 :]]

        first = table.first_line - 1
        table.all_rows = lambda: ((line, moved(cells) if line >= first else cells) for line, cells in rows())
        table.header, table.width = tuple(moved(list(table.header))), last + 1
        table.head = _first_rows(table.rows())


def _first_rows(rows: Iterator[Row]) -> list[Row]:
    """Comments do not count, within reason."""
    first: list[Row] = []
    wanted, cells = HEAD_ROWS, 0
    for row in islice(rows, 20 * HEAD_ROWS):
        first.append(row)
        wanted -= not row[1][0].startswith(COMMENT_MARKS)
        cells += len(row[1])
        if not wanted or (cells > 200_000 and len(first) > 4):
            break
    return first
