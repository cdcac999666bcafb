"""Cells that links join and leave, with an exact test of whether some powers make a cell work.

Each cell keeps A = (I − F)⁻¹ over its members. A link j can join when its echo F[j, S] · A · F[S, j], the share of its
own power that comes back as a demand for more, is below 1. Joining and leaving are rank-one updates of A.
"""

from dataclasses import dataclass

import numpy as np

from sinrgui.model import Bools, Floats, Ints
from sinrgui.solvers.search.allowed_powers import AllowedPowers
from sinrgui.solvers.search.coupling import Coupling
from sinrgui.solvers.search.effort import Effort

MOST_ECHO = 1 - 1e-5
_REBUILD_AFTER = 200  # changes of a cell, after which its inverse is computed afresh against drift
_MOST_ENTRIES = 1 << 24  # cells stop growing when their inverses, all padded to the largest, would be larger
_ALL = slice(None)


@dataclass(frozen=True, eq=False)
class Trial:
    """What would happen if one of `links` joined one of `cells`. The axes are (direction, cell, link, seat).

    `push` is the rise of each member's power per unit of the link's, and `pull` is the reverse. `need` is the power
    that the link needs before the members answer; it is None without a power limit. `fits` is by (cell, link).
    Where powers are not free, `allowed` holds those after each join that fits, with the link in an extra seat.
    """

    links: Ints
    cells: slice
    pairs: Floats
    push: Floats
    pull: Floats
    echo: Floats
    need: Floats | None
    fits: Bools
    allowed: Floats | None


class Cells:
    """`members[cell, seat]` is a link of the coupling, or `empty`. Every cell is admissible at all times."""

    def __init__(self, coupling: Coupling, count: int, effort: Effort, floors: Floats | None = None) -> None:
        """`floors` gives each cell a u of its own, by (direction, cell, link)."""
        self.coupling, self.effort, self.empty = coupling, effort, coupling.count
        directions = len(coupling.directions)
        self.members = np.full((count, 4), self.empty)
        self.sizes = np.zeros(count, np.intp)
        self._inverse = np.zeros((directions, count, 4, 4))
        self._powers = np.zeros((directions, count, 4))
        self._changes = np.zeros(count, np.intp)
        self._floors = floors
        self._allowed = None if coupling.lowest is None else AllowedPowers(coupling, self.members, effort)

    def __len__(self) -> int:
        return len(self.members)

    def links_in(self, cell: int) -> Ints:
        return self.members[cell, : self.sizes[cell]]

    def powers_in(self, cell: int) -> Floats:
        """The members' minimal powers by (direction, seat). They are kept only under a power limit."""
        return self._powers[:, cell, : self.sizes[cell]]

    def working_powers_in(self, cell: int) -> Floats:
        """The same, but raised to allowed powers that work."""
        return (self._powers if self._allowed is None else self._allowed.powers)[:, cell, : self.sizes[cell]]

    def open(self, count: int) -> None:
        """Append empty cells."""
        self._pad(count, 0)
        if self._floors is not None:
            self._floors = np.concatenate([self._floors, *[self.coupling.floor[:, None]] * count], axis=1)

    def trial(self, links: Ints, cells: slice = _ALL) -> Trial:
        seats = int(self.sizes[cells].max(initial=0))
        members, inverse = self.members[cells, :seats], self._inverse[:, cells, :seats, :seats]
        heard, caused = pairs = self.coupling.around(links, members).swapaxes(2, 3)
        allowed = None
        push, pull = caused @ inverse.swapaxes(2, 3), heard @ inverse
        echo = np.vecdot(heard, push)
        fits, need, ceiling = (echo < MOST_ECHO).all(axis=0), None, self.coupling.ceiling
        if ceiling is not None:
            powers = self._powers[:, cells, None, :seats]
            need = self._floor(cells).take(links, axis=2) + np.vecdot(heard, powers)
            if fits.any():
                own = need / np.maximum(1 - echo, 1 - MOST_ECHO)
                others = powers + push * own[..., None] <= ceiling.take(members, axis=1)[:, :, None]
                fits &= (others.all(axis=3) & (own <= ceiling.take(links, axis=1)[:, None])).all(axis=0)
                if self._allowed is not None:
                    allowed, (row, column) = np.empty((*push.shape[:3], seats + 1)), fits.nonzero()
                    free = np.concatenate([powers + push * own[..., None], own[..., None]], axis=3)[:, row, column]
                    fits[row, column], allowed[:, row, column] = self._allows(
                        row + (cells.start or 0), links[column], pairs[:, :, row, column], free
                    )
        if seats == self.members.shape[1] and self._inverse.size > _MOST_ENTRIES:
            fits[self.sizes[cells] == seats] = False
        self.effort.spend((20 + push.size / 130) * (1 if need is None else 1.7) + push.size * seats / 11_000)
        self.effort.spend(inverse.size / 2_500 + self.coupling.cost(len(links), members.size))
        return Trial(links, cells, pairs, push, pull, echo, need, fits, allowed)

    def _allows(
        self, cell: Ints, link: Ints, pairs: Floats, free: Floats, leaving: Ints | None = None
    ) -> tuple[Bools, Floats]:
        """The second test, for joins or for swaps with the members in the `leaving` seats."""
        assert self._allowed is not None
        links = np.column_stack([self.members[cell, : pairs.shape[-1]], link])
        if leaving is not None:
            links[np.arange(len(cell)), leaving] = self.empty
        floor = self.coupling.floor[:, links] if self._floors is None else self._floors[:, cell[:, None], links]
        return self._allowed.changed(cell, links, floor, pairs, free, joins=leaving is None)

    def own_echo(self, trial: Trial) -> Floats:
        """The diagonal of A by (direction, cell, 1, seat): 1 for a member that nobody answers, or an empty seat."""
        diagonal = self._inverse[:, trial.cells].diagonal(axis1=2, axis2=3)
        return np.maximum(diagonal[:, :, None, : trial.push.shape[3]], 1)

    def relief(self, trial: Trial) -> Floats:
        """How far the echo of each link falls if one member leaves."""
        return trial.push * trial.pull / self.own_echo(trial)

    def blame(self, trial: Trial) -> Floats:
        """How much each member is in each link's way, by (cell, link, seat); under a power limit, an estimate."""
        blame, ceiling = self.relief(trial), self.coupling.ceiling
        if ceiling is not None and trial.need is not None:
            seats = trial.push.shape[3]
            powers, need = self._powers[:, trial.cells, None, :seats], trial.need
            if self._allowed is not None and self.coupling.lowest is not None:
                powers = self._allowed.powers[:, trial.cells, None, :seats]
                need = self._floor(trial.cells).take(trial.links, axis=2) + np.vecdot(trial.pairs[0], powers)
                need = np.clip(need, self.coupling.lowest[:, None, trial.links], ceiling[:, None, trial.links])
            blame += trial.pull * powers / self.own_echo(trial) / ceiling[:, None, trial.links, None]
            blame += trial.push * need[..., None] / ceiling[:, self.members[trial.cells, :seats]][:, :, None]
        worst: Floats = np.maximum(blame.max(axis=0), 0)
        return worst

    def within_limit(self, trial: Trial, cell: Ints, column: Ints, seat: Ints) -> Bools:
        """For swaps whose echo is below 1, in a trial of all cells: whether the powers also stay within the limit."""
        ceiling, seats = self.coupling.ceiling, trial.push.shape[3]
        if ceiling is None or trial.need is None:
            return np.ones(len(cell), bool)
        own_echo = self._inverse[:, cell, seat, seat]
        spread = self._inverse.swapaxes(2, 3)[:, cell, seat, :seats] / own_echo[..., None]
        push, pull = trial.push[:, cell, column, seat], trial.pull[:, cell, column, seat] / own_echo
        power = self._powers[:, cell, seat]
        own = (trial.need[:, cell, column] - pull * power) / (1 - trial.echo[:, cell, column] + pull * push)
        others = self._powers[:, cell, :seats] + trial.push[:, cell, column] * own[..., None]
        others -= spread * (power + push * own)[..., None]
        fine = (others <= ceiling.take(self.members[cell, :seats], axis=1)).all(axis=2)
        fine &= own <= ceiling.take(trial.links[column], axis=1)
        self.effort.spend(45 + others.size / 100)
        works = np.asarray(fine.all(axis=0))
        if self._allowed is not None and works.any():
            cell, column, free = cell[works], column[works], np.concatenate([others, own[..., None]], axis=2)[:, works]
            works[works] = self._allows(cell, trial.links[column], trial.pairs[:, :, cell, column], free, seat[works])[
                0
            ]
        return works

    def accept(self, trial: Trial, row: int, column: int) -> None:
        """Add a link that fits, by its place in a trial since which its cell has not changed."""
        cell = (trial.cells.start or 0) + row
        size = int(self.sizes[cell])
        if size == self.members.shape[1]:
            self._pad(0, size // 4 + 2)
        gain = 1 / (1 - trial.echo[:, row, column, None])
        push, pull = trial.push[:, row, column, :size] * gain, trial.pull[:, row, column, :size]
        inverse = self._inverse[:, cell]
        inverse[:, :size, :size] += np.einsum("di,dj->dij", push, pull)
        inverse[:, :size, size], inverse[:, size, :size], inverse[:, size, size] = push, pull * gain, gain[:, 0]
        if trial.need is not None:
            need = trial.need[:, row, column, None]
            self._powers[:, cell, :size] += push * need
            self._powers[:, cell, size : size + 1] = need * gain
        self.members[cell, size] = trial.links[column]
        self.sizes[cell] += 1
        if self._allowed is not None and trial.allowed is not None:
            self._allowed.join(cell, self.links_in(cell), trial.allowed[:, row, column])
        self.effort.spend(12 + push.size * size / 1_000)

    def leave(self, cell: int, seat: int) -> None:
        """Take a member out. The last member moves to its seat."""
        size = int(self.sizes[cell])
        inverse, powers = self._inverse[:, cell, :size, :size], self._powers[:, cell, :size]
        own_echo = inverse[:, seat, seat, None]
        worn = own_echo.max() > 1e4  # the subtraction below then loses digits
        spread = inverse[:, :, seat] / own_echo
        powers -= spread * powers[:, seat, None]
        inverse -= np.einsum("di,dj->dij", spread, inverse[:, seat])
        for seats in (inverse, inverse.swapaxes(1, 2), powers):
            seats[:, seat] = seats[:, -1]
            seats[:, -1] = 0
        self.members[cell, seat] = self.members[cell, size - 1]
        self.members[cell, size - 1] = self.empty
        self.sizes[cell] -= 1
        self._changes[cell] += 1
        self.effort.spend(15 + inverse.size / 1_000)
        if self._allowed is not None:
            links, known = self.links_in(cell), self._allowed.powers[:, cell, :size].copy()
            known[:, seat] = known[:, -1]
            self._allowed.assign(cell, links, self._floor_of(cell, links), self.powers_in(cell), known[:, :-1])
        if worn or self._changes[cell] >= _REBUILD_AFTER:
            self.assign(cell, self.links_in(cell).copy())

    def assign(self, cell: int, links: Ints, known: Floats | None = None) -> bool:
        """Make these links the members of a cell, if they are admissible. Otherwise nothing changes.

        `known` are their working powers, if they were the members before.
        """
        size, ceiling = len(links), self.coupling.ceiling
        system = -self.coupling.around(links, links)[0]
        system[:, np.arange(size), np.arange(size)] = 1
        self.effort.spend(40 + system.size * (size + 600) / 15_000)
        try:
            inverse = np.linalg.inv(system)
        except np.linalg.LinAlgError:
            return False
        powers = np.vecdot(inverse, self._floor_of(cell, links)[:, None])
        # Positive powers that meet a positive u prove that the set is admissible.
        if not (inverse.sum(axis=2) > 0.5).all() or (ceiling is not None and (powers > ceiling[:, links]).any()):
            return False
        if size > self.members.shape[1]:
            self._pad(0, size - self.members.shape[1])
        if self._allowed is not None and not self._allowed.assign(
            cell, links, self._floor_of(cell, links), powers, known
        ):
            return False
        self.members[cell], self._inverse[:, cell], self._powers[:, cell] = self.empty, 0, 0
        self.members[cell, :size], self.sizes[cell], self._changes[cell] = links, size, 0
        self._inverse[:, cell, :size, :size], self._powers[:, cell, :size] = inverse, powers
        return True

    def _floor(self, cells: slice) -> Floats:
        return self.coupling.floor[:, None] if self._floors is None else self._floors[:, cells]

    def _floor_of(self, cell: int, links: Ints) -> Floats:
        return self._floor(slice(cell, cell + 1))[:, 0].take(links, axis=1)

    def _pad(self, cells: int, seats: int) -> None:
        more_cells, more_seats = (0, cells), (0, seats)
        self.members = np.pad(self.members, (more_cells, more_seats), constant_values=self.empty)
        self.sizes, self._changes = np.pad(self.sizes, more_cells), np.pad(self._changes, more_cells)
        self._inverse = np.pad(self._inverse, ((0, 0), more_cells, more_seats, more_seats))
        self._powers = np.pad(self._powers, ((0, 0), more_cells, more_seats))
        if self._allowed is not None:
            self._allowed.pad(cells, seats)
        self.effort.spend(100 + self._inverse.size / 1_000)
