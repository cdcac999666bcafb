"""Cells, and the parts that all explanations share. A row is an index into a solution's transmissions."""

import heapq
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sinrgui.model import Floats, Ints, LinkBudget, Solution, Transmissions, Violation
from sinrgui.model.units import number_text

MOST_SHARES = 12


class Cell(NamedTuple):
    """One channel in one slot, both counted from 1."""

    slot: int
    channel: int


@dataclass(frozen=True)
class Share:
    """One bar of a breakdown: a link or a packet's hop, and its fraction of the whole.

    `item` is the link or packet, `sender` and `receiver` are nodes, and `row` is None for one that does not transmit.
    """

    name: str
    item: int
    row: int | None
    sender: int
    receiver: int
    fraction: float


def cell_of(solution: Solution, row: int) -> Cell:
    sent = solution.transmissions
    return Cell(int(sent.slot[row]), int(sent.channel[row]))


def rows_in(solution: Solution, cell: Cell) -> Ints:
    sent = solution.transmissions
    return np.flatnonzero((sent.slot == cell.slot) & (sent.channel == cell.channel))


def rows_of(solution: Solution, item: int) -> Ints:
    """The row of a link that is in, none for one that is out, or those of a packet's hops."""
    return np.flatnonzero(solution.transmissions.item == item)


def journey(solution: Solution, item: int) -> Ints:
    """The rows of a link or packet, in the order of their slots."""
    rows = rows_of(solution, item)
    return rows[np.argsort(solution.transmissions.slot[rows], kind="stable")]


def directed(solution: Solution, reverse: bool = False) -> Transmissions:
    """The transmissions, or with `reverse` the answers of a duplex solution."""
    sent = solution.transmissions
    if not reverse:
        return sent
    powers_dbm = np.full(len(sent), np.nan) if sent.reverse_power_dbm is None else sent.reverse_power_dbm
    return sent.replace(sender=sent.receiver, receiver=sent.sender, power_dbm=powers_dbm, reverse_power_dbm=None)


def budget_of(solution: Solution, rows: Ints, reverse: bool = False) -> LinkBudget:
    return solution.budget[rows].reversed() if reverse else solution.budget[rows]


def audible_dbm(powers_dbm: Floats) -> Floats:
    """As for the verifier, a sender without a finite power is silent."""
    return np.where(np.isfinite(powers_dbm), powers_dbm, -np.inf)


def worst_first(violations: Iterable[Violation], most: int) -> list[Violation]:
    """Those that no power can mend come first, and then those that miss the most dB."""
    return heapq.nlargest(most, violations, key=lambda each: each.short_db or np.inf)


def cell_text(solution: Solution, cell: Cell) -> str:
    """'channel 2', 'slot 3' or 'slot 3, channel 2': as much as tells the solution's cells apart."""
    if solution.goal.one_slot and cell.slot == 1:
        return f"channel {cell.channel}"
    if solution.channels == 1 and cell.channel == 1:
        return f"slot {cell.slot}"
    return f"slot {cell.slot}, channel {cell.channel}"


def hop_name(solution: Solution, item: int, sender: int, receiver: int) -> str:
    """'L7' for a link, and 'P3 (a → b)' for a packet's hop."""
    name, nodes = solution.item_ids[item], solution.instance.node_ids
    return f"{name} ({nodes[sender]} → {nodes[receiver]})" if solution.options.moves_packets else name


def row_name(solution: Solution, row: int) -> str:
    sent = solution.transmissions
    return hop_name(solution, int(sent.item[row]), int(sent.sender[row]), int(sent.receiver[row]))


def percent_text(fraction: float) -> str:
    return "under 1%" if 0 < fraction < 0.005 else f"{fraction:.0%}"


def share_text(share: float) -> str:
    """A share of the time, with the digits that tell small ones apart."""
    return f"{number_text(100 * share, 3 if share >= 0.1 else 2)}%"


def largest(values: Floats, most: int = MOST_SHARES) -> list[int]:
    """The positions of the largest positive values, largest first."""
    return [int(i) for i in np.argsort(-values, kind="stable")[:most] if values[i] > 0]


def fractions(amounts: Floats) -> Floats:
    """Each amount's part of the sum. Infinite ones share it among themselves."""
    amounts = np.isinf(amounts) * 1.0 if np.isinf(amounts).any() else amounts / (amounts.max(initial=0) or 1)
    parts: Floats = amounts / (amounts.sum() or 1)
    return parts
