"""ZIP archives, which workbooks, KMZ and NPZ files are: unpacked a piece at a time, within the size limit."""

import io
import zipfile
import zlib
from collections.abc import Iterator

from sinrgui.formats.importers.source import Source
from sinrgui.model import InputError, limits

_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError, RuntimeError, ValueError)
_PIECE_BYTES = 1 << 15


class Archive:
    def __init__(self, source: Source) -> None:
        self.name = source.name
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(source.data))
        except _ERRORS:
            raise self.damaged() from None
        # zipfile never unpacks more than an entry declares.
        limits.FILE_BYTES.check(sum(entry.file_size for entry in self._zip.infolist()), file=self.name)
        self.paths = [path for path in self._zip.namelist() if not path.endswith("/")]

    def pieces(self, path: str) -> Iterator[bytes]:
        try:
            if self._zip.getinfo(path).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise self.damaged()  # other methods cannot be unpacked in small pieces
            with self._zip.open(path) as member:
                while piece := member.read(_PIECE_BYTES):
                    yield piece
        except _ERRORS:
            raise self.damaged() from None

    def damaged(self) -> InputError:
        return InputError("the archive or workbook is damaged or cut short", file=self.name)
