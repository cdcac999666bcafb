"""Array files of NumPy and MATLAB, with a sheet for each array. Only numbers are read, and nothing is unpickled."""

import io
import math
import tokenize
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from sinrgui.formats.importers.archive import Archive
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables import matlab
from sinrgui.formats.importers.tables.splitting import Row
from sinrgui.formats.importers.tables.workbook import Book, cell_text
from sinrgui.model import Floats, InputError, Monitor, limits

_NUMPY = b"\x93NUMPY"
_HEADER_BYTES = 1 << 14


def is_array_file(source: Source) -> bool:
    if source.is_zip:
        return all(path.endswith(".npy") for path in Archive(source).paths)
    return source.data.startswith(_NUMPY) or matlab.matches(source.data)


class Arrays(Book):
    """A shape is checked before its array is unpacked."""

    noun = "array"

    def __init__(self, source: Source, monitor: Monitor) -> None:
        self.name, self.monitor, self._loaded = source.name, monitor, dict[str, Floats]()
        self._found: dict[str, matlab.Variable] = {}
        if source.is_zip:
            self.format, archive = "NPZ", Archive(source)
            for path in archive.paths:
                whole = partial(lambda path: b"".join(archive.pieces(path)), path)
                self._found[path.removesuffix(".npy")] = _npy(next(archive.pieces(path), b""), whole)
        elif source.data.startswith(_NUMPY):
            self.format, self._found = "NPY", {"array": _npy(source.data, lambda: source.data)}
        else:
            self.format, self._found = "MAT", matlab.variables(source.data)
        self.every_sheet = tuple(self._found)
        self.sheets = tuple(name for name, (shape, load) in self._found.items() if load and len(_sizes(shape)) == 2)
        self.others = tuple(name for name in self._found if name not in self.sheets)
        if not self.sheets:
            listed = ", ".join(f"{name} is {_described(self._found[name])}" for name in self.others[:6])
            raise InputError(
                f"there is no two-dimensional array of numbers ({listed or 'none at all'})", file=self.name
            )

    def array(self, sheet: str, notes: list[str]) -> Floats:
        shape, load = self._found[sheet]
        if sheet not in self.sheets or load is None:
            raise InputError(f"{sheet} is {_described(self._found[sheet])}, not a two-dimensional array of numbers")
        height, width = _sizes(shape)
        limits.MATRIX_NODES.check(width)
        (limits.MATRIX_NODES if width > 7 else limits.NODES).check(height)
        values = load().reshape(height, width)
        with np.errstate(all="ignore"):
            if values.dtype.kind == "c":
                notes.append("The numbers are complex, so their squared magnitudes were taken.")
                values = np.square(np.abs(values))
            self._loaded[sheet] = values.astype(float, copy=False)
        return self._loaded[sheet]

    def rows(self, sheet: str, decimal: str | None = None) -> Iterator[Row]:
        for line, values in enumerate(self._loaded[sheet], 1):
            self.monitor.check()
            yield line, [cell_text(value, decimal) for value in values.tolist()]


def _sizes(shape: tuple[int, ...]) -> list[int]:
    return [size for size in shape if size != 1] if 0 not in shape else []


def _described(variable: matlab.Variable) -> str:
    return (" × ".join(map(str, variable[0])) or "one number") if variable[1] else "not numbers"


def _npy(start: bytes, whole: Callable[[], bytes]) -> matlab.Variable:
    file, damaged = io.BytesIO(start[:_HEADER_BYTES]), InputError("the array is damaged or cut short")
    try:
        newer = np.lib.format.read_magic(file) > (1, 0)
        shape, by_columns, kind = (
            np.lib.format.read_array_header_2_0 if newer else np.lib.format.read_array_header_1_0
        )(file)
    except (ValueError, TypeError, SyntaxError, tokenize.TokenError):
        raise damaged from None
    if min(shape, default=0) < 0:
        raise damaged

    def load() -> NDArray[np.generic]:
        try:
            return np.frombuffer(whole(), kind, math.prod(shape), file.tell()).reshape(
                shape, order="F" if by_columns else "C"
            )
        except ValueError:
            raise damaged from None

    return shape, load if kind.kind in "biufc" else None
