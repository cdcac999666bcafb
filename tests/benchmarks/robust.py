"""Robust plans: what they deliver on measured traces, beside the fragile optimum, and how long they take."""

import gzip
import statistics
import tempfile
import time
import warnings
from pathlib import Path

import sinrgui
from sinrgui.formats import read_trace
from sinrgui.simulation import Replay, expected_delivery, simulate
from tests.benchmarks.measuring import duration, random_pairs
from tests.networks import with_radio
from tests.reference import REFERENCE

# The trace, channels, slots, and the least delivery that is accepted.
TRACES = (("6tisch_grenoble", 4, 4, 0.96), ("lille_2", 4, 6, 0.93), ("lille_2", 16, 6, None))
MOST_SECONDS = {50: 3, 1000: 30}


def halves(trace, folder):
    """Two K7 files, with the earlier and the later half of the readings."""
    header, columns, *rows = gzip.decompress(trace.read_bytes()).decode().splitlines()
    rows.sort(key=lambda row: row.partition(",")[0])
    paths = folder / "first.k7", folder / "second.k7"
    for path, part in zip(paths, (rows[: len(rows) // 2], rows[len(rows) // 2 :]), strict=True):
        path.write_text("\n".join([header, columns, *part, ""]))
    return paths


def timed_plan(instance, **options):
    started = time.process_time()
    solution = sinrgui.solve(instance, "schedule", "search", **options)
    assert solution.valid
    return solution, time.process_time() - started


def on_traces(seeds):
    print("| Trace | Channels | Plan | Slots | Delivered | Over the seeds | Time |\n|---|--:|---|--:|--:|--:|--:|")
    for name, channels, slots, least in TRACES:
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            first, second = halves(REFERENCE / "data" / f"{name}.k7.gz", Path(folder))
            instance = sinrgui.load(first, links="mst", radio="cc2420")
            replay = Replay(read_trace(second), instance)
        plans = {
            "Least free powers": (with_radio(instance, power_levels_dbm=None, max_power_mw=1), {}),
            "Least levels": (instance, {}),
            "`--powers robust`": (instance, {"powers": "robust"}),
            f"`--slots {slots}`": (instance, {"slots": slots}),
        }
        for plan, (network, options) in plans.items():
            runs = [timed_plan(network, channels=channels, seed=seed, **options) for seed in range(seeds)]
            delivered = [simulate(solution, replay).delivery for solution, _ in runs]
            seconds = duration(statistics.median(seconds for _, seconds in runs))
            figures = f"{delivered[0]:.1%} | {min(delivered):.1%} to {max(delivered):.1%} | {seconds}"
            print(f"| {name} | {channels} | {plan} | {runs[0][0].slots} | {figures} |", flush=True)
        if least and delivered[0] < least:
            yield f"{name} delivers less than {least:.0%}"


def on_random_links():
    print("\n| Links | Powers | Fewest slots | `--powers robust` | Two more slots |\n|--:|---|---|---|---|")
    for count, most in MOST_SECONDS.items():
        free = random_pairs(count)
        for name, instance in {"Any": free, "21 levels": with_radio(free, power_levels_dbm=range(0, 42, 2))}.items():
            runs = [timed_plan(instance), timed_plan(instance, powers="robust")]
            runs.append(timed_plan(instance, slots=runs[0][0].slots + 2))
            entries = (f"{expected_delivery(plan):.1%} in {plan.slots} · {duration(taken)}" for plan, taken in runs)
            print(f"| {count:,} | {name} | {' | '.join(entries)} |", flush=True)
            if max(taken for _, taken in runs) > most:
                yield f"{count:,} links take more than {most} s"


def main(seeds):
    timed_plan(random_pairs(3), slots=3)  # imports do not count
    if not REFERENCE.is_dir():
        print("The traces are left out, since the folder SINRGUI_REFERENCE is missing.")
    missed = [*(on_traces(seeds) if REFERENCE.is_dir() else ()), *on_random_links()]
    for text in missed:
        print(f"\nMissed: {text}")
    return int(bool(missed))
