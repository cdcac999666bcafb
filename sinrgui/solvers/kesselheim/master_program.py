"""The routing program over the paths and rows found so far, kept warm in HiGHS as both are added."""

from typing import Any

import highspy
import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from sinrgui.model import Floats, Ints, Monitor, SolverError
from sinrgui.solvers.linear_programs.highs import DUAL, PRIMAL, warm_highs

_WORK_PER_RUN = 20_000_000  # iterations × entries between two looks at the monitor


class Master:
    """Minimise z. Column 0 is z, and each other column is the amount on one path.

    The rows are: for each request, its amounts sum to 1; for each request, its mean hops are at most z; and for each
    pair of nodes in `pairs`, the weighted flow is at most z.
    """

    def __init__(self, weights: Floats, demands: Floats, monitor: Monitor) -> None:
        self._weights, self._demands, self._monitor = weights, demands, monitor
        self._count = count = len(demands)
        self.pairs = np.empty(0, np.intp)
        self.requests = np.empty(0, np.intp)
        self.usage: Any = csr_array((0, weights.shape[1]))  # paths × edges: the flow that a whole request puts there
        self._highs = warm_highs(simplex_scale_strategy=0)
        lower, upper = np.repeat([1, -np.inf], count), np.repeat([1.0, 0], count)
        self._highs.addRows(2 * count, lower, upper, *_entries(csr_array((2 * count, 0))))
        self._highs.addCol(1, 0, np.inf, count, np.arange(count, 2 * count, dtype=np.int32), -np.ones(count))

    def add_paths(self, requests: Ints, incidence: Any) -> None:
        """`incidence` is a sparse table of paths × edges."""
        count = len(requests)
        own = csr_array((np.ones(count), (np.arange(count), requests)), (count, self._count))
        usage = csr_array(incidence * self._demands[requests, None])
        columns = hstack([own, own * incidence.sum(axis=1)[:, None], csr_array(usage @ self._weights[self.pairs].T)])
        self._highs.addCols(count, np.zeros(count), np.zeros(count), np.full(count, np.inf), *_entries(columns))
        self.requests = np.concatenate([self.requests, requests])
        self.usage = vstack([self.usage, usage], format="csr")
        self._highs.setOptionValue("simplex_strategy", PRIMAL)

    def add_pairs(self, pairs: Ints) -> None:
        rows = np.vstack([-np.ones(len(pairs)), self.usage @ self._weights[pairs].T]).T
        self._highs.addRows(len(pairs), np.full(len(pairs), -np.inf), np.zeros(len(pairs)), *_entries(rows))
        self.pairs = np.concatenate([self.pairs, pairs])
        self._highs.setOptionValue("simplex_strategy", DUAL)

    def remove(self, paths: Ints, pairs: Ints) -> None:
        """Take out paths and pairs by their position here."""
        self._highs.deleteCols(len(paths), (paths + 1).astype(np.int32))
        self._highs.deleteRows(len(pairs), (pairs + 2 * self._count).astype(np.int32))
        kept = np.delete(np.arange(len(self.requests)), paths)
        self.requests, self.usage, self.pairs = self.requests[kept], self.usage[kept], np.delete(self.pairs, pairs)

    def solve(self) -> None:
        """Runs a fixed number of iterations at a time, so that it can be cancelled and still repeats exactly."""
        self._highs.setOptionValue("simplex_iteration_limit", max(20, _WORK_PER_RUN // self._highs.getNumNz()))
        while True:
            self._monitor.check()
            self._highs.run()
            status = self._highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                break
            if status != highspy.HighsModelStatus.kIterationLimit:
                raise SolverError(f"HiGHS did not solve the routing program: {self._highs.modelStatusToString(status)}")
        solution = self._highs.getSolution()
        values, duals = np.array(solution.col_value), np.array(solution.row_dual)
        self.z = float(values[0])
        self.amounts: Floats = np.maximum(values[1:], 0)
        self.reduced_costs: Floats = np.array(solution.col_dual)[1:]
        self.request_prices: Floats = duals[: self._count]
        self.hop_prices: Floats = np.maximum(-duals[self._count : 2 * self._count], 0)
        self.pair_prices: Floats = np.maximum(-duals[2 * self._count :], 0)


def _entries(table: Any) -> tuple[int, Any, Any, Floats]:
    """A table's rows in the form that HiGHS takes for new rows, and for new columns."""
    sparse = csr_array(table)
    return sparse.nnz, sparse.indptr[:-1].astype(np.int32), sparse.indices.astype(np.int32), sparse.data
