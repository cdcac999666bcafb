"""TSPLIB 95. Its rounding of distances is left out, since that breaks the triangle inequality."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from sinrgui.formats import geo
from sinrgui.formats.importers.numbers import numbers
from sinrgui.formats.importers.part import Part, numbered_ids
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables.length_units import chosen_unit
from sinrgui.formats.importers.tables.measurements import measured_part
from sinrgui.formats.importers.tables.splitting import lines
from sinrgui.formats.importers.vocabulary import DEGREES, LENGTHS
from sinrgui.formats.loaded import ReadOptions
from sinrgui.model import Floats, InputError, Monitor, limits
from sinrgui.model.arrays import blocks

_RADIUS_KM = 6378.388
_KEYWORD = re.compile(r"\s*([A-Za-z][A-Za-z_]+)\s*:?\s*(.*)")
_SIGN = re.compile(r"\s*(?:DIMENSION\s*:?\s*\d|EDGE_WEIGHT_TYPE\s*:|NODE_COORD_SECTION\s*:?\s*$)", re.IGNORECASE)
_USED = {"NAME", "TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_DATA_FORMAT"}
_USED |= {"NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "EDGE_DATA_SECTION"}
_PLANAR = ("EUC_2D", "EUC_3D", "CEIL_2D", "ATT")
_NORMS: dict[str, Callable[..., Floats]] = {"MAN_2D": np.sum, "MAN_3D": np.sum, "MAX_2D": np.max, "MAX_3D": np.max}
# A triangle of a symmetric matrix by columns is the other triangle by rows: (is lower, has diagonal).
_TRIANGLES = {
    f"{side}{diagonal}_{order}": ((side == "LOWER") == (order == "ROW"), bool(diagonal))
    for side in ("UPPER", "LOWER")
    for diagonal in ("", "_DIAG")
    for order in ("ROW", "COL")
}


def matches(start: str) -> bool:
    return any(_SIGN.match(line) for line in start.split("\n"))


@dataclass
class _Section:
    """A stream of numbers, converted a batch at a time."""

    line: int
    first_width: int = 0
    count: int = 0
    _words: list[str] = field(default_factory=list)
    _batches: list[Floats] = field(default_factory=list)

    def add(self, text: str) -> None:
        words = text.split()
        self.first_width = self.first_width or len(words)
        self.count += len(words)
        self._words += words
        if len(self._words) > 20_000:
            self._convert()

    def _convert(self) -> None:
        self._batches.append(numbers(self._words))
        self._words = []

    def values(self) -> Floats:
        self._convert()
        return np.concatenate(self._batches)


def read(source: Source, options: ReadOptions, monitor: Monitor) -> Part:
    header, sections = _scan(source.text(options), monitor)
    if header.get("TYPE", "").upper().startswith("TOUR"):
        raise InputError("this is a TSPLIB tour, which has no positions or distances: open its problem file")
    kind = header.get("EDGE_WEIGHT_TYPE", "").upper()
    count = _dimension(header)
    if "EDGE_WEIGHT_SECTION" in sections or kind == "EXPLICIT":
        part = _explicit(header, sections, count, monitor)
    elif "EDGE_DATA_SECTION" in sections and "NODE_COORD_SECTION" not in sections:
        part = Part(node_ids=numbered_ids(count))
    elif kind in (*_PLANAR, *_NORMS, "GEO", ""):
        part = _from_coordinates(kind, sections, count, monitor)
    else:
        raise InputError(f"EDGE_WEIGHT_TYPE {kind[:30]} is not supported")
    if "EDGE_DATA_SECTION" in sections:
        _add_edges(
            part, sections["EDGE_DATA_SECTION"].values(), header.get("EDGE_DATA_FORMAT", "").upper() == "ADJ_LIST"
        )
    part.title = header.get("NAME", "")
    drawn = "DISPLAY_DATA_SECTION" if "EDGE_WEIGHT_SECTION" in sections else ""
    part.unused = [key for key in (*header, *sections) if key not in (*_USED, drawn)]
    _apply_unit(part, chosen_unit(options))
    return part


def _apply_unit(part: Part, unit: str | None) -> None:
    part.heeded.add("unit")
    with np.errstate(over="ignore"):
        if unit and part.positions is not None and not part.geographic:
            swapped = part.positions[:, [1, 0, 2][: part.positions.shape[1]]]
            part.positions, part.geographic = (
                (swapped, True) if unit == DEGREES else (part.positions * LENGTHS[unit], False)
            )
        if unit in LENGTHS and part.distances is not None:
            part.distances *= LENGTHS[unit]


def _scan(text: str, monitor: Monitor) -> tuple[dict[str, str], dict[str, _Section]]:
    header: dict[str, str] = {}
    sections: dict[str, _Section] = {}
    section, most = None, 0
    for number, line in lines(text, monitor, longest=len(text)):
        keyword = _KEYWORD.match(line)
        key = keyword[1].upper() if keyword else ""
        if key == "EOF":
            break
        if keyword and key.endswith("_SECTION"):
            most = (limits.MATRIX_NODES.most if key.startswith("EDGE") else 4) * _dimension(header) + 1
            section = sections[key] = _Section(number)
            section.add(keyword[2])
        elif keyword and (section is None or ":" in line):
            header[key], section = keyword[2].strip(), None
        elif section and not line.startswith("#"):
            section.add(line)
            if section.count > most + 1000:
                raise InputError("there are more numbers than DIMENSION allows", place=f"line {number}")
    return header, sections


def _dimension(header: dict[str, str]) -> int:
    text = header.get("DIMENSION", "")
    if not re.fullmatch("0*[1-9][0-9]{0,30}", text):
        raise InputError(
            f"DIMENSION must be the number of nodes, not {text[:30]!r}" if text else "DIMENSION is missing"
        )
    kind = header.get("EDGE_WEIGHT_TYPE", "").upper()
    limit = limits.MATRIX_NODES if kind in ("EXPLICIT", "GEO", *_NORMS) else limits.NODES
    limit.check(int(text[-32:]), place="DIMENSION")
    return int(text[-32:])


def _section(sections: dict[str, _Section], name: str) -> _Section:
    if name not in sections:
        raise InputError(f"{name} is missing")
    return sections[name]


def _check_count(section: _Section, expected: int) -> None:
    if section.count != expected:
        cause = f"the section has {section.count:,} numbers, and DIMENSION calls for {expected:,}"
        raise InputError(
            cause + (": the file may be cut short" if section.count < expected else ""), place=f"line {section.line}"
        )


def _coordinates(section: _Section, count: int) -> tuple[list[str], Floats]:
    width = 4 if section.count == 4 * count and section.first_width != 3 else 3
    _check_count(section, width * count)
    rows = section.values().reshape(count, width)
    numbered = rows[:, 0]
    if not (np.abs(numbered) < 1e15).all() or (numbered % 1).any() or len(np.unique(numbered)) < count:
        raise InputError("each node must have a whole number of its own", place=f"the section at line {section.line}")
    return [str(number) for number in numbered.astype(np.int64).tolist()], rows[:, 1:]


def _from_coordinates(kind: str, sections: dict[str, _Section], count: int, monitor: Monitor) -> Part:
    ids, points = _coordinates(_section(sections, "NODE_COORD_SECTION"), count)
    if kind.endswith("3D") and points.shape[1] < 3:
        raise InputError(f"{kind} needs three coordinates for each node")
    points = points if kind.endswith("3D") or not kind else points[:, :2]
    part = Part(node_ids=ids, positions=points / math.sqrt(10) if kind == "ATT" else points)
    if kind in _PLANAR or not kind:
        return part
    usable = np.isfinite(points).all(axis=1)
    if kind == "GEO":
        minutes, degrees = np.modf(points)
        part.positions, part.geographic = degrees + minutes * 5 / 3, True
        usable &= geo.on_globe(part.positions)
    if not usable.all():
        raise InputError(f"node {ids[int(usable.argmin())]} has no usable position")
    if part.positions is not None and part.geographic:
        part.distances = geo.great_circles(part.positions, monitor, _RADIUS_KM)
        part.notes.append(
            "Distances are TSPLIB's great circles, one metre for each kilometre. --unit km gives their true size."
        )
        return part
    part.distances = np.empty((count, count))
    with np.errstate(over="ignore"):
        for rows in blocks(count, count):
            monitor.check()
            part.distances[rows] = _NORMS[kind](np.abs(points.T[:, rows, None] - points.T[:, None, :]), axis=0)
    return part


def _explicit(header: dict[str, str], sections: dict[str, _Section], count: int, monitor: Monitor) -> Part:
    limits.MATRIX_NODES.check(count, place="DIMENSION")
    section, layout = _section(sections, "EDGE_WEIGHT_SECTION"), header.get("EDGE_WEIGHT_FORMAT", "").upper()
    if layout not in ("FULL_MATRIX", *_TRIANGLES):
        raise InputError(f"EDGE_WEIGHT_FORMAT must be one of FULL_MATRIX, {', '.join(_TRIANGLES)}, not {layout[:30]!r}")
    lower, diagonal = _TRIANGLES.get(layout, (False, False))
    expected = count * count if layout == "FULL_MATRIX" else count * (count + (1 if diagonal else -1)) // 2
    # Sequential ordering problems repeat the dimension first.
    _check_count(section, expected + header.get("TYPE", "").upper().startswith("SOP") * (section.count > expected))
    values = section.values()[section.count - expected :]
    if np.isnan(values).any():
        raise InputError(
            f"entry {np.isnan(values).argmax() + 1:,} is not a number", place=f"the section at line {section.line}"
        )
    if layout == "FULL_MATRIX":
        matrix = values.reshape(count, count)
    else:
        matrix, start = np.zeros((count, count)), 0
        for row in range(count):
            monitor.check()
            first, last = (0, row + diagonal) if lower else (row + 1 - diagonal, count)
            matrix[row, first:last] = matrix[first:last, row] = values[start : start + last - first]
            start += last - first
    np.fill_diagonal(matrix, 0)
    if ((matrix < 0) & (matrix != -1)).any():
        raise InputError("a distance is negative", place=f"the section at line {section.line}")
    part = measured_part(numbered_ids(count), matrix, "distances", None)
    if drawn := sections.get("DISPLAY_DATA_SECTION") or sections.get("NODE_COORD_SECTION"):
        ids, points = _coordinates(drawn, count)
        part.positions = points[np.argsort([int(name) for name in ids])]
    return part


def _add_edges(part: Part, values: Floats, adjacency: bool) -> None:
    """An edge list is pairs; an adjacency list is a node and its neighbours. −1 ends either."""
    limits.LINKS.check(len(values) // 3)
    senders, receivers = [], []
    source = None
    for name in (f"{value:.15g}" for value in values.tolist()):
        if name == "-1" or source is None:
            source = None if name == "-1" else name
        else:
            senders.append(source)
            receivers.append(name)
            source = source if adjacency else None
    part.senders, part.receivers, part.both_ways = senders, receivers, [True] * len(senders)
