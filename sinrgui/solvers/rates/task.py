"""One run on a rate problem: what is asked, the best plan and bound so far, and the Solution that they make."""

import dataclasses
from collections.abc import Iterator
from time import perf_counter

import numpy as np

from sinrgui.model import Bools, Floats, Instance, Ints, Monitor, Options, Solution, Transmissions, verified
from sinrgui.model.arrays import DB
from sinrgui.model.monitor import Submonitor
from sinrgui.solvers import baselines, kesselheim
from sinrgui.solvers.link_cells import OUT
from sinrgui.solvers.power.fixed_powers import both_ways, tied_nodes
from sinrgui.solvers.power.power_control import at_minimal_powers
from sinrgui.solvers.rates.airspace import Airspace, Slots
from sinrgui.solvers.rates.power_ascent import PowerAscent
from sinrgui.solvers.rates.rated_sets import notes_on_rates, rated
from sinrgui.solvers.rates.russian_dolls import RateDolls
from sinrgui.solvers.rates.step_annealing import StepAnnealing
from sinrgui.solvers.search.effort import Effort

_REPORT_SECONDS = 0.1
_WIDEST_CELL = 60  # beyond so many links on a channel, exact power control is slower than it is worth


def tied_senders(instance: Instance, options: Options, links: Ints) -> Bools:
    """The nodes that have one power, and may send in several slots or on several channels."""
    if options.goal.one_slot:
        return tied_nodes(instance.rate_budget[links], options)
    return np.full(instance.node_count, instance.radio.power_per_node)


class Task:
    """`air` is where plans are sought. `dolls` prove bounds, with every power free that `air` may have pinned."""

    def __init__(self, instance: Instance, options: Options, links: Ints, monitor: Monitor) -> None:
        self.instance, self.options, self.monitor = instance, options, monitor
        self.effort, self.random = Effort(monitor, options.time_limit), np.random.default_rng(options.seed)
        self.air, self.weights = Airspace.of(instance, options, links), instance.weights[links]
        self.dolls, self._notes = RateDolls(self.air, self.effort), notes_on_rates(instance)
        self.pinned = bool((tied := tied_senders(instance, options, links)).any())
        if self.pinned:
            self.air = self.air.pinned(instance.rate_budget[links], tied)
            self._notes += ("So that each node has one power, the search kept those that send more than once loud.",)
        self.ascent = PowerAscent(self.air, self.effort, self.random)
        self.value, self.bound = 0.0, np.inf
        self._plan: tuple[Slots, Floats] | None = None
        self._unreported, self._due = False, 0.0

    def improver(self, slots: Slots, *, for_a_change: bool = False) -> PowerAscent | StepAnnealing:
        """The search that suits slots like these. Among levels, exact power control often aims too high."""
        air = self.air
        crowded = (slots.channel != OUT).sum(axis=1).max() > _WIDEST_CELL * air.channels
        if air.curve.shannon or crowded or (len(air.levels) and not for_a_change):
            return self.ascent
        return StepAnnealing(air, self.effort, self.random)

    def earlier_slots(self) -> Slots | None:
        """What was sent in `options.start`, so that a drag does not flicker."""
        start = self.options.start
        same = start is not None and (start.problem, start.duplex) == (self.options.problem, self.options.duplex)
        return self._slots_of(start) if same else None

    def baseline_slots(self) -> Iterator[Slots]:
        """What the simple solvers send, so that the search does no worse. A time limit may cut them short."""
        options = dataclasses.replace(self.options, start=None, powers=Options.powers)
        for solve in (baselines.square_root, baselines.uniform, baselines.linear, kesselheim.solve):
            if self.effort.out_of_time or self.optimal:
                return
            self.effort.spend(2_000 + 3 * baselines.work(len(self.air)))
            if slots := self._slots_of(rated(solve, self.instance, options, Submonitor(self.monitor))):
                yield slots

    def _slots_of(self, start: Solution) -> Slots | None:
        """A solution's slots, as far as they are allowed here."""
        air = self.air
        sent, place = start.transmissions, {self.instance.link_ids[link]: at for at, link in enumerate(air.links)}
        link = np.array([place.get(start.item_ids[item], OUT) for item in sent.item.tolist()], np.intp)
        powers_dbm = start.powers_dbm
        kept = (
            (link != OUT) & (sent.channel >= 1) & (sent.channel <= air.channels) & (abs(powers_dbm) < 999).all(axis=0)
        )
        if not kept.any():
            return None
        if self.instance.transceivers.only_ratios:  # far above the stand-in for noise
            powers_dbm += DB * np.log(air.loudest.max()) + 100 - powers_dbm[:, kept].min()
        link, slot = link[kept], np.unique(sent.slot[kept], return_inverse=True)[1]
        slots = Slots(np.full((slot.max() + 1, len(air)), OUT), np.zeros((air.ways, slot.max() + 1, len(air))))
        slots.channel[slot, link] = sent.channel[kept] - 1
        slots.power[:, slot, link] = air.allowed(np.exp(powers_dbm[:, kept] / DB), link)
        return air.without_clashes(slots)

    @property
    def optimal(self) -> bool:
        return self.bound <= self.value * (1 + 1e-7)

    def offer(self, slots: Slots, shares: Floats, value: float) -> None:
        if value > self.value * (1 + 1e-12) or self._plan is None:
            self._plan, self.value, self._unreported = (slots, shares), value, True
        if perf_counter() >= self._due:
            self.report()

    def prove(self, bound: float) -> None:
        if bound < self.bound:
            self.bound = float(f"{bound:.14g}")
            if not self.optimal:  # or it goes with the solution, whose value rounding may put a hair above it
                self.monitor.bounded(self.bound)

    def report(self) -> None:
        if self._unreported:
            started, self._unreported = perf_counter(), False
            self.monitor.improved(self._solution())
            self._due = perf_counter() + max(_REPORT_SECONDS, 10 * (perf_counter() - started))

    def result(self, monitor: Monitor) -> Solution:
        """With a table, at the least powers that carry the rates."""
        solution = self._solution()
        if self.air.curve.shannon or (sent := at_minimal_powers(solution, monitor)) is None:
            return solution
        least = solution.replace(transmissions=sent)
        return least if verified(least, monitor).valid else solution

    def _solution(self) -> Solution:
        assert self._plan is not None
        (slots, shares), air, instance = self._plan, self.air, self.instance
        mbps = air.mbps(slots)
        slot, link = np.nonzero(mbps > 0)
        powers_dbm = DB * np.log(slots.power[:, slot, link])
        sent = both_ways(instance.rate_budget[air.links[link]], self.options.duplex)
        if len(link):
            settable = sent.without_noise if instance.transceivers.only_ratios else sent.capped_dbm
            powers_dbm = settable(powers_dbm.ravel()).reshape(air.ways, -1)
        transmissions = Transmissions.of_links(
            instance,
            air.links[link],
            powers_dbm[0],
            slot=slot + 1,
            channel=slots.channel[slot, link] + 1,
            reverse_power_dbm=powers_dbm[1] if self.options.duplex else None,
            mbps=mbps[slot, link],
        )
        solution = Solution(
            instance,
            self.options,
            transmissions,
            bound=self.bound if self.bound < np.inf else None,
            notes=self._notes,
            left_out="is silent: the best plan found does better without it",
            shares=tuple(shares) if self.options.goal.has_shares else (),
        )
        return solution.replace(bound=solution.value) if self.optimal else solution
