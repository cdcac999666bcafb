"""From a valid solution to a robust one, stage by stage."""

from time import perf_counter

import numpy as np
from threadpoolctl import threadpool_limits

from sinrgui.model import Cancelled, Monitor, Solution, Transmissions, verified
from sinrgui.model.monitor import Grace
from sinrgui.solvers.power.power_control import at_minimal_powers
from sinrgui.solvers.robust import MOST_PAIRS, MOVABLE
from sinrgui.solvers.robust.annealing import annealed
from sinrgui.solvers.robust.earlier_plan import Annealed, carried_over
from sinrgui.solvers.robust.powers import robust_powers

_REPORT_SECONDS = 0.5


def mended(solution: Solution, monitor: Monitor) -> Solution:
    """A plug-in's cells may be sound where its powers are not, and these are chosen afresh anyway."""
    if solution.verdict is None or solution.valid:
        return solution
    if all(violation.kind in ("power", "sinr") for violation in solution.verdict.violations):
        solution = _at_least_powers(solution, monitor) or solution
    note = "No powers make this solution valid, so it was not made robust."
    return solution if solution.valid else solution.replace(notes=(*solution.notes, note))


def improved(solution: Solution, earlier: Solution | None, monitor: Monitor) -> Solution:
    """Better plans go to the monitor, verified, and the last is returned. `earlier` is from before an edit."""
    slots = solution.options.slots
    if slots is not None:
        MOVABLE.check(len(solution.transmissions))
    elif (pairs := sum(len(rows) ** 2 for rows in solution.transmissions.cells())) > MOST_PAIRS:
        note = f"The powers are not robust: {pairs:,} pairs share a slot and channel, and the limit is {MOST_PAIRS:,}."
        return solution.replace(notes=(*solution.notes, note))
    if not len(solution.transmissions):
        return solution
    # The products are small, and idle threads of BLAS would spin beside them.
    with threadpool_limits(1, "blas"), np.errstate(over="ignore", under="ignore"):
        if kept := carried_over(earlier, solution.instance, solution.options):
            kept = _at_least_powers(solution.replace(transmissions=kept.transmissions, trace=kept.trace), monitor)
        solution = kept or solution
        solution = _if_valid(solution, robust_powers(solution, monitor), monitor)
        if slots is None:
            return solution
        monitor.improved(solution)
        solution, found, reported = solution.replace(trace=Annealed()), None, perf_counter()
        try:
            for found in annealed(solution, slots, monitor, warm=kept is not None):
                if perf_counter() > reported + _REPORT_SECONDS:
                    monitor.improved(_if_valid(solution, found, monitor))
                    reported = perf_counter()
            if found is None:
                return solution
            solution = _if_valid(solution, found, monitor)
            return _if_valid(solution, robust_powers(solution, monitor), monitor)
        except Cancelled:
            if found is not None and not monitor.abandoned:
                monitor.improved(_if_valid(solution, found, Grace(monitor)))
            raise


def _if_valid(solution: Solution, sent: Transmissions, monitor: Monitor) -> Solution:
    """At the very edge of what works, or of a double's range, rounding may spoil a plan."""
    changed = verified(solution.replace(transmissions=sent), monitor)
    return changed if changed.valid else solution


def _at_least_powers(solution: Solution, monitor: Monitor) -> Solution | None:
    """The same cells, if some powers make them valid."""
    if not solution.budget.usable(solution.duplex).all() or (sent := at_minimal_powers(solution, monitor)) is None:
        return None
    solution = verified(solution.replace(transmissions=sent), monitor)
    return solution if solution.valid else None
