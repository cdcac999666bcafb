"""How far the sheets of a workbook reach, measured before calamine sets memory aside for every cell up to the last."""

import re
from functools import lru_cache

from sinrgui.formats.importers import xml_stream
from sinrgui.formats.importers.archive import Archive
from sinrgui.formats.progress import cancellable
from sinrgui.model import InputError, Monitor
from sinrgui.model.limits import LINKS, NODES, Limit

CELLS = Limit(16_000_000, "cells in a workbook, counting the empty ones above and to the left of the others")
_ODS_ROWS = Limit(NODES.most + LINKS.most + 100, "rows in an ODS workbook")


def check_sheets(archive: Archive, monitor: Monitor) -> None:
    extent = _Extent()
    for path in archive.paths:
        if path == "content.xml":  # at a glance, since ODS is slow to go through
            _ODS_ROWS.check(
                sum(piece.count(b"<table:table-row") for piece in cancellable(archive.pieces(path), monitor))
            )
        if path == "content.xml" or re.fullmatch(r"xl/(?!sharedStrings|styles|calcChain).*\.xml", path):
            xml_stream.visit(archive.pieces(path), extent.start, monitor)


class _Extent:
    """Follows the rows and cells of XLSX, which may have addresses, and of ODS, which may be repeated."""

    def __init__(self) -> None:
        self._earlier = self._row = self._column = self._height = self._width = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        match tag.rpartition(":")[2]:
            case "c":
                letters = attributes.get("r", "").rstrip("0123456789")
                self._column = _column(letters) if letters else self._column + 1
                self._row = int(attributes["r"][len(letters) :]) if letters else self._row
            case "v" | "is" | "p":
                self._filled()
            case "row" if not tag.startswith("xdr:"):  # a picture's anchor has a row too
                self._row, self._column = int(attributes.get("r") or self._row + 1), 0
            case "table-cell" | "covered-table-cell":
                self._column += int(attributes.get("table:number-columns-repeated", 1))
                if "office:value-type" in attributes:
                    self._filled()
            case "table-row":
                self._row, self._column = self._row + int(attributes.get("table:number-rows-repeated", 1)), 0
            case "sheetData" | "table":
                self._earlier += self._height * self._width
                self._row = self._column = self._height = self._width = 0

    def _filled(self) -> None:
        if self._row > self._height or self._column > self._width:
            self._height, self._width = max(self._height, self._row), max(self._width, self._column)
            if self._earlier + self._height * self._width > CELLS.most:
                reach = f"a sheet reaches row {self._height:,} and column {self._width:,}"
                raise InputError(f"{reach}, which is over the limit of {CELLS.most:,} {CELLS.what}")


@lru_cache(maxsize=16_384)
def _column(letters: str) -> int:
    """A is 1 and AA is 27."""
    return sum((int(letter, 36) - 9) * 26**at for at, letter in enumerate(reversed(letters[:8])))
