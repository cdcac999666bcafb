"""`capacity` and `schedule` for as many links as a table of all pairs can hold."""

import dataclasses
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from sinrgui.model import Bools, Floats, Ints
from sinrgui.solvers.link_cells import OUT, slot_claims
from sinrgui.solvers.search import annealing
from sinrgui.solvers.search.assignment import Assignment, matched, useful_channels, without_slots
from sinrgui.solvers.search.coupling import Coupling
from sinrgui.solvers.search.effort import Effort
from sinrgui.solvers.search.incumbent import Candidate, Incumbent
from sinrgui.solvers.search.tabu import Tabu
from sinrgui.solvers.search.warm_start import closest_to_earlier, earlier_cells

_NO_POWERS = "does not fit beside the chosen links, even with the best powers"
_MENDING_STEPS = 40  # steps spent on keeping an earlier schedule's length, before a slot is added


class LinkSearch:
    def __init__(self, best: Incumbent, usable: Ints, pins_dbm: Floats | None, effort: Effort) -> None:
        instance, options = best.instance, best.options
        self.best, self.usable, self.effort = best, usable, effort
        self.random = np.random.default_rng(options.seed)
        self.one_slot = options.goal.one_slot
        self.least_slots = best.least_slots
        self.channels = useful_channels(options.channels, len(usable), self.least_slots)
        links = instance.budget[usable]
        self.coupling = Coupling(links, options.duplex, pins_dbm).tabulate(effort.monitor)
        self.coupling.weigh(None if best.weights is None else best.weights[usable])
        self.coupling.claims = slot_claims(instance, usable)
        self.home = earlier_cells(instance, options, usable, self.channels)
        self.assignment = self._assignment(self.least_slots)

    def begin(self) -> None:
        """A first answer from the earlier solution, if there is one, and then greedy ones."""
        for number, assignment in enumerate(self._first_assignments()):
            if not number or self.best.options.goal.better(self._value(assignment), self._value(self.assignment)):
                self.assignment = assignment
                self._offer()
            if self.best.optimal or self.effort.out_of_time:
                return

    def resume(self) -> None:
        """Only the answer from the earlier solution."""
        if self.home is not None:
            self.assignment = self._mended(self.home)
            self._offer()

    def take_over(self) -> None:
        """In place of `begin`, start from the best answer so far."""
        self.assignment = self._mended(self.best.cells(self.usable, self.channels))
        self._offer()

    def steps(self) -> Iterator[None]:
        """The search goes on for as long as it is asked to, unless it meets its bound."""
        if self.best.found and self.best.options.goal.better(self.best.value, self._value(self.assignment)):
            self.assignment = self._mended(self.best.cells(self.usable, self.channels))
        if not self.one_slot:
            return self._fewer_slots()
        return self._annealed() if annealing.suits(self.coupling) else self._more_links()

    def _first_assignments(self) -> Iterator[Assignment]:
        if self.home is not None:
            yield self._mended(self.home)
        assignment = self._assignment(self.least_slots)
        self._fill(assignment)
        yield assignment
        if not self.one_slot:
            assignment = self._assignment(self.least_slots)
            assignment.place_all(self.coupling.links.short_to_long(), may_open=True)
            yield assignment
        elif (assignment.one_radio or self.channels == 1) and not self._matching.all():
            assignment = self._assignment(1)
            assignment.fill(self._matching)
            assignment.fill()
            yield assignment

    def _assignment(self, slots: int) -> Assignment:
        return Assignment(self.coupling, slots * self.channels, self.channels, self.effort)

    def _fill(self, assignment: Assignment) -> None:
        if self.one_slot:
            assignment.fill()
        else:
            assignment.place_all(assignment.by_crowding(assignment.waiting)[::-1], may_open=True)

    def _mended(self, home: Ints) -> Assignment:
        assignment = self._assignment(1 if self.one_slot else max(self.least_slots, home.max() // self.channels + 1))
        assignment.adopt(home)
        if not self.one_slot:
            assignment.place_all(assignment.waiting, may_open=False)
            tabu = Tabu(assignment, self.random)
            while len(assignment.waiting) and tabu.steps < _MENDING_STEPS:
                tabu.cover()
        self._fill(assignment)
        return assignment

    def _more_links(self) -> Iterator[None]:
        tabu = Tabu(self.assignment, self.random)
        while True:
            if not len(self.assignment.waiting):
                return
            tabu.pack()
            if self.best.beaten_by(self._value(self.assignment)):
                self._offer()
            yield

    def _annealed(self) -> Iterator[None]:
        walk = annealing.Annealing(self.coupling, self.assignment.cell_of, self.channels, self.random, self.effort)
        most = walk.worth
        while True:
            walk.step()
            if walk.worth > most * (1 + 1e-12):
                self.assignment = self._mended(walk.cell_of)
                self._offer()
                most = max(most, self.assignment.worth)
                if self.assignment.worth < walk.worth * (1 - 1e-12):  # rounding has led it astray
                    walk.restart(self.assignment.cell_of)
            yield

    @cached_property
    def _matching(self) -> Bools:
        return matched(self.coupling.links, self.effort.monitor)

    def _fewer_slots(self) -> Iterator[None]:
        while True:
            cell_of, slots = without_slots(self.assignment.cell_of, self.channels)
            self.assignment = self._assignment(slots)
            self.assignment.adopt(cell_of)
            self.assignment.place_all(self.assignment.by_crowding(self.assignment.waiting)[::-1], may_open=False)
            tabu = Tabu(self.assignment, self.random)
            while len(self.assignment.waiting):
                yield
                tabu.cover()
            self._offer()
            yield

    def _value(self, assignment: Assignment) -> float:
        if self.one_slot:
            return self.best.worth(self.usable[assignment.cell_of != OUT])
        return len(np.unique(assignment.cell_of // self.channels))

    def _offer(self) -> None:
        assignment = self.assignment
        if self.one_slot:
            assignment.place_all(assignment.fitting_anywhere(assignment.waiting), may_open=False)
        cell_of = assignment.cell_of if self.home is None else closest_to_earlier(assignment, self.home)
        placed = np.flatnonzero(cell_of != OUT)
        plan = Candidate.of(self.usable[placed], self.coupling.links[placed], cell_of[placed], self.channels)
        self.best.offer(dataclasses.replace(plan, left_out=_NO_POWERS))
