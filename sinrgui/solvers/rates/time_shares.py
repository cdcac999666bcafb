"""The linear program that shares time among known slots, kept warm in HiGHS as slots are added."""

import highspy
import numpy as np

from sinrgui.model import Floats, SolverError
from sinrgui.solvers.linear_programs.highs import PRIMAL, warm_highs
from sinrgui.solvers.rates.airspace import Airspace, Slots
from sinrgui.solvers.search.effort import Effort

_LARGEST = 1e8  # a link that needs a still smaller share of the time is given this one


class TimeShares:
    """Maximise t, where the shares sum to 1 and each link averages at least weight × t.

    The first slots are those of each link alone, and they always stay.
    """

    def __init__(self, air: Airspace, weights: Floats, effort: Effort) -> None:
        self._air, self._weights, self._effort, count = air, weights, effort, len(air)
        self.slots = air.alone(np.arange(count))
        self.mbps = np.diag(air.alone_mbps())
        unit = 1 / float((weights / air.alone_mbps()).sum())  # t when links take turns, which keeps t near 1
        self._needs = np.maximum(weights * unit, air.alone_mbps() / _LARGEST)
        self._highs = highs = warm_highs(
            simplex_strategy=PRIMAL, primal_feasibility_tolerance=1e-9, dual_feasibility_tolerance=1e-9
        )
        nothing = np.empty(0, np.int32)
        lower, upper = np.append(np.zeros(count), 1), np.append(np.full(count, np.inf), 1)
        highs.addRows(count + 1, lower, upper, 0, nothing, nothing, np.empty(0))
        highs.addCol(-1, 0, np.inf, count, np.arange(count, dtype=np.int32), -np.ones(count))
        self._add_columns(self.mbps)
        self.solve()

    def add(self, slots: Slots, *, all_of_them: bool = False) -> int:
        """Take those slots that would raise t, or all, and say how many they are."""
        mbps = self._air.mbps(slots)
        rows = np.flatnonzero(self._entries(mbps) @ self._duals > (0 if all_of_them else self._reached * (1 + 1e-8)))
        rows = rows[np.unique(mbps[rows], axis=0, return_index=True)[1]] if len(rows) else rows
        if len(rows):
            self._prune()
            self.slots, self.mbps = self.slots.joined(slots[rows]), np.vstack([self.mbps, mbps[rows]])
            self._add_columns(mbps[rows])
        return len(rows)

    def solve(self) -> None:
        """Afterwards `prices` are the links' weights for the next slot, scaled so that its worth bounds t."""
        highs, count = self._highs, len(self._air)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            highs.clearSolver()
            highs.run()
        found = highs.getSolution()
        if not found.value_valid or not found.dual_valid:
            raise SolverError(
                f"HiGHS could not share out the time: {highs.modelStatusToString(highs.getModelStatus())}"
            )
        self._effort.spend(
            400 + highs.getInfo().simplex_iteration_count * (10 + count * count / 200 + len(self.mbps) / 20)
        )
        self._duals, self._reached = np.maximum(found.row_dual[:count], 0), found.col_value[0]
        self.prices = self._duals / self._needs / (self._duals / self._needs @ self._weights)
        shares = np.array(found.col_value[1:])
        shares[shares < 1e-12] = 0
        # What the solver's tolerance withheld from a link is made up by time alone.
        lack = self._needs * self._reached - shares @ self.mbps
        shares[:count] += np.where(lack > 1e-9 * self._needs, lack, 0) / self.mbps.diagonal()
        self.shares = shares / shares.sum()
        self.value = float((self.shares @ self.mbps / self._weights).min())

    def _entries(self, mbps: Floats) -> Floats:
        return mbps / self._needs

    def _add_columns(self, mbps: Floats) -> None:
        count, table = len(mbps), np.column_stack([self._entries(mbps), np.ones(len(mbps))])
        column, row = np.nonzero(table > 1e-9)
        starts = np.searchsorted(column, np.arange(count)).astype(np.int32)
        bounds = np.zeros(count), np.full(count, np.inf)
        self._highs.addCols(count, np.zeros(count), *bounds, len(row), starts, row.astype(np.int32), table[column, row])

    def _prune(self) -> None:
        """Forget the least promising slots when there are many."""
        count = len(self._air)
        if len(self.mbps) > 6 * count + 400:
            worth = self._entries(self.mbps) @ self._duals
            worth[:count] = np.inf
            gone = np.sort(np.argsort(-worth, kind="stable")[4 * count + 200 :])
            gone = gone[worth[gone] < self._reached * (1 - 1e-6)]
            self._highs.deleteCols(len(gone), (gone + 1).astype(np.int32))
            kept = np.delete(np.arange(len(self.mbps)), gone)
            self.slots, self.mbps = self.slots[kept], self.mbps[kept]
