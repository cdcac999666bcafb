"""The moves of the annealing. None lets a node do two things at once, a link use a slot twice, or a
packet's hops get out of order."""

import math

import numpy as np

from sinrgui.model import Ints, Solution
from sinrgui.model.arrays import groups
from sinrgui.solvers.link_cells import OUT
from sinrgui.solvers.robust.movable_plan import MovablePlan

_MOST_CELLS = 128  # tried in one move
_LONGEST_CHAIN = 8


class Moves:
    """A `turn` is what a node can use once: a slot if it has a single radio, and otherwise a cell.

    Each move gives the number of transmissions that it put in, as a measure of its work.
    """

    def __init__(self, plan: MovablePlan, solution: Solution, slots: int, random: np.random.Generator) -> None:
        sent, count = solution.transmissions, len(solution.transmissions)
        self._plan, self._slots, self._random = plan, slots, random
        self._turn_cells = plan.channels if solution.instance.radio.single_radio else 1
        ends = np.append(sent.sender, sent.receiver)
        users = {int(ends[uses[0]]): uses % count for uses in groups(ends)}
        self._users = [(users[int(a)], users[int(b)]) for a, b in zip(sent.sender, sent.receiver, strict=True)]
        self._twins: dict[int, Ints] = {}  # the rows of a link that is sent several times
        if solution.goal.has_demands and self._turn_cells < plan.channels:
            self._twins = {row: rows for rows in groups(sent.item) if len(rows) > 1 for row in rows.tolist()}
        self._earlier, self._later = np.full((2, count), OUT)
        if solution.goal.moves_packets:
            order = np.lexsort((sent.slot, sent.item))
            onward = np.diff(sent.item[order]) == 0
            self._earlier[order[1:][onward]], self._later[order[:-1][onward]] = order[:-1][onward], order[1:][onward]

    def relocate(self, row: int, temperature: float, penalty: float) -> int:
        """To any cell that is open to it, its own included."""
        plan, home = self._plan, self._plan.cell[row]
        plan.take_out(row)
        first, end = self._window(row)
        taken = np.zeros(self._slots * plan.channels // self._turn_cells + 1, bool)  # the last entry is for OUT
        taken[plan.cell[self._rivals(row)] // self._turn_cells] = True
        if row in self._twins:
            taken[:-1].reshape(self._slots, -1)[self._slots_of_twins(row)] = True
        cells = np.arange(first, end)
        cells = cells[~taken[cells // self._turn_cells]]
        if len(cells) > _MOST_CELLS:
            cells = np.union1d(cells[self._random.integers(len(cells), size=_MOST_CELLS)], [home])
        plan.put_in(row, cells, temperature, penalty)
        return 1

    def swap(self, row: int, temperature: float, penalty: float) -> int:
        """To another turn, in exchange for those that share its nodes there, and so on (a Kempe chain)."""
        plan, size = self._plan, self._turn_cells
        first, end = self._window(row)
        target = first + int(self._random.random() * (end - first))
        turns = plan.cell // size
        here, there = int(turns[row]), target // size
        chain = self._chain([row], turns, here, there) if here != there else [row]
        if len(chain) == 1:  # no node is in the way, so it changes places with whoever is loudest there
            others = (plan.cell == target).nonzero()[0]
            if target == plan.cell[row] or not len(others):
                return 0
            chain.append(plan.loudest(row, others))
            chain = self._chain(chain, turns, here, there) if here != there else chain
        if len(chain) > _LONGEST_CHAIN or not all(self._in_order(each, here + there - turns[each]) for each in chain):
            return 0
        if here // plan.channels != there // plan.channels and self._meets_a_twin(chain, here, there):
            return 0
        before, cost = plan.snapshot(), plan.cost(penalty)
        for each in chain:
            plan.take_out(each)
        for each in chain:
            turn = here + there - int(turns[each])
            cells = np.array([target]) if here == there and each == row else np.arange(turn * size, (turn + 1) * size)
            plan.put_in(each, cells, temperature / 2, penalty)
        if plan.cost(penalty) > cost - temperature * math.log(1 - self._random.random()):
            plan.restore(before)
        return len(chain)

    def _slots_of_twins(self, row: int) -> Ints:
        twins = self._twins[row]
        slots: Ints = self._plan.cell[twins[twins != row]] // self._plan.channels
        return slots

    def _meets_a_twin(self, chain: list[int], here: int, there: int) -> bool:
        """Where turns are cells: whether a link would come to a slot that it has on another channel."""
        cell, channels = self._plan.cell, self._plan.channels
        for row in (row for row in chain if row in self._twins):
            target, held = here + there - cell[row], cell[self._twins[row]]
            if ((held // channels == target // channels) & (held != target)).any():
                return True
        return False

    def _rivals(self, row: int) -> Ints:
        return np.concatenate(self._users[row])

    def _chain(self, chain: list[int], turns: Ints, here: int, there: int) -> list[int]:
        for row in chain:
            rivals = self._rivals(row)
            for rival in rivals[turns[rivals] == here + there - turns[row]].tolist():
                if rival not in chain:
                    chain.append(rival)
            if len(chain) > _LONGEST_CHAIN:
                break
        return chain

    def _window(self, row: int) -> tuple[int, int]:
        """The range of cells between the slots of a packet's previous and next hops."""
        cell, channels, earlier, later = self._plan.cell, self._plan.channels, self._earlier[row], self._later[row]
        first = 0 if earlier == OUT else cell[earlier] // channels + 1
        return int(first * channels), int((self._slots if later == OUT else cell[later] // channels) * channels)

    def _in_order(self, row: int, turn: int) -> bool:
        """A chain that holds two hops of one packet fails this test, so the others of each packet stay put."""
        first, end = self._window(row)
        return first <= turn * self._turn_cells < end
