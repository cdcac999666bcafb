"""Cells for more links than a table can hold. One patch at a time is searched, and hears all else as noise."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from sinrgui.model import Bools, Floats, Ints, LinkBudget
from sinrgui.model.arrays import DB, add_db, groups
from sinrgui.model.tolerances import ROUNDING_DB
from sinrgui.solvers.link_cells import OUT
from sinrgui.solvers.search.assignment import Assignment, without_slots
from sinrgui.solvers.search.coupling import Coupling
from sinrgui.solvers.search.effort import Effort

_CORE = 160  # links of a patch that may change cells
_RIM = 160
_MARGIN = 0.02  # β is raised by this fraction in a patch, to allow for what later changes around it
_MARGIN_DB = DB * math.log1p(_MARGIN)
_RANGE_DB = 35  # from a link's floor to the ceiling under which it may join a cell
_RISE_DB = 3  # a member may always rise by this much in one patch …
_HEADROOM_DB = 15  # … up to this far over its ceiling
_RAISINGS = 30


@dataclass(frozen=True, eq=False)
class Patch:
    """Links near one spot. Those on the rim are in cells already, and may change only their powers."""

    links: Ints
    rim: Bools
    assignment: Assignment


class PatchedCells:
    """A cell and a power for each link. A change in one patch may harm links outside it, until `settle` is called.

    Powers are kept between a floor and a ceiling, so that no patch grows loud enough to matter far away.
    """

    def __init__(
        self, links: LinkBudget, cells: int, channels: int, duplex: bool, pins_dbm: Floats | None, effort: Effort
    ) -> None:
        self.links, self.ways, self.effort = links, links.directions(duplex), effort
        self.cells, self.channels = cells, channels
        self.coupling = coupling = Coupling(links.with_margin(_MARGIN_DB), duplex, pins_dbm, both_ways=True)
        unit_dbm, lowest_dbm, limit_dbm = coupling.unit_dbm, coupling.lowest_dbm, coupling.highest_dbm
        alone_dbm = np.array([way.floor_dbm for way in self.ways])
        if (level_db := (np.maximum(alone_dbm, lowest_dbm) - unit_dbm).max()) == -np.inf:
            level_db, limit_dbm = 0, np.full_like(limit_dbm, np.inf)  # only ratios matter
        elif pins_dbm is not None and links.nodes.continuous:  # pins are at the top of the range
            level_db = np.where(lowest_dbm > -np.inf, lowest_dbm - _RANGE_DB, alone_dbm) - unit_dbm
            level_db = level_db.max()
        free = lowest_dbm == -np.inf
        self._ceiling_dbm = np.clip(self._allowed_dbm(unit_dbm + level_db + _RANGE_DB), lowest_dbm, limit_dbm)
        self._floor_dbm = np.maximum(alone_dbm + _MARGIN_DB, np.where(free, self._ceiling_dbm - _RANGE_DB, -np.inf))
        self._loudest_dbm = np.minimum(self._allowed_dbm(self._ceiling_dbm + _HEADROOM_DB), limit_dbm)
        self.cell_of = np.full(len(links), OUT)
        self.power_dbm = np.clip(self._allowed_dbm(self._floor_dbm), lowest_dbm, self._loudest_dbm)
        self._closed = 0

    def _allowed_dbm(self, powers_dbm: Floats, links: Ints | slice = slice(None)) -> Floats:
        """Powers by (direction, link), raised to levels if there are any."""
        if self.links.nodes.continuous:
            return powers_dbm
        return np.array([way[links].capped_dbm(each) for way, each in zip(self.ways, powers_dbm, strict=True)])

    @property
    def waiting(self) -> Ints:
        return np.flatnonzero(self.cell_of == OUT)

    @property
    def slots(self) -> int:
        return len(np.unique(self.cell_of // self.channels))

    def patch(self, centre: int) -> Patch:
        """The links around one link, in the cells where they are and still fit."""
        spot = self.links.senders[centre : centre + 1]
        space = self.links.space
        away = np.minimum(space.distance(self.links.senders, spot), space.distance(spot, self.links.receivers))
        away[centre] = -1
        # Of the many links at a hub, those that wait come first.
        order = np.lexsort((self.cell_of != OUT, away))
        core, others = order[:_CORE], order[_CORE:]
        others = others[self.cell_of[others] != OUT]
        links, outside = np.append(core, others[:_RIM]), others[_RIM:]
        coupling = self.coupling.among(links).tabulate(self.effort.monitor)
        # A member at its ceiling would keep every newcomer out, however far away.
        ceiling_dbm = np.where(self.cell_of[links] == OUT, -np.inf, self.power_dbm[:, links] + _RISE_DB)
        ceiling_dbm = np.clip(
            self._allowed_dbm(ceiling_dbm, links), self._ceiling_dbm[:, links], self._loudest_dbm[:, links]
        )
        coupling.confine(self._floor_dbm[:, links], ceiling_dbm)
        din_dbm = np.where(self._barred(links, outside)[:, None], np.inf, self._din_dbm(links, outside))
        floors = (coupling.floor + coupling.in_units(din_dbm)).swapaxes(0, 1)
        assignment = Assignment(coupling, self.cells, self.channels, self.effort, floors)
        assignment.adopt(self.cell_of[links])
        self.effort.spend(len(self.links) / 6 + len(links) ** 2 / 20 + len(links) * len(outside) / 400)
        return Patch(links, np.arange(len(links)) >= len(core), assignment)

    def keep(self, patch: Patch) -> None:
        """Take over the cells and powers of a patch."""
        assignment = patch.assignment
        self.cell_of[patch.links], self.cells = assignment.cell_of, len(assignment.cells)
        for cell in np.flatnonzero(assignment.cells.sizes).tolist():
            links = assignment.cells.links_in(cell)
            powers = np.maximum(assignment.cells.working_powers_in(cell), assignment.coupling.floor[:, links])
            powers_dbm, links = DB * np.log(powers) + assignment.coupling.units_dbm(links), patch.links[links]
            self.power_dbm[:, links] = np.minimum(self._allowed_dbm(powers_dbm, links), self._loudest_dbm[:, links])

    def close_cells(self) -> None:
        """From now on, links may join only cells that are yet to open."""
        self._closed = self.cells

    def adopt(self, cell_of: Ints) -> None:
        """Take over admissible cells. Links that do not work within the usual range of powers have to wait."""
        self.cell_of, self.cells = cell_of, (int(cell_of.max()) // self.channels + 1) * self.channels
        self.settle()

    def drop_slots(self, count: int) -> None:
        self.cell_of, slots = without_slots(self.cell_of, self.channels, count)
        self.cells, self._closed = slots * self.channels, 0

    def members(self) -> list[Ints]:
        placed = np.flatnonzero(self.cell_of != OUT)
        return [placed[rows] for rows in groups(self.cell_of[placed])]

    def settle(self) -> None:
        """Raise the powers that fall short, and take out the links that would get too loud, until every cell works."""
        for links in self.members():
            for direction in range(len(self.ways)):
                self._settle(links[self.cell_of[links] != OUT], direction)

    def _settle(self, links: Ints, direction: int) -> None:
        while (excess_db := self._raise_powers(links, direction)).max(initial=0) > 0:
            leaving = self._worst(links, excess_db)[: max(1, len(links) - 1)]
            self.cell_of[links[leaving]] = OUT
            links = np.delete(links, leaving)

    def _raise_powers(self, links: Ints, direction: int) -> Floats:
        """Raise the powers in one cell as needed and allowed. The result is positive for links that still fail."""
        hops, power_dbm = self.ways[direction][links], self.power_dbm[direction, links]
        loudest_dbm, everyone = self._loudest_dbm[direction, links], np.arange(len(links))
        heard_dbm = hops.interference_dbm(power_dbm, self.effort.monitor)
        self.effort.spend(100 + len(links) ** 2 / 300)
        for raisings in range(_RAISINGS + 1):
            needed_dbm = hops.needed_dbm(heard_dbm)
            short = (needed_dbm > power_dbm - _MARGIN_DB / 10) & (np.maximum(needed_dbm, power_dbm) < loudest_dbm)
            if raisings == _RAISINGS or not short.any():
                break
            raised_dbm = needed_dbm + _MARGIN_DB / 2
            raised_dbm = np.minimum(raised_dbm if hops.nodes.continuous else hops.capped_dbm(raised_dbm), loudest_dbm)[
                short
            ]
            added_dbm = raised_dbm + DB * np.log(-np.expm1((power_dbm[short] - raised_dbm) / DB))
            power_dbm[short] = raised_dbm
            heard_dbm = add_db(heard_dbm, self._heard_from(hops, everyone[short], added_dbm))
        self.power_dbm[direction, links] = power_dbm
        excess_db: Floats = needed_dbm - power_dbm - ROUNDING_DB / 10
        return excess_db

    def _worst(self, links: Ints, excess_db: Floats) -> Ints:
        """The failing links, less those closely coupled to one that is worse off, whose leaving may free them."""
        failing = np.argsort(-excess_db, kind="stable")[: min(1_000, int((excess_db > 0).sum()))]
        closeness = np.tril(self.coupling.closeness(links[failing], links[failing]), -1)
        worst: Ints = failing[closeness.max(axis=1) < 0.02]
        return worst

    def _heard_from(self, hops: LinkBudget, some: Ints, power_dbm: Floats) -> Floats:
        """What each link of a cell hears from some of them, itself left out."""
        senders, own, monitor = hops.senders[some], np.arange(len(some)), self.effort.monitor
        heard_dbm = hops.space.received_dbm(senders, power_dbm, hops.receivers, None, monitor)
        heard_dbm[some] = hops.space.received_dbm(senders, power_dbm, hops.receivers[some], own, monitor)
        self.effort.spend(150 + len(hops) * (len(some) + 30) / 300)
        return heard_dbm

    def _din_dbm(self, links: Ints, outside: Ints) -> Floats:
        """By (cell, direction, link): the power that the links need against the senders outside their patch."""
        heard_dbm = np.full((self.cells, len(self.ways), len(links)), -np.inf)
        for rows in groups(self.cell_of[outside]):
            loud = outside[rows]
            self.effort.spend(100)
            for direction, hops in enumerate(self.ways):
                heard_dbm[self.cell_of[loud[0]], direction] = hops.space.received_dbm(
                    hops.senders[loud],
                    self.power_dbm[direction, loud],
                    hops.receivers[links],
                    None,
                    self.effort.monitor,
                )
        needed_dbm: Floats = heard_dbm + np.array([way[links].factor_db for way in self.ways]) + _MARGIN_DB
        return needed_dbm

    def _barred(self, links: Ints, outside: Ints) -> Bools:
        """By (cell, link): whether the cell is closed to it, or a link outside the patch uses one of its nodes."""
        cells = np.arange(self.cells)[:, None]
        barred: Bools = (cells < self._closed) & (cells != self.cell_of[links])
        if not self.links.nodes.single_radio:
            barred |= self._held(np.array([self.links.senders, self.links.receivers]), 1, links, outside)
        if self.coupling.claims is not None:
            barred |= self._held(self.coupling.claims, self.channels, links, outside)
        return barred

    def _held(self, claims: Ints, span: int, links: Ints, outside: Ints) -> Bools:
        """By (cell, link): whether one of its claims is held by a link outside, which holds it for `span` cells."""
        taken = np.zeros((self.cells // span, len(links)), bool)
        for theirs, mine in product(claims[:, outside], claims[:, links]):
            sharing = np.flatnonzero(np.isin(theirs, mine))
            rows, columns = (theirs[sharing, None] == mine).nonzero()
            taken[self.cell_of[outside[sharing[rows]]] // span, columns] = True
        return taken.repeat(span, axis=0)
