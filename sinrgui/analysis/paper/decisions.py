"""Why the paper's algorithm put a link where it did: its load against τ in each cell that it tried."""

from dataclasses import dataclass

import numpy as np

from sinrgui.analysis.cells import MOST_SHARES, Cell, Share, cell_text, fractions, largest, percent_text
from sinrgui.analysis.paper.decision_table import DecisionTable, trace_of
from sinrgui.model import Floats, Ints, Solution
from sinrgui.model.arrays import groups
from sinrgui.model.interference_measure import load
from sinrgui.model.units import number_text
from sinrgui.solvers.kesselheim.selection import DROPPED, threshold
from sinrgui.solvers.kesselheim.single_hop import why_powers_fail

DETAILED_CELLS = 64


@dataclass(frozen=True)
class CellLoad:
    """The sum of Condition 1 in one cell, in units of τ, and the shorter links that make up the most of it.

    `busy_node` is an end of the candidate whose only radio is taken in that slot. Contributors are listed for the
    first DETAILED_CELLS cells, the last one and the closest call.
    """

    cell: Cell
    load: float
    taken: bool
    busy_node: int | None
    contributors: tuple[Share, ...]


@dataclass(frozen=True)
class Decision:
    """What became of a candidate. `cell` is None if it was left out; `evicted` if repair took it out again.

    `closest` is the cell that it would have come closest to fitting, among those that turned it away.
    """

    sentence: str
    cell: Cell | None
    evicted: bool
    cells: tuple[CellLoad, ...]
    closest: CellLoad | None


def link_decisions(solution: Solution, link: int) -> tuple[Decision, ...]:
    """One decision for each pass in which a link was a candidate. There are none without a trace, or for packets."""
    return () if solution.options.moves_packets else _decisions(solution, link)


def row_decisions(solution: Solution, row: int) -> tuple[Decision, ...]:
    """The same for a transmission, which may be a packet's hop. The last decision put it where it is."""
    return _decisions(solution, row if solution.options.moves_packets else int(solution.transmissions.item[row]))


def _decisions(solution: Solution, index: int) -> tuple[Decision, ...]:
    past = trace_of(solution)
    return () if past is None else tuple(decision(past, int(entry)) for entry in np.flatnonzero(past.index == index))


def decision(past: DecisionTable, entry: int, *, hindsight: bool = True) -> Decision:
    """The verdict is the trace's. Only the breakdown of each load is computed here."""
    solution, which, chosen = past.solution, past.pass_of(entry), int(past.cell[entry])
    first = past.first_cells[which]
    last = first + solution.channels - 1 if chosen == DROPPED else chosen
    earlier = np.arange(past.starts[which], entry)
    earlier = earlier[past.cell[earlier] != DROPPED]
    busy = _busy_nodes(past, entry, earlier)
    earlier = earlier[past.cell[earlier] <= last]
    each = load(solution.instance.space, past.hops[earlier], past.hops[[entry]])
    with np.errstate(over="ignore"):
        totals = np.bincount(past.cell[earlier] - first, each, last - first + 1) / _tau(solution)
    refused = totals[: len(totals) - (chosen != DROPPED)]
    closest = int(np.where(refused > 1, np.minimum(refused, 1e308), np.inf).argmin()) if len(refused) else None
    members = {int(past.cell[earlier[some[0]]]) - first: some for some in groups(past.cell[earlier])}
    cells = []
    for i, total in enumerate(totals.tolist()):
        cell, detailed = past.cell_at(first + i), i in members and (i < DETAILED_CELLS or i in (closest, last - first))
        shares = _contributors(past, earlier[members[i]], each[members[i]]) if detailed else ()
        cells.append(CellLoad(cell, total, first + i == chosen, busy.get(cell.slot), shares))
    nearest = None if closest is None else cells[closest]
    sentence, evicted = _sentence(past, entry, cells, nearest), bool(past.evicted[entry])
    if evicted and hindsight:
        sentence += " Repair then took it out, as no powers made it work there."
    if past.repowered[entry] and hindsight:
        sentence += f" The paper's powers failed there, as {why_powers_fail(solution.instance, past.forbidden[entry])}."
    return Decision(sentence, None if chosen == DROPPED else cells[-1].cell, evicted, tuple(cells), nearest)


def _tau(solution: Solution) -> float:
    return max(threshold(solution.instance), 1e-300)


def _busy_nodes(past: DecisionTable, entry: int, earlier: Ints) -> dict[int, int]:
    """For `single_radio`: by slot, an end of the candidate that an earlier hop uses there."""
    if not past.solution.instance.radio.single_radio:
        return {}
    hops = past.hops[earlier]
    return {
        past.cell_at(number).slot: node
        for node in past.ends(entry)
        for number in past.cell[earlier[(hops.senders == node) | (hops.receivers == node)]]
    }


def _contributors(past: DecisionTable, entries: Ints, loads: Floats) -> tuple[Share, ...]:
    parts, shares = fractions(loads), []
    for i in largest(parts, MOST_SHARES):
        entry = int(entries[i])
        row = None if past.row[entry] < 0 else int(past.row[entry])
        shares.append(Share(past.name(entry), int(past.item[entry]), row, *past.ends(entry), float(parts[i])))
    return tuple(shares)


def _sentence(past: DecisionTable, entry: int, cells: list[CellLoad], closest: CellLoad | None) -> str:
    name, last, solution = past.name(entry), cells[-1], past.solution
    if last.taken:
        bears = f"where its load is {_load_text(last.load)}" if last.contributors else "where it bears no load"
        text = f"{name} goes into {cell_text(solution, last.cell)}, {bears}."
        if closest is None:
            return text
        if len(cells) == 2:
            return f"{text} In {_refusal(solution, closest)}."
        return f"{text} It failed the test {len(cells) - 1:,} times; at best, in {_refusal(solution, closest)}."
    how = ": in" if len(cells) == 1 else f" on all {len(cells):,} channels: at best, in"
    return f"{name} is left out by the paper's cautious test{how} {_refusal(solution, closest or last)}."


def _refusal(solution: Solution, tried: CellLoad) -> str:
    where = cell_text(solution, tried.cell)
    if tried.busy_node is not None:
        return f"{where}, the only radio of node {solution.instance.node_ids[tried.busy_node]} is taken"
    worst = tried.contributors[0]
    if tried.load == np.inf:
        return f"{where}, its load is infinite, as it touches {worst.name}"
    return f"{where}, its load is {_load_text(tried.load)}, {percent_text(worst.fraction)} of it from {worst.name}"


def _load_text(load_in_tau: float) -> str:
    """A close call gets the digits that show on which side of τ it falls."""
    digits = next((digits for digits in range(2, 9) if float(f"{load_in_tau:.{digits}g}") != 1), 2)
    return f"{number_text(load_in_tau, digits)} × τ"
