"""What is to be drawn, as one immutable value. The window and the exported figures draw from it alike."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sinrgui.model import Bools, Floats, Instance, Ints, Solution


@dataclass(frozen=True, eq=False)
class Scene:
    """`slot` and `channel` choose what part of the solution is shown; None means all.

    The solution's indices always hold in `instance`. If it is `stale`, it was computed before the last edit and only
    keeps the picture from flickering; `faded` says that this has lasted long enough to be seen. While there is no
    network or no solution to draw, `awaited` names the work that will bring it, such as "Solving".
    """

    instance: Instance
    solution: Solution | None = None
    slot: int | None = None
    channel: int | None = None
    stale: bool = False
    faded: bool = False
    awaited: str = ""

    @property
    def current(self) -> Solution | None:
        """The solution, if it is one of this very instance: the only kind to edit or export."""
        return None if self.stale else self.solution

    @property
    def xy(self) -> Floats:
        return self.instance.positions[:, :2]

    @cached_property
    def rows(self) -> Ints:
        """The transmissions that are shown."""
        if self.solution is None:
            return np.empty(0, np.intp)
        sent = self.solution.transmissions
        shown = np.ones(len(sent), bool)
        if self.slot is not None:
            shown &= sent.slot == self.slot
        if self.channel is not None:
            shown &= sent.channel == self.channel
        return np.flatnonzero(shown)

    @property
    def by_slot(self) -> bool:
        """Whether a whole schedule is shown, so that colours stand for slots and not for channels."""
        return self.solution is not None and self.slot is None and self.solution.slots > 1

    @property
    def idle_text(self) -> str:
        """What the legend calls the links that do not transmit."""
        return "not in this cell" if self.solution and len(self.rows) < len(self.solution.transmissions) else "left out"

    @property
    def colour_count(self) -> int:
        if self.solution is None:
            return 0
        return self.solution.slots if self.by_slot else self.solution.channels

    @cached_property
    def colour_numbers(self) -> Ints:
        """For every transmission, the slot or channel that its colour stands for."""
        if self.solution is None:
            return np.empty(0, np.intp)
        return self.solution.transmissions.slot if self.by_slot else self.solution.transmissions.channel

    @cached_property
    def violated(self) -> Bools:
        """For every transmission, whether the verifier objects to it."""
        solution = self.solution
        broken = np.zeros(len(solution.transmissions) if solution else 0, bool)
        if solution and solution.verdict is not None:
            broken[[v.transmission for v in solution.verdict.violations if v.transmission is not None]] = True
        return broken

    @cached_property
    def link_rows(self) -> Ints:
        """For each link, its transmission in any slot, or −1. Packets' hops are not links, so they give −1."""
        rows = np.full(self.instance.link_count, -1, np.intp)
        if self.solution and not self.solution.options.moves_packets:
            rows[self.solution.transmissions.item] = np.arange(len(self.solution.transmissions))
        return rows

    @cached_property
    def link_shown(self) -> Bools:
        """For each link, whether it transmits in the part that is shown."""
        shown = np.zeros(self.instance.link_count, bool)
        if self.solution and not self.solution.options.moves_packets:
            shown[self.solution.transmissions.item[self.rows]] = True
        return shown
