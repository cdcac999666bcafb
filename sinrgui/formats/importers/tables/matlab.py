"""The arrays of numbers in a MAT-file of level 5, which MATLAB's -v6 and -v7, Octave and SciPy write.

SciPy's reader is not used, since a damaged file can crash the whole process in it.
"""

import struct
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sinrgui.model import InputError, limits

#: A shape, and how to load the values if they are numbers.
Variable = tuple[tuple[int, ...], Callable[[], NDArray[Any]] | None]

_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_COMPRESSED, _SPARSE, _NUMERIC, _COMPLEX = 15, 5, range(5, 16), 0x800
_ERRORS = (ValueError, KeyError, IndexError, StopIteration, struct.error, zlib.error)
_DAMAGED = "the MAT-file is damaged or cut short"


def matches(data: bytes) -> bool:
    return data.startswith(b"MATLAB ") and data[126:128] in (b"IM", b"MI")


def variables(data: bytes) -> dict[str, Variable]:
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("this MAT-file is in the HDF5 format: save it again with save(name, '-v7')")
    order, found = "<" if data[126:128] == b"IM" else ">", dict[str, Variable]()
    try:
        for kind, content in _elements(memoryview(data)[128:], order):
            start = _elements(_unpacked(kind, content, 4096), order)
            flags, shape = _numbers(next(start), order), _numbers(next(start), order)
            name = bytes(next(start)[1]).decode("latin-1")
            load = partial(_values, kind, content, order) if int(flags[0]) & 0xFF in _NUMERIC else None
            found[name or "unnamed"] = tuple(max(0, int(size)) for size in shape.astype(np.int64)), load
    except _ERRORS:
        raise InputError(_DAMAGED) from None
    return found


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """Each with its type. Up to four bytes may be packed into the tag."""
    at = 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        start, kind, size = (at + 4, kind & 0xFFFF, kind >> 16) if kind >> 16 else (at + 8, kind, size)
        yield kind, data[start : start + size]
        at = start + size if kind == _COMPRESSED else max(at + 8, start + size + (at - start - size) % 8)


def _unpacked(kind: int, content: memoryview, most: int) -> memoryview:
    return memoryview(zlib.decompressobj().decompress(content, most))[8:] if kind == _COMPRESSED else content


def _numbers(element: tuple[int, memoryview], order: str) -> NDArray[Any]:
    return np.frombuffer(element[1], order + _TYPES[element[0]])


def _values(kind: int, content: memoryview, order: str) -> NDArray[Any]:
    try:
        elements = list(islice(_elements(_unpacked(kind, content, limits.FILE_BYTES.most), order), 7))
        flags, shape, *parts = (_numbers(element, order) for element in elements[:2] + elements[3:])
        values = parts[-2] + 1j * parts[-1] if int(flags[0]) & _COMPLEX else parts[-1]
        if int(flags[0]) & 0xFF != _SPARSE:
            return values.reshape(shape.astype(np.int64), order="F")
        rows, starts, dense = parts[0], parts[1].astype(np.int64), np.zeros(shape.astype(np.int64), values.dtype)
        columns = np.searchsorted(starts, np.arange(min(starts[-1], len(values))), side="right") - 1
        dense[rows[: len(columns)], columns] = values[: len(columns)]
    except _ERRORS:
        raise InputError(_DAMAGED) from None
    return dense
