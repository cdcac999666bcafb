"""The best solution, the best bound, and the clock."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from time import perf_counter

import numpy as np

from sinrgui.model import Cancelled, Instance, Ints, Monitor, Options, Solution
from sinrgui.model.monitor import Submonitor
from sinrgui.model.units import whole_or_real
from sinrgui.solvers import search
from sinrgui.solvers.exact.whole_weights import WholeWeights
from sinrgui.solvers.link_cells import link_weights, placed_links
from sinrgui.solvers.power.power_control import at_minimal_powers

_FIRST_SEARCH_SECONDS_PER_LINK = 0.002
_PATIENCE = 0.1  # after this share of the time, the proofs pause for a second search
_SECOND_SEARCH_SHARE_PER_LINK = 0.0005
_PROGRESS_SECONDS = 0.1


class TimeUp(Exception):
    """Unwinds a proof whose time is over, or which is no longer needed."""


class Gap(Monitor):
    """Begins with a short `search`, which gives a value and a bound. Proofs use it as their monitor.

    `value` and `bound` are whole numbers: of slots, or of the units in which `weights` counts each link.
    """

    best: Solution

    def __init__(self, instance: Instance, options: Options, monitor: Monitor) -> None:
        super().__init__()
        assert options.time_limit is not None
        self.instance, self.options, self._monitor = instance, options, monitor
        self._started, self._seconds = perf_counter(), options.time_limit
        self._shown, self._searched_again, self._undisturbed = 0.0, False, False
        usable, weights = instance.budget.usable(options.duplex), link_weights(instance, options)
        self._whole = WholeWeights.of(np.where(usable, 1.0 if weights is None else weights, 0))
        self.weights, self._told = self._whole.counts, np.inf if options.goal.maximised else -np.inf
        self.bound = int(self.weights.sum()) if options.goal.maximised else 0
        #: Whether a better solution was met that is too close to the edge for rounding to tell if it works.
        self.borderline = False
        seconds = min(self._seconds / 4, _FIRST_SEARCH_SECONDS_PER_LINK * (np.count_nonzero(usable) + 1))
        self.best = self._searched(seconds, options.start, Submonitor(monitor, monitor.improved, self._bounded))
        self.value = self._counted(self.best)
        if self.best.bound is not None:
            self._bounded(self.best.bound)

    @property
    def closed(self) -> bool:
        return self.value == self.bound or self.options.goal.meets(self.best.value, self._told)

    @property
    def seconds_left(self) -> float:
        return self._started + self._seconds - perf_counter()

    def check(self) -> None:
        """Raises Cancelled or TimeUp. A proof that drags on may lack a good solution, so `search` gets another turn."""
        self._monitor.check()
        used = 1 - self.seconds_left / self._seconds
        if _PATIENCE < used < 1 and not (self._searched_again or self.closed or self._undisturbed):
            self._searched_again = True
            self.search(self.seconds_left * min(0.5, _SECOND_SEARCH_SHARE_PER_LINK * self.instance.link_count))
        if used >= 1 or self.closed:
            raise TimeUp
        if perf_counter() > self._shown + _PROGRESS_SECONDS:
            self._shown = perf_counter()
            self._monitor.progress("Proving", used)

    @contextmanager
    def undisturbed(self) -> Iterator[None]:
        """The second search has to wait."""
        self._undisturbed = True
        try:
            yield
        finally:
            self._undisturbed = False

    def search(self, seconds: float) -> None:
        if seconds <= 0:
            return

        def keep(solution: Solution) -> None:
            self.keep(solution)
            if self.closed:
                turn.stop()

        turn = Submonitor(self._monitor, keep, self._bounded)
        try:
            self.keep(self._searched(seconds, self.best, turn))
        except Cancelled:
            self._monitor.check()

    def aside(self, on_bound: Callable[[float], None]) -> Monitor:
        """A monitor for another problem that a proof solves on its way."""
        monitor = Submonitor(self._monitor, None, on_bound)
        monitor.on_progress = None
        return monitor

    def prove(self, bound: int) -> None:
        if self.options.goal.better(self.bound, bound):
            self.bound = bound
            self._tell(self._whole.in_weight(bound) if self.options.goal.maximised else bound)

    def _bounded(self, bound: float) -> None:
        """A bound from `search`, which is not in units."""
        self._tell(bound)
        self.prove(self._whole.in_units(bound) if self.options.goal.maximised else int(bound))

    def _tell(self, bound: float) -> None:
        if self.options.goal.better(self._told, bound):
            self._told = whole_or_real(bound)
            self._monitor.bounded(self._told)

    def _counted(self, solution: Solution) -> int:
        return int(self.weights[solution.transmissions.item].sum()) if self.options.goal.maximised else solution.slots

    def choose(self, links: Ints, choices: Iterable[Ints]) -> bool:
        """Keep the first choice whose cells really have powers. Gives whether there was any choice, kept or not.

        A choice holds each link's cell, counted from 0 slot by slot.
        """
        met = False
        for cells in choices:
            met = True
            if self._offer(links, cells):
                break
        return met

    def _offer(self, links: Ints, cells: Ints) -> bool:
        solution = placed_links(self.instance, self.options, links, cells)
        if (sent := at_minimal_powers(solution, self._monitor)) is None:
            self.borderline = True
            return False
        self.keep(solution.replace(transmissions=sent))
        return True

    def result(self) -> Solution:
        notes, left_out = self.best.notes, self.best.left_out
        if self.closed:
            left_out = "does not fit beside the chosen links, and no other choice "
            left_out += "is worth more" if self.best.weighted else "serves more"
        elif self.borderline:
            notes += ("A better solution lies too close to the edge for rounding to tell, so the bound allows it.",)
        else:
            notes += (f"The time limit of {self._seconds:g} s ended the proof.",)
        return self.best.replace(bound=self._told, notes=notes, left_out=left_out)

    def _searched(self, seconds: float, start: Solution | None, monitor: Monitor) -> Solution:
        options = dataclasses.replace(self.options, time_limit=seconds, start=start)
        return search.solve(self.instance, options, monitor)

    def keep(self, solution: Solution) -> None:
        if self.options.goal.better(counted := self._counted(solution), self.value):
            self.value = counted
        if solution.beats(self.best):
            self.best = solution
            self._monitor.improved(solution)
