"""The linear relaxation of `capacity`, on HiGHS, which cuts tighten round by round."""

import math
from collections.abc import Iterator
from itertools import chain
from typing import Any

import highspy
import numpy as np

from sinrgui.model import Floats, Ints, Monitor
from sinrgui.solvers.exact.cuts import Cut, clique_cuts, rank_cuts
from sinrgui.solvers.exact.pivot_tables import Pivots

_ITERATIONS_PER_RUN = 100  # between two looks at the monitor
_SUBSETS_PER_BATCH = 1 << 18
_SEEDS_PER_BATCH = 128
_HEADWAY = 3e-4  # a round that lowers the bound by a smaller share has stalled
_MOST_STALLS = 3


def small_program(costs: Floats, highest: Floats) -> Any:
    """A quiet HiGHS that minimises over variables from 0 up, and keeps its basis as rows are added."""
    highs, count = highspy.Highs(), len(costs)
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.addVars(count, np.zeros(count), highest)
    highs.changeColsCost(count, np.arange(count, dtype=np.int32), costs)
    return highs


class Relaxation:
    """Maximise the weight of amounts from 0 to 1, where k cells hold at most k times the rank of a set of links."""

    def __init__(self, pivots: Pivots, weights: Ints, cells: int, monitor: Monitor) -> None:
        self._pivots, self._cells, self._monitor = pivots, cells, monitor
        self._random = np.random.default_rng(0)
        self._rows: list[Cut] = []
        count = len(pivots)
        self._heaviest = int(weights.max())
        self._weights = weights / self._heaviest
        self._amounts, self._bound = np.ones(count), float(self._weights.sum())
        self._highs = small_program(-self._weights, np.ones(count))
        self._highs.setOptionValue("simplex_iteration_limit", _ITERATIONS_PER_RUN)

    def bounds(self, region_links: int) -> Iterator[int]:
        """The bound after each round of cuts from regions of this size, until they stall."""
        stalls = 0
        while stalls < _MOST_STALLS:
            before = self._bound
            self._add(sorted(self._broken(region_links)))
            self._solve()
            stalls = stalls + 1 if self._bound > before * (1 - _HEADWAY) else 0
            yield math.floor((self._bound + 1e-9) * self._heaviest)

    def _broken(self, region_links: int) -> set[Cut]:
        pivots, amounts = self._pivots, self._amounts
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

    def _add(self, cuts: list[Cut]) -> None:
        starts = np.cumsum([0, *(len(links) for links, _ in cuts)], dtype=np.int32)
        columns = np.fromiter(chain.from_iterable(links for links, _ in cuts), np.int32)
        lower, upper = np.full(len(cuts), -np.inf), np.array([most for _, most in cuts], float)
        self._highs.addRows(len(cuts), lower, upper, len(columns), starts[:-1], columns, np.ones(len(columns)))
        self._rows += cuts

    def _solve(self) -> None:
        while True:
            self._monitor.check()
            self._highs.run()
            if self._highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                break
        solution = self._highs.getSolution()
        self._amounts = np.clip(solution.col_value, 0, 1)
        self._bound = min(self._bound, self._priced(np.maximum(-np.array(solution.row_dual), 0)))
        slack = np.array([most for _, most in self._rows]) - solution.row_value
        loose = np.flatnonzero(slack > 0.3).astype(np.int32)
        self._highs.deleteRows(len(loose), loose)
        self._rows = [row for row, room in zip(self._rows, slack, strict=True) if not room > 0.3]

    def _priced(self, prices: Floats) -> float:
        """Weak duality holds for any prices from 0 up, so the bound does not rest on the tolerances of HiGHS."""
        total, unpaid = 0.0, self._weights.copy()
        for row in np.flatnonzero(prices).tolist():
            links, most = self._rows[row]
            total += prices[row] * most
            unpaid[list(links)] -= prices[row]
        return float(total + np.maximum(unpaid, 0).sum())
