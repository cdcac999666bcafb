"""The simulator and the protocols without a centre. Times are of the processor."""

import statistics
import time
import tracemalloc
from functools import partial

import sinrgui
from sinrgui.model.bundled import EXAMPLES
from tests.benchmarks.measuring import Figure, random_pairs, timed
from tests.networks import walled
from tests.reference import REFERENCE

PROTOCOLS = {
    "contention": ("schedule", {"pairs-100": 60, "pairs-200": 80}),
    "no-regret": ("capacity", {"pairs-100": 31, "pairs-200": 72}),
}


def processor_seconds(work, *arguments, **options):
    started = time.process_time()
    work(*arguments, **options)
    return time.process_time() - started


def fading():
    instance = random_pairs(1000)
    senders, receivers = (instance.positions[ends, :2] for ends in (instance.senders, instance.receivers))
    sparse = sinrgui.Instance.from_links(100 * senders, 99 * senders + receivers, radio=instance.radio)
    for name, network in {"in a schedule": instance, "nearly all in one slot": sparse}.items():
        plan = sinrgui.solve(network, "schedule", "sqrt")
        for mode, options in {"shadowing": {}, "Rayleigh": {"rayleigh": True}}.items():
            taken = processor_seconds(sinrgui.simulate, network, plan, **options)
            yield timed(f"Simulate 1,000 transmissions × 1,000 frames, {name}, {mode}", taken, 5)


def traffic():
    path = REFERENCE / "bench" / "intel-collect.sinr"
    path = path if path.exists() else EXAMPLES[0].with_stem("collect-at-a-sink")
    instance = sinrgui.load(path)
    for solver, load in (("search", 0.3), ("search", 2), ("kesselheim", 0.5)):
        plan = sinrgui.solve(instance, "multihop", solver)
        taken = processor_seconds(sinrgui.simulate, instance, plan, load=load, frames=10_000)
        yield timed(f"10,000 frames of {path.stem} by `{solver}`, at a load of {load}", taken, 10)
    peaks = []
    for frames in (4_000, 12_000):
        tracemalloc.start()
        sinrgui.simulate(instance, plan, load=2, frames=frames)
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    measured, met = f"{peaks[1]:.0f} MB", peaks[1] < 1.1 * peaks[0]
    yield Figure("Memory for 12,000 frames, overloaded", measured, "no growth", met, f"{peaks[0]:.0f} MB for 4,000")


def protocols():
    for solver, (problem, targets) in PROTOCOLS.items():
        for name, target in targets.items() if REFERENCE.is_dir() else ():
            instance = sinrgui.load(REFERENCE / "bench" / f"{name}.sinr")
            runs = [sinrgui.solve(instance, problem, solver, seed=seed) for seed in range(9)]
            median, goal = statistics.median(run.value for run in runs), runs[0].goal
            what, met = f"`{solver}` on {name}, median of nine seeds", not goal.better(target, median)
            yield Figure(what, f"{median} {goal.unit}s", str(target), met, goal.bound_text(runs[0].bound))
        plain, among_walls = random_pairs(1000), walled(0, 1000, side=1000)
        for how, instance, channels in (
            ("", plain, 1),
            (" on 16 channels", plain, 16),
            (" among walls", among_walls, 1),
        ):
            solve = partial(sinrgui.solve, instance, problem, solver, channels=channels)
            taken = statistics.median(processor_seconds(solve, seed=seed) for seed in range(9))
            yield timed(f"`{solver}` at 1,000 links{how}", taken, 2)


MEASURES = (fading, traffic, protocols)
