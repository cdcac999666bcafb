"""All solvers on all cases, as Markdown. The independent checker judges every entry."""

import contextlib
import io
import json
import math
import runpy
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from multiprocessing import get_context
from pathlib import Path

from threadpoolctl import threadpool_limits

import sinrgui
from sinrgui.formats.native import solution_file
from sinrgui.solvers import solvers
from tests import checker
from tests.benchmarks import cases
from tests.reference import REFERENCE

TIMED_SEARCH = "search-timed"
COLUMNS = ("kesselheim", "uniform", "linear", "sqrt", "length-classes", "search", TIMED_SEARCH, "exact")


@dataclass(frozen=True)
class Entry:
    value: float
    bound: float | None
    optimal: bool
    seconds: float
    faults: list[str]


def add_arguments(parser):
    add = parser.add_argument
    add("--only", default="", metavar="TEXT", help="only rows with this in their instance's name or problem")
    add("--solvers", nargs="+", choices=(*solvers(), TIMED_SEARCH), default=COLUMNS, metavar="SOLVER")
    add("--limit", type=float, default=10, metavar="S", help=f"for exact and {TIMED_SEARCH} (default 10)")
    add("--jobs", type=int, default=2, metavar="N", help="rows that run at once (default 2)")


def on_generated(arguments):
    with tempfile.TemporaryDirectory() as folder:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            made = list(cases.generated(Path(folder)))
        status = _compare(made, arguments)
    print("\n| Instance | `sinrgui generate` |\n|---|---|")
    print(*(f"| {name} | `{line}` |" for name, line, _ in cases.GENERATED), sep="\n")
    return status


def on_reference(arguments):
    if not REFERENCE.is_dir():
        sys.exit(f"{REFERENCE} is missing; SINRGUI_REFERENCE names the folder of reference data")
    return _compare(list(cases.reference()), arguments)


def _compare(every, arguments):
    chosen = [case for case in every if arguments.only in f"{case.path.stem} {case.problem}"]
    if not chosen:
        sys.exit(f"no row has {arguments.only!r} in its name or problem")
    known = any(case.best_known for case in chosen)
    titles = [f"search {arguments.limit:g} s" if name == TIMED_SEARCH else name for name in arguments.solvers]
    _print_line(["Instance", "Problem", "Channels", *["Best known"] * known, *titles])
    _print_line(["---", "---", *["--:"] * (1 + known + len(titles))])
    table = []
    with ProcessPoolExecutor(arguments.jobs, get_context("spawn"), _warm_up) as pool:
        for case, entries in zip(chosen, pool.map(partial(_solve_row, arguments), chosen), strict=True):
            fixed = [case.path.stem, case.problem, str(case.channels), *[_number(case.best_known)] * known]
            _print_line([*fixed, *(_text(entries.get(name)) for name in arguments.solvers)])
            table.append((case, entries))
    for name, title in zip(arguments.solvers, titles, strict=True) if known else ():
        behind = [_place(case) for case, entries in table if _behind(case, entries.get(name))]
        if name in ("search", TIMED_SEARCH, "exact"):
            print(f"\nRows on which {title} has less than the best known: {'; '.join(behind) or 'none'}.")
    faults = [f"{_place(case)}: {fault}" for case, entries in table for fault in _faults(case, entries)]
    for fault in faults:
        print(f"FAILED: {fault}", file=sys.stderr)
    if not faults:
        print(f"\nThe checker accepted all {sum(len(entries) for _, entries in table)} entries.")
    return 1 if faults else 0


def _warm_up():
    """Imports are kept out of the times, and each job keeps to one core."""
    for name in solvers():
        with contextlib.suppress(sinrgui.InputError):
            sinrgui.solve(sinrgui.Instance.from_links([[0, 0], [3, 0]], [[2, 0], [1, 0]]), solver=name)
    threadpool_limits(1)


def _solve_row(arguments, case):
    """A solver that refuses the case has no entry."""
    document, entries = json.loads(case.path.read_text(encoding="utf-8")), {}
    for name in arguments.solvers:
        solver, limit = name.removesuffix("-timed"), arguments.limit if name in (TIMED_SEARCH, "exact") else None
        try:
            instance = sinrgui.load(case.path)
            solution = sinrgui.solve(instance, case.problem, solver, channels=case.channels, time_limit=limit)
        except sinrgui.InputError:
            continue
        except sinrgui.SolverError as error:
            entries[name] = Entry(math.nan, None, False, math.nan, [str(error)])
            continue
        written = json.loads(solution_file.dumps(solution))
        faults = checker.faults(document, written)
        if case.path.is_relative_to(REFERENCE):
            faults += referee_faults(document, written)
        entries[name] = Entry(solution.value, solution.bound, solution.optimal, solution.seconds, faults)
    return entries


@cache
def _referee():
    return runpy.run_path(str(REFERENCE / "referee.py"))


def referee_faults(instance, solution):
    try:
        _referee()["judge"](instance, solution)
    except (_referee()["Invalid"], KeyError) as fault:
        return [f"the reference's referee: {fault!r}"]
    return []


def _faults(case, entries):
    """What the checker found, and any bound that a valid solution beats."""
    values = [entry.value for entry in entries.values() if not entry.faults]
    values += [case.best_known] if case.best_known else []
    for name, entry in entries.items():
        if entry.faults:
            yield f"{name}: {entry.faults[0]}"
        elif entry.bound is not None and any(_beats(case, value, entry.bound) for value in values):
            yield f"a solution beats the bound {entry.bound} of {name}"


def _beats(case, value, other):
    """The best known values are given to few digits."""
    return not math.isclose(value, other, rel_tol=1e-4) and (value > other) == (case.problem in checker.MAXIMISED)


def _behind(case, entry):
    return case.best_known and (entry is None or _beats(case, case.best_known, entry.value))


def _place(case):
    return f"{case.path.stem}, {case.problem} on {case.channels}"


def _number(value):
    return "–" if value is None else f"{value:.6g}"


def _text(entry):
    if entry is None:
        return "–"
    if entry.faults:
        return "INVALID"
    value = f"**{_number(entry.value)}**" if entry.optimal else _number(entry.value)
    bound = "" if entry.bound is None or entry.optimal else f" [{_number(entry.bound)}]"
    time = f"{entry.seconds * 1000:.0f} ms" if entry.seconds < 1 else f"{entry.seconds:.1f} s"
    return f"{value}{bound} · {time}"


def _print_line(cells):
    print(f"| {' | '.join(cells)} |", flush=True)
