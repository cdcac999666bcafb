"""Running a solver: checks before it, the verifier after it, and then the robust plan if one is asked for."""

import dataclasses
import time

from sinrgui.model import Cancelled, InputError, Instance, Monitor, Options, Solution, SolverError, verified
from sinrgui.model.monitor import Grace, Submonitor
from sinrgui.model.units import counted
from sinrgui.solvers.link_cells import has_repeats, wanted_links
from sinrgui.solvers.registry import Solver, find_solver
from sinrgui.solvers.robust import MOVABLE, TooFewSlots

_STOPPED = "Stopped early: this is the best solution found until then."
_SHORTENER = "search"


def run(
    instance: Instance, options: Options, monitor: Monitor | None = None, *, solver: Solver | None = None
) -> Solution:
    """Solve and verify. Nothing reaches the caller, or the monitor, without a verdict.

    After `monitor.stop()` the best solution that the solver has reported is returned. If there is none, or after
    `monitor.cancel()`, Cancelled is raised. `solver` stands in for the registry's entry of that name.
    For a robust plan, the solver's own solution reaches the monitor first.
    """
    monitor = monitor or Monitor()
    solution = run_solver(instance, options, monitor, solver=solver)
    if not options.robust:
        return solution
    monitor.improved(solution)
    return made_robust(solution, monitor, earlier=options.start)


def run_solver(instance: Instance, options: Options, outer: Monitor, *, solver: Solver | None = None) -> Solution:
    """The first part of `run`. The solution carries the options as given, but is not yet robust."""
    solver = solver or find_solver(options.solver)
    if refusal := solver.refusal(options.problem):
        raise InputError(refusal)
    instance.validate()
    if options.moves_packets and not instance.packets:
        raise InputError(
            f"{options.problem} needs packets, and there are none. Add some with the packet tool (P) in the editor, "
            "or with --packets collect or --packets random:M"
        )
    if has_repeats(instance, options):
        wanted_links(instance, options)  # too many are refused before any solver spends memory on them
    if options.slots is not None and not options.moves_packets:
        MOVABLE.check(int(instance.demands.sum()))
    asked = dataclasses.replace(options, start=None)  # or each live solution would keep all earlier ones alive
    trusted = solver.proves_bounds_on(instance)
    solver.prepare(options.problem)
    started = time.perf_counter()
    instance.space.prepare(outer)
    best: Solution | None = None
    bound: float | None = None

    def finished(solution: Solution) -> Solution:
        if not isinstance(solution, Solution):
            raise SolverError(f"{solver.name} returned {type(solution).__name__}, not a Solution")
        # A built-in solver has a verdict only from the verifier, and a large cell must not be summed twice.
        settled = solver.built_in and solution.instance is instance and solution.options == asked.plain()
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

    def bounded(proven: float) -> None:
        nonlocal bound
        if trusted and (bound is None or options.goal.better(bound, proven)):
            bound = proven
            outer.bounded(proven)

    def with_bound(solution: Solution) -> Solution:
        """The verdict can stay: only a bound that the value beats would change it."""
        if bound is not None and options.goal.breaks(solution.value, bound):
            if solution.valid:
                raise SolverError(f"{solver.name} gave the bound {bound}, which its own value {solution.value} beats")
            return solution
        return solution.replace(bound=bound, verdict=solution.verdict)

    inner, grace = Submonitor(outer, improved, bounded), Grace(outer)
    try:
        result = finished(solver.function(instance, options.plain(), inner))
    except Cancelled:
        if best is None or outer.cancelled:
            raise
        result = best.replace(notes=(*best.notes, _STOPPED))
    if result.bound is not None:
        bounded(result.bound)
    return with_bound(result).replace(seconds=time.perf_counter() - started)


def made_robust(solution: Solution, outer: Monitor, *, earlier: Solution | None = None) -> Solution:
    """The second part of `run`, for a result of the first. TooFewSlots is raised if the slots are not reached."""
    started, best, slots = time.perf_counter() - solution.seconds, solution, solution.options.slots

    def improved(better: Solution) -> None:
        nonlocal best
        best = better.replace(seconds=time.perf_counter() - started)
        outer.improved(best)

    inner = Submonitor(outer, improved)
    try:
        inner.check()
        from sinrgui.solvers.robust import stages  # SciPy is slow to import

        best = stages.mended(solution, inner)
        if best.valid and slots is not None and best.slots > slots:
            best = shortened(best, inner)
        if best.valid and best.slots <= (slots or best.slots):
            best = stages.improved(best, earlier, inner)
    except Cancelled:
        if outer.cancelled:
            raise
        best = best if _STOPPED in best.notes else best.replace(notes=(*best.notes, _STOPPED))
    best = best.replace(seconds=time.perf_counter() - started)
    if best.valid and slots is not None and best.slots > slots:
        raise TooFewSlots(best)
    return best


def shortened(solution: Solution, outer: Monitor) -> Solution:
    """The shorter of a valid solution and that of `search`, with the tighter bound.

    Who names a number of slots wants a plan, whether or not the chosen solver is good at short ones.
    """
    options, solver = solution.options, find_solver(_SHORTENER)
    if solution.optimal or options.solver in (_SHORTENER, "exact"):
        return solution
    asked = dataclasses.replace(options.plain(), solver=_SHORTENER)
    found = run_solver(solution.instance, asked, Submonitor(outer), solver=solver)
    bound = max(solution.bound or 0, found.bound or 0)
    if found.beats(solution):
        note = (
            f"{options.solver} needs {counted(solution.slots, 'slot')}, so this plan starts from one by {_SHORTENER}."
        )
        solution = found.replace(options=options, notes=(note, *found.notes), verdict=found.verdict)
    solution = verified(solution.replace(bound=bound), Grace(outer))
    outer.improved(solution)
    return solution
