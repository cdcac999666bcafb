"""The bytes of a file or of the clipboard, unpacked within the size limit."""

import gzip
import io
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO, Self

from sinrgui.formats.importers.decoding import Decoded, decode
from sinrgui.formats.loaded import ReadOptions
from sinrgui.model import InputError, Monitor, limits

_CHUNK_BYTES = 1 << 20


@dataclass(frozen=True)
class Source:
    """`name` is what messages call it. `plain` is true for a file that was not packed."""

    name: str
    data: bytes = field(repr=False)
    plain: bool = False
    _decoded: dict[str | None, Decoded] = field(default_factory=dict, init=False, repr=False, compare=False)

    @classmethod
    def from_text(cls, text: str, name: str = "clipboard") -> Self:
        """Pasted text."""
        return cls(name, text.encode("utf-8", "replace"))

    @property
    def is_zip(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")

    def decoded(self, options: ReadOptions | None = None) -> Decoded:
        encoding = options.encoding if options else None
        known = self._decoded.get(encoding)
        if known is None:
            known = decode(self.data, encoding, self.name)
            self._decoded.clear()
            self._decoded[encoding] = known
        return known

    def text(self, options: ReadOptions | None = None) -> str:
        """The text, with no byte-order mark and with every line end as \\n."""
        return self.decoded(options).text


def read_source(path: Path | str, monitor: Monitor | None = None) -> Source:
    path, monitor = Path(path), monitor or Monitor()
    name = path.name or str(path)
    try:
        limits.FILE_BYTES.check(path.stat().st_size, file=name)
        with path.open("rb") as file:
            data = b"".join(_chunks(file, name, monitor))
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) and error.strerror else str(error)
        raise InputError(f"cannot be read: {reason.lower()}", file=str(path)) from None
    packed = data.startswith(b"\x1f\x8b")
    return Source(name, _gunzip(data, name, monitor) if packed else data, plain=not packed)


def _chunks(file: BinaryIO | gzip.GzipFile, name: str, monitor: Monitor) -> Iterator[bytes]:
    size = 0
    while chunk := file.read(_CHUNK_BYTES):
        monitor.check()
        size += len(chunk)
        if size > limits.FILE_BYTES.most:
            raise InputError(f"it is over the limit of {limits.FILE_BYTES.most:,} {limits.FILE_BYTES.what}", file=name)
        yield chunk


def _gunzip(data: bytes, name: str, monitor: Monitor) -> bytes:
    try:
        # The size in the trailer can lie, so a first pass measures without keeping anything.
        for _ in _chunks(gzip.GzipFile(fileobj=io.BytesIO(data)), name, monitor):
            pass
        return b"".join(_chunks(gzip.GzipFile(fileobj=io.BytesIO(data)), name, monitor))
    except (OSError, EOFError, zlib.error):
        raise InputError("the gzip data is damaged or cut short", file=name) from None
