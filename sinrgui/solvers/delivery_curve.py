"""The price of safety: expected delivery against the number of slots."""

import dataclasses
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from sinrgui.model import Monitor, Options, Solution
from sinrgui.model.monitor import Submonitor
from sinrgui.model.units import counted
from sinrgui.simulation import expected_delivery
from sinrgui.solvers.robust import MOVABLE
from sinrgui.solvers.run import made_robust, shortened

_MOST_POINTS = 10
_GROWTH = 0.2
_ENOUGH = 0.999
_LEAST_GAIN = 0.001  # over two steps


class CurvePoint(NamedTuple):
    plan: Solution
    delivery: float


def delivery_curve(plain: Solution, monitor: Monitor) -> Iterator[CurvePoint]:
    """A solver's valid solution, and then from the fewest slots upward the plan that the option `slots` would give."""
    MOVABLE.check(len(plain.transmissions))
    quiet = Submonitor(monitor)
    quiet.on_progress = partial(_say, monitor, "Looking for the fewest slots")
    yield CurvePoint(plain, expected_delivery(plain, quiet))
    shortest = shortened(plain, quiet)
    slots, deliveries = shortest.slots, []
    for done in range(_MOST_POINTS):
        quiet.on_progress = partial(_say, monitor, f"Planning for {counted(slots, 'slot')}")
        start = shortest if slots < plain.slots else plain
        plan = made_robust(_asking(start, dataclasses.replace(plain.options, slots=slots)), quiet)
        monitor.check()  # a plan that was stopped early would bend the curve
        deliveries.append(expected_delivery(plan, quiet))
        yield CurvePoint(plan, deliveries[-1])
        level = done >= 2 and deliveries[-1] - deliveries[-3] < _LEAST_GAIN
        if deliveries[-1] >= _ENOUGH or level or plan.slots < slots or slots >= len(plan.transmissions):
            return
        slots += max(1, round(_GROWTH * slots))


def _asking(solution: Solution, options: Options) -> Solution:
    return solution.replace(options=options, verdict=solution.verdict)


def _say(monitor: Monitor, doing: str, _: str, fraction: float | None) -> None:
    monitor.progress(doing, fraction)
