"""The cells of an XLSX or ODS workbook, which python-calamine reads."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sinrgui.formats.importers.archive import Archive
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables.sheet_size import check_sheets
from sinrgui.formats.importers.tables.splitting import Row, filled_width
from sinrgui.formats.loaded import Ambiguous
from sinrgui.model import InputError, Monitor

_MAIN_PARTS = {"xl/workbook.xml": "XLSX", "content.xml": "ODS"}


def workbook_format(archive: Archive) -> str | None:
    return next((name for path, name in _MAIN_PARTS.items() if path in archive.paths), None)


class Workbook:
    """`sheets` names the visible sheets that are not empty. A formula counts as the value last saved with it."""

    def __init__(self, source: Source, monitor: Monitor) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self.name, self.monitor, self._archive = source.name, monitor, Archive(source)
        self.format = workbook_format(self._archive) or ""
        if not self.format:
            raise InputError("this archive is not a workbook (XLSX or ODS)", file=self.name)
        check_sheets(self._archive, monitor)
        with self._guarded():
            book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
            listed = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
            self._cells = {sheet.name: book.get_sheet_by_name(sheet.name) for sheet in listed}
        filled = [sheet for sheet in listed if next(self.rows(sheet.name), None)]
        self.sheets = tuple(sheet.name for sheet in filled if sheet.visible == SheetVisibleEnum.Visible)
        self.hidden = tuple(sheet.name for sheet in filled if sheet.name not in self.sheets)
        if not self.sheets:
            raise InputError("the workbook is empty", file=self.name)

    def find(self, wanted: str | None) -> str:
        """The sheet with this name or number; by default the first."""
        if wanted is None or wanted in self._cells:
            return self.sheets[0] if wanted is None else wanted
        known = {str(number): name for number, name in enumerate(self._cells, 1)}
        known |= {name.casefold(): name for name in self._cells}
        if wanted.casefold() not in known:
            cause = f"there is no sheet {wanted!r}: --sheet can be {', '.join(self.sheets)}"
            raise Ambiguous(cause, "sheet", self.sheets, file=self.name)
        return known[wanted.casefold()]

    def rows(self, sheet: str, decimal: str | None = None) -> Iterator[Row]:
        """The rows that are not empty, without the empty columns to the left of the table."""
        if self._cells[sheet].start is None:
            return
        for line, values in enumerate(self._cells[sheet].iter_rows(), 1):
            self.monitor.check()
            cells = [value.strip() if type(value) is str else _text(value, decimal) for value in values]
            if width := filled_width(cells):
                yield line, cells[:width]

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except (KeyboardInterrupt, MemoryError):
            raise
        except BaseException:  # a panic in calamine is no Exception
            raise self._archive.damaged() from None


def _text(value: Any, decimal: str | None) -> str:
    if type(value) is not float:
        return str(value).upper() if type(value) is bool else str(value)
    text = repr(value).removesuffix(".0")
    # A stored number is never in doubt: a fourth decimal keeps 1.234 from looking like thousands.
    if text[-4:-3] == "." and text[-3:].isdigit():
        text += "0"
    return text.replace(".", ",") if decimal == "," else text
