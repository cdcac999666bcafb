"""Instances, timers and the table that the benchmarks share."""

import os
import platform
import statistics
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sinrgui.generators.rules import random_packets
from sinrgui.model import Instance, Monitor, Radio
from sinrgui.model.editing.edits import add_links

SQUARE_METRES_PER_LINK = 1000


def random_pairs(count, *, alpha=4, clustered=False, seed=0, area=SQUARE_METRES_PER_LINK):
    """One link per 1,000 m², 2 to 65 m long. Clustered, the same senders crowd round one centre per 500."""
    random, side = np.random.default_rng(seed), (count * area) ** 0.5
    senders = random.uniform(0, side, (count, 2))
    if clustered:
        centres = senders[: max(2, count // 500)]
        senders = centres[random.integers(len(centres), size=count)] + random.normal(0, 100, (count, 2))
    steps = random.uniform(2, 65, count) * np.exp(2j * np.pi * random.random(count))
    return Instance.from_links(senders, senders + np.c_[steps.real, steps.imag], radio=Radio(alpha=alpha, beta=1))


def seconds(work, repeats=5):
    """The median wall time."""
    taken = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        taken.append(time.perf_counter() - start)
    return statistics.median(taken)


def duration(value):
    return f"{value * 1000:.1f} ms" if value < 0.01 else f"{value * 1000:.0f} ms" if value < 1 else f"{value:.2f} s"


@dataclass
class Figure:
    """`met` is None for a figure that has no target."""

    what: str
    measured: str
    target: str = ""
    met: bool | None = None
    baseline: str = ""


def timed(what, value, most=None, baseline=""):
    target = "" if most is None else f"{most * 1000:g} ms" if most < 1 else f"{most:g} s"
    return Figure(what, duration(value), target, None if most is None else value <= most, baseline)


def print_table(figures, with_targets=False):
    print("| What | Measured | Baseline, same run |" + " Budget |" * with_targets)
    print("|---" * (3 + with_targets) + "|")
    over = []
    for figure in figures:
        print(
            f"| {figure.what} | {figure.measured} | {figure.baseline} |" + f" {figure.target} |" * with_targets,
            flush=True,
        )
        if figure.met is not None and not figure.met:
            over.append(figure)
    for figure in over:
        print(f"\nOver its budget of {figure.target}: {figure.what}")


def machine():
    info = Path("/proc/cpuinfo")
    names = (
        [line.partition(":")[2].strip() for line in info.read_text().splitlines() if "model name" in line]
        if info.exists()
        else []
    )
    processor = names[0] if names else platform.machine()
    return f"{os.cpu_count()} cores ({processor}), {platform.system()}, Python {platform.python_version()}"


def megabytes(field="VmRSS"):
    """The memory that this process holds now, or with VmHWM the most that it has held. Linux only."""
    if sys.platform != "linux":
        return float("nan")
    line = next(line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith(field))
    return int(line.split()[1]) / 1000


def honeycomb(side=31, packets=300):
    """A jittered lattice with three neighbours to a node and no bottleneck: hard for the routing program."""
    random, (row, column) = np.random.default_rng(0), np.divmod(np.arange(side * (side + 1)), side + 1)
    places = np.c_[column * 17.3, row * 30 + (row + column + 1) % 2 * 10] + random.uniform(-3, 3, (len(row), 2))
    across, up = np.flatnonzero(column < side), np.flatnonzero(((row + column) % 2 == 0) & (row < side - 1))
    ends = np.r_[across, up], np.r_[across + 1, up + side + 1]
    nodes = Instance(tuple(map(str, range(len(row)))), places)
    return random_packets(add_links(nodes, np.r_[ends], np.r_[ends[::-1]]), packets, random, Monitor())
