"""Robust plans: the powers, or the cells and powers, that make delivery most likely under fading.

This module imports no SciPy; `stages`, which does the work, does.
"""

from sinrgui.model import Solution, SolverError
from sinrgui.model.limits import Limit
from sinrgui.model.units import counted

MOVABLE = Limit(5_000, "transmissions in a plan for a given number of slots")
MOST_PAIRS = 16_000_000  # of transmissions that share a cell


class TooFewSlots(SolverError):
    """No solution was found in the slots that were asked for. `shortest` is valid, and has the proven bound."""

    def __init__(self, shortest: Solution) -> None:
        super().__init__(shortest)
        self.shortest = shortest

    def __str__(self) -> str:
        asked, bound = self.shortest.options.slots or 0, self.shortest.bound or 0
        fate = "exists" if bound > asked else "was found"
        found = f"the shortest found has {counted(self.shortest.slots, 'slot')}"
        return f"no solution in {counted(asked, 'slot')} {fate}: {found}, and the lower bound is {bound:,}"
