"""What GeoJSON, KML and GPX share: points are nodes, and lines are edges between the nodes at their ends."""

from collections.abc import Sequence
from typing import Any

from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.part import Part
from sinrgui.formats.importers.tables.records import Record, Records
from sinrgui.formats.importers.vocabulary import PLACES
from sinrgui.model import Monitor, limits
from sinrgui.model.units import counted

Spot = tuple[float, ...]  # longitude, latitude and perhaps a height; or x, y and perhaps z


class MapFeatures(Graph):
    def __init__(
        self,
        points: Sequence[tuple[Record, Spot]],
        lines: Sequence[tuple[Record, Spot, Spot, int]],
        monitor: Monitor,
        *,
        plane: bool = False,
        link_id: str = "",
        **about: Any,
    ) -> None:
        """A line has its two ends and the count of its points. `link_id` is the key that names the lines."""
        limits.NODES.check(len(points))
        axes = ("x", "y", "z") if plane else ("longitude", "latitude", "z")
        self._keys = [f"geometry.{axis}" for axis in axes]
        self._spots, self._ends = [spot for _, spot in points], [end for line in lines for end in line[1:3]]
        for record, spot in points:
            record.update(zip(self._keys, spot, strict=False))
        fixed = dict.fromkeys(PLACES, "") | dict(zip(axes, self._keys, strict=True))
        del fixed["antenna_height"]
        nodes = Records("point", [record for record, _ in points], monitor, fixed)
        edges = Records("line", [line[0] for line in lines], monitor, {"id": link_id} if link_id else {})
        super().__init__(nodes=nodes, edges=edges, in_metres=True, **about)
        if bent := sum(line[3] > 2 for line in lines):
            self.notes.append(f"Only the two ends were used of {counted(bent, 'line')} with more points.")

    def _edges_are_alone(self) -> bool:
        return False

    def _resolved(self, ids: list[str], ends: list[str]) -> list[str]:
        """An end that names no point is the node on its spot, which is made if there is none."""
        named, at = set(ids) - {""}, dict[Spot, str]()
        fresh = (name for number in range(1, 2 * len(ids) + len(ends) + 1) if (name := f"n{number}") not in named)

        def place(name: str, spot: Spot) -> str:
            at.setdefault(spot, name)
            at.setdefault(spot[:2], name)
            return name

        def end(name: str, spot: Spot) -> str:
            self.nodes.monitor.check()
            found = name if name in named else at.get(spot) or (None if any(spot[2:]) else at.get(spot[:2]))
            if not found:
                ids.append(found := place(next(fresh), spot))
                self.nodes.entries.append(dict(zip(self._keys, spot, strict=False)))
            return found

        ids[:] = [place(name or next(fresh), spot) for name, spot in zip(ids, self._spots, strict=True)]
        ends = [end(name, spot) for name, spot in zip(ends, self._ends, strict=True)]
        if self._spots and (made := len(ids) - len(self._spots)):
            self.notes.append(f"New nodes were made for {counted(made, 'line end')} not exactly on a point.")
        return ends

    def _settle(self, part: Part, *, numbered: bool) -> None:
        part.numbered = numbered
