"""What pivot tables cannot see: power levels, a minimum, and one power for each node.

Like the tables, these tests lean towards admitting, so that they never cut off a solution that the verifier accepts.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from sinrgui.model import Bools, Floats, Instance, Ints, Monitor, Options
from sinrgui.model.arrays import DB, blocks, groups
from sinrgui.model.tolerances import SLACK_DB
from sinrgui.solvers.link_cells import OUT, placed_links
from sinrgui.solvers.power.power_control import least_powers_dbm, plan_layout
from sinrgui.solvers.power.trial_powers import narrows, raise_powers

_ROUNDS = 20
_NATS = 200.0  # the range of F and of the limits; narrowing it can only admit more


class AllowedSets:
    """Tests for choices among some links. Each choice holds the cell of each link."""

    def __init__(self, instance: Instance, duplex: bool, links: Ints, monitor: Monitor) -> None:
        self._instance, self._duplex, self._links, self._monitor = instance, duplex, links, monitor
        self._budget = instance.budget[links].with_margin(-SLACK_DB)
        #: For each choice that is known to fail, the first link in the cell of each of its links; OUT for the others.
        self._failures = np.empty((0, len(links)), np.intp)

    def among(self, chosen: Ints) -> "AllowedSets":
        return AllowedSets(self._instance, self._duplex, self._links[chosen], self._monitor)

    @cached_property
    def _tables(self) -> list[Floats]:
        return [np.exp(np.minimum(way.table_db() / DB, _NATS)) for way in self._budget.directions(self._duplex)]

    def admit(self, members: Bools) -> Bools:
        """For each row of links, whether they may work in one cell."""
        admitted = np.ones(len(members), bool)
        if not narrows(self._budget):
            return admitted
        for way, table in zip(self._budget.directions(self._duplex), self._tables, strict=True):
            floor, lowest = np.exp(way.floor_dbm / DB), np.exp(way.nodes.lowest_dbm / DB)
            for rows in blocks(len(members), len(way) // 4):
                self._monitor.check()
                used = members[rows].any(axis=0)
                inside, part = members[rows][:, used], table[np.ix_(used, used)].T
                powers = lowest * inside

                def demand(
                    cells: Ints,
                    powers: Floats = powers,
                    part: Floats = part,
                    inside: Bools = inside,
                    u: Floats = floor[used],
                ) -> Floats:
                    needed: Floats = (powers[cells] @ part + u) * inside[cells]
                    return needed

                ceiling = np.broadcast_to(np.exp(way.highest_dbm[used] / DB), powers.shape)
                units_dbm = np.broadcast_to(0.0, powers.shape)
                admitted[rows] &= ~raise_powers(way, demand, powers, ceiling, units_dbm, rounds=_ROUNDS)[1]
        return admitted

    def known_to_fail(self, choices: Ints) -> Bools:
        """Whether each choice holds one that `passing` refuted, in whichever cells."""
        fails, free = np.zeros(len(choices), bool), self._failures == OUT
        for rows in blocks(len(choices), free.size // 8) if len(free) else ():
            self._monitor.check()
            cells = choices[rows, None]
            together = (choices[rows][:, self._failures] == cells) & (cells != OUT)
            fails[rows] = (together | free).all(axis=2).any(axis=1)
        return fails

    def passing(self, choices: Iterable[Ints]) -> Iterator[Ints]:
        """The choices that have powers as a whole. Of each other one, a smallest part that fails is remembered."""
        for cells in choices:
            if self.known_to_fail(cells[None])[0]:
                continue
            if self._has_powers(cells):
                yield cells
                continue
            failure, core = np.full(len(cells), OUT), self._failing_part(cells)
            placed = np.flatnonzero(core != OUT)
            for rows in groups(core[placed]):
                failure[placed[rows]] = placed[rows[0]]
            self._failures = np.vstack([self._failures, failure])

    def _failing_part(self, cells: Ints) -> Ints:
        """Take out ever smaller runs of links, wherever the rest still fails."""
        step = len(cells)
        while step > 1:
            placed, step = np.flatnonzero(cells != OUT), max(1, step // 4)
            for start in range(0, len(placed), step):
                rest = cells.copy()
                rest[placed[start : start + step]] = OUT
                cells = cells if self._has_powers(rest) else rest
        return cells

    def _has_powers(self, cells: Ints) -> bool:
        self._monitor.check()
        links, layout = plan_layout(placed_links(self._instance, Options(duplex=self._duplex), self._links, cells))
        return not len(links) or least_powers_dbm(links.with_margin(-SLACK_DB), layout, self._monitor) is not None
