"""`schedule` by contention resolution: send at random, and back off after a phase without success.

The idea is that of Kesselheim and Vöcking (2010); the constants are not theirs.
"""

import math
from random import Random

from sinrgui.model import Instance, Monitor, Options, Solution, SolverError
from sinrgui.model.units import counted
from sinrgui.solvers.protocols.medium import Medium

MOST_SLOTS = 20_000


class Contender:
    """One link. Of the network it knows only n, the number of transmissions that all links need together."""

    def __init__(self, demand: int, n: int, channels: int, random: Random) -> None:
        self.demand, self._channels, self._random = demand, channels, random
        self._attempts_per_phase = math.log(max(n, 20))  # or a few links would often back off untried
        self.probability = 1 / 4
        self._start_phase()

    @property
    def channel(self) -> int:
        return self._random.randint(1, self._channels)

    def learn(self, got_through: bool | None) -> None:
        if got_through:
            self.demand -= 1
            self._had_success = True
        self._slots_left -= 1
        if not self._slots_left:
            if not self._had_success:
                self.probability /= 2
            self._start_phase()

    def _start_phase(self) -> None:
        self._slots_left, self._had_success = math.ceil(self._attempts_per_phase / self.probability), False


def solve(instance: Instance, options: Options, monitor: Monitor) -> Solution:
    """Every round is a slot, also one in which nothing got through."""
    medium, demands = Medium(instance, options, monitor), instance.demands.tolist()
    n = sum(demands[link] for link in medium.links)
    waiting = {link: Contender(demands[link], n, options.channels, medium.random) for link in medium.links}
    slots = wasted = 0
    while waiting:
        if slots == MOST_SLOTS:
            left = f"{counted(len(waiting), 'link')} still waiting, such as {instance.link_ids[min(waiting)]}"
            raise SolverError(f"contention gave up at its limit of {slots:,} slots, with {left}. Try search")
        monitor.progress("Contending", 1 - len(waiting) / len(medium.links))
        served = medium.play(waiting)
        slots, wasted = slots + 1, wasted + (not served)
        for link in served:
            if not waiting[link].demand:
                del waiting[link]
    notes = (f"Nothing got through in {wasted:,} of the {counted(slots, 'slot')}.",) if wasted else ()
    return medium.solution(range(slots)).replace(notes=notes)
