"""The best solution, the best bound, and the clock."""

import dataclasses
from collections.abc import Iterable
from time import perf_counter

from sinrgui.model import Cancelled, Instance, Ints, Monitor, Options, Solution
from sinrgui.model.monitor import Submonitor
from sinrgui.solvers import search
from sinrgui.solvers.link_cells import placed_links
from sinrgui.solvers.power_control import at_minimal_powers

_FIRST_SEARCH_SECONDS_PER_LINK = 0.002
_PATIENCE = 0.1  # after this share of the time, the proofs pause for a second search
_SECOND_SEARCH_SHARE_PER_LINK = 0.0005
_PROGRESS_SECONDS = 0.1


class TimeUp(Exception):
    """Unwinds a proof whose time is over, or which is no longer needed."""


class Gap(Monitor):
    """Begins with a short `search`, which gives a value and a bound. Proofs use it as their monitor."""

    best: Solution

    def __init__(self, instance: Instance, options: Options, monitor: Monitor) -> None:
        super().__init__()
        assert options.time_limit is not None
        self.instance, self.options, self._monitor = instance, options, monitor
        self._started, self._seconds = perf_counter(), options.time_limit
        self._shown, self._searched_again = 0.0, False
        self.bound = instance.link_count if options.goal.maximised else 0
        #: Whether a better solution was met that is too close to the edge for rounding to tell if it works.
        self.borderline = False
        seconds = min(self._seconds / 4, _FIRST_SEARCH_SECONDS_PER_LINK * (instance.link_count + 1))
        self.best = self._searched(seconds, options.start, Submonitor(monitor, monitor.improved, self.prove))
        if self.best.bound is not None:
            self.prove(self.best.bound)

    @property
    def value(self) -> int:
        return self.best.value

    @property
    def closed(self) -> bool:
        return self.value == self.bound

    @property
    def seconds_left(self) -> float:
        return self._started + self._seconds - perf_counter()

    def check(self) -> None:
        """Raises Cancelled or TimeUp. A proof that drags on may lack a good solution, so `search` gets another turn."""
        self._monitor.check()
        used = 1 - self.seconds_left / self._seconds
        if _PATIENCE < used < 1 and not self._searched_again and not self.closed:
            self._searched_again = True
            self.search(self.seconds_left * min(0.5, _SECOND_SEARCH_SHARE_PER_LINK * self.instance.link_count))
        if used >= 1 or self.closed:
            raise TimeUp
        if perf_counter() > self._shown + _PROGRESS_SECONDS:
            self._shown = perf_counter()
            self._monitor.progress("Proving", used)

    def search(self, seconds: float) -> None:
        if seconds <= 0:
            return

        def keep(solution: Solution) -> None:
            self._keep(solution)
            if self.closed:
                turn.stop()

        turn = Submonitor(self._monitor, keep, self.prove)
        try:
            self._keep(self._searched(seconds, self.best, turn))
        except Cancelled:
            self._monitor.check()

    def prove(self, bound: int) -> None:
        if self.options.goal.better(self.bound, bound):
            self.bound = bound
            self._monitor.bounded(bound)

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
        self._keep(solution.replace(transmissions=sent))
        return True

    def result(self) -> Solution:
        notes, left_out = self.best.notes, self.best.left_out
        if self.closed:
            left_out = "does not fit beside the chosen links, and no other choice serves more"
        elif self.borderline:
            notes += ("A better solution lies too close to the edge for rounding to tell, so the bound allows it.",)
        else:
            notes += (f"The time limit of {self._seconds:g} s ended the proof.",)
        return self.best.replace(bound=self.bound, notes=notes, left_out=left_out)

    def _searched(self, seconds: float, start: Solution | None, monitor: Monitor) -> Solution:
        options = dataclasses.replace(self.options, time_limit=seconds, start=start)
        return search.solve(self.instance, options, monitor)

    def _keep(self, solution: Solution) -> None:
        if solution.beats(self.best):
            self.best = solution
            self._monitor.improved(solution)
