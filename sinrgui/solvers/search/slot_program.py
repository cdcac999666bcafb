"""The linear program of a schedule with demands: how often to repeat each of some known slots."""

import numpy as np

from sinrgui.model import Floats, Ints
from sinrgui.solvers.linear_programs.highs import warm_highs
from sinrgui.solvers.link_cells import OUT


class SlotProgram:
    """The fewest slots, in fractions, that give each link its demand. A slot holds each link's channel, or OUT."""

    def __init__(self, count: int) -> None:
        self.slots: list[Ints] = []
        self._known: set[bytes] = set()
        self._rows, none = np.arange(count, dtype=np.int32), np.empty(0, np.int32)
        self._highs = warm_highs()
        self._highs.addRows(count, np.zeros(count), np.full(count, np.inf), 0, 0 * self._rows, none, np.empty(0))

    def add(self, slot: Ints) -> bool:
        """False if a slot with these links is known."""
        links = self._rows[slot != OUT]
        if fresh := links.tobytes() not in self._known:
            self._known.add(links.tobytes())
            self.slots.append(slot.copy())
            self._highs.addCol(1, 0, np.inf, len(links), links, np.ones(len(links)))
        return fresh

    def solve(self, demands: Ints) -> tuple[Floats, Floats]:
        """How often each slot is used, and each link's price. A slot that is worth more than 1 would save some."""
        self._highs.changeRowsBounds(len(demands), self._rows, demands.astype(float), np.full(len(demands), np.inf))
        self._highs.run()
        solution = self._highs.getSolution()
        return np.maximum(solution.col_value, 0), np.where(demands > 0, np.maximum(solution.row_dual, 0), 0)

    @property
    def work(self) -> float:
        """Of the last solve, in the units of `Effort`."""
        return float(150 + (self._highs.getInfo().simplex_iteration_count + 3) * (20 + self._highs.getNumNz() / 150))
