"""Packets on given paths: random delays sort the hops into rounds, and each round is scheduled as single hops."""

import math
from dataclasses import dataclass

import numpy as np

from sinrgui.model import Ints, LinkBudget, Monitor, Solution, Space, Transmissions
from sinrgui.model.arrays import blocks, groups
from sinrgui.model.interference_measure import Hops, weight
from sinrgui.model.limits import Limit
from sinrgui.solvers.graphs.paths import Journeys, flattened
from sinrgui.solvers.kesselheim.flow import FractionalFlow
from sinrgui.solvers.kesselheim.single_hop import Placement, Placer, repair_notes

HOPS = Limit(200_000, "hops that kesselheim can schedule")


@dataclass(frozen=True, eq=False)
class HopRound:
    """The hops whose delay plus position is `number`, scheduled by themselves.

    The placement's indices point into all hops, and its own slot 1 is `first_slot` of the whole schedule.
    """

    number: int
    first_slot: int
    slots: int
    placement: Placement


@dataclass(frozen=True, eq=False)
class Delivery:
    """The trace of `multihop` and `routing`. Hop i is row i of the solution's transmissions.

    `packet` and `position` (from 0) say whose hop it is. `delays` has an entry per packet of the instance, drawn from
    1 to `most_delay`, and 0 for one that is not sent. Empty rounds are left out. Only `routing` has a `relaxation`.
    """

    hops: Hops
    packet: Ints
    position: Ints
    delays: Ints
    most_delay: int
    rounds: tuple[HopRound, ...]
    relaxation: FractionalFlow | None = None


def deliver(
    placer: Placer,
    journeys: Journeys,
    random: np.random.Generator,
    monitor: Monitor,
    relaxation: FractionalFlow | None = None,
) -> Solution:
    """Schedule every hop of the journeys. The solution's trace is a Delivery."""
    instance, options = placer.instance, placer.options
    HOPS.check(sum(len(path) - 1 for path in journeys.paths.values()))
    hops, journey, position = flattened(instance.space, journeys.paths.values())
    packet = np.array(list(journeys.paths), np.intp)[journey]
    measure = _measure(instance.space, hops, monitor)
    most_delay = max(1, math.ceil(measure / (3 * math.log(len(hops))))) if len(hops) > 1 else 1
    delays = np.zeros(len(instance.packets), np.intp)
    delays[list(journeys.paths)] = random.integers(1, most_delay, len(journeys.paths), endpoint=True)
    rounds, sent = _schedule(
        placer, instance.hop_budget(hops.senders, hops.receivers), packet, delays[packet] + position, monitor
    )
    measures = {"W": measure, "D": int(position.max(initial=-1)) + 1}
    return Solution(
        instance,
        options,
        sent,
        notes=repair_notes(instance, options, [each.placement for each in rounds]),
        reasons=journeys.reasons,
        known_measures=measures if relaxation is None else {**measures, "z_star": relaxation.z_star},
        trace=Delivery(hops, packet, position, delays, most_delay, rounds, relaxation),
    )


def _measure(space: Space, hops: Hops, monitor: Monitor) -> float:
    """W. Of a hop that many packets take, only the first can have the largest W_ℓ, which spares most pairs."""
    ranked = hops[hops.short_to_long()]
    keys = ranked.senders * (ranked.receivers.max(initial=0) + 1) + ranked.receivers
    firsts = np.sort(np.unique(keys, return_index=True)[1])
    measure = 0.0
    for rows in blocks(len(firsts), len(hops)):
        start = int(firsts[rows.start])
        monitor.progress("Measuring W", 1 - (1 - start / len(hops)) ** 2)
        weights = weight(space, ranked[firsts[rows], None], ranked[start:])
        later = np.arange(start, len(hops)) > firsts[rows, None]
        measure = max(measure, float(weights.sum(axis=1, where=later).max()))
    return measure


class _Quiet(Monitor):
    """Ends with its parent, but keeps each round's progress from restarting the parent's bar."""

    def __init__(self, parent: Monitor) -> None:
        super().__init__()
        self._parent = parent

    def check(self) -> None:
        self._parent.check()


def _schedule(
    placer: Placer, hops: LinkBudget, packet: Ints, number: Ints, monitor: Monitor
) -> tuple[tuple[HopRound, ...], Transmissions]:
    slot, channel = np.zeros((2, len(hops)), np.intp)
    power_dbm = np.zeros(len(hops))
    rounds: list[HopRound] = []
    used = done = 0
    for rows in groups(number):
        monitor.progress("Scheduling hops", done / len(hops))
        placement = placer.place(hops, rows, _Quiet(monitor))
        sent = placement.transmissions(hops, packet)
        slot[rows], channel[rows], power_dbm[rows] = used + sent.slot, sent.channel, sent.power_dbm
        rounds.append(HopRound(int(number[rows[0]]), used + 1, int(sent.slot.max()), placement))
        used, done = used + rounds[-1].slots, done + len(rows)
    return tuple(rounds), Transmissions(packet, hops.senders, hops.receivers, slot, channel, power_dbm)
