"""The second test of a cell, where powers come in levels, have a minimum or are pinned.

What fails with free powers fails here too, so only the changes that pass the first test are tried.
"""

import numpy as np

from sinrgui.model import Bools, Floats, Ints
from sinrgui.model.arrays import groups
from sinrgui.solvers.power.trial_powers import raise_powers
from sinrgui.solvers.search.coupling import Coupling
from sinrgui.solvers.search.effort import Effort

_ROUNDS = 30
_OVERSHOOT = 0.003
_FEW_SEATS = 24  # up to here, a copy of F for each change is faster than a product for each cell


class AllowedPowers:
    """Beside `Cells`: F among each cell's members, and allowed `powers` that work, by (direction, cell, seat)."""

    def __init__(self, coupling: Coupling, members: Ints, effort: Effort) -> None:
        assert coupling.lowest is not None and coupling.ceiling is not None
        self._coupling, self._effort, self._lowest, self._ceiling = coupling, effort, coupling.lowest, coupling.ceiling
        self.powers = np.zeros((len(coupling.directions), *members.shape))
        self._tables = np.zeros((*self.powers.shape, members.shape[1]))

    def pad(self, cells: int, seats: int) -> None:
        self.powers = np.pad(self.powers, ((0, 0), (0, cells), (0, seats)))
        self._tables = np.pad(self._tables, ((0, 0), (0, cells), (0, seats), (0, seats)))

    def changed(
        self, cell: Ints, links: Ints, floor: Floats, pairs: Floats, free: Floats, *, joins: bool
    ) -> tuple[Bools, Floats]:
        """Whether each change works, and at which powers. `free` are the least powers if any were allowed.

        By (change, seat), `links` are the cell's members that stay, and last the link that joins. `pairs` is
        `Coupling.around` for that link and the cell's members.
        """
        directions, changes, seats = floor.shape
        direction, cell = np.repeat(np.arange(directions), changes), np.tile(cell, directions)
        present = np.tile(links < self._coupling.count, (directions, 1))
        heard, caused = pairs.reshape(2, len(cell), seats - 1)
        tables, floor = self._tables[:, :, : seats - 1, : seats - 1], floor.reshape(-1, seats)
        powers = self._start(links, free).reshape(-1, seats) * present
        if joins:  # no power falls
            np.maximum(powers[:, :-1], self.powers[direction, cell, : seats - 1], out=powers[:, :-1])

        def demand(rows: Ints) -> Floats:
            others, needed = powers[rows, :-1], floor[rows]
            needed[:, -1] += np.vecdot(heard[rows], others)
            needed[:, :-1] += caused[rows] * powers[rows, -1:]
            if seats <= _FEW_SEATS:
                needed[:, :-1] += np.vecdot(tables[direction[rows], cell[rows]], others[:, None])
            else:
                for same in groups(cell[rows] * directions + direction[rows]):
                    needed[same, :-1] += others[same] @ tables[direction[rows[same[0]]], cell[rows[same[0]]]].T
            self._effort.spend(50 + needed.size / 50 + needed.size * seats / 5_000)
            return needed * present[rows]

        ceiling, units_dbm = self._ceiling[:, links].reshape(-1, seats), self._coupling.units_dbm(links)
        works, _ = raise_powers(
            self._coupling.links,
            demand,
            powers,
            ceiling,
            units_dbm.reshape(-1, seats),
            rounds=_ROUNDS,
            overshoot=_OVERSHOOT,
        )
        return np.asarray(works.reshape(directions, changes).all(axis=0)), powers.reshape(directions, changes, seats)

    def assign(self, cell: int, links: Ints, floor: Floats, free: Floats, known: Floats | None = None) -> bool:
        """Give a cell these members, if they work. `known` powers do, and stand in where the iteration is too slow."""
        size, table = len(links), self._coupling.around(links, links)[0]
        table[:, np.arange(size), np.arange(size)] = 0
        powers = self._start(links, free)

        def demand(rows: Ints) -> Floats:
            self._effort.spend(40 + table.size / 1_000)
            needed: Floats = (floor + np.vecdot(table, powers[:, None]))[rows]
            return needed

        ranges = self._ceiling[:, links], self._coupling.units_dbm(links)
        if not raise_powers(self._coupling.links, demand, powers, *ranges, rounds=4 * _ROUNDS, overshoot=_OVERSHOOT)[
            0
        ].all():
            if known is None:
                return False
            powers = known
        self.powers[:, cell], self._tables[:, cell] = 0, 0
        self.powers[:, cell, :size], self._tables[:, cell, :size, :size] = powers, table
        return True

    def _start(self, links: Ints, free: Floats) -> Floats:
        """Allowed powers that none that work are below."""
        lowest = self._lowest[:, links]
        return lowest if len(self._coupling.links.nodes.levels_dbm) else np.maximum(lowest, free)

    def join(self, cell: int, members: Ints, powers: Floats) -> None:
        """The last of the members is new."""
        size = len(members)
        heard, caused = self._coupling.around(members[-1:], members[:-1])[:, :, 0]
        self._tables[:, cell, size - 1, : size - 1], self._tables[:, cell, : size - 1, size - 1] = heard, caused
        self.powers[:, cell, : size - 1], self.powers[:, cell, size - 1] = powers[:, : size - 1], powers[:, -1]
