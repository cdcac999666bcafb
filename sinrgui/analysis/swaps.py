"""Whose place a blocked link could take."""

from dataclasses import dataclass

import numpy as np

from sinrgui.analysis.cells import Cell, row_name
from sinrgui.analysis.insertion import Placement, Prospect, fit_in
from sinrgui.analysis.manual_edits import put_in, take_out
from sinrgui.model import Monitor, Solution
from sinrgui.model.phrases import listed

_MOST_OUT = 4
_MOST_TRIED = 12


@dataclass(frozen=True, eq=False)
class Swap:
    """With these `rows` of the solution taken out, the link works in the cell. A `plan` has it in already."""

    solution: Solution
    link: int
    cell: Cell
    rows: tuple[int, ...]
    plan: Solution | None = None

    @property
    def names(self) -> str:
        return listed([row_name(self.solution, row) for row in self.rows])

    def made(self, monitor: Monitor | None = None) -> Solution:
        if self.plan is not None:
            return take_out(self.plan, self.rows)
        return put_in(take_out(self.solution, self.rows), self.link, self.cell, monitor)


def best_swap(solution: Solution, link: int, found: Prospect, monitor: Monitor | None = None) -> Swap | None:
    """One blocker whose leaving makes room, or else as few as are found by taking out one after another."""
    monitor, sent = monitor or Monitor(), solution.transmissions
    tries: list[tuple[Cell, tuple[int, ...]]] = [(each.cell, (row,)) for each in found.obstacles for row in each.rows]
    del tries[_MOST_TRIED:]
    for cell, rows in tries:  # breadth first: the list grows
        outcome = fit_in(take_out(solution, rows), link, cell, monitor)
        if isinstance(outcome, Placement):
            return Swap(solution, link, cell, rows)
        if outcome.rows and len(rows) < _MOST_OUT and len(tries) < 2 * _MOST_TRIED + _MOST_OUT:
            tries.append((cell, (*rows, int(np.delete(np.arange(len(sent)), rows)[outcome.rows[0]]))))
    return None
