"""`schedule` with demands, as a few different slots that are each repeated. The work does not grow with the demands."""

import math
from collections.abc import Iterator

import numpy as np

from sinrgui.model import Floats, Ints, Transmissions
from sinrgui.model.arrays import blocks
from sinrgui.solvers.link_cells import OUT, clashes
from sinrgui.solvers.search.assignment import Assignment
from sinrgui.solvers.search.coupling import Coupling
from sinrgui.solvers.search.effort import Effort
from sinrgui.solvers.search.incumbent import Candidate, Incumbent
from sinrgui.solvers.search.slot_program import SlotProgram
from sinrgui.solvers.search.tabu import Tabu

Runs = list[tuple[Ints, int]]  # slots, as each link's channel or OUT, and how often each is repeated

_PROGRAM_LINKS = 300  # with more, the linear program needs too many slots to be of use
_FRESH_STARTS = 12  # times that a greedy schedule empties its slot, so that the most urgent links come first again
TRIES = 6
_PRICING_STEPS = 30
_ROUNDING = 1e-6


class DemandSearch:
    def __init__(self, best: Incumbent, links: Ints, pins_dbm: Floats | None, effort: Effort) -> None:
        instance, options = best.instance, best.options
        self.best, self.links, self.effort = best, links, effort
        self.demands, self.channels = instance.demands[links], min(options.channels, len(links))
        self.random = np.random.default_rng(options.seed)
        self.coupling = Coupling(instance.budget[links], options.duplex, pins_dbm).tabulate(effort.monitor)
        self.program = SlotProgram(len(links)) if len(links) <= _PROGRAM_LINKS else None
        self.settled, self._rounds = False, 16.0
        self._boost = np.ones(len(links))
        everyone = np.arange(len(links))
        #: The share of a slot that each link takes from each other.
        self._rivalry = np.vstack(
            [self.coupling.closeness(everyone[rows], everyone) ** 2 for rows in blocks(len(links), len(links))]
        )
        self._rivalry /= self.channels
        self._rivalry[clashes(self.coupling.claims, len(links))] = 1
        np.fill_diagonal(self._rivalry, 1)

    def begin(self) -> None:
        self._offer(list(self._greedy(self.demands)))

    def slot_of(self, sent: Transmissions) -> Ints:
        """The transmissions of one slot, in the form that the program takes."""
        slot = np.full(len(self.links), OUT)
        slot[np.searchsorted(self.links, sent.item)] = np.unique(sent.channel, return_inverse=True)[1]
        return slot

    def steps(self) -> Iterator[None]:
        """In turn: a greedy schedule in which the links that came last are more urgent, and a dive."""
        while True:
            runs = []
            for run in self._greedy(self.demands):
                runs.append(run)
                yield
            self._offer(runs)
            if self.program:
                yield from self.dive(self.program)

    def settle(self, program: SlotProgram, demands: Ints, tries: int, rounds: float) -> Iterator[None]:
        """Add slots that would shorten the fractional schedule, until so many tries in a row find none."""
        failures = 0
        while failures < tries and (rounds := rounds - 1) >= 0:
            if not failures:
                amounts, prices = program.solve(demands)
                self.effort.spend(program.work)
            used = np.flatnonzero(amounts > _ROUNDING)
            slot = self._dearest(prices, program.slots[self.random.choice(used)] if failures % 2 == 0 else None)
            failures = 0 if prices[slot != OUT].sum() > 1 + _ROUNDING and program.add(slot) else failures + 1
            yield
        self.settled = failures >= tries

    def dive(self, program: SlotProgram) -> Iterator[None]:
        """Keep the whole repeats of the fractional schedule, or one of its slots, and solve for the rest again.

        Each dive may look longer for new slots than the one before.
        """
        left, runs, self._rounds = self.demands, Runs(), min(1.5 * self._rounds, 1e6)
        while left.any():
            yield from self.settle(program, left, *((2, self._rounds / 8) if runs else (TRIES, self._rounds)))
            amounts = program.solve(left)[0]
            self.effort.spend(program.work)
            least = sum(times for _, times in runs) + math.ceil(amounts.sum() - 1e-4)
            if not self.best.beaten_by(least):
                return
            whole = np.floor(amounts + _ROUNDING).astype(np.intp)
            if not whole.any():
                whole[(amounts * self.random.uniform(0.5, 1, len(amounts))).argmax()] = 1
            for number in np.flatnonzero(whole).tolist():
                runs.append((program.slots[number], int(whole[number])))
                left = np.maximum(left - whole[number] * (program.slots[number] != OUT), 0)
            self._offer(runs + list(self._greedy(left)))

    def _greedy(self, demands: Ints) -> Iterator[tuple[Ints, int]]:
        """A slot is repeated until one of its links is done. The most urgent links that fit then take its place."""
        left, urgency, age = demands.copy(), self._rivalry @ demands, 0
        assignment, fresh_after = self._slot(self.coupling), math.ceil(urgency.max() / _FRESH_STARTS)
        while left.any():
            if age >= fresh_after:
                assignment, age = self._slot(self.coupling), 0
            order = np.argsort(-urgency * self._boost, kind="stable")
            self._fill(assignment, order[(left[order] > 0) & (assignment.cell_of[order] == OUT)])
            members = np.flatnonzero(assignment.cell_of != OUT)
            times = min(int(left[members].min()), fresh_after - age)
            if self.program:
                self.program.add(assignment.cell_of)
            yield assignment.cell_of.copy(), times
            left[members] -= times
            urgency, age = urgency - times * self._rivalry[members].sum(axis=0), age + times
            self.effort.spend(50 + len(members) * len(left) / 500)
            if not left.any():
                self._boost[members] *= self.random.uniform(1, 1.3, len(members))
            for link in members[left[members] == 0].tolist():
                assignment.leave(link)

    def _slot(self, coupling: Coupling) -> Assignment:
        self.effort.spend(60)
        return Assignment(coupling, self.channels, self.channels, self.effort)

    def _fill(self, assignment: Assignment, links: Ints) -> None:
        """In this order, each link that still fits goes to the channel where its echo is least."""
        if self.channels == 1:
            assignment.fill_in_order(0, links)
        else:
            assignment.place_all(assignment.fitting_anywhere(links), may_open=False)

    def _dearest(self, prices: Floats, start: Ints | None) -> Ints:
        """A slot whose links have a high price together. Those that have none are added where they fit."""
        priced = np.flatnonzero(prices > _ROUNDING)
        coupling = self.coupling.among(priced)
        coupling.weigh(prices[priced])
        assignment = self._slot(coupling)
        if start is not None:
            assignment.adopt(start[priced])
        self._fill(assignment, np.argsort(-prices[priced] * self.random.uniform(0.6, 1, len(priced))))
        tabu, most, slot = Tabu(assignment, self.random), 0.0, np.full(len(prices), OUT)
        while True:
            if (worth := prices[priced[assignment.cell_of != OUT]].sum()) > most:
                most, slot[priced] = worth, assignment.cell_of
            if most > 1 + _ROUNDING or tabu.steps >= _PRICING_STEPS or not len(assignment.waiting):
                break
            tabu.pack()
        if most <= 1 + _ROUNDING:
            return slot
        assignment = self._slot(self.coupling)
        assignment.adopt(slot)
        self._fill(assignment, self.random.permutation(assignment.waiting))
        return assignment.cell_of

    def _offer(self, runs: Runs) -> None:
        """A link is left out of the repeats that it no longer needs."""
        if not self.best.beaten_by(sum(times for _, times in runs)):
            return
        left, first, links, cells = self.demands.copy(), 0, [], []
        for slot, times in runs:
            taken = np.where(slot == OUT, 0, np.minimum(left, times))
            links.append(sent := np.repeat(np.arange(len(left)), taken))
            cells.append((first + np.arange(len(sent)) - np.searchsorted(sent, sent)) * self.channels + slot[sent])
            left, first = left - taken, first + times
        order = np.argsort(sent := np.concatenate(links), kind="stable")
        sent = sent[order]
        self.best.offer(
            Candidate.of(self.links[sent], self.coupling.links[sent], np.concatenate(cells)[order], self.channels)
        )
