"""What is to be drawn, as one immutable value. The window and the exported figures draw from it alike."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sinrgui.gui.state.look import Look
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
    look: Look = field(default_factory=Look)

    @property
    def current(self) -> Solution | None:
        """The solution, if it is one of this very instance: the only kind to edit or export."""
        return None if self.stale else self.solution

    @property
    def xy(self) -> Floats:
        return self.instance.positions[:, :2]

    @property
    def empty(self) -> bool:
        return not (self.instance.node_count or self.instance.walls or self.instance.background)

    def framed(self, xy: Floats) -> Floats:
        """What a fit must show: these points, and the corners of the walls and of the floor plan."""
        walls, plan = self.instance.walls, self.instance.background
        if not (walls or plan):
            return xy
        corners = np.append(self.instance.wall_segments.ends, plan.bounds if plan else ())
        return np.vstack([xy, corners.reshape(-1, 2)])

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
    def whole_solution(self) -> Solution | None:
        """The solution that sets the scale of the colours."""
        return self.solution

    @property
    def all_slots(self) -> bool:
        """Whether several slots are shown at once."""
        return self.whole_solution is not None and self.slot is None and self.whole_solution.slots > 1

    @property
    def colour_by(self) -> str:
        """What the user chose; before that, what the goal is about. It never depends on the part that is shown."""
        return self.look.colour_by or ("slot" if self.solution and not self.solution.goal.one_slot else "channel")

    @property
    def idle_text(self) -> str:
        """What the legend calls the links that do not transmit."""
        if self.solution and len(self.rows) < len(self.solution.transmissions):
            return "not sending"
        return "silent" if self.solution and self.solution.goal.has_rates else "left out"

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
