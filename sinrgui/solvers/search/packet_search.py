"""`multihop` and `routing`."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from sinrgui.model import Floats, Ints
from sinrgui.model.arrays import groups
from sinrgui.solvers.graphs.paths import Path
from sinrgui.solvers.search.assignment import useful_channels
from sinrgui.solvers.search.corridors import Corridors
from sinrgui.solvers.search.coupling import TABLE_LINKS, Coupling
from sinrgui.solvers.search.dispatcher import Dispatcher
from sinrgui.solvers.search.effort import Effort
from sinrgui.solvers.search.incumbent import Candidate, Incumbent
from sinrgui.solvers.search.timetable import Timetable
from sinrgui.solvers.search.warm_start import earlier_journeys

_MOST_SEATS = 20_000  # in a larger timetable, one packet's journey takes too long to choose
_HEAVY_HOPS = 20_000  # the work may then suffice for only one plan, so the more promising routes come first
_MENDING_STEPS = 25


class PacketSearch:
    def __init__(self, best: Incumbent, corridors: Corridors, pins_dbm: Floats | None, effort: Effort) -> None:
        self.best, self.corridors, self.pins_dbm, self.effort = best, corridors, pins_dbm, effort
        self.random = np.random.default_rng(best.options.seed)
        self._hops = hops = sum(len(path) - 1 for path in corridors.paths.values())
        self.channels = min(len(corridors.paths), useful_channels(best.options.channels, 2 * hops, best.least_slots))
        self._dispatching = 0.0  # the share of the effort that one plan of a dispatcher takes

    def begin(self) -> None:
        """A first answer from the earlier solution, if there is one, and then greedy ones."""
        best = self.best
        if earlier := earlier_journeys(best.instance, best.options, self.corridors, self.channels):
            best.offer(self._mended(*earlier))
        paths = self.corridors.paths
        if not best.optimal and self.corridors.routing and self._hops > _HEAVY_HOPS:
            self._dispatch(self.corridors.around_crowds(paths, 1, self.random, self.effort, until=0.5))
        if self._can_dispatch or not best.found:
            self._dispatch(paths)
        for shyness in (1, 0) if self.corridors.routing else ():
            if self._can_dispatch:
                self._reroute(shyness)

    def steps(self) -> Iterator[None]:
        """Two searches share the work. One starts afresh again and again, the other moves single packets."""
        searches = [self._retries(), self._evictions()]
        shares, spent = np.array([1, 4] if self.corridors.routing else [2, 1]), np.zeros(2)
        while spent.min() < np.inf:
            turn, before = int((spent / shares).argmin()), self.effort.spent
            ended = next(searches[turn], True)
            spent[turn] += np.inf if ended else self.effort.spent - before
            yield

    @property
    def _can_dispatch(self) -> bool:
        return not self.best.optimal and self.effort.used + self._dispatching < 1

    def _dispatch(self, paths: Mapping[int, Path]) -> None:
        started = self.effort.used
        plan = self._dispatcher(paths).plan()
        self._dispatching = self.effort.used - started
        self.best.offer(plan)

    def _reroute(self, shyness: float) -> None:
        paths, until = _paths_of(self.best.candidate), 1 - self._dispatching
        self._dispatch(self.corridors.around_crowds(paths, shyness, self.random, self.effort, until))

    def _retries(self) -> Iterator[None]:
        best, paths = self.best, None
        while self._can_dispatch:
            if self.corridors.routing and self.random.random() < 0.5:
                self._reroute(self.random.random())
            else:
                if (latest := _paths_of(best.candidate)) != paths:
                    paths, dispatcher = latest, self._dispatcher(latest)
                best.offer(dispatcher.retry(best.candidate.slots, self.random))
            yield

    def _evictions(self) -> Iterator[None]:
        best = self.best
        if not self._fits_a_timetable(best.candidate):
            return
        timetable = self._timetable
        while True:
            if not (timetable.waiting and timetable.slots < best.candidate.slots):
                timetable.load(best.candidate, best.candidate.slots - 1)
            if timetable.waiting:
                timetable.step()
            if not timetable.waiting:
                best.offer(timetable.plan())
                self.effort.spend(len(timetable.journeys) if timetable.slots < best.candidate.slots else 0)
            yield

    def _mended(self, paths: Mapping[int, Path], home: Ints) -> Candidate:
        """Hops that lost their cells go later. If that takes more slots, a few evictions try to undo it."""
        plan = self._dispatcher(paths).plan(home)
        slots = max(home.max() // self.channels + 1, self.best.least_slots)
        if plan.slots <= slots or not self._fits_a_timetable(plan):
            return plan
        timetable = self._timetable
        timetable.load(plan, slots, mending=True)
        for _ in range(_MENDING_STEPS):
            timetable.step()
            if not timetable.waiting:
                return timetable.plan()
        return plan

    def _fits_a_timetable(self, plan: Candidate) -> bool:
        return plan.slots * self.channels * max(map(len, plan.sent.cells())) <= _MOST_SEATS

    @cached_property
    def _timetable(self) -> Timetable:
        coupling = Coupling(self.corridors.edges, pins_dbm=self.pins_dbm)
        if coupling.count <= TABLE_LINKS:
            coupling.tabulate(self.best.monitor)
        return Timetable(self.corridors, coupling, self.channels, self.effort, self.random)

    def _dispatcher(self, paths: Mapping[int, Path]) -> Dispatcher:
        return Dispatcher(self.corridors, paths, self.pins_dbm, self.channels, self.effort)


def _paths_of(plan: Candidate) -> dict[int, Path]:
    sent = plan.sent[np.argsort(plan.sent.slot, kind="stable")]
    journeys = groups(sent.item)
    return {int(sent.item[rows[0]]): (int(sent.sender[rows[0]]), *sent.receiver[rows].tolist()) for rows in journeys}
