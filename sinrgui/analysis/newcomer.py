"""The transmission that a link or packet lacks in a solution, and the slots that it may take."""

import math
from dataclasses import dataclass

import numpy as np

from sinrgui.analysis.cells import Cell, hop_name, journey
from sinrgui.model import Floats, Ints, LinkBudget, Solution, Transmissions
from sinrgui.solvers.graphs.paths import fewest_hops


@dataclass(frozen=True, eq=False)
class Newcomer:
    """A hop belongs `after` the slot of the hop before it, and `before` that of the next. `own_slots` are taken."""

    item: int
    name: str
    budget: LinkBudget
    after: int = 0
    before: float = math.inf
    own_slots: tuple[int, ...] = ()

    @property
    def ends(self) -> tuple[int, int]:
        return int(self.budget.senders[0]), int(self.budget.receivers[0])

    def may_take(self, slot: int) -> bool:
        return self.after < slot < max(self.before, self.after + 2) and slot not in self.own_slots

    def added_to(self, sent: Transmissions, cell: Cell, *powers_dbm: Floats) -> Transmissions:
        """As the last row, and with new powers for all, forwards and perhaps back."""
        columns = (sent.item, sent.sender, sent.receiver, sent.slot, sent.channel)
        return Transmissions(*map(np.append, columns, (self.item, *self.ends, *cell)), *powers_dbm)


def lacking(solution: Solution, items: Ints) -> Ints:
    """Those of some links or packets that do not have all their transmissions."""
    if solution.options.moves_packets:
        return np.array([item for item in items.tolist() if _gap(solution, item)], np.intp)
    sent = np.bincount(solution.transmissions.item, minlength=len(solution.item_ids))[items]
    return np.compress(sent < (solution.instance.demands[items] if solution.goal.has_demands else 1), items)


def newcomer(solution: Solution, item: int) -> Newcomer | None:
    """For a packet, its first missing hop: None if it lacks none, or has no path."""
    instance, slots = solution.instance, solution.transmissions.slot[journey(solution, item)].tolist()
    if not solution.options.moves_packets:
        return Newcomer(item, solution.item_ids[item], solution.link_budget[[item]], own_slots=tuple(slots))
    if (gap := _gap(solution, item)) is None:
        return None
    made, start, end = gap
    path = fewest_hops(instance, start, end) if solution.goal.chooses_paths else instance.packets[item].path[made:]
    if len(path) < 2:
        return None
    budget = instance.hop_budget(np.array(path[:1]), np.array(path[1:2]))
    return Newcomer(item, hop_name(solution, item, *path[:2]), budget, [0, *slots][made], [*slots, math.inf][made])


def _gap(solution: Solution, packet: int) -> tuple[int, int, int] | None:
    """After how many hops a packet's journey first breaks off, at which node, and where it goes on."""
    sent, ends = solution.transmissions[journey(solution, packet)], solution.instance.packets[packet]
    stops = zip([ends.source, *sent.receiver.tolist()], [*sent.sender.tolist(), ends.destination], strict=True)
    return next(((made, at, then) for made, (at, then) in enumerate(stops) if at != then), None)
