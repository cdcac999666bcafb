"""Whether all links can be placed in so many slots."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from sinrgui.model import Bools, Floats, Ints, Monitor
from sinrgui.solvers.exact.pivot_tables import BARRED, Pivots
from sinrgui.solvers.link_cells import OUT

_FIRST_STEPS = 100
_MORE_STEPS = 1.3


class OutOfSteps(Exception):
    """The backtracking was broken off, and has proven nothing."""


class Backtracking:
    """Backtracking that places next the link with the fewest cells left, relative to how often it had none.

    It restarts at growing intervals, so that the links which cause the failures move to the front.
    """

    def __init__(self, pivots: Pivots, channels: int, monitor: Monitor) -> None:
        self._pivots, self._monitor = pivots, monitor
        self._all_channels, self._channels = channels, min(channels, len(pivots))
        self._failures = 1 + (pivots.closeness**2).sum(axis=1)
        self._steps_left = 0.0

    def placements(self, slots: int, most_restarts: float) -> Iterator[Ints]:
        """Every way to place all links, as the cell of each, up to the names of slots, channels and twins."""
        links, cells = len(self._pivots), slots * self._channels
        for restarts in count():
            self._steps_left = links + _FIRST_STEPS * _MORE_STEPS**restarts
            self._tables = [self._pivots.table] * cells
            self._cell = np.full(links, OUT)
            self._sizes = np.zeros((slots, self._channels), np.intp)
            try:
                yield from self._extended(np.zeros((cells, links)))
                return
            except OutOfSteps:
                if restarts >= most_restarts:
                    raise

    def _extended(self, loads: Floats) -> Iterator[Ints]:
        """`loads` has the axes (cell, link)."""
        self._monitor.check()
        self._steps_left -= 1
        if self._steps_left < 0:
            raise OutOfSteps
        waiting = self._cell == OUT
        if not waiting.any():
            slot, channel = np.divmod(self._cell, self._channels)
            yield from self._pivots.passing([slot * self._all_channels + channel])
            return
        if self._pivots.allowed is not None and self._pivots.allowed.known_to_fail(self._cell[None])[0]:
            return
        room = np.where(waiting, (loads < 1).sum(axis=0), np.inf)
        if not room.all():
            self._failures[room == 0] += 1
            return
        link = int(np.where(room == 1, -self._failures, room**2 / self._failures).argmin())
        cells = np.flatnonzero((loads[:, link] < 1) & self._distinct_cells())
        twins = np.flatnonzero(waiting & (self._pivots.links == self._pivots.links[link]))
        loads = loads.copy() if len(twins) > 1 else loads
        for cell in cells[np.argsort(loads[cells, link], kind="stable")].tolist():
            yield from self._with(link, cell, loads)
            if len(twins) > 1:  # a twin in this cell would only repeat what was tried
                loads[cell, twins] = BARRED

    def _with(self, link: int, cell: int, loads: Floats) -> Iterator[Ints]:
        pivots, in_slot = self._pivots, loads.reshape(*self._sizes.shape, -1)[cell // self._channels]
        before = self._tables[cell], in_slot.copy()
        self._cell[link], self._tables[cell] = cell, pivots.joined(self._tables[cell], link)
        self._sizes.flat[cell] += 1
        loads[cell] = np.maximum(loads[cell], pivots.loads(self._tables[cell], np.flatnonzero(self._cell == cell)))
        in_slot[:, pivots.sharing[link]] = BARRED
        if pivots.allowed is not None:
            hopeful = np.flatnonzero((self._cell == OUT) & (loads[cell] < 1))
            members = (self._cell == cell) | (hopeful[:, None] == np.arange(len(pivots)))
            loads[cell, hopeful[~pivots.allowed.admit(members)]] = BARRED
        yield from self._extended(loads)
        self._cell[link] = OUT
        self._tables[cell], in_slot[:] = before
        self._sizes.flat[cell] -= 1

    def _distinct_cells(self) -> Bools:
        """Empty cells are alike, so only the first is tried; with single radios, the first of each slot in use."""
        used = self._sizes > 0
        if not self._pivots.sharing.any():
            return np.append(True, used.ravel()[:-1])
        return np.column_stack([np.append(True, used[:-1, 0]), used[:, :-1]]).ravel()
