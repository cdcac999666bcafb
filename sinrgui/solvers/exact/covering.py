"""Several cells among a few crowded links: list every largest set that fits a cell, and cover the links with them.

Sets are the bits of an integer. Single radios are not looked at, so with them a cover is only a relaxation.
"""

from collections.abc import Iterator
from typing import Self

import highspy
import numpy as np

from sinrgui.model import Floats, Ints, Monitor
from sinrgui.solvers.exact.pivot_tables import Pivots
from sinrgui.solvers.exact.relaxation import small_program
from sinrgui.solvers.link_cells import OUT

COVERING_LINKS = 40
_MOST_SETS = 3_000_000
_PIECE_ENTRIES = 200_000
_ROWS_PER_ROUND = 20
_ROUNDING = 1e-7
_BYTES = (np.arange(256)[:, None] >> np.arange(8) & 1).astype(float)


class Covering:
    """Prices on the links from the fractional program tell how much a cover may waste, which rules out most sets."""

    def __init__(self, sets: Ints, weights: Ints, monitor: Monitor) -> None:
        self._sets, self._weights, self._count, self._monitor = sets, weights, len(weights), monitor
        self._bits, self._heaviest = 1 << np.arange(len(weights)), int(weights.max(initial=1))

    @classmethod
    def of(cls, pivots: Pivots, weights: Ints, monitor: Monitor) -> Self | None:
        """None if there are too many links or sets."""
        sets = _admissible_sets(pivots, monitor) if len(pivots) <= COVERING_LINKS else None
        return None if sets is None else cls(_largest(sets, len(pivots), monitor), weights, monitor)

    def covers(self, size: int, cells: int) -> Iterator[Ints]:
        """Ways to fit a weight of `size` into the cells, as each link's cell. If none is here, there is none at all."""
        for cover in self._covers(self._sets, int(self._bits.sum()), size, cells):
            cell = np.full(self._count, OUT)
            for number, members in enumerate(cover):
                cell[self._bits & members != 0] = number
            yield cell

    def _covers(self, sets: Ints, left: int, size: int, cells: int) -> Iterator[list[int]]:
        """Branch on the link that is in the fewest sets: which of them holds it, or is it left out?"""
        while 0 < size <= self._weight(left) and cells and len(sets):
            self._monitor.check()
            sets = np.unique(sets & left)
            sizes = np.bitwise_count(sets) if self._heaviest == 1 else _worth(sets, self._weights.astype(float))
            if sizes.max() >= size:
                yield from ([members] for members in sets[sizes >= size].tolist())
                return
            if cells * int(sizes.max()) < size:
                return
            waste = self._waste(sets, left, size, cells)
            sets, waste = sets[waste <= 1], waste[waste <= 1]
            link = min(self._bits[self._bits & left != 0].tolist(), key=lambda bit: np.count_nonzero(sets & bit))
            holding = np.flatnonzero(sets & link)
            for members in sets[holding[np.argsort(waste[holding], kind="stable")]].tolist():
                rests = self._covers(sets, left & ~members, size - self._weight(members), cells - 1)
                yield from ([members, *rest] for rest in rests)
            left &= ~link

    def _weight(self, members: int) -> int:
        return int(self._weights[self._bits & members != 0].sum())

    def _waste(self, sets: Ints, left: int, size: int, cells: int) -> Floats:
        """For each set, a number that is above 1 if no cover can use it.

        At any prices p from 0 to the weights w, with dearest set W, a cover weighs at most Σ (w − p) + cells · W, less
        W − p(S) for each of its sets S. So the proof does not rest on the prices being the best.
        """
        weights = np.where(self._bits & left != 0, self._weights / self._heaviest, 0)
        prices = weights if cells <= 2 else self._prices(sets, weights, cells, everyone=size == self._weight(left))
        worth = _worth(sets, prices)
        spare = (weights - prices).sum() + cells * worth.max() - size / self._heaviest
        waste: Floats = 1 + (worth.max() - worth) - spare - _ROUNDING
        return waste

    def _prices(self, sets: Ints, highest: Floats, cells: int, *, everyone: bool) -> Floats:
        """Minimise cells · W − Σ p such that no set is dearer than W, with a row for a set only once it is.

        Where everyone must be covered, W is fixed, or prices of 0 would do.
        """
        count = self._count
        highs = small_program(np.append(-np.sign(highest), cells), np.append(highest, 1 if everyone else count))
        if everyone:
            highs.changeColBounds(count, 1, 1)
        while True:
            self._monitor.check()
            highs.run()
            *found, dearest = highs.getSolution().col_value
            prices: Floats = np.clip(found, 0, highest)
            worth = _worth(sets, prices)
            if worth.max() <= dearest + 1e-4 or highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return prices
            for members in sets[np.argpartition(-worth, min(_ROWS_PER_ROUND, len(sets) - 1))[:_ROWS_PER_ROUND]]:
                columns = np.append(np.flatnonzero(self._bits & members), count).astype(np.int32)
                highs.addRow(-np.inf, 0, len(columns), columns, np.where(columns < count, 1.0, -1.0))


def _worth(sets: Ints, prices: Floats) -> Floats:
    """The summed prices of each set, looked up a byte at a time."""
    total = np.zeros(len(sets))
    for start in range(0, len(prices), 8):
        part = prices[start : start + 8]
        total += (_BYTES[:, : len(part)] @ part)[sets >> start & 255]
    return total


def _admissible_sets(pivots: Pivots, monitor: Monitor) -> Ints | None:
    stack, found, total = [(pivots.table[None], np.zeros(1, np.intp))], [], 1
    while stack:
        monitor.check()
        tables, sets = stack.pop()
        link = tables.shape[-1] - pivots.lead - 1
        if link < 0:
            found.append(sets)
            continue
        joining = np.flatnonzero(pivots.loads(tables, pivots.decided(tables))[:, link] < 1)
        if pivots.allowed is not None:
            members = (sets[joining, None] | 1 << link) >> np.arange(len(pivots)) & 1 == 1
            joining = joining[pivots.allowed.admit(members)]
        total += len(joining)
        if total > _MOST_SETS:
            return None
        tables = np.concatenate([pivots.without_last(tables, np.arange(len(sets))), pivots.with_last(tables[joining])])
        sets = np.append(sets, sets[joining] | 1 << link)
        step = _PIECE_ENTRIES // (1 + tables[0].size)
        stack += [(tables[at : at + step], sets[at : at + step]) for at in range(0, len(sets), step)]
    return np.sort(np.concatenate(found))


def _largest(sets: Ints, count: int, monitor: Monitor) -> Ints:
    """Those of the sorted sets that no further link can join."""
    largest = sets
    for link in range(count):
        monitor.check()
        grown = largest | 1 << link
        largest = largest[(grown == largest) | (sets.take(np.searchsorted(sets, grown), mode="clip") != grown)]
    return largest
