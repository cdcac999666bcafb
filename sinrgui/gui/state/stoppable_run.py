"""Running a solver so that Stop works, even on a plug-in that never looks at its monitor."""

import ctypes
import threading
import time
from concurrent.futures import Future, wait
from contextlib import suppress

from sinrgui.analysis.manual_edits import carry_over, take_out
from sinrgui.analysis.rates.rerating import rerated
from sinrgui.gui.state.worker import overtaken_within
from sinrgui.model import Cancelled, Instance, Monitor, Options, Solution, verified
from sinrgui.model.monitor import Submonitor
from sinrgui.solvers import find_solver
from sinrgui.solvers.robust import TooFewSlots
from sinrgui.solvers.robust.earlier_plan import carried_over
from sinrgui.solvers.run import made_robust, run_solver

_PATIENCE_SECONDS = 0.5
_POLL_SECONDS = 0.02
_REST_SECONDS, _SHORT_REST_SECONDS = 0.2, 0.1


def run_stoppably(instance: Instance, options: Options, monitor: Monitor) -> Solution:
    """As `solvers.run`, but the shortest solution stands in where the slots are not reached.

    After an edit, a robust plan or a search for rates waits a moment for the next one: a drag gets only quick answers.
    """
    if kept := _at_new_rates(instance, options, monitor):
        monitor.improved(kept)
        if overtaken_within(_SHORT_REST_SECONDS, monitor):
            return kept
    if not options.robust:
        return run_solver_stoppably(instance, options, monitor)
    kept = carried_over(options.start, instance, options)
    if kept is not None and (kept := verified(kept, monitor)).valid:
        monitor.improved(kept)
        if overtaken_within(_REST_SECONDS, monitor):
            return kept
        solution = run_solver_stoppably(instance, options, Submonitor(monitor, None, monitor.bounded))
    else:
        solution = run_solver_stoppably(instance, options, monitor)
        monitor.improved(solution)
        if options.start is not None and overtaken_within(_REST_SECONDS, monitor):
            return solution
    try:
        return made_robust(solution, monitor, earlier=options.start)
    except TooFewSlots as error:
        return error.shortest.replace(notes=(f"{str(error).capitalize()}.", *error.shortest.notes))


def _at_new_rates(instance: Instance, options: Options, monitor: Monitor) -> Solution | None:
    """The search's last plan after an edit, at the rates that its SINRs now support, less the links that have none."""
    start, solver, began = options.start, find_solver(options.solver), time.perf_counter()
    if not (options.goal.has_rates and start and start.options == options and solver.anytime and solver.built_in):
        return None
    kept = verified(rerated(carry_over(start, instance), monitor), monitor)
    assert kept.verdict is not None
    if failing := [each.transmission for each in kept.verdict.violations if each.transmission is not None]:
        kept = verified(rerated(take_out(kept, failing), monitor), monitor)
    seconds = time.perf_counter() - began
    kept = kept.replace(source="solver", left_out=start.left_out, notes=start.notes, seconds=seconds)
    return kept if kept.valid and kept.value > 0 else None


def run_solver_stoppably(instance: Instance, options: Options, monitor: Monitor) -> Solution:
    """A plug-in has a thread of its own, which is left behind if it does not end when asked to."""
    if find_solver(options.solver).built_in:
        return run_solver(instance, options, monitor)
    relay, outcome = Submonitor(monitor, monitor.improved, monitor.bounded), Future[Solution]()

    def work() -> None:
        with suppress(Cancelled):  # the interruption may arrive just as the plug-in ends
            try:
                outcome.set_result(run_solver(instance, options, relay))
            except BaseException as error:
                if not outcome.done():
                    outcome.set_exception(error)

    thread = threading.Thread(target=work, name="sinrgui plug-in", daemon=True)
    thread.start()
    wanted = time.monotonic()
    while not wait([outcome], _POLL_SECONDS).done:
        if not monitor.interrupted:
            wanted = time.monotonic()
        elif time.monotonic() - wanted > _PATIENCE_SECONDS:
            relay.on_progress = relay.on_solution = relay.on_bound = None
            relay.cancel()
            _interrupt(thread)
            raise Cancelled
    thread.join()
    return outcome.result()


def _interrupt(thread: threading.Thread) -> None:
    """As Ctrl-C does: Cancelled is raised at the thread's next line of Python. A call into C has to return first."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident or 0), ctypes.py_object(Cancelled))
    thread.join(_POLL_SECONDS)
