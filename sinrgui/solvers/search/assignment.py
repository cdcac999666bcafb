"""Links laid out in cells, each link at most once, and the greedy ways to fill them."""

import math
from collections.abc import Mapping

import numpy as np

from sinrgui.model import Bools, Floats, Ints, Monitor
from sinrgui.model.arrays import blocks, groups
from sinrgui.model.interference_measure import Hops
from sinrgui.solvers.graphs.matching import maximum_matching
from sinrgui.solvers.link_cells import OUT
from sinrgui.solvers.search.admissible_cells import Cells, Trial
from sinrgui.solvers.search.coupling import Coupling
from sinrgui.solvers.search.effort import Effort

_DENSE_CELLS = 8
_SIFT = 64  # links that are tried at once


def useful_channels(channels: int, links: int, least_slots: int) -> int:
    """A slot has no use for many more cells than it holds links on average."""
    return max(1, min(channels, links, math.ceil(4 * links / max(1, least_slots))))


def matched(links: Hops, monitor: Monitor) -> Bools:
    """Which links are in a maximum matching that prefers the short ones."""
    order, chosen = links.short_to_long(), np.zeros(len(links), bool)
    chosen[order[maximum_matching(links.senders[order], links.receivers[order], monitor)]] = True
    return chosen


def without_slots(cell_of: Ints, channels: int, count: int = 1) -> tuple[Ints, int]:
    """The cells after the links of so many of the emptiest slots are taken out, and the number of slots that remain."""
    slot, channel = np.divmod(cell_of, channels)
    used, sizes = np.unique(slot[cell_of != OUT], return_counts=True)
    kept = np.sort(used[np.argsort(sizes, kind="stable")[count:]])
    return np.where(np.isin(slot, kept), np.searchsorted(kept, slot) * channels + channel, OUT), len(kept)


class Assignment:
    """Cells are counted slot by slot. With `one_radio`, no two links of a slot share one of their `claims`."""

    def __init__(
        self, coupling: Coupling, count: int, channels: int, effort: Effort, floors: Floats | None = None
    ) -> None:
        self.coupling, self.channels, self.effort = coupling, channels, effort
        self.cells = Cells(coupling, count, effort, floors)
        self.cell_of = np.full(coupling.count, OUT)
        self.one_radio = coupling.claims is not None and channels > 1
        nodes, ends = np.unique([] if coupling.claims is None else coupling.claims, return_inverse=True)
        self._ends = ends.reshape(2, -1)
        self._user = np.full((count // channels, len(nodes) if self.one_radio else 0), OUT)

    @property
    def waiting(self) -> Ints:
        return np.flatnonzero(self.cell_of == OUT)

    @property
    def worth(self) -> float:
        """The total weight of the links that are placed."""
        weights = self.coupling.weights
        return float(self.cells.sizes.sum() if weights is None else weights[self.cell_of != OUT].sum())

    def rivals(self, links: Ints, cells: slice = slice(None)) -> Ints:
        """By (cell, end, link): who holds the radio of the link's sender and receiver in that cell's slot, or OUT."""
        slots = np.arange(len(self.cells))[cells] // self.channels
        users: Ints = self._user[slots[:, None, None], self._ends[:, links]]
        return users

    def fitting(self, trial: Trial) -> Bools:
        if not self.one_radio:
            return trial.fits
        fits: Bools = trial.fits & (self.rivals(trial.links, trial.cells) == OUT).all(axis=1)
        return fits

    def accept(self, trial: Trial, row: int, column: int) -> None:
        self.cells.accept(trial, row, column)
        self._note(trial.links[column], (trial.cells.start or 0) + row)

    def join(self, cell: int, link: int) -> bool:
        """Add a waiting link if it fits."""
        trial = self.cells.trial(np.array([link]), slice(cell, cell + 1))
        if fits := bool(self.fitting(trial)[0, 0]):
            self.accept(trial, 0, 0)
        return fits

    def leave(self, link: int) -> None:
        cell = int(self.cell_of[link])
        self.cells.leave(cell, int((self.cells.members[cell] == link).argmax()))
        self.cell_of[link] = OUT
        if self.one_radio:
            self._user[cell // self.channels, self._ends[:, link]] = OUT

    def open_slot(self) -> None:
        self.cells.open(self.channels)
        self._user = np.pad(self._user, ((0, 1), (0, 0)), constant_values=OUT)

    def adopt(self, cell_of: Ints) -> None:
        """Into an empty assignment, put as many links as still fit in the cells given."""
        given = np.flatnonzero((cell_of != OUT) & (cell_of < len(self.cells)))
        for rows in groups(cell_of[given]):
            links, cell = given[rows], int(cell_of[given[rows[0]]])
            if self.one_radio:
                links = links[(self.rivals(links, slice(cell, cell + 1)) == OUT).all(axis=(0, 1))]
            if self.cells.assign(cell, links):
                self._note(links, cell)
            else:
                self.fill_in_order(cell, self.by_crowding(links))

    def fill_in_order(self, cell: int, links: Ints) -> None:
        """First fit for one cell."""
        for start in range(0, len(links), _SIFT):
            hopeful = links[start : start + _SIFT]
            while len(hopeful):
                trial = self.cells.trial(hopeful, slice(cell, cell + 1))
                columns = self.fitting(trial)[0].nonzero()[0]
                if len(columns):
                    self.accept(trial, 0, columns[0])
                hopeful = hopeful[columns[1:]]

    def fill_densely(self, cell: int, links: Ints) -> None:
        """Again and again, add the link that is least coupled, through the members, to those that could still join."""
        while len(links):
            trial = self.cells.trial(links, slice(cell, cell + 1))
            columns = self.fitting(trial)[0].nonzero()[0]
            links = links[columns]
            if not len(links):
                return
            if self.effort.out_of_time:
                self.fill_in_order(cell, self.by_crowding(links))
                return
            closeness, crowding = self._ranked(trial, cell, columns)
            # Among many links, several are added between two rankings, if they hardly touch each other.
            best = np.argsort(crowding, kind="stable")[: 1 + len(links) // 24 + (len(links) // 150) ** 2]
            best = best[np.tril(closeness[best[:, None], best]).sum(axis=1) < 0.1]
            self.accept(trial, 0, columns[best[0]])
            for link in links[best[1:]].tolist():
                self.join(cell, link)
            links = np.delete(links, best)

    def _ranked(self, trial: Trial, cell: int, columns: Ints) -> tuple[Floats, Floats]:
        """How much links that fit are in each other's way, given the cell's members: by pair, and in all."""
        links, members, ceiling = trial.links[columns], self.cells.links_in(cell), self.coupling.ceiling
        push, room = trial.push[0, 0, columns], 1 - trial.echo[0, 0, columns]
        table = self.coupling.around(links, links)[0, 0] + self.coupling.around(links, members)[0, 0] @ push.T
        table /= room[:, None]
        np.fill_diagonal(table, 0)
        closeness = np.sqrt(np.clip(table * table.T, 0, 1))
        self.effort.spend(40 + table.size * (len(members) + 200) / 20_000)
        if trial.need is None or ceiling is None:
            return closeness, self._per_weight(closeness, links, links)
        # Under a power limit, a link also uses up the headroom of the others, and competes for that of the members.
        own, most = trial.need[0, 0, columns] / room, ceiling[0] * (1 + 1e-9)
        sent = own if self.coupling.lowest is None else np.maximum(own, self.coupling.lowest[0, links])
        taken = np.minimum(table * sent / (most[links] - own)[:, None], 1)
        closeness = np.maximum(closeness, (taken + taken.T) / 2)
        taken = push * sent[:, None] / (most[members] - self.cells.powers_in(cell)[0])
        self.effort.spend(40 + table.size / 100)
        if (weights := self.coupling.weights) is None:
            return closeness, closeness.sum(axis=1) + taken @ taken.sum(axis=0)
        return closeness, self._per_weight(closeness, links, links) + taken @ (weights[links] @ taken) / weights[links]

    def _per_weight(self, closeness: Floats, links: Ints, others: Ints) -> Floats:
        """For each link, the weight of the others that it stands in the way of, over its own."""
        weights = self.coupling.weights
        crowding: Floats = closeness.sum(axis=1) if weights is None else closeness @ weights[others] / weights[links]
        return crowding

    def fill(self, allowed: Bools | None = None) -> None:
        """Fill the first cells one by one. In any others, the least crowded links go where they fit."""
        allowed = np.ones(self.coupling.count, bool) if allowed is None else allowed
        for cell in range(min(len(self.cells), _DENSE_CELLS)):
            self.fill_densely(cell, np.flatnonzero(allowed & (self.cell_of == OUT)))
        if len(self.cells) > _DENSE_CELLS:
            self.place_all(self.by_crowding(np.flatnonzero(allowed & (self.cell_of == OUT))), may_open=False)

    def place_all(self, links: Ints, *, may_open: bool) -> None:
        """Put each link in turn into the cell where its echo is least. If it fits in none, a new slot may open."""
        for position, link in enumerate(links.tolist()):
            trial = self.cells.trial(links[position : position + 1])
            fits = self.fitting(trial)[:, 0]
            if fits.any():
                self.accept(trial, int(np.where(fits, trial.echo[0, :, 0], np.inf).argmin()), 0)
            elif may_open:
                self.open_slot()
                self.join(len(self.cells) - self.channels, link)

    def fitting_anywhere(self, links: Ints) -> Ints:
        fits = np.zeros(len(links), bool)
        for rows in blocks(len(links), self.cells.members.size // 8):
            fits[rows] = self.fitting(self.cells.trial(links[rows])).any(axis=0)
        return links[fits]

    def by_crowding(self, links: Ints) -> Ints:
        """The links, from the one that is least coupled to all others to the one that is most."""
        everyone, crowding = np.arange(self.coupling.count), np.empty(len(links))
        for rows in blocks(len(links), len(everyone)):
            crowding[rows] = self._per_weight(self.coupling.closeness(links[rows], everyone), links[rows], everyone)
        return links[np.argsort(crowding, kind="stable")]

    def rearrange(self, moves: Mapping[int, int]) -> bool:
        """Move each link to its cell, or OUT. If they do not all fit, nothing changes."""
        before = self.cell_of.copy()
        after = before.copy()
        after[list(moves)] = list(moves.values())
        if self.one_radio and self._shares_a_radio(after):
            return False
        touched = sorted({*before[list(moves)].tolist(), *moves.values()} - {OUT})
        had = [(cell, self.cells.links_in(cell).copy(), self.cells.working_powers_in(cell).copy()) for cell in touched]
        for done, cell in enumerate(touched):
            if not self.cells.assign(cell, np.flatnonzero(after == cell)):
                for earlier in had[:done]:
                    self.cells.assign(*earlier)
                return False
        self._user[:], self.cell_of[:] = OUT, after
        for cell in np.unique(after[after != OUT]).tolist() if self.one_radio else ():
            self._note(self.cells.links_in(cell), cell)
        return True

    def _shares_a_radio(self, cell_of: Ints) -> bool:
        placed = cell_of != OUT
        uses = self._ends[:, placed] * len(self._user) + cell_of[placed] // self.channels
        uses = np.append(uses[0], uses[1, uses[1] != uses[0]])
        return bool(len(np.unique(uses)) < uses.size)

    def _note(self, links: Ints | int, cell: int) -> None:
        self.cell_of[links] = cell
        if self.one_radio:
            self._user[cell // self.channels, self._ends[:, links]] = links
