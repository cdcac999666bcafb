"""Throughput and fairness against the best known values, mapc-optimal, and published optima of the sum rate."""

import csv
import json
import statistics
import sys
import time

import numpy as np

import sinrgui
from sinrgui.formats import native
from sinrgui.formats.native import solution_file
from sinrgui.generators import generate
from sinrgui.model import PROBLEMS, Monitor
from tests import checker
from tests.benchmarks.measuring import duration
from tests.benchmarks.results import referee_faults
from tests.reference import REFERENCE

FOLDER = REFERENCE / "bench" / "radios"
# What mapc-optimal (commit 6763dcc, with CBC on one core) reaches in 23 s to 2 minutes.
PEER = {
    ("rooms-4", "throughput"): 429.9,
    ("rooms-4", "fairness"): 17.53,
    ("rooms-6", "throughput"): 458.7,
    ("rooms-6", "fairness"): 13.80,
    ("rooms-9", "throughput"): 779.8,
    ("rooms-9", "fairness"): 6.33,
}
NOISE = 0.01  # of the published channels, whose powers go up to 1
clock = time.perf_counter  # not the processor's time, which counts the idle spinning of BLAS threads


def judged(instance, problem, solver, **options):
    """A solution that the checker and the reference's referee have passed, and its time."""
    started = clock()
    solution = sinrgui.solve(instance, problem, solver, **options)
    seconds = clock() - started
    files = json.loads(native.dumps(instance)), json.loads(solution_file.dumps(solution))
    if faults := checker.faults(*files) + referee_faults(*files):
        sys.exit(f"FAILED: {problem} by {solver}: {faults[0]}")
    return solution, seconds


def best_known(_):
    print("| Instance | Problem | Channels | Best known | `search`, 10 s | Its bound |\n|---|---|--:|--:|--:|--:|")
    with (FOLDER / "reference.tsv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if PROBLEMS[row["problem"]].has_rates]
    for name, problem, channels, best in (row.values() for row in rows):
        instance = sinrgui.load(FOLDER / f"{name}.sinr")
        found, _ = judged(instance, problem, "search", channels=int(channels), time_limit=10)
        print(f"| {name} | {problem} | {channels} | {best} | {found.value:.6g} | {found.bound:.6g} |", flush=True)
        if found.value < 0.99 * float(best):
            yield f"{name}, {problem} on {channels}, is more than 1% short"


def peer(_):
    print("| Instance | Problem | mapc-optimal | `search`, within 1 s | `exact`, 10 s |\n|---|---|--:|--:|---|")
    for (name, problem), theirs in PEER.items():
        instance = sinrgui.load(FOLDER / f"{name}.sinr")
        quick, seconds = judged(instance, problem, "search", time_limit=0.9)
        proof, proving = judged(instance, problem, "exact", time_limit=10)
        outcome = f"proven in {duration(proving)}" if proof.optimal else f"at most {proof.bound:.5g}"
        print(f"| {name} | {problem} | {theirs} | {quick.value:.5g} | {proof.value:.5g}, {outcome} |", flush=True)
        if quick.value <= theirs or seconds > 1:
            yield f"{name}, {problem}, is not ahead of the peer within 1 s"
        if (problem == "throughput" or name == "rooms-4") and not (proof.optimal and proving <= 10):
            yield f"{name}, {problem}, is not proven within 10 s"


def wmmse(gains):
    """The sum rate of the weighted minimum mean square error iteration, from full power, once it has settled."""
    direct, amplitude = np.sqrt(gains.diagonal()), np.ones(len(gains))
    for _ in range(2_000):
        receiver = direct * amplitude / (amplitude**2 @ gains + NOISE)
        weight = 1 / (1 - receiver * direct * amplitude)
        before, amplitude = amplitude, np.minimum(weight * receiver * direct / (gains @ (weight * receiver**2)), 1)
        if abs(amplitude - before).max() < 1e-7:
            break
    signal = (direct * amplitude) ** 2
    return np.log2(1 + signal / (amplitude**2 @ gains - signal + NOISE)).sum()


def sum_rate(channels):
    print("| Links | `search`, mean | Its worst | Its longest time | WMMSE, mean |\n|--:|--:|--:|--:|--:|")
    cases = list(map(json.loads, (FOLDER / "sum_rate.jsonl").read_text(encoding="utf-8").splitlines()))[:channels]
    radio = sinrgui.Radio(noise_mw=NOISE, max_power_mw=1)
    for count in range(2, 21):
        ours, theirs, longest = [], [], 0
        for case in cases:
            gains, optimum = np.array(case["gains"])[:count, :count], case["optimum"][str(count)]
            found, seconds = judged(sinrgui.Instance.from_gains(gains, radio=radio), "throughput", "search")
            ours.append(found.value / optimum)
            theirs.append(wmmse(gains) / optimum)
            longest = max(longest, seconds)
            if found.bound < optimum * (1 - 1e-6):
                sys.exit(f"FAILED: the bound {found.bound} is below the published optimum {optimum}")
        mean = statistics.fmean(ours)
        figures = f"{mean:.2%} | {min(ours):.2%} | {duration(longest)} | {statistics.fmean(theirs):.1%}"
        print(f"| {count} | {figures} |", flush=True)
        if mean < 0.999 or longest > 1:
            yield f"{count} links reach less than 99.9%, or take more than 1 s"


def first_answer(_):
    print("| 100 links, 12 rates | First answer | Of the final value |\n|---|--:|--:|")
    instance = generate("pairs", n=100, side=200, min_length=2, max_length=15)
    free = {"power_levels_dbm": None, "min_power_mw": 1, "max_power_mw": 100}
    for name, changes in {"21 levels": {}, "Any power from 0 to 20 dBm": free}.items():
        times, network = [], instance.replace(radio=sinrgui.Radio.preset("wifi6", **changes))
        for seed in range(5):
            answers, started = [], clock()
            monitor = Monitor(on_solution=lambda answer, into=answers: into.append((clock(), answer.value)))
            found, _ = judged(network, "throughput", "search", seed=seed, monitor=monitor)
            times.append(answers[0][0] - started)
        print(f"| {name} | {duration(statistics.median(times))} | {answers[0][1] / found.value:.0%} |", flush=True)
        if statistics.median(times) > 0.1:
            yield f"a first answer takes more than 100 ms ({name})"


PARTS = {each.__name__: each for each in (best_known, peer, sum_rate, first_answer)}


def main(only, channels):
    if not REFERENCE.is_dir():
        sys.exit(f"{REFERENCE} is missing; SINRGUI_REFERENCE names the folder of reference data")
    if not set(only or ()) <= PARTS.keys():
        sys.exit(f"--only takes {', '.join(PARTS)}")
    sinrgui.solve(sinrgui.load(FOLDER / "mapel-4.sinr"), "fairness", "search", time_limit=0.1)  # imports do not count
    missed = []
    for name in only or PARTS:
        missed += PARTS[name](channels)
        print()
    for text in missed:
        print(f"Missed: {text}")
    return int(bool(missed))
