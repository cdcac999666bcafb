"""Carrying out a plan."""

import dataclasses
import pickle
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sinrgui.experiments import results_csv
from sinrgui.experiments.executors import POLL_SECONDS, Pool, dask_pool, default_workers, local_pool
from sinrgui.experiments.results_csv import Row
from sinrgui.experiments.sweep_plan import Job, Plan, Run
from sinrgui.formats.atomic import check_writable
from sinrgui.model import InputError, Monitor, SolverError
from sinrgui.solvers import find_solver, run
from sinrgui.solvers.plugins import described

if TYPE_CHECKING:
    from sinrgui.experiments.plugin_parcel import Parcel

Outcome = dict[str, Any]


def sweep(
    plan: Plan,
    path: Path,
    monitor: Monitor | None = None,
    on_row: Callable[[Row], None] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
) -> list[Row]:
    """Do the runs that the CSV at `path` still lacks, adding a row as each finishes. Returns all rows, in plan order.

    `on_row` is called on this thread with every row, first with those that the file had. Stopping or cancelling the
    monitor raises Cancelled; the finished rows stay in the file. `scheduler` is the address of a Dask cluster.
    """
    monitor, on_row = monitor or Monitor(), on_row or (lambda _: None)
    if workers is not None and workers < 1:
        raise InputError(f"workers must be 1 or more, not {workers}")
    check_writable(path)
    plan.read_files(monitor)
    plugins = _packed_plugins(plan)
    rows = {row.run: row for row in results_csv.resume(path, plan)}
    for earlier in rows.values():
        on_row(earlier)
    runs = plan.runs()
    if waiting := [each for each in runs if each not in rows]:
        opened = (
            local_pool(workers or default_workers()) if scheduler is None else dask_pool(scheduler, workers, monitor)
        )
        with opened as pool:
            for row in _finished(plan, waiting, plugins, pool):
                if row:
                    results_csv.append(path, row)
                    rows[row.run] = row
                    on_row(row)
                if len(rows) < len(runs):
                    monitor.progress(f"{len(rows):,} of {len(runs):,} runs", len(rows) / len(runs))
    return [rows[each] for each in runs]


def _packed_plugins(plan: Plan) -> "dict[str, Parcel]":
    """The plug-ins as they are now: registering a name again does not change a sweep that has begun."""
    from sinrgui.experiments.plugin_parcel import pack

    return {solver.name: pack(solver) for solver in map(find_solver, plan.solvers) if not solver.built_in}


def _finished(plan: Plan, runs: Sequence[Run], plugins: "Mapping[str, Parcel]", pool: Pool) -> Iterator[Row | None]:
    """Each row as it finishes, and None at short intervals while none does."""
    waiting = iter(runs)
    running: dict[Future[Outcome], Run] = {}
    try:
        while True:
            for each in islice(waiting, pool.width - len(running)):
                task = partial(_perform, plan.job(each), plugins.get(each.solver))
                running[pool.submit(pickle.dumps(task))] = each
            if not running:
                return
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                yield _row(plan, running.pop(future), _outcome(future))
            yield None
    except CancelledError:
        raise InputError("the connection to the scheduler was lost; run the sweep again to resume") from None


def _outcome(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except CancelledError:
        raise
    except Exception as error:
        return {"status": "failed", "error": f"{type(error).__name__}: {error}"}


def _row(plan: Plan, finished: Run, outcome: Outcome) -> Row:
    outcome["error"] = " ".join(outcome.get("error", "").split())[:1000]
    return Row(
        **dataclasses.asdict(finished),
        parameter=plan.parameter or "",
        problem=plan.options.problem,
        plan=plan.fingerprint,
        **outcome,
    )


def _perform(job: Job, plugin: "Parcel | None") -> Outcome:
    """One run, in a worker, which knows nothing of the solvers that were registered in its parent."""
    try:
        solution = run(job.instance(), job.options, solver=plugin.unpack() if plugin else None)
    except (InputError, SolverError) as error:
        return {"status": "failed", "error": str(error)}
    except Exception as error:
        return {"status": "failed", "error": described(error)}
    verdict = solution.verdict
    assert verdict is not None
    outcome = {"links": solution.instance.link_count, "seconds": round(solution.seconds, 6)}
    if not verdict.ok:
        return {**outcome, "status": "invalid", "error": verdict.violations[0].message}
    return {
        **outcome,
        "status": "ok",
        "value": solution.value,
        "bound": None if solution.bound is None else results_csv.plain_number(solution.bound),
        "optimal": bool(solution.optimal),
        "margin_db": round(verdict.margin_db, 6) + 0.0,
    }
