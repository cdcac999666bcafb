"""How strongly links disturb each other, in units that keep the numbers near 1."""

import copy

import numpy as np

from sinrgui.model import Floats, Ints, LinkBudget, Monitor
from sinrgui.model.arrays import DB, blocks
from sinrgui.model.tolerances import ROUNDING_DB
from sinrgui.solvers.power.trial_powers import narrows

TABLE_LINKS = 1_500  # up to here, all pairs are kept in a table
_MARGIN_DB = DB * 1e-6  # against rounding at the edge of admissibility, which a power limit keeps away from anyway
_EXCLUSIVE = 2.0  # both entries of a pair that cannot share a cell: the same sets stay admissible, and infinities go
_STRONGEST = 1e15  # a pair with a larger entry is taken to be exclusive
_LIGHTEST = 1e-12
LOUD = 1e80  # a power that stands for infinity


class Coupling:
    """F, u and the range of powers of `link_budget`, for some usable links.

    Each array has a first axis for the direction, of which duplex has two. The index `len(links)` is a link that
    neither hears nor is heard, and stands for an empty seat. `ceiling` is None where no power limit can bind, and
    `lowest` where the powers below the ceiling are free.

    `weights` are the links' worth, with a mean of 1, or None if they are equal. `claims` are their `slot_claims`.
    """

    def __init__(
        self, links: LinkBudget, duplex: bool = False, pins_dbm: Floats | None = None, *, both_ways: bool = False
    ) -> None:
        """`pins_dbm` fixes the powers of some nodes, and is NaN for the others."""
        self.links, self.count = links, len(links)
        self.weights: Floats | None = None
        self.claims = np.array([links.senders, links.receivers]) if links.nodes.single_radio else None
        limited = links.nodes.limit_binds or narrows(links) or pins_dbm is not None
        if not (links.nodes.limit_binds or narrows(links)) or links.highest_dbm.max(initial=0) == np.inf:
            links = links.with_margin(_MARGIN_DB)
        # Where gains are symmetric, the reversed F has the same spectrum, and only limits tell the two apart.
        self.directions = links.directions(duplex and (both_ways or limited or not links.space.is_symmetric))
        # With powers in units of the square root of each link's loss, F[i, j] and F[j, i] are of like size.
        self.unit_dbm = np.array([-way.gain_db / 2 for way in self.directions])
        pinned = np.array(
            [np.full(len(way), np.nan) if pins_dbm is None else pins_dbm[way.senders] for way in self.directions]
        )
        self.lowest_dbm = np.fmax(pinned, links.nodes.lowest_dbm)
        self.highest_dbm = np.fmin(pinned, [way.highest_dbm for way in self.directions])
        self._table: Floats | None = None
        self._level_db = 0.0
        self.floor = np.zeros((len(self.directions), self.count + 1))
        self.ceiling: Floats | None = None
        self.lowest: Floats | None = None
        if limited:
            self.confine(np.array([way.floor_dbm for way in self.directions]), self.highest_dbm)

    def weigh(self, weights: Floats | None) -> None:
        """Weights that differ by more than `_LIGHTEST` are drawn together, which only guides the search."""
        self.weights = None if weights is None else np.maximum(weights / weights.mean(), _LIGHTEST)

    def confine(self, floor_dbm: Floats, ceiling_dbm: Floats) -> None:
        """Set u and the power limit, by (direction, link). A link alone always fits, and so does a tie."""
        floor_dbm = np.minimum(floor_dbm, ceiling_dbm)
        self._level_db = (np.maximum(floor_dbm, self.lowest_dbm) - self.unit_dbm).max(initial=-1e9)
        self.floor, self.ceiling = self.in_units(floor_dbm), self.in_units(ceiling_dbm + ROUNDING_DB / 4)
        self.ceiling[:, -1] = LOUD
        self.lowest = self.in_units(self.lowest_dbm) if (self.lowest_dbm > -np.inf).any() else None

    def in_units(self, powers_dbm: Floats) -> Floats:
        """Powers by (…, direction, link), with 0 for the empty seat."""
        powers = np.zeros((*powers_dbm.shape[:-1], self.count + 1))
        powers[..., :-1] = np.exp(np.clip((powers_dbm - self.unit_dbm - self._level_db) / DB, -200, np.log(LOUD)))
        return powers

    def units_dbm(self, links: Ints) -> Floats:
        """What a power of 1 is, by (direction, *links.shape)."""
        units_dbm: Floats = self.unit_dbm.take(links, axis=1, mode="clip") + self._level_db
        return units_dbm

    def tabulate(self, monitor: Monitor) -> "Coupling":
        """Keep all pairs, so that `around` only looks them up."""
        everyone = np.arange(self.count)
        table = np.zeros((2, len(self.directions), self.count + 1, self.count + 1))
        for rows in blocks(self.count, self.count):
            monitor.check()
            table[:, :, rows, :-1] = self._computed(everyone[rows], everyone)
        self._table = table
        return self

    def among(self, links: Ints) -> "Coupling":
        """The coupling of some of the links. A link that is named twice excludes itself."""
        part, seats = copy.copy(self), np.append(links, self.count)
        part.links, part.count, part.directions = self.links[links], len(links), [way[links] for way in self.directions]
        part.unit_dbm, part.floor = self.unit_dbm[:, links], self.floor[:, seats]
        part.lowest_dbm, part.highest_dbm = self.lowest_dbm[:, links], self.highest_dbm[:, links]
        part.lowest, part.ceiling = (None if each is None else each[:, seats] for each in (self.lowest, self.ceiling))
        part.weights = None if self.weights is None else self.weights[links]
        part.claims = None if self.claims is None else self.claims[:, links]
        part._table = None if self._table is None else self.around(seats, seats)
        return part

    def around(self, links: Ints, others: Ints) -> Floats:
        """F[link, other] and F[other, link], with the axes (which of the two, direction, link, *others.shape)."""
        if self._table is not None:
            return self._table.take(links, axis=2).take(others, axis=3)
        pairs = np.zeros((2, len(self.directions), len(links), others.size))
        seats = np.flatnonzero(others < self.count)
        pairs[..., seats] = self._computed(links, others.ravel()[seats])
        return pairs.reshape(*pairs.shape[:3], *others.shape)

    def cost(self, links: int, others: int) -> float:
        """The work of `around`, in the units of `Effort`."""
        return 60 + links * others / 12 if self._table is None else links * self.count / 1_500

    def closeness(self, links: Ints, others: Ints) -> Floats:
        """√(F[i, j] · F[j, i]), which no choice of powers changes. A pair at 1 cannot share a cell."""
        heard, caused = self.around(links, others)
        closeness: Floats = np.minimum(np.sqrt((heard * caused).max(axis=0)), 1)
        return closeness

    def _computed(self, links: Ints, others: Ints) -> Floats:
        pairs = np.empty((2, len(self.directions), len(links), len(others)))
        for direction, way in enumerate(self.directions):
            mine, theirs, unit_dbm = way[links, None], way[others], self.unit_dbm[direction]
            step_db = unit_dbm[others] - unit_dbm[links, None]
            pairs[0, direction] = mine.coupling_db(theirs) + step_db
            pairs[1, direction] = theirs.coupling_db(mine) - step_db
        pairs = np.exp(np.clip(pairs / DB, -120, 120))
        # This only keeps the numbers finite. The test of a cell decides, for pairs as for any other set.
        exclusive = ((pairs[0] * pairs[1] >= 1) | (pairs.max(axis=0) > _STRONGEST)).any(axis=0)
        exclusive |= (mine.senders == theirs.senders) | (mine.receivers == theirs.receivers)
        return np.where(exclusive, _EXCLUSIVE, pairs)
