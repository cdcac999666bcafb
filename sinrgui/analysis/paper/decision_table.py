"""The trace of the paper's algorithm as one table, whichever problem it solved."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sinrgui.analysis.cells import Cell, hop_name
from sinrgui.model import Bools, Floats, Ints, Solution
from sinrgui.model.interference_measure import Hops
from sinrgui.solvers.kesselheim.multihop import Delivery
from sinrgui.solvers.kesselheim.selection import DROPPED
from sinrgui.solvers.kesselheim.single_hop import Placement


@dataclass(frozen=True, eq=False)
class DecisionTable:
    """An entry for each time that a hop was a candidate, in order. The columns are those of `Pass`.

    Pass k has the entries from `starts[k]` up to `starts[k + 1]`, and belongs to `rounds[k]` if packets are moved.
    Cells count through the whole solution. `row` is −1 for an entry that did not become a transmission.
    """

    solution: Solution
    starts: Ints
    first_cells: tuple[int, ...]
    rounds: tuple[int | None, ...]
    index: Ints
    hops: Hops
    item: Ints
    row: Ints
    cell: Ints
    unscaled_db: Floats
    scaled_dbm: Floats
    power_dbm: Floats
    repowered: Bools
    forbidden: Bools
    evicted: Bools

    def pass_of(self, entry: int) -> int:
        return int(np.searchsorted(self.starts, entry, side="right")) - 1

    def cell_at(self, number: int) -> Cell:
        slot, channel = divmod(int(number), self.solution.channels)
        return Cell(slot + 1, channel + 1)

    def ends(self, entry: int) -> tuple[int, int]:
        return int(self.hops.senders[entry]), int(self.hops.receivers[entry])

    def name(self, entry: int) -> str:
        return hop_name(self.solution, int(self.item[entry]), *self.ends(entry))


def why_no_steps(solution: Solution) -> str | None:
    """Why there is no trace to read, or None if there is one."""
    if isinstance(solution.trace, Placement | Delivery):
        return None
    if solution.goal.has_rates:
        return "A plan with rates has no steps. The paper's algorithm has some for every other goal."
    if solution.source == "solver" and solution.solver == "kesselheim":
        return "The run of the paper's algorithm was rearranged afterwards, so its steps do not lead to this solution."
    origin = {"solver": f"comes from {solution.solver}", "file": "comes from a file", "hand": "was edited by hand"}
    return f"Only the paper's algorithm and the protocols have steps, and this solution {origin[solution.source]}."


def trace_of(solution: Solution) -> DecisionTable | None:
    trace, instance = solution.trace, solution.instance
    placements: list[tuple[Placement, int, int | None]]
    if isinstance(trace, Delivery):
        hops, items = trace.hops, trace.packet
        placements = [(each.placement, (each.first_slot - 1) * solution.channels, each.number) for each in trace.rounds]
    elif isinstance(trace, Placement):
        hops, items = instance.budget, np.arange(instance.link_count)
        placements = [(trace, 0, None)]
    else:
        return None
    passes = [(each, offset, number) for placement, offset, number in placements for each in placement.passes]

    def column(name: str, dtype: type = float) -> Any:
        return np.concatenate([np.empty(0, dtype), *(getattr(each, name) for each, _, _ in passes)])

    sizes = np.array([len(each.links) for each, _, _ in passes], np.intp)
    index, cell = column("links", np.intp), column("cell", np.intp)
    offsets = np.repeat(np.array([offset for _, offset, _ in passes], np.intp), sizes)
    placed, rows = np.flatnonzero(column("placed", bool)), np.full(len(index), -1)
    rows[placed[np.argsort(index[placed], kind="stable")]] = np.arange(len(placed))
    return DecisionTable(
        solution=solution,
        starts=np.append(0, np.cumsum(sizes)),
        first_cells=tuple(each.first_cell + offset for each, offset, _ in passes),
        rounds=tuple(number for _, _, number in passes),
        index=index,
        hops=hops[index],
        item=items[index],
        row=rows,
        cell=np.where(cell == DROPPED, DROPPED, cell + offsets),
        unscaled_db=column("unscaled_db"),
        scaled_dbm=column("scaled_dbm"),
        power_dbm=column("power_dbm"),
        repowered=column("repowered", bool),
        forbidden=column("forbidden", bool),
        evicted=column("evicted", bool),
    )
