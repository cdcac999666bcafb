"""The linear relaxation of `capacity`, on HiGHS, which cuts tighten round by round."""

import math
from collections.abc import Iterator
from itertools import compress
from typing import Any

import highspy
import numpy as np

from sinrgui.model import Floats, Ints, Monitor
from sinrgui.solvers.exact.cuts import Cut, clique_cuts, rank_cuts
from sinrgui.solvers.exact.pivot_tables import Pivots
from sinrgui.solvers.linear_programs.highs import warm_highs

Row = tuple[Ints, Floats, float]  # links, a factor for each, and the most that their amounts may add up to

_ITERATIONS_PER_RUN = 100  # between two looks at the monitor
_SUBSETS_PER_BATCH = 1 << 18
_SEEDS_PER_BATCH = 128
_HEADWAY = 3e-4  # a round that lowers the bound by a smaller share has stalled
_MOST_STALLS = 3


def small_program(costs: Floats, highest: Floats) -> Any:
    """It minimises over variables from 0 up, and has no rows yet."""
    highs, count = warm_highs(), len(costs)
    highs.addVars(count, np.zeros(count), highest)
    highs.changeColsCost(count, np.arange(count, dtype=np.int32), costs)
    return highs


class Relaxation:
    """Maximise the weight of amounts from 0 to 1, where k cells hold at most k times the rank of a set of links."""

    def __init__(self, pivots: Pivots, weights: Ints, cells: int, monitor: Monitor) -> None:
        self._pivots, self._cells, self._monitor = pivots, cells, monitor
        self._random = np.random.default_rng(0)
        self._rows: list[Row] = []
        self._prices = np.empty(0)
        count = len(pivots)
        self._heaviest = int(weights.max())
        self._weights = weights / self._heaviest
        self.amounts, self._bound = np.ones(count), float(self._weights.sum())
        self._highs = small_program(-self._weights, np.ones(count))
        self._highs.setOptionValue("simplex_iteration_limit", _ITERATIONS_PER_RUN)

    def bounds(self, region_links: int) -> Iterator[int]:
        """The bound after each round of cuts from regions of this size, until they stall."""
        stalls = 0
        while stalls < _MOST_STALLS:
            before = self._bound
            self._add(
                [(np.array(links), np.ones(len(links)), most) for links, most in sorted(self._broken(region_links))]
            )
            yield self._solved()
            stalls = stalls + 1 if self._bound > before * (1 - _HEADWAY) else 0

    def with_cut(self, links: Ints, factors: Floats, most: float) -> int:
        self._add([(links, factors, most)])
        return self._solved()

    def unpaid_within(self, part: Ints) -> Floats:
        """Each link's weight, less the prices of its cuts that reach into several parts."""
        return self._unpaid(np.where([np.ptp(part[links]) > 0 for links, _, _ in self._rows], self._prices, 0))

    def _broken(self, region_links: int) -> set[Cut]:
        pivots, amounts = self._pivots, self.amounts
        used, found = np.flatnonzero(amounts > 1e-6), set()
        step = min(_SEEDS_PER_BATCH, max(1, _SUBSETS_PER_BATCH >> region_links + 2 * pivots.lead))
        for start in range(0, len(used), step):
            self._monitor.check()
            seeds, in_a_cell = used[start : start + step], amounts / self._cells
            cuts = clique_cuts(pivots.conflicts, in_a_cell, seeds)
            cuts |= rank_cuts(pivots, in_a_cell, seeds, region_links, self._random)
            found |= {(links, rank * self._cells) for links, rank in cuts}
            found |= clique_cuts(pivots.sharing, amounts, seeds)
        return found

    def _add(self, rows: list[Row]) -> None:
        if rows:
            links, factors, most = zip(*rows, strict=True)
            starts, columns = np.cumsum([0, *map(len, links)], dtype=np.int32), np.concatenate(links, dtype=np.int32)
            sides = np.full(len(rows), -np.inf), np.array(most, float)
            self._highs.addRows(len(rows), *sides, len(columns), starts[:-1], columns, np.concatenate(factors))
            self._rows += rows

    def _solved(self) -> int:
        """Weak duality holds for any prices from 0 up, so the bound does not rest on the tolerances of HiGHS."""
        while True:
            self._monitor.check()
            self._highs.run()
            if self._highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                break
        solution = self._highs.getSolution()
        self.amounts = np.clip(solution.col_value, 0, 1)
        prices, most = np.maximum(-np.array(solution.row_dual), 0), np.array([most for _, _, most in self._rows])
        self._bound = min(self._bound, float(prices @ most + np.maximum(self._unpaid(prices), 0).sum()))
        loose = most - solution.row_value > 0.3
        self._highs.deleteRows(int(loose.sum()), np.flatnonzero(loose).astype(np.int32))
        self._rows, self._prices = list(compress(self._rows, ~loose)), prices[~loose]
        return math.floor((self._bound + 1e-9) * self._heaviest)

    def _unpaid(self, prices: Floats) -> Floats:
        unpaid = self._weights.copy()
        for row in np.flatnonzero(prices).tolist():
            links, factors, _ = self._rows[row]
            unpaid[links] -= prices[row] * factors
        return unpaid
