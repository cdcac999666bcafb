"""The walls' loss between nodes: path by path for a few, and otherwise from a table of all pairs.

The last few tables are kept here and not in their instances, so an undo history holds none. A new table is made from
a kept one by redoing only the nodes and segments that differ. Sums are exact, so the result is the same either way.
"""

from collections import Counter
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from sinrgui.model.arrays import Floats, Ints, blocks
from sinrgui.model.progress import Progress
from sinrgui.model.propagation.crossings import EXACT_SUM_DB, Segments, parts_ends, path_losses_db, sides_of
from sinrgui.model.propagation.wall_sweep import pair_losses_db

_MOST_KEPT, _MOST_KEPT_BYTES = 4, 100_000_000  # the newest is kept whatever its size


@dataclass(frozen=True, eq=False)
class _Table:
    key: tuple[bytes, bytes]
    points: Floats
    segments: Counter[tuple[float, ...]]
    losses_db: Floats


@dataclass(frozen=True, eq=False)
class _Change:
    """From a kept table to a new one: each point's row there or −1, and rows of ends and signed loss to add."""

    table: _Table
    rows: Ints
    segments: Floats


class WallLosses:
    """Costs are counted in tests of one path against one segment."""

    _kept: ClassVar[tuple[_Table, ...]] = ()  # replaced as a whole, so threads need no lock

    def __init__(self, positions: Floats, segments: Segments) -> None:
        self.segments, self._points = segments, np.ascontiguousarray(positions[:, :2])
        self._rows = np.column_stack([segments.ends, segments.loss_db])
        self._key = self._points.tobytes(), self._rows.tobytes()
        self._spent = 0

    def between(self, senders: Ints, receivers: Ints) -> Floats:
        """Paths are traced one by one until that has cost a part of what the table would."""
        table = self._at_hand()
        if table is None:
            self._spent += np.broadcast(senders, receivers).size * len(self.segments) + 2_000
            if self._spent < self._sweep_cost / 10:
                return path_losses_db(self._points[senders], self._points[receivers], self.segments)
            table = self.table(Progress())
        return table[senders, receivers]

    def _at_hand(self) -> Floats | None:
        for table in WallLosses._kept:
            if table.key == self._key:
                self._key = table.key  # the same objects compare at once
                return table.losses_db
        return None

    @property
    def _sweep_cost(self) -> float:
        count, segments = len(self._points), len(self.segments)
        return count * (8_000 + 20 * segments + count * (3 + segments / 100))

    def table(self, monitor: Progress) -> Floats:
        if (losses_db := self._at_hand()) is not None:
            return losses_db
        segments = Counter(map(tuple, self._rows.tolist()))
        changes = (self._change(table, segments) for table in WallLosses._kept)
        change = next((each for each in changes if each and self._cost(each) < self._sweep_cost), None)
        losses_db = self._redone(change, monitor) if change else pair_losses_db(self._points, self.segments, monitor)
        losses_db.flags.writeable = False
        kept = [_Table(self._key, self._points, segments, losses_db), *WallLosses._kept[: _MOST_KEPT - 1]]
        while len(kept) > 1 and sum(table.losses_db.nbytes for table in kept) > _MOST_KEPT_BYTES:
            kept.pop()
        WallLosses._kept, self._spent = tuple(kept), 0
        return losses_db

    def _change(self, table: _Table, segments: Counter[tuple[float, ...]]) -> _Change | None:
        if sum(row[4] * count for row, count in (segments | table.segments).items()) > EXACT_SUM_DB:
            return None
        old, new = (points.view(complex).ravel() for points in (table.points, self._points))
        if not len(old):
            return None
        order = np.argsort(old)
        found = order[np.minimum(np.searchsorted(old[order], new), len(old) - 1)]
        added = list((segments - table.segments).elements())
        added += [(*row[:4], -row[4]) for row in (table.segments - segments).elements()]
        return _Change(table, np.where(old[found] == new, found, -1), np.array(added).reshape(-1, 5))

    def _cost(self, change: _Change) -> float:
        count = len(self._points)
        return count * (int((change.rows < 0).sum()) * len(self.segments) + len(change.segments) * count / 2)

    def _redone(self, change: _Change, monitor: Progress) -> Floats:
        points, rows, old_db = self._points, change.rows, change.table.losses_db
        in_place = len(rows) == len(old_db) and ((rows < 0) | (rows == np.arange(len(rows)))).all()
        losses_db: Floats = old_db.copy() if in_place else old_db[np.ix_(rows, rows)]
        differing = Segments(change.segments[:, :4], change.segments[:, 4], np.zeros(len(change.segments), np.intp))
        for ends, loss_db, sides in zip(differing.ends, differing.loss_db, sides_of(points, differing).T, strict=True):
            monitor.check()
            left, right = np.flatnonzero(sides > 0), np.flatnonzero(sides < 0)
            for some in blocks(len(left), len(right)):
                here, there = np.nonzero(parts_ends(points[left[some], None], points[right], ends))
                losses_db[left[some][here], right[there]] += loss_db
                losses_db[right[there], left[some][here]] += loss_db
        for node in np.flatnonzero(rows < 0):
            monitor.check()
            losses_db[node] = losses_db[:, node] = path_losses_db(points[node], points, self.segments)
        return losses_db
