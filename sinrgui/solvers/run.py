"""Running a solver: checks before it, the verifier after it."""

import dataclasses
import time

from sinrgui.model import Cancelled, InputError, Instance, Monitor, Options, Solution, SolverError, verified
from sinrgui.model.monitor import Grace, Submonitor
from sinrgui.solvers.registry import Solver, find_solver


def run(
    instance: Instance, options: Options, monitor: Monitor | None = None, *, solver: Solver | None = None
) -> Solution:
    """Solve and verify. Nothing reaches the caller, or the monitor, without a verdict.

    After `monitor.stop()` the best solution that the solver has reported is returned. If there is none, or after
    `monitor.cancel()`, Cancelled is raised. `solver` stands in for the registry's entry of that name.
    """
    outer = monitor or Monitor()
    solver = solver or find_solver(options.solver)
    if refusal := solver.refusal(options.problem):
        raise InputError(refusal)
    instance.validate()
    if options.moves_packets and not instance.packets:
        raise InputError(
            f"{options.problem} needs packets, and there are none. Add some with the packet tool (P) in the editor, "
            "or with --packets collect or --packets random:M"
        )
    asked = dataclasses.replace(options, start=None)  # or each live solution would keep all earlier ones alive
    trusted = solver.proves_bounds_on(instance)
    solver.prepare()
    started = time.perf_counter()
    best: Solution | None = None
    bound: int | None = None

    def finished(solution: Solution) -> Solution:
        if not isinstance(solution, Solution):
            raise SolverError(f"{solver.name} returned {type(solution).__name__}, not a Solution")
        # A built-in solver has a verdict only from the verifier, and a large cell must not be summed twice.
        settled = solver.built_in and solution.instance is instance and solution.options == asked
        solution = solution.replace(instance=instance, options=asked, verdict=solution.verdict if settled else None)
        solution = verified(solution if trusted else solution.replace(bound=None), grace)
        if solver.built_in and solution.verdict is not None and not solution.verdict.ok:
            raise SolverError(f"{solver.name} gave an invalid solution: {solution.verdict.violations[0].message}")
        return solution.replace(seconds=time.perf_counter() - started)

    def improved(solution: Solution) -> None:
        nonlocal best
        best = finished(solution)
        if best.bound is not None:
            bounded(best.bound)
        outer.improved(with_bound(best))

    def bounded(proven: int) -> None:
        nonlocal bound
        if trusted and (bound is None or options.goal.better(bound, proven)):
            bound = proven
            outer.bounded(proven)

    def with_bound(solution: Solution) -> Solution:
        """The verdict can stay: only a bound that the value beats would change it."""
        if bound is not None and options.goal.better(solution.value, bound):
            if solution.valid:
                raise SolverError(f"{solver.name} gave the bound {bound}, which its own value {solution.value} beats")
            return solution
        return solution.replace(bound=bound, verdict=solution.verdict)

    inner, grace = Submonitor(outer, improved, bounded), Grace(outer)
    try:
        result = finished(solver.function(instance, options, inner))
    except Cancelled:
        if best is None or outer.cancelled:
            raise
        result = best.replace(notes=(*best.notes, "Stopped early: this is the best solution found until then."))
    if result.bound is not None:
        bounded(result.bound)
    return with_bound(result).replace(seconds=time.perf_counter() - started)
