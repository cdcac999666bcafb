"""All solvers on all reference instances, as a Markdown table. An independent referee checks every entry."""

import argparse
import csv
import json
import runpy
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from multiprocessing import get_context

from threadpoolctl import threadpool_limits

from sinrgui.formats import native
from sinrgui.formats.native import solution_file
from sinrgui.model import Options
from sinrgui.solvers import find_solver, run
from tests.reference import REFERENCE

TIMED_SEARCH = "search-timed"
COLUMNS = ("kesselheim", "uniform", "linear", "sqrt", "length-classes", "search", TIMED_SEARCH, "exact")


@dataclass(frozen=True)
class Entry:
    value: int
    bound: int | None
    seconds: float
    refusal: str | None


def main(argv=None):
    arguments = _parser().parse_args(argv)
    if not REFERENCE.is_dir():
        sys.exit(f"{REFERENCE} is missing; SINRGUI_REFERENCE names the folder of reference data")
    with (REFERENCE / "bench" / "reference.tsv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if arguments.only in row["instance"]]
    if not rows:
        sys.exit(f"no instance has {arguments.only!r} in its name")
    titles = [f"search {arguments.search_limit:g} s" if name == TIMED_SEARCH else name for name in arguments.solvers]
    _print_line(["instance", "problem", "channels", "best known", *titles])
    _print_line(["---", "---", *["--:"] * (2 + len(titles))])
    table = []
    with ProcessPoolExecutor(arguments.jobs, get_context("spawn"), _warm_up) as pool:
        for row, entries in zip(rows, pool.map(partial(_solve_row, arguments), rows), strict=True):
            fixed = [row["instance"], row["problem"], row["channels"], row["best_known"] or "–"]
            _print_line([*fixed, *(_text(entries.get(name)) for name in arguments.solvers)])
            table.append((row, entries))
    print(f"\n{_method(arguments)}")
    for name, title in zip(arguments.solvers, titles, strict=True):
        if name in ("search", TIMED_SEARCH, "exact"):
            print(f"\n{title}: {_tally(table, name)}")
    faults = [fault for row, entries in table for fault in _faults(row, entries)]
    for fault in faults:
        print(f"FAILED: {fault}", file=sys.stderr)
    if not faults:
        print(f"\nThe referee accepted all {sum(len(entries) for _, entries in table)} entries.")
    return 1 if faults else 0


def _parser():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.solvers", description=__doc__)
    add = parser.add_argument
    add("--only", default="", metavar="NAME", help="only instances with this in their name")
    add("--solvers", nargs="+", choices=COLUMNS, default=COLUMNS, metavar="SOLVER", help=", ".join(COLUMNS))
    add("--exact-limit", type=float, metavar="S", help="for exact on all rows (default: 30 on small rows, else 8)")
    add("--search-limit", type=float, default=10, metavar="S", help=f"for {TIMED_SEARCH} (default 10)")
    add("--jobs", type=int, default=2, metavar="N", help="rows that run at once (default 2)")
    return parser


def _warm_up():
    """Imports are kept out of the times, and each job keeps to one core."""
    import_module("sinrgui.solvers.exact")
    import_module("sinrgui.solvers.baselines")
    import_module("sinrgui.solvers.kesselheim")
    threadpool_limits(1)


@cache
def _referee():
    return runpy.run_path(str(REFERENCE / "referee.py"))


def _solve_row(arguments, row):
    path = REFERENCE / "bench" / f"{row['instance']}.sinr"
    text = path.read_text(encoding="utf-8")
    instance, channels, entries = native.loads(text, path.name).instance, int(row["channels"]), {}
    limits = {
        TIMED_SEARCH: arguments.search_limit,
        "exact": arguments.exact_limit or _exact_seconds(instance.link_count, row["problem"], channels),
    }
    for name in arguments.solvers:
        solver = "search" if name == TIMED_SEARCH else name
        if not find_solver(solver).refusal(row["problem"]):
            options = Options(problem=row["problem"], solver=solver, channels=channels, time_limit=limits.get(name))
            solution = run(instance, options)
            entries[name] = Entry(solution.value, solution.bound, solution.seconds, _refusal(text, solution))
    return entries


def _exact_seconds(links, problem, channels):
    provable = {"capacity": 100 if channels == 1 else 30, "schedule": 30}
    return 30 if links <= provable.get(problem, -1) else 8


def _refusal(instance_text, solution):
    try:
        _referee()["judge"](json.loads(instance_text), json.loads(solution_file.dumps(solution)))
    except (_referee()["Invalid"], KeyError) as fault:
        return repr(fault)
    return None


def _faults(row, entries):
    """What the referee refused, and any bound that a valid solution beats."""
    place = f"{row['instance']}, {row['problem']} on {row['channels']}"
    values = [entry.value for entry in entries.values() if not entry.refusal]
    values += [int(row["best_known"])] if row["best_known"] else []
    for name, entry in entries.items():
        if entry.refusal:
            yield f"{place}: the referee refuses {name}: {entry.refusal}"
        elif entry.bound is not None and any(_lead(row, value, entry.bound) > 0 for value in values):
            yield f"{place}: a solution beats the bound {entry.bound} of {name}"


def _lead(row, value, other):
    return value - other if row["problem"] == "capacity" else other - value


def _tally(table, name):
    known = [(row, entries[name]) for row, entries in table if row["best_known"]]
    leads = [_lead(row, entry.value, int(row["best_known"])) for row, entry in known]
    better, worse = sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads)
    proven = sum(entries[name].value == entries[name].bound for _, entries in table)
    return (
        f"{better} better than the best known, {leads.count(0)} equal and {worse} worse; "
        f"{proven} of {len(table)} proven optimal."
    )


def _method(arguments):
    limit = "30 s for capacity on one channel up to 100 links and for capacity and schedule up to 30, and 8 s elsewhere"
    return (
        "Each entry is the value (links for capacity, otherwise slots), the proven bound in brackets, and the wall "
        f"time with seed 0 and {arguments.jobs} at a time. A bold value is proven optimal. "
        f"exact had {f'{arguments.exact_limit:g} s' if arguments.exact_limit else limit}."
    )


def _text(entry):
    if entry is None:
        return "–"
    if entry.refusal:
        return "REFUSED"
    value = f"**{entry.value}**" if entry.value == entry.bound else str(entry.value)
    bound = "" if entry.bound in (None, entry.value) else f" [{entry.bound}]"
    time = f"{entry.seconds * 1000:.0f} ms" if entry.seconds < 1 else f"{entry.seconds:.1f} s"
    return f"{value}{bound} · {time}"


def _print_line(cells):
    print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    sys.exit(main())
