"""Local search that sets one dial at a time: for levels, and for the one power of a node."""

import numpy as np

from sinrgui.model import Floats, Ints, Monitor
from sinrgui.model.arrays import DB, groups
from sinrgui.solvers.robust.candidate_powers import FORBIDDEN, drawn, powers_to_try
from sinrgui.solvers.robust.fixed_cells import FixedCells

_PENALTIES = (0.05, 0.5, FORBIDDEN)  # passing through overloads lets several powers of a tight cell change together
_MOST_SWEEPS, _MOST_STARTS = 8, 24
_WORK = 800  # dials × starts


def level_shift_db(plan: FixedCells, relaxed_db: Floats, random: np.random.Generator, monitor: Monitor) -> Floats:
    """Descend from the base, and from random roundings of the best continuous powers and of the best levels so far."""
    count = len(relaxed_db)
    best_db = _descended(plan, np.zeros(count), (FORBIDDEN,), random, monitor)
    best_db = plan.better_of(np.zeros(count), best_db)
    levels_dbm, ranks = plan.levels_dbm, np.arange(len(plan.levels_dbm), dtype=float)
    for start in range(int(np.clip(_WORK // count, 2, _MOST_STARTS))):
        rank = np.interp(plan.base_dbm + (best_db if start % 2 else relaxed_db), levels_dbm, ranks)
        together = random.uniform(-2.5, 1.5, plan.part.max() + 1)[plan.dial_part]
        rank += together + random.uniform(-0.7, 0.7, count) if start else 0
        shift_db = levels_dbm.take(np.rint(rank).astype(np.intp), mode="clip") - plan.base_dbm
        shift_db = np.clip(shift_db, plan.lowest_db, plan.highest_db)
        best_db = plan.better_of(best_db, _descended(plan, shift_db, _PENALTIES, random, monitor))
    return best_db


def _descended(
    plan: FixedCells, shift_db: Floats, penalties: tuple[float, ...], random: np.random.Generator, monitor: Monitor
) -> Floats:
    search = DialSearch(plan, shift_db, random, monitor)
    for penalty in penalties:
        dials = np.arange(len(shift_db)) if penalty == penalties[0] else search.dials_beside_overloads()
        for _ in range(_MOST_SWEEPS):
            if not len(dials := search.sweep(dials, 0, penalty)):
                break
    return search.shift_db


class DialSearch:
    def __init__(self, plan: FixedCells, shift_db: Floats, random: np.random.Generator, monitor: Monitor) -> None:
        self.shift_db = shift_db.copy()
        self._plan, self._random, self._monitor = plan, random, monitor
        self._rows = groups(plan.dial)

    def dials_beside_overloads(self) -> Ints:
        return np.flatnonzero(np.isinf(self._plan.part_risks(self.shift_db))[self._plan.dial_part])

    def sweep(self, dials: Ints, temperature: float, penalty: float) -> Ints:
        """Set each of the dials in turn. Gives the dials of the parts in which something has changed."""
        plan, shift_db, table = self._plan, self.shift_db, self._plan.table
        needed, power = plan.needed(shift_db), np.exp(shift_db / DB)
        changed = np.zeros(plan.part.max() + 1, bool)
        for dial in self._random.permutation(dials).tolist():
            self._monitor.check()
            base_dbm, own, column = plan.base_dbm[dial], self._rows[dial], slice(*table.indptr[dial : dial + 2])
            span_dbm = base_dbm + plan.lowest_db[dial], base_dbm + plan.highest_db[dial]
            tried_db = powers_to_try(base_dbm + shift_db[dial], *span_dbm, plan.levels_dbm, self._random) - base_dbm
            tried, victims = np.exp(tried_db / DB)[:, None], table.indices[column]
            heard = np.maximum(needed[victims] + table.data[column] * (tried - power[dial]), 0)
            loads = np.concatenate([needed[own] / tried, heard / power[plan.dial[victims]]], axis=1)
            if choice := drawn(plan.risk.at_load(loads, penalty).sum(axis=1), temperature, self._random):
                shift_db[dial], power[dial], needed[victims] = tried_db[choice], tried[choice, 0], heard[choice]
                changed[plan.dial_part[dial]] = True
        return np.flatnonzero(changed[plan.dial_part])
