"""Tabu search that brings waiting links into a fixed number of cells, by adding, swapping and forcing."""

import numpy as np

from sinrgui.model import Bools, Floats, Ints
from sinrgui.solvers.link_cells import OUT
from sinrgui.solvers.search.admissible_cells import MOST_ECHO, Trial
from sinrgui.solvers.search.assignment import Assignment

_TRIED = 32  # one step looks at so many waiting links, or at a third of them …
_MOST_SWAPS = 400_000  # … but at no more swaps than these
_SHORTLIST = 64  # swaps that are tested against the power limit
_TENURE = 8  # a link that has left a cell may not return for up to so many steps
_KICK = 0.01  # the chance that a step forces a link in, although that may lose others
_HAND_OVER = 0.5  # the chance that a step looks for a swap between channels first
_JUMP = 0.3  # the chance that a step turns to another neighbourhood
_GREED = 4.0  # how much a swap's gain in weight counts beside the logarithm of the room that it leaves
_LEEWAY = 0.8  # with weights, how far below its best a search may still force links in, in mean weights …
_FORGETTING = 0.002  # … and how much of that best is forgotten with each step


class Tabu:
    """`locked` links stay in their cells."""

    def __init__(self, assignment: Assignment, random: np.random.Generator, locked: Bools | None = None) -> None:
        self.assignment, self.cells, self.random = assignment, assignment.cells, random
        count = assignment.coupling.count
        self.steps = 0
        self._barred_until = np.zeros((len(self.cells), count), np.int32)
        self._movable = np.append(np.ones(count, bool) if locked is None else ~locked, False)
        self._weight = np.append(np.ones(count), 0)  # the last entry serves both OUT and the empty seat
        self._weighted = assignment.coupling.weights is not None
        if assignment.coupling.weights is not None:
            self._weight[:-1] = assignment.coupling.weights
        self._batches = [slice(_SHORTLIST)]
        if assignment.coupling.lowest is not None:  # the second test is slow, and the best few mostly pass it
            self._batches = [slice(_SHORTLIST // 8), slice(_SHORTLIST // 8, _SHORTLIST)]
        self._focus, self._most = 0, 0.0

    def pack(self) -> None:
        """One step towards more weight: add a link, or else make a swap that leaves much room or gains weight."""
        trial, allowed = self._look()
        if self._add(trial, allowed):
            return
        if self.assignment.one_radio and self._hand_over(trial, allowed):
            return
        worth = self.assignment.worth
        self._most = max(self._most - _FORGETTING * self._weighted, worth)
        # Forcing may lose links. They are won back first, or the losses would pile up over a large instance.
        may_force = worth >= self._most - _LEEWAY * self._weighted
        if not (may_force and self.random.random() < _KICK):
            cell, column, seat, room = self._swaps(trial, allowed)
            score = np.log(room) + 0.2 * self.random.gumbel(size=len(room))
            if self._weighted:
                score += _GREED * (self._weight[trial.links[column]] - self._weight[self.cells.members[cell, seat]])
            if self._swap(trial, cell, column, seat, score):
                return
            if self.random.random() > (0.2 if may_force else 0.01):
                self._focus = int(self.random.integers(self.assignment.coupling.count))
                return
        column_to_force = int(self.random.integers(len(trial.links)))
        self._force(int(trial.links[column_to_force]), allowed[:, column_to_force])

    def cover(self) -> None:
        """One step towards all links. A link gains weight while it waits, and pushes out lighter ones."""
        trial, allowed = self._look()
        if self._add(trial, allowed):
            return
        self._weight[trial.links] += 1
        cell, column, seat, room = self._swaps(trial, allowed)
        gain = np.log(self._weight[trial.links[column]] / self._weight[self.cells.members[cell, seat]])
        score, good = gain + 0.1 * (np.log(room) + self.random.gumbel(size=len(room))), gain > 0
        if not self._swap(trial, cell[good], column[good], seat[good], score[good]):
            heaviest = int(self._weight[trial.links].argmax())
            self._force(int(trial.links[heaviest]), allowed[:, heaviest])

    def _look(self) -> tuple[Trial, Bools]:
        """Try the waiting links that the last eviction may have made room for. Also gives the moves not barred."""
        self.steps += 1
        links = self.assignment.waiting
        tried = min(max(_TRIED, len(links) // 3), 1 + _MOST_SWAPS // self.cells.members.size)
        if len(links) > tried:
            if self.random.random() < _JUMP:
                self._focus = int(links[self.random.integers(len(links))])
            closeness = self.assignment.coupling.closeness(np.array([self._focus]), links)[0]
            links = links[np.argpartition(-closeness * self.random.random(len(links)), tried)[:tried]]
        trial = self.cells.trial(links)
        self.cells.effort.spend(60 + trial.push.size / 200)
        return trial, self._barred_until[:, links] <= self.steps

    def _add(self, trial: Trial, allowed: Bools) -> bool:
        cell, column = (self.assignment.fitting(trial) & allowed).nonzero()
        if len(cell):
            best = (self._weight[trial.links[column]] - trial.echo[0, cell, column]).argmax()
            self.assignment.accept(trial, cell[best], column[best])
        return bool(len(cell))

    def _hand_over(self, trial: Trial, allowed: Bools) -> bool:
        """Let a link that fits on one channel take a radio from its only rival, which is on another."""
        rivals = self.assignment.rivals(trial.links)
        rival = rivals.max(axis=1)
        alone = ((rivals == OUT) | (rivals == rival[:, None])).all(axis=1)
        cell, column = (trial.fits & allowed & alone & self._movable[rival]).nonzero()
        if not len(cell) or self.random.random() > _HAND_OVER:
            return False
        best = (np.log1p(-trial.echo[0, cell, column]) + 0.2 * self.random.gumbel(size=len(cell))).argmax()
        link = int(rival[cell[best], column[best]])
        self._barred_until[:, link] = self.steps + 2
        self._evict(link)
        return self.assignment.join(int(cell[best]), int(trial.links[column[best]]))

    def _swaps(self, trial: Trial, allowed: Bools) -> tuple[Ints, Ints, Ints, Floats]:
        """The swaps whose echo is below 1, each with the factor by which it changes the determinant of I − F."""
        echo = (trial.echo[..., None] - self.cells.relief(trial)).max(axis=0)
        cell, column, seat = np.unravel_index((echo < MOST_ECHO).ravel().nonzero()[0], echo.shape)
        leaving = self.cells.members[cell, seat]
        keep = allowed[cell, column] & self._movable[leaving]
        if self.assignment.one_radio:
            rivals = self.assignment.rivals(trial.links)[cell, :, column]
            keep &= ((rivals == OUT) | (rivals == leaving[:, None])).all(axis=1)
        cell, column, seat = cell[keep], column[keep], seat[keep]
        return cell, column, seat, (1 - echo[cell, column, seat]) * self.cells.own_echo(trial)[0, cell, 0, seat]

    def _swap(self, trial: Trial, cell: Ints, column: Ints, seat: Ints, score: Floats) -> bool:
        """Make the best of the swaps that stays within the power limit."""
        ranked = (-score).argsort()
        for batch in self._batches:
            order = ranked[batch]
            if len(order := order[self.cells.within_limit(trial, cell[order], column[order], seat[order])]):
                self._evict(int(self.cells.members[cell[order[0]], seat[order[0]]]))
                self.assignment.join(int(cell[order[0]]), int(trial.links[column[order[0]]]))
                return True
        return False

    def _force(self, link: int, allowed: Bools) -> None:
        """Put a link into the cell where the least weight is in its way, and evict links until it fits."""
        alone, assignment = np.array([link]), self.assignment
        blame = self.cells.blame(self.cells.trial(alone))[:, 0]
        blame /= np.maximum(blame.max(axis=1, initial=0, keepdims=True) / 4, 1)
        cost = np.vecdot(np.minimum(blame, 1), self._weight[self.cells.members[:, : blame.shape[1]]])
        rivals = assignment.rivals(alone)[..., 0] if assignment.one_radio else np.empty((len(cost), 0), np.intp)
        cost += self._weight[rivals].sum(axis=1)
        cell = int(np.where(allowed, cost * self.random.uniform(1, 1.5, len(cost)), np.inf).argmin())
        self.cells.effort.spend(50)
        if not all(self._evict(rival) for rival in sorted(set(rivals[cell].tolist()) - {OUT})):
            return
        while not assignment.fitting(trial := self.cells.trial(alone, slice(cell, cell + 1)))[0, 0]:
            members = self.cells.links_in(cell)
            blame = self.cells.blame(trial)[0, 0] / self._weight[members] ** 0.25
            if not (len(members) and self._evict(int(members[blame.argmax()]))):
                return
        assignment.accept(trial, 0, 0)

    def _evict(self, link: int) -> bool:
        if self._movable[link]:
            self._barred_until[self.assignment.cell_of[link], link] = (
                self.steps + 2 + int(self.random.random() * _TENURE)
            )
            self.assignment.leave(link)
            self._focus = link
        return bool(self._movable[link])
