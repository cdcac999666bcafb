"""Rows as CSV or as a workbook, such that no spreadsheet takes a name for a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sinrgui.formats.progress import reported
from sinrgui.model import InputError, Monitor

Cell = str | int | float | None
Rows = Iterable[Sequence[Cell]]

# A spreadsheet that splits at other marks than ours begins a cell after any of them, whatever the quotes say.
# A plain signed number is no formula. Apostrophes in front are escaped too, so that the table reader can undo it.
_CELL_START, _FORMULA = r"(?:\A(?![-+]\d+(?:\.\d+)?\Z)|(?<=[;\t\r\n]))", r"""(?=['"\s]*[-+=@])"""
_BARE, _ESCAPED = re.compile(_CELL_START + _FORMULA), re.compile(f"{_CELL_START}'{_FORMULA}")
_CODED_IN_WORKBOOK = re.compile(r"_(?=x[0-9A-Fa-f]{4}[_\r])|\r")  # XLSX reads _x0041_ as A
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
LAST_ROW, _LONGEST_CELL = 1_048_576, 32_767


def escaped(text: str) -> str:
    """Text for a CSV cell: an apostrophe in front keeps a spreadsheet from running it."""
    return _BARE.sub("'", text)


def unescaped(cell: str) -> str:
    """A cell without the apostrophe that kept it from being a formula."""
    return _ESCAPED.sub("", cell)


def xml_printable(text: str) -> str:
    """With � for each character that XML cannot hold. For pictures, where a name need not be read back."""
    return _NOT_IN_XML.sub("\ufffd", text)


def xml_safe(text: str) -> str:
    if _NOT_IN_XML.search(text):
        raise InputError(f"{text!r:.40} has a control character, which this format cannot hold")
    return text


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return escaped(cell)
    return None if isinstance(cell, float) and math.isnan(cell) else cell


def csv_line(row: Sequence[Cell]) -> str:
    """NaN and None become empty cells."""
    line = io.StringIO()
    # Quotes keep a reader from taking these for separators or padding.
    risky = any(isinstance(cell, str) and (";" in cell or "\t" in cell or cell != cell.strip()) for cell in row)
    csv.writer(line, quoting=csv.QUOTE_NONNUMERIC if risky else csv.QUOTE_MINIMAL).writerow(map(_csv_cell, row))
    return line.getvalue()


def csv_text(rows: Rows, monitor: Monitor) -> str:
    text = "".join(csv_line(row) for row in reported(rows, monitor))
    return text if text.isascii() else f"\ufeff{text}"  # without the mark, Excel does not read UTF-8


def workbook(sheets: Mapping[str, Rows], monitor: Monitor) -> bytes:
    from openpyxl import Workbook

    book, data = Workbook(write_only=True), io.BytesIO()
    try:
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            sheet.freeze_panes = "A2"
            for count, row in enumerate(rows, 1):
                monitor.progress("Writing")
                if count > LAST_ROW:
                    raise InputError(f"a sheet cannot hold more than {LAST_ROW:,} rows")
                sheet.append([_workbook_cell(sheet, cell) for cell in row])
    finally:
        book.save(data)  # which is also the only way to have openpyxl remove its temporary files
    return data.getvalue()


def _workbook_cell(sheet: Any, cell: Cell) -> Any:
    if not isinstance(cell, str):
        return cell if cell is None or math.isfinite(cell) else None if math.isnan(cell) else str(cell)
    if len(xml_safe(cell)) > _LONGEST_CELL:
        raise InputError(f"{cell!r:.40} is longer than the {_LONGEST_CELL:,} characters that a cell can hold")
    cell = escaped(cell) if unescaped(cell) != cell else cell
    cell = _CODED_IN_WORKBOOK.sub(lambda found: f"_x{ord(found[0]):04X}_", cell)
    if not cell.startswith(("=", "#")):
        return cell
    from openpyxl.cell import WriteOnlyCell

    text = WriteOnlyCell(sheet, cell)
    text.data_type = "s"  # openpyxl takes these for formulas and error values
    return text
