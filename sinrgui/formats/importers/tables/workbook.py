"""The cells of an XLSX workbook. Its XML is streamed, so that reading can be cancelled and needs little memory."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import chain, islice
from xml.etree.ElementTree import Element

from sinrgui.formats.importers import xml_stream
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables.splitting import Row
from sinrgui.formats.loaded import Ambiguous
from sinrgui.model import InputError, Monitor, limits

_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError, RuntimeError, ValueError)
_MOST_COLUMNS = 16_384
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")


class Workbook:
    """`sheets` names the visible sheets that are not empty. A formula counts as the value last saved with it."""

    def __init__(self, source: Source, monitor: Monitor) -> None:
        self.name, self.monitor = source.name, monitor
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(source.data))
        except _ZIP_ERRORS:
            raise self._damaged() from None
        # zipfile never unpacks more than an entry declares.
        limits.FILE_BYTES.check(sum(entry.file_size for entry in self._zip.infolist()), file=self.name)
        if "xl/workbook.xml" not in self._zip.namelist():
            raise InputError("this archive is not an XLSX workbook: unpack it, or save it as .xlsx", file=self.name)
        relations = list(self._whole("xl/_rels/workbook.xml.rels"))
        paths = {link.get("Id"): _path(link) for link in relations if link.get("Type", "").endswith("/worksheet")}
        self._string_paths = [_path(link) for link in relations if link.get("Type", "").endswith("/sharedStrings")]
        self._paths: dict[str, str] = {}
        visible = []
        for sheet in self._whole("xl/workbook.xml").iterfind("{*}sheets/{*}sheet"):
            relation = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            if relation in paths:
                self._paths[sheet.get("name", "")] = paths[relation]
                visible += [sheet.get("name", "")] if sheet.get("state", "visible") == "visible" else []
        self.sheets = tuple(sheet for sheet in visible if next(self.rows(sheet), None))
        if not self.sheets:
            raise InputError("the workbook is empty", file=self.name)

    def find(self, wanted: str | None) -> str:
        """The sheet with this name or number; by default the first."""
        if wanted is None or wanted in self._paths:
            return self.sheets[0] if wanted is None else wanted
        known = {str(number): name for number, name in enumerate(self._paths, 1)}
        known |= {name.casefold(): name for name in self._paths}
        if wanted.casefold() not in known:
            cause = f"there is no sheet {wanted!r}: --sheet can be {', '.join(self.sheets)}"
            raise Ambiguous(cause, "sheet", self.sheets, file=self.name)
        return known[wanted.casefold()]

    def rows(self, sheet: str, decimal: str | None = None) -> Iterator[Row]:
        """The rows that are not empty, without the empty columns to the left of the table."""
        rows = self._rows(sheet, decimal)
        first = list(islice(rows, 50))
        margin = min((next(at for at, cell in enumerate(cells) if cell) for _, cells in first), default=0)
        return ((line, cells[margin:] or cells) for line, cells in chain(first, rows))

    def _rows(self, sheet: str, decimal: str | None) -> Iterator[Row]:
        line = 0
        try:
            for row in self._finished(self._paths[sheet], "{*}sheetData"):
                line = int(row.get("r") or line + 1)
                cells: list[str] = []
                for cell in row:
                    if len(cell):
                        letters = cell.get("r", "").rstrip("0123456789")
                        if letters and (gap := _column(letters) - len(cells)):
                            cells += [""] * gap
                        cells.append(self._text(cell, decimal))
                if any(cells):
                    yield line, cells
        except InputError:
            raise
        except (ValueError, IndexError):
            raise self._damaged() from None

    def _text(self, cell: Element, decimal: str | None) -> str:
        kind, last = cell.get("t", "n"), cell[-1]
        if kind == "inlineStr":
            return _string(last)
        value = (last.text if last.tag.endswith("}v") else cell.findtext("{*}v")) or ""
        if kind == "s":
            return self._strings[int(value)] if value else ""
        if kind != "n":
            return ("FALSE", "TRUE")[value == "1"] if kind == "b" else value.strip()
        value = value.removesuffix(".0")
        # A stored number is never in doubt: a fourth decimal keeps 1.234 from looking like thousands.
        if value[-4:-3] == "." and value[-3:].isdigit():
            value += "0"
        return value.replace(".", ",") if decimal == "," else value

    @cached_property
    def _strings(self) -> list[str]:
        return [_string(item) for path in self._string_paths for item in self._finished(path, ".")]

    def _finished(self, path: str, parent: str) -> Iterator[Element]:
        """The children of one element, each dropped from the tree once it is complete."""
        holder = None
        for root in xml_stream.growing(self._pieces(path), self.monitor):
            holder = root.find(parent) if holder is None else holder
            if holder is not None:
                done = holder[:-1]
                del holder[:-1]
                yield from done
        yield from () if holder is None else holder

    def _whole(self, path: str) -> Element:
        *_, root = xml_stream.growing(self._pieces(path), self.monitor)
        return root

    def _pieces(self, path: str) -> Iterator[bytes]:
        try:
            if self._zip.getinfo(path).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise self._damaged()  # other methods cannot be unpacked in small pieces
            with self._zip.open(path) as part:
                while piece := part.read(xml_stream.PIECE):
                    yield piece
        except (KeyError, *_ZIP_ERRORS):
            raise self._damaged() from None

    def _damaged(self) -> InputError:
        return InputError("the workbook is damaged or cut short", file=self.name)


def _path(relation: Element) -> str:
    return posixpath.normpath(posixpath.join("/xl", relation.get("Target", ""))).lstrip("/")


def _string(item: Element) -> str:
    """The text of a string, whose runs may be styled differently."""
    text = item[0].text if len(item) == 1 and not len(item[0]) else None
    text = text or "".join(part.text or "" for part in item.findall("{*}t") + item.findall("{*}r/{*}t"))
    return (_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text).strip()


@lru_cache(maxsize=_MOST_COLUMNS)
def _column(letters: str) -> int:
    """A is 0 and AA is 26."""
    number = 0
    for letter in letters[:4]:
        number = 26 * number + int(letter, 36) - 9
    if not 0 < number <= _MOST_COLUMNS:
        raise ValueError(letters)
    return number - 1
