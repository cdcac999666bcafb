"""The cells of an XLSX or ODS workbook, which python-calamine reads."""

import io
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sinrgui.formats.importers.archive import Archive
from sinrgui.formats.importers.known_formats import UnknownFormat
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables.sheet_size import check_sheets
from sinrgui.formats.importers.tables.splitting import Row, filled_width
from sinrgui.formats.loaded import Ambiguous
from sinrgui.model import InputError, Monitor
from sinrgui.model.phrases import first_few

_MAIN_PARTS = {"xl/workbook.xml": "XLSX", "content.xml": "ODS"}


def workbook_format(archive: Archive) -> str | None:
    return next((name for path, name in _MAIN_PARTS.items() if path in archive.paths), None)


class Book(ABC):
    """A file of named tables. `sheets` are those that are worth reading, and `others` the rest that are not empty."""

    noun = "sheet"
    name: str
    format: str
    monitor: Monitor
    sheets: tuple[str, ...]
    others: tuple[str, ...]
    every_sheet: tuple[str, ...]

    def find(self, wanted: str | None) -> str:
        """The sheet with this name or number; by default the first."""
        if wanted is None or wanted in self.every_sheet:
            return self.sheets[0] if wanted is None else wanted
        known = {str(number): name for number, name in enumerate(self.every_sheet, 1)}
        known |= {name.casefold(): name for name in self.every_sheet}
        if wanted.casefold() not in known:
            cause = f"there is no {self.noun} {wanted!r}: --sheet can be {', '.join(self.sheets)}"
            raise Ambiguous(cause, "sheet", self.sheets, file=self.name)
        return known[wanted.casefold()]

    @abstractmethod
    def rows(self, sheet: str, decimal: str | None = None) -> Iterator[Row]: ...


class Workbook(Book):
    """Hidden sheets are read only by name. A formula counts as the value last saved with it."""

    def __init__(self, source: Source, monitor: Monitor) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self.name, self.monitor, self._archive = source.name, monitor, Archive(source)
        self.format = workbook_format(self._archive) or ""
        if not self.format:
            raise UnknownFormat(
                f"this archive ({first_few(self._archive.paths)}) is no workbook, so unpack it first", self.name
            )
        check_sheets(self._archive, monitor)
        with self._guarded():
            book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
            every = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
            self._cells = {sheet.name: book.get_sheet_by_name(sheet.name) for sheet in every}
        filled = [sheet for sheet in every if next(self.rows(sheet.name), None)]
        self.sheets = tuple(sheet.name for sheet in filled if sheet.visible == SheetVisibleEnum.Visible)
        self.every_sheet = tuple(self._cells)
        self.others = tuple(sheet.name for sheet in filled if sheet.name not in self.sheets)
        if not self.sheets:
            raise InputError("the workbook is empty", file=self.name)

    def rows(self, sheet: str, decimal: str | None = None) -> Iterator[Row]:
        """The rows that are not empty, without the empty columns to the left of the table."""
        if self._cells[sheet].start is None:
            return
        for line, values in enumerate(self._cells[sheet].iter_rows(), 1):
            self.monitor.check()
            cells = [value.strip() if type(value) is str else cell_text(value, decimal) for value in values]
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


def cell_text(value: Any, decimal: str | None) -> str:
    if type(value) is not float:
        return str(value).upper() if type(value) is bool else str(value)
    text = repr(value).removesuffix(".0")
    # A stored number is never in doubt: a fourth decimal keeps 1.234 from looking like thousands.
    if text[-4:-3] == "." and text[-3:].isdigit():
        text += "0"
    return text.replace(".", ",") if decimal == "," else text
