"""Simulated annealing for `capacity` on a few hundred links. It gets on where heavy links or power levels stall tabu.

Each cell has the table F (I − D F)⁻¹ over all links, where D marks its members, and after it a column of powers. A
link's entry on the diagonal is its echo. Joining and leaving are one pivot each, and give a new table, so that a step
is undone for nothing.
"""

import math

import numpy as np

from sinrgui.model import Bools, Floats, Ints
from sinrgui.model.arrays import DB
from sinrgui.solvers.link_cells import OUT, clashes
from sinrgui.solvers.search.admissible_cells import MOST_ECHO
from sinrgui.solvers.search.coupling import Coupling
from sinrgui.solvers.search.effort import Effort

MOST_LINKS = 300
_HOT, _COLD = 0.12, 0.06  # in mean weights
_STEPS_PER_LINK = 12  # of one cooling
_REBUILD_AFTER = 100  # steps that were kept, against drift
_WAITING = 0.45  # the chance that a step brings in a waiting link, and does not move a placed one
_CHAIN = 0.5  # the chance that a displaced link displaces others in turn
_MOST_EVICTED = 3
_SPARE = 0.5  # the blame of a member is divided by its weight to this power
_ROOM = 0.05  # what the logarithm of det(I − F) is worth, in mean weights: roomy cells lead further
_AIM = 0.8  # an echo that is likely to work
_FAITH = 0.3  # blame is multiplied by this, and a random number up to 1
_FAINT_DB = 15


def suits(coupling: Coupling) -> bool:
    return coupling.count <= MOST_LINKS and (coupling.weights is not None or coupling.lowest is not None)


class Annealing:
    """`cell_of` is admissible but for rounding, so an answer has to be checked."""

    def __init__(
        self, coupling: Coupling, cell_of: Ints, cells: int, random: np.random.Generator, effort: Effort
    ) -> None:
        self._random, self._effort, self._count = random, effort, coupling.count
        everyone = np.arange(coupling.count)
        self._empty = coupling.around(everyone, np.arange(coupling.count + 1))[0]
        self._empty[:, everyone, everyone], self._empty[:, :, -1] = 0, coupling.floor[:, :-1]
        self._ceiling = None if coupling.ceiling is None else coupling.ceiling[:, :-1]
        self._weights = np.ones(coupling.count) if coupling.weights is None else coupling.weights
        self._spared = self._weights**-_SPARE
        self._clashes = clashes(coupling.claims, coupling.count) if cells > 1 and coupling.claims is not None else None
        self._levels = _levels(coupling) if len(coupling.links.nodes.levels_dbm) else None
        self._lowest = coupling.lowest
        # A minimum far below the limit seldom matters, so it is tested only when a step is about to be kept.
        self._strict = self._levels is not None or (coupling.highest_dbm - coupling.lowest_dbm).min() < _FAINT_DB
        self._gained = 0.0  # by this step, in the logarithm of det(I − F)
        self._cells, self._steps, self._kept, self._work = cells, 0, 0, 0.0
        self.restart(cell_of)

    def restart(self, cell_of: Ints) -> None:
        self.cell_of, self.worth = cell_of.copy(), float(self._weights @ (cell_of != OUT))
        self._tables = [self._rebuilt(cell) for cell in range(self._cells)]

    def step(self) -> None:
        """Force a link into a cell, fill the room that this leaves, and keep the result or not."""
        random, before = self._random, (self.cell_of.copy(), self._tables.copy())
        luck, kind, which, where, onward = random.random(5).tolist()
        age = self._steps / (_STEPS_PER_LINK * self._count * self._cells) % 1
        self._gained = 0.0
        least = self.worth + _HOT * (_COLD / _HOT) ** age * math.log(1 - luck)
        self._steps += 1
        self._effort.spend(self._work)
        self._work = 20.0
        moves = kind > _WAITING and self._cells > 1
        links = np.flatnonzero((self.cell_of != OUT) == moves)
        if not len(links):
            return
        link = int(links[int(which * len(links))])
        evicted = self._force(link, cell := self._other_cell(int(self.cell_of[link]), where))
        if evicted and onward < _CHAIN and self._cells > 1:
            home = int(before[0][link])
            link = max(evicted, key=self._weights.__getitem__)
            evicted = self._force(link, self._other_cell(cell, onward / _CHAIN) if home == OUT else home)
        cells = [cell for cell, table in enumerate(self._tables) if evicted or table is not before[1][cell]]
        forced, kept = (self.cell_of.copy(), self._tables.copy(), self._gained), False
        for strict in () if evicted is None else (True,) if self._strict else (False, True):
            self._fill(cells, strict)
            if (worth := float(self._weights @ (self.cell_of != OUT))) + _ROOM * self._gained < least:
                break
            if kept := self._strict or self._keeps_the_minimum(before[1]):
                break
            self.cell_of, self._tables, self._gained = forced
        if not kept:
            self.cell_of, self._tables = before
            return
        self.worth, self._kept = worth, self._kept + 1
        if not self._kept % _REBUILD_AFTER:
            self.restart(self.cell_of)

    def _other_cell(self, cell: int, luck: float) -> int:
        cells = self._cells
        return int(luck * cells) if cell == OUT else (cell + 1 + int(luck * (cells - 1))) % cells

    def _force(self, link: int, cell: int) -> list[int] | None:
        """Evict those most in the way until the link fits. Gives them, or None if they would be too many."""
        evicted = [] if self._clashes is None else np.flatnonzero(self._clashes[link] & (self.cell_of != OUT)).tolist()
        for each in [*evicted, *[link] * bool(self.cell_of[link] != OUT)]:
            self._leave(each)
        while not self._join(link, cell, self._strict):
            members = (self.cell_of == cell).nonzero()[0]
            if len(evicted) >= _MOST_EVICTED or not len(members):
                return None
            blame = self._blame(self._tables[cell], link, members) * self._spared[members]
            evicted.append(int(members[(blame * (_FAITH + self._random.random(len(members)))).argmax()]))
            self._leave(evicted[-1])
            self._work += 25
        return evicted

    def _blame(self, tables: Floats, link: int, members: Ints) -> Floats:
        """About what share of the worst obstacle to a link goes away with each member, up to all of it."""
        way = int(tables[:, link, link].argmax())
        table, echo = tables[way], float(tables[way, link, link])
        own_echo, heard = 1 + table.diagonal().take(members), table[link].take(members)
        if echo >= MOST_ECHO or self._ceiling is None:
            share: Floats = heard * table[members, link] / own_echo / (echo - _AIM)
            return np.minimum(share, 1)
        powers = tables[:, :, -1] + tables[:, :, link] * (tables[:, link, -1:] / (1 - tables[:, link, link, None]))
        everyone = np.append(members, link)
        way, seat = divmod(int((powers / self._ceiling).take(everyone, axis=1).argmax()), len(everyone))
        table, powers, victim = tables[way], powers[way], everyone[seat]
        influence = (table[victim] + table[victim, link] / (1 - table[link, link]) * table[link]).take(members)
        excess = powers[victim] - self._ceiling[way, victim]
        relief = influence * powers.take(members) / own_echo / (excess if excess > 0 else powers[victim])
        return np.where(members == victim, 1, np.minimum(relief, 1))

    def _fill(self, cells: list[int], strict: bool) -> None:
        """Add waiting links wherever they fit, the heavy ones first."""
        hopeful: list[tuple[float, int, int]] = []
        for cell in cells:
            table = self._tables[cell]
            load = table.diagonal(axis1=1, axis2=2)
            load = (load if self._ceiling is None else load + table[:, :, -1] / self._ceiling).max(axis=0)
            links = ((load < 1) & (self.cell_of == OUT)).nonzero()[0]
            hopeful += zip(
                (0.3 * load[links] - self._weights[links]).tolist(), links.tolist(), [cell] * len(links), strict=True
            )
            self._work += 10
        for _, link, cell in sorted(hopeful):
            if self.cell_of[link] == OUT and (
                self._clashes is None or (self.cell_of[self._clashes[link]] == OUT).all()
            ):
                self._join(link, cell, strict)

    def _join(self, link: int, cell: int, strict: bool) -> bool:
        table = self._tables[cell]
        echo = table[:, link, link]
        if max(echo.tolist()) >= MOST_ECHO:
            return False
        row = table[:, link] / (1 - echo[:, None])
        if self._ceiling is not None:
            members = self.cell_of == cell
            members[link] = True
            powers = table[:, :, -1] + table[:, :, link] * row[:, -1:]
            self._work += 10
            if np.count_nonzero((powers > self._ceiling) & members):
                return False
            if strict and not self._allows(members.nonzero()[0], powers):
                return False
        self.cell_of[link] = cell
        self._gained += math.log(1 - echo[0])
        self._pivot(cell, link, row)
        return True

    def _leave(self, link: int) -> None:
        cell, self.cell_of[link] = int(self.cell_of[link]), OUT
        table = self._tables[cell]
        self._gained += math.log(max(1 + table[0, link, link], 1))
        self._pivot(cell, link, table[:, link] / (-1 - table[:, link, link, None]))

    def _pivot(self, cell: int, link: int, row: Floats) -> None:
        table = np.einsum("di,dj->dij", self._tables[cell][:, :, link], row)
        table += self._tables[cell]
        self._tables[cell] = table
        self._work += 8 + table.size / 1_000

    def _keeps_the_minimum(self, before: list[Floats]) -> bool:
        return all(
            table is before[cell] or self._allows(np.flatnonzero(self.cell_of == cell), table[:, :, -1])
            for cell, table in enumerate(self._tables)
        )

    def _allows(self, members: Ints, free: Floats) -> bool:
        """Whether links that work at these least free powers also work at allowed ones."""
        if self._lowest is None or self._ceiling is None:
            return True
        for way, powers in enumerate(free.take(members, axis=1)):
            lowest = self._lowest[way].take(members)
            if self._levels is None and (powers >= lowest).all():
                continue
            rows = self._empty[way].take(members, axis=0)
            table, floor = rows.take(members, axis=1), rows[:, -1]
            if self._levels is not None:
                works = self._has_levels(table, floor, powers, self._levels[way].take(members, axis=0))
            else:
                works = (self._lifted(table, floor, powers < lowest, lowest) <= self._ceiling[way].take(members)).all()
            if not works:
                return False
        return True

    def _has_levels(self, table: Floats, floor: Floats, needed: Floats, levels: Floats) -> bool:
        """Raise the powers to levels, again and again, until they work or pass the highest."""
        seats, before = np.arange(len(floor)), -1
        while (total := sum(steps := (levels >= needed[:, None]).argmax(axis=1).tolist())) > before:
            self._work += 12
            if levels.shape[1] - 1 in steps:
                return False
            needed, before = table @ levels[seats, steps] + floor, total
        return True

    def _lifted(self, table: Floats, floor: Floats, held: Bools, lowest: Floats) -> Floats:
        """The least powers from the minimum up. Links are `held` at the minimum until they need more."""
        while True:
            self._work += 25 + table.size / 50
            system = table * (held[:, None] - 1.0)
            system.flat[:: len(floor) + 1] = 1
            powers: Floats = np.linalg.solve(system, np.where(held, lowest, floor))
            if not (short := held & (table @ powers + floor > lowest)).any():
                return powers
            held = held & ~short

    def _rebuilt(self, cell: int) -> Floats:
        empty, members = self._empty, np.flatnonzero(self.cell_of == cell)
        system = np.eye(len(members)) - empty[:, members[:, None], members]
        self._work += 100 + empty.size * len(members) / 5_000
        table: Floats = empty + empty[:, :, members] @ np.linalg.solve(system, empty[:, members])
        return table


def _levels(coupling: Coupling) -> Floats:
    """By (direction, link, level): the powers that a link may use, and then an infinite one."""
    levels_dbm = np.clip(
        coupling.links.nodes.levels_dbm, coupling.lowest_dbm[..., None], coupling.highest_dbm[..., None]
    )
    levels = np.exp(np.clip((levels_dbm - coupling.units_dbm(np.arange(coupling.count))[..., None]) / DB, -200, 200))
    return np.pad(levels, ((0, 0), (0, 0), (0, 1)), constant_values=np.inf)
