"""Finding the table in a text or on a sheet: its separator, its title and its header."""

import re
from collections.abc import Iterator
from itertools import islice

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.numbers import chosen_decimal
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables import splitting
from sinrgui.formats.importers.tables.header_detection import HeaderTest, find_start
from sinrgui.formats.importers.tables.splitting import COMMENT_MARKS, Row
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.importers.tables.workbook import Workbook
from sinrgui.formats.loaded import Ambiguous, ReadOptions
from sinrgui.model import Monitor

HEAD_ROWS = 150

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
    if source.is_zip:
        book = Workbook(source, monitor)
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


def which_sheet(book: Workbook) -> Ambiguous:
    cause = f"the workbook has several sheets: choose one with --sheet ({', '.join(book.sheets)})"
    return Ambiguous(cause, "sheet", book.sheets, file=book.name)


def sheet_table(
    book: Workbook, sheet: str, options: ReadOptions, is_header: HeaderTest = vocabulary.is_header
) -> Table:
    decimal = chosen_decimal(options.decimal)
    table = Table(
        name=book.name, monitor=book.monitor, all_rows=lambda: book.rows(sheet, decimal), decimal=decimal, sheet=sheet
    )
    return _with_header(table, options, is_header)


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
    return table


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
