"""The one power iteration, p ← ⌈F p + u⌉. From below it only rises, to the least allowed powers or past a limit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from sinrgui.model import Floats, Ints, LinkBudget, Monitor
from sinrgui.model.arrays import DB, add_db
from sinrgui.model.tolerances import ROUNDING_DB

_MOST_ROUNDS = 200
_AIM_DB = 1e-4
_TABLE_PAIRS = 4_000_000


@dataclass(frozen=True, eq=False)
class PowerLayout:
    """The rows of a budget that share each cell, and each row's `dial`: rows on one dial must have one power."""

    cells: Sequence[Ints]
    dial: Ints

    @classmethod
    def one_cell(cls, count: int) -> "PowerLayout":
        return cls([np.arange(count)], np.arange(count))

    def largest(self, values: Floats) -> Floats:
        """For each row, the largest value on its dial."""
        largest = np.full(self.dial.max(initial=0) + 1, -np.inf)
        np.maximum.at(largest, self.dial, values)
        return largest[self.dial]


class NeededPowers:
    """F p + u for all cells of a layout."""

    def __init__(self, links: LinkBudget, layout: PowerLayout, monitor: Monitor | None) -> None:
        self._floor_dbm, self._monitor = links.floor_dbm, monitor
        self._cells = [(rows, links[rows]) for rows in layout.cells if len(rows) > 1]
        self._tables: list[Floats] | None = None
        # Levels keep powers within a double's range, and take many small steps: F is then worth keeping.
        if len(links.nodes.levels_dbm) and sum(len(rows) ** 2 for rows, _ in self._cells) <= _TABLE_PAIRS:
            self._tables = [np.exp(np.minimum(cell.table_db() / DB, 460)) for _, cell in self._cells]

    def __call__(self, powers_dbm: Floats) -> Floats:
        against_dbm = np.full(len(powers_dbm), -np.inf)
        for number, (rows, cell) in enumerate(self._cells):
            if self._tables is None:
                against_dbm[rows] = cell.factor_db + cell.interference_dbm(powers_dbm[rows], self._monitor)
                continue
            if self._monitor:
                self._monitor.check()
            with np.errstate(divide="ignore"):
                against_dbm[rows] = DB * np.log(self._tables[number] @ np.exp(powers_dbm[rows] / DB))
        return add_db(against_dbm, self._floor_dbm)


def power_iteration(
    links: LinkBudget,
    layout: PowerLayout | None = None,
    *,
    held_dbm: Floats | None = None,
    capped: bool = False,
    monitor: Monitor | None = None,
) -> Iterator[Floats]:
    """The sequence in dBm, from p = ⌈u⌉. It ends after an infinite power, which stands for none that is allowed.

    With `capped`, such a link stays at its highest power. Where `held_dbm` is not NaN, it is kept. If only ratios
    matter, powers proportional to the square root of the loss stand in for u.
    """
    layout = layout or PowerLayout.one_cell(len(links))
    demand, stand_in_dbm = NeededPowers(links, layout, monitor), np.full(len(links), -np.inf)
    if links.nodes.only_ratios:
        if held_dbm is None:
            stand_in_dbm, links = links.factor_db / 2, links.without_limits()
        else:
            stand_in_dbm = np.full(len(links), np.nanmin(held_dbm) - 300)
    needed_dbm = links.floor_dbm
    while True:
        needed_dbm = layout.largest(add_db(needed_dbm, stand_in_dbm))
        powers_dbm = links.capped_dbm(needed_dbm) if capped else links.raised_dbm(needed_dbm)
        if held_dbm is not None:
            powers_dbm = np.where(np.isnan(held_dbm), powers_dbm, held_dbm)
        yield powers_dbm
        if not np.isfinite(powers_dbm).all():
            return
        needed_dbm = demand(powers_dbm)


def settled_powers_dbm(
    links: LinkBudget,
    layout: PowerLayout | None = None,
    *,
    held_dbm: Floats | None = None,
    monitor: Monitor | None = None,
) -> Floats | None:
    """Where the iteration ends, or None if it passes a limit.

    With levels that is exact. Without, it aims a little high, so that a step smaller than the excess proves that the
    powers work, and None also stands for links so close to the edge that they do not settle.
    """
    stepped = bool(len(links.nodes.levels_dbm))
    # Beside held powers that only just work, the excess must stay within the verifier's tolerance.
    aim_db, rounds = (_AIM_DB, _MOST_ROUNDS) if held_dbm is None else (ROUNDING_DB / 2, 5 * _MOST_ROUNDS)
    steps = power_iteration(links if stepped else links.with_margin(aim_db), layout, held_dbm=held_dbm, monitor=monitor)
    before = next(steps)
    for after in islice(steps, None if stepped else rounds):
        if (after - before).max(initial=0) <= (0 if stepped else aim_db):
            return before
        before = after
    return None
