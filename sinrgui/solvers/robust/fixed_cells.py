"""A plan whose cells stay as they are, as one sparse table over its dials."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from sinrgui.model import Floats, Ints, LinkBudget, Monitor
from sinrgui.model.arrays import DB, blocks
from sinrgui.solvers.power.power_iteration import PowerLayout
from sinrgui.solvers.robust.objective import FULL_LOAD, Risk

_REACH_DB = 300.0  # how far a power may move from its base, so that no product leaves a double's range


@dataclass(frozen=True, eq=False)
class FixedCells:
    """Powers are given for each dial, as a `shift_db` from the base at which the plan was valid or nearly so.

    `table` and `floor` are F and u in units of these base powers, with a row for each transmission and a column for
    each dial. Rows of different `part`s have no effect on each other.
    """

    table: sparse.csc_array
    floor: Floats
    dial: Ints
    base_dbm: Floats
    lowest_db: Floats
    highest_db: Floats
    levels_dbm: Floats
    part: Ints
    dial_part: Ints
    risk: Risk

    @classmethod
    def of(
        cls, links: LinkBudget, layout: PowerLayout, powers_dbm: Floats, risk: Risk, monitor: Monitor
    ) -> "FixedCells":
        dial, count, dials = layout.dial, len(links), int(layout.dial.max()) + 1
        base_dbm, highest_dbm, dial_part = np.empty(dials), np.empty(dials), np.empty(dials, np.intp)
        part, widths = np.zeros(count, np.intp), np.empty(count, np.intp)
        for number, cell in enumerate(layout.cells):
            part[cell], widths[cell] = 0 if dials < count else number, len(cell) - 1
        base_dbm[dial], highest_dbm[dial], dial_part[dial] = powers_dbm, links.highest_dbm, part
        starts = np.append(0, np.cumsum(widths))
        entries, columns = np.empty(starts[-1]), np.empty(starts[-1], np.int32)
        for cell in (cell for cell in layout.cells if len(cell) > 1):
            others = links[cell]
            for rows in (cell[block] for block in blocks(len(cell), len(cell))):
                monitor.check()
                apart = rows[:, None] != cell
                loads_db = links[rows, None].coupling_db(others) + powers_dbm[cell] - powers_dbm[rows, None]
                places = (starts[rows, None] + np.arange(len(cell) - 1)).ravel()
                entries[places] = np.exp(np.minimum(loads_db[apart], _REACH_DB) / DB)
                columns[places] = np.broadcast_to(dial[cell], apart.shape)[apart]
        table = sparse.csr_array((entries, columns, starts.astype(np.int32)), shape=(count, dials)).tocsc()
        floor = np.exp((links.floor_dbm - powers_dbm) / DB)
        lowest_db = np.clip(links.nodes.lowest_dbm - base_dbm, -_REACH_DB, 0)
        highest_db = np.clip(highest_dbm - base_dbm, 0, _REACH_DB)
        return cls(table, floor, dial, base_dbm, lowest_db, highest_db, links.nodes.levels_dbm, part, dial_part, risk)

    def powers_dbm(self, shift_db: Floats) -> Floats:
        """For each transmission."""
        return (self.base_dbm + shift_db)[self.dial]

    def needed(self, shift_db: Floats) -> Floats:
        """F p + u. It is never quite zero, so that its logarithm is finite."""
        needed: Floats = self.table @ np.exp(shift_db / DB) + self.floor + 1e-200
        return needed

    def surplus_db(self, shift_db: Floats) -> Floats:
        return shift_db[self.dial] - DB * np.log(self.needed(shift_db))

    def part_risks(self, shift_db: Floats) -> Floats:
        """Infinite for a part in which something does not work."""
        surplus_db = self.surplus_db(shift_db)
        risks = np.where(surplus_db >= -DB * np.log(FULL_LOAD), self.risk(surplus_db), np.inf)
        return np.bincount(self.part, risks).astype(float)

    def better_of(self, shift_db: Floats, other_db: Floats) -> Floats:
        """Part by part, the first powers unless the others work and have less risk."""
        return np.where((self.part_risks(other_db) < self.part_risks(shift_db))[self.dial_part], other_db, shift_db)
