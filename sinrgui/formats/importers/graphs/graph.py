"""Nodes and edges with attributes, as every graph format has them."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.json_data import as_id, as_number
from sinrgui.formats.importers.part import Part, left_out
from sinrgui.model import Floats, Monitor, limits

Attributes = Mapping[str, Any]

_NESTS = ("pos", "position", "location", "coordinates", "coords", "properties", "graphics", "attributes", "data")
_DEGREES = re.compile(r"epsg:+4326\b|proj=longlat", re.IGNORECASE)
_NOWHERE = (math.nan,) * 5


@lru_cache(maxsize=1024)
def _axis(key: str) -> tuple[int, float] | None:
    """Which of x, y, z, latitude and longitude a key names, and its unit. In a drawing, a height is a size."""
    role = vocabulary.role_name(key)
    if role not in vocabulary.AXES or key.lower() == "height":
        return None
    unit = vocabulary.name_and_unit(key)[1] if role in "xyz" else None
    return vocabulary.AXES.index(role), vocabulary.LENGTHS.get(unit or "", 1.0)


def _coordinates(attributes: Attributes, depth: int = 0) -> list[float]:
    """x, y, z, latitude and longitude; NaN where not given."""
    found = list(_NOWHERE)
    for key, value in attributes.items():
        if axis := _axis(key):
            found[axis[0]] = as_number(value) * axis[1]
        elif key in _NESTS and depth < 3:
            inner = _coordinates(value, depth + 1) if isinstance(value, dict) else _listed(value)
            found = [new if math.isnan(old) else old for old, new in zip(found, inner, strict=True)]
    return found


def _listed(value: Any) -> list[float]:
    """A position such as [1, 2] or "1,2"."""
    items = value.strip("()[]! ").replace(",", " ").split() if isinstance(value, str) else value
    if not isinstance(items, list) or len(items) not in (2, 3):
        return list(_NOWHERE)
    return [*map(as_number, items), *_NOWHERE][:5]


class Graph:
    """Collects what a reader finds."""

    def __init__(self, monitor: Monitor, title: Any = "", crs: Any = None) -> None:
        """`crs` is the coordinate system of x and y, as OSMnx states it."""
        self.monitor = monitor
        self._in_degrees = bool(_DEGREES.search(as_id(crs)))
        self.title = as_id(title) if isinstance(title, str) else ""
        self.notes: list[str] = []
        self.ids: list[str] = []
        self._coordinates: list[float] = []
        self._edges: list[tuple[str, str, bool, str]] = []
        self._unnamed = 0

    def add_node(self, name: Any, attributes: Attributes) -> None:
        self.monitor.check()
        if not (name := as_id(name)):
            self._unnamed += 1
            return
        self.ids.append(name)
        self._coordinates += _coordinates(attributes)
        limits.NODES.check(len(self.ids))

    def add_edge(self, source: Any, target: Any, *, directed: bool = False, name: Any = None) -> None:
        self.monitor.check()
        self._edges.append((as_id(source), as_id(target), not directed, as_id(name)))
        limits.LINKS.check(len(self._edges))

    def part(self) -> Part:
        part = Part(
            node_ids=self.ids, title=self.title, notes=self.notes + left_out(self._unnamed, "node", "with no id")
        )
        part.senders, part.receivers = [edge[0] for edge in self._edges], [edge[1] for edge in self._edges]
        part.both_ways, ids = [edge[2] for edge in self._edges], [edge[3] for edge in self._edges]
        # Multigraphs number the edges of each pair afresh, and such keys are no ids.
        part.link_ids = ids if len(set(ids) - {""}) == sum(map(bool, ids)) else ()
        part.positions, part.geographic = self._positions(part.notes)
        return part

    def _positions(self, notes: list[str]) -> tuple[Floats, bool]:
        self.monitor.check()
        table = np.array(self._coordinates, float).reshape(-1, 5)
        if self._in_degrees and np.isnan(table[:, 3:]).all():
            table[:, 3:] = table[:, [1, 0]]
        planar, mapped = (~np.isnan(table[:, axes]).any(axis=1) for axes in (np.s_[:2], np.s_[3:]))
        geographic = bool(mapped.any() and 2 * mapped.sum() >= planar.sum())
        flat, placed = (table[:, 3:], mapped) if geographic else (table[:, :2], planar)
        has_height = ~np.isnan(table[placed, 2])
        if geographic and has_height.any() and not has_height.all():
            notes.append("Only some nodes have an altitude, so altitudes were ignored.")
        elif has_height.any():
            return np.column_stack([flat, np.where(np.isnan(table[:, 2]), 0, table[:, 2])]), geographic
        return flat, geographic
