"""The lines of a DXF drawing's model space, layer by layer and seen from above. ezdxf reads the file."""

import io
import logging
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from sinrgui.formats.importers.part import not_used
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.walls.drawing import Drawing, DrawingLayer
from sinrgui.model import Cancelled, Floats, InputError, Monitor
from sinrgui.model.limits import Limit

DRAWING_BYTES = Limit(64_000_000, "bytes in a drawing (64 MB)")
DRAWING_LINES = Limit(1_000_000, "lines in a drawing")

_BINARY = b"AutoCAD Binary DXF"
_START = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?:999[ \t]*(?:\r\n?|\n)[^\r\n]*[\r\n]\s*)*0\s+SECTION\s")
_UNITS = {1: "in", 2: "ft", 3: "mi", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 21: "ft"}  # by $INSUNITS
_ARC_STEP = 10  # degrees
_DEEPEST = 30  # blocks within blocks
_COMPOUND = ("LWPOLYLINE", "POLYLINE", "MLINE")
_OUTLINED = ("SPLINE", "ELLIPSE", "SOLID", "TRACE", "3DFACE")
_FILLED = ("HATCH", "MPOLYGON")
_NO_LINES = re.compile(r"M?TEXT|ATT.*|.*DIMENSION|.*LEADER|POINT|TOLERANCE|VIEWPORT|WIPEOUT|RAY|XLINE|ACAD_TABLE")

#: For a layer's name, and whether they outline a fill, lines as n × 2 × 3 arrays.
_Lines = dict[tuple[str, bool], list[Floats]]


def matches(data: bytes) -> bool:
    return data.startswith(_BINARY) or bool(_START.match(data[:4096]))


def read(source: Source, monitor: Monitor) -> Drawing:
    DRAWING_BYTES.check(len(source.data))
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)  # it would print each blemish that it mends
    try:
        document = _document(source.data, monitor)
        reader = _Reader(monitor)
        lines = reader.lines_of(document.modelspace())
        layers = {layer.dxf.name.casefold(): layer for layer in document.layers}
        hidden = {name for name, layer in layers.items() if layer.is_off() or layer.is_frozen()}
        unit = _UNITS.get(document.header.get("$INSUNITS", 0)) if b"$INSUNITS" in source.data else None
    except (InputError, Cancelled, MemoryError):
        raise
    except Exception as error:  # what ezdxf raises on a damaged file is not only its own errors
        raise InputError(f"the drawing is damaged or cut short ({str(error) or type(error).__name__:.200})") from None
    found = []
    for name in sorted({name for name, _ in lines}, key=str.casefold):
        # A fill lies between a wall's lines, and counts only where there are none.
        ends = np.concatenate(lines.get((name, False)) or lines[name, True])[:, :, :2].reshape(-1, 4)
        ends = ends[(np.abs(ends) < 1e15).all(axis=1) & (ends[:, :2] != ends[:, 2:]).any(axis=1)]
        found += [DrawingLayer(name, ends, name.casefold() in hidden)] if len(ends) else []
    unread = [f"{count:,} × {kind}" for kind, count in reader.unread.most_common()]
    if not found:
        advice = f", only {', '.join(unread)}: explode or flatten these into lines" if unread else ""
        raise InputError(f"the drawing's model space has no lines{advice}")
    return Drawing(source.name, found, unit, notes=not_used(unread))


class _Watched(io.BytesIO):
    """Reports progress, and takes off the spaces that an editor may have left at the ends of lines."""

    def __init__(self, data: bytes, monitor: Monitor) -> None:
        super().__init__(data if b"\n" in data else data.replace(b"\r", b"\n"))
        self._size, self._monitor, self._lines = len(data), monitor, 0

    def readline(self, size: int | None = -1) -> bytes:
        self._lines += 1
        if self._lines % 4096 == 0:
            self._monitor.progress("Reading the drawing", self.tell() / self._size)
        line = super().readline(size)
        return line and line.rstrip() + b"\n"


def _document(data: bytes, monitor: Monitor) -> Any:
    from ezdxf import document, recover
    from ezdxf.lldxf.tagger import binary_tags_loader

    if data.startswith(_BINARY):
        return document.Drawing.load(binary_tags_loader(data))
    if not re.search(rb"\s(?:EOF|ENDSEC)\b", data[-4096:]):
        raise InputError("the drawing is cut short")  # ezdxf would give a part of the building without a word
    return recover.read(_Watched(data.removeprefix(b"\xef\xbb\xbf").lstrip(), monitor))[0]


class _Reader:
    """Each block is read once, however often it is inserted."""

    def __init__(self, monitor: Monitor) -> None:
        self.unread: Counter[str] = Counter()
        self._monitor, self._count = monitor, 0
        self._blocks: dict[str, _Lines] = {}

    def lines_of(self, entities: Any, depth: int = 0) -> _Lines:
        found: _Lines = defaultdict(list)
        for entity in entities:
            self._monitor.check()
            kind = entity.dxftype()
            if _NO_LINES.fullmatch(kind) or (hasattr(entity.dxf, "invisible") and entity.dxf.invisible):
                continue
            if kind == "INSERT":
                self._insert(entity, found, depth)
                continue
            for corners in self._corners(entity):
                self._add(found[entity.dxf.layer, kind in _FILLED], np.stack([corners[:-1], corners[1:]], axis=1))
        return {key: [np.concatenate(pieces)] for key, pieces in found.items()}

    def _add(self, pieces: list[Floats], lines: Floats) -> None:
        self._count += len(lines)
        DRAWING_LINES.check(self._count)
        pieces.append(lines)

    def _insert(self, insert: Any, found: _Lines, depth: int) -> None:
        block = insert.block()
        if block is None or block.block_record.is_xref:
            self.unread[f"block {insert.dxf.name} of another file"] += 1
            return
        if depth > _DEEPEST:
            raise InputError(f"block {block.name!r:.60} contains itself, or lies more than {_DEEPEST} blocks deep")
        if block.name not in self._blocks:
            self._blocks[block.name] = self.lines_of(block, depth + 1)
        inner = self._blocks[block.name]
        DRAWING_LINES.check(insert.mcount * sum(len(lines) for (lines,) in inner.values()))
        for copy in () if not inner else insert.multi_insert() if insert.mcount > 1 else [insert]:
            self._monitor.check()
            matrix = np.array(list(copy.matrix44().rows()))
            for (layer, filled), (lines,) in inner.items():
                # What a block has on layer 0 goes to the layer on which it is inserted.
                pieces = found[insert.dxf.layer if layer == "0" else layer, filled]
                with np.errstate(over="ignore", invalid="ignore"):
                    self._add(pieces, lines @ matrix[:3, :3] + matrix[3, :3])

    def _corners(self, entity: Any) -> list[Floats]:
        """One curve that makes no sense does not spoil the drawing."""
        from ezdxf.lldxf.const import DXFError

        try:
            with np.errstate(all="ignore"):
                return [np.array([*map(tuple, stroke)], float).reshape(-1, 3) for stroke in self._strokes(entity)]
        except (ArithmeticError, ValueError, IndexError, DXFError):
            self.unread[f"damaged {entity.dxftype()}"] += 1
            return []

    def _strokes(self, entity: Any) -> Iterator[Any]:
        """Each run of corners, in the coordinates of the world."""
        from ezdxf import path

        kind, values = entity.dxftype(), entity.dxf
        if kind == "LINE":
            yield values.start, values.end
        elif kind in ("ARC", "CIRCLE"):
            yield entity.vertices(_angles(values.start_angle, values.end_angle) if kind == "ARC" else _angles(0, 360))
        elif kind in _COMPOUND:
            for part in entity.virtual_entities():
                yield from () if part.dxftype() in _FILLED else self._strokes(part)
        elif kind in _OUTLINED or kind in _FILLED:
            for outline in path.from_hatch(entity) if kind in _FILLED else [path.make_path(entity)]:
                corners = np.array([tuple(corner) for corner in outline.control_vertices()])
                if len(corners) and 0 < (size := np.ptp(corners, axis=0).max()) < math.inf:
                    yield from (part.flattening(size / 500, segments=2) for part in outline.sub_paths())
        else:
            self.unread[kind] += 1


def _angles(start: float, end: float) -> list[float]:
    """The corners of all arcs lie at the same angles, so that the two faces of a curved wall stay parallel."""
    end = start + ((end - start) % 360 or 360 * (end != start))
    steps = range(math.floor(start / _ARC_STEP + 1.1), math.ceil(end / _ARC_STEP - 0.1))
    return [start, *(step * _ARC_STEP for step in steps), end]
