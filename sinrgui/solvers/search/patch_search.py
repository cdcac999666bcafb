"""`capacity` and `schedule` for many links, patch by patch."""

import dataclasses
from collections.abc import Iterator
from functools import partial

import numpy as np

from sinrgui.model import Bools, Floats, Ints
from sinrgui.solvers import baselines
from sinrgui.solvers.link_cells import OUT, slot_claims
from sinrgui.solvers.search.assignment import matched, useful_channels
from sinrgui.solvers.search.effort import Effort
from sinrgui.solvers.search.incumbent import Candidate, Incumbent
from sinrgui.solvers.search.iterative_powers import lowered_powers_dbm
from sinrgui.solvers.search.patches import PatchedCells
from sinrgui.solvers.search.rivals import offer_in_time
from sinrgui.solvers.search.tabu import Tabu

_FIRST_PASS = 0.8  # of a time limit; the rest is kept for setting the powers
_SECONDS_PER_LINK = 0.002  # a first schedule by patches takes less than this
_PACKING_STEPS = 60
_COVERING_STEPS = 200
_SETTLINGS = 4  # after so many, the links that a schedule keeps losing get slots of their own


class PatchSearch:
    def __init__(self, best: Incumbent, usable: Ints, pins_dbm: Floats | None, effort: Effort) -> None:
        instance, options = best.instance, best.options
        self.best, self.usable, self.effort = best, usable, effort
        self.random = np.random.default_rng(options.seed)
        self.one_slot = options.goal.one_slot
        slots = best.least_slots
        self.channels = useful_channels(options.channels, len(usable), slots)
        links = instance.budget[usable]
        self.work = PatchedCells(links, slots * self.channels, self.channels, options.duplex, pins_dbm, effort)
        self.work.coupling.weigh(None if best.weights is None else best.weights[usable])
        self.work.coupling.claims = slot_claims(instance, usable)
        self._tied = pins_dbm is not None
        self._closing = 0.0  # the share of the effort that the last answer took to finish

    def run(self) -> None:
        if self.one_slot:
            self._more_links()
        else:
            self._fewer_slots()

    @property
    def _over(self) -> bool:
        return self.effort.used + 1.2 * self._closing >= 1

    def _more_links(self) -> None:
        # With single radios and several channels, nodes are scarcer than room on the air.
        one_radio = self.work.links.nodes.single_radio and self.channels > 1
        matching = matched(self.work.links, self.effort.monitor) if one_radio else None
        if matching is not None and not matching.all():
            offer_in_time(self.best, partial(baselines.square_root, among=self.usable[matching]), self.effort)
        for _ in () if self.best.optimal else self._visit_patches(0, matching):
            if self.effort.time_limit is not None and self.effort.used >= _FIRST_PASS:
                break
            if self.best.worth(self.usable[self.work.cell_of != OUT]) >= 2 * self.best.value:
                self._close()
        self._close()
        while len(self.work.waiting) and not (self._over or self.best.optimal):
            for _ in self._visit_patches(_PACKING_STEPS):
                if self._over:
                    break
            self._close()

    def _visit_patches(self, steps: int, allowed: Bools | None = None) -> Iterator[None]:
        """Patch after patch, until every waiting link has had its chance."""
        allowed = np.ones(len(self.usable), bool) if allowed is None else allowed
        unseen = allowed & (self.work.cell_of == OUT)
        while unseen.any():
            patch = self.work.patch(int(self.random.choice(np.flatnonzero(unseen))))
            assignment = patch.assignment
            assignment.fill(allowed[patch.links])
            tabu, best = Tabu(assignment, self.random, patch.rim), 0.0
            while True:
                if (worth := assignment.worth) > best:
                    best = worth
                    self.work.keep(patch)
                if tabu.steps >= steps or not len(assignment.waiting):
                    break
                tabu.pack()
            unseen[patch.links[~patch.rim]] = False
            yield

    def _fewer_slots(self) -> None:
        hurried = self.effort.seconds_left < _SECONDS_PER_LINK * len(self.usable)
        done = self._shorten_the_best() if hurried else self._cover(may_open=True)
        while done:
            self._close()
            if self.best.optimal or self._over:
                return
            self.work.drop_slots(1)
            done = self._cover(may_open=False)

    def _shorten_the_best(self) -> bool:
        """With no time for a schedule of its own, empty ever more slots of the best one. False if time runs out."""
        work, slots = self.work, int(self.best.value)
        if self._over:
            return False
        work.adopt(self.best.cells(self.usable, self.channels))
        dropped = max(1, slots // 16)
        while True:
            work.drop_slots(min(dropped, slots - 1))
            if not self._cover(may_open=True):
                return False
            before, slots = slots, work.slots
            if before - slots < dropped or slots == 1:
                return True
            self._close()
            dropped *= 2

    def _cover(self, *, may_open: bool) -> bool:
        """Put every link into a cell that works. False if the effort ran out first."""
        work, settlings = self.work, 0
        while len(work.waiting):
            if may_open and settlings >= _SETTLINGS:
                work.close_cells()
            while len(waiting := work.waiting):
                if self.effort.out_of_time if may_open else self._over:
                    return False
                patch = work.patch(int(self.random.choice(waiting)))
                assignment = patch.assignment
                assignment.place_all(assignment.by_crowding(assignment.waiting)[::-1], may_open=False)
                tabu = Tabu(assignment, self.random, patch.rim)
                while len(assignment.waiting) and tabu.steps < _COVERING_STEPS:
                    tabu.cover()
                assignment.place_all(assignment.waiting, may_open=may_open)
                work.keep(patch)
            work.settle()
            settlings += 1
        return True

    def _close(self) -> None:
        """Make every cell work, and offer the result with minimal powers."""
        work, started = self.work, self.effort.used
        work.settle()
        placed = np.flatnonzero(work.cell_of != OUT)
        if self.best.beaten_by(self.best.worth(self.usable[placed]) if self.one_slot else work.slots):
            power_dbm = work.power_dbm.copy()
            for links in () if self._tied else work.members():
                for way, powers_dbm in zip(work.ways, power_dbm, strict=True):
                    powers_dbm[links] = lowered_powers_dbm(
                        way[links], powers_dbm[links], self.best.monitor, self.effort.spend
                    )
            cells = work.cell_of[placed]
            found = Candidate.of(self.usable[placed], work.links[placed], cells, self.channels, power_dbm[:, placed])
            self.best.offer(dataclasses.replace(found, minimal=not self._tied))
            self.best.report(self.effort.monitor)
        self._closing = max(self._closing, self.effort.used - started)
