"""Solvers, maps and files, with no window."""

import json
import multiprocessing
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from sinrgui.analysis.cells import Cell
from sinrgui.analysis.maps import best_sinr
from sinrgui.formats import read, write_instance
from sinrgui.generators import generate
from sinrgui.model import Monitor, Options, Solution, Transmissions
from sinrgui.model.editing import edits
from sinrgui.model.propagation.pixels import Grid
from sinrgui.solvers import run
from sinrgui.solvers.kesselheim.selection import threshold
from tests.benchmarks.measuring import Figure, duration, honeycomb, megabytes, random_pairs, seconds, timed
from tests.reference import REFERENCE

SHAPES = {"": {}, ", α = 3.5": {"alpha": 3.5}, ", clustered": {"clustered": True}}
ROUTING_BOUNDS = {"intel-routing": 10, "mesh-routing-100": 12}
SPARSE = {"area": 120_000}


def plain_selection(instance):
    """Condition 1, one link at a time against all that were chosen before."""
    tau, half = threshold(instance), instance.radio.alpha / 2
    order = np.argsort(instance.lengths, kind="stable")
    links = np.c_[instance.positions[instance.senders], instance.positions[instance.receivers], instance.lengths**2]
    chosen, count = np.empty((5, len(links))), 0
    for link in links[order]:
        sx, sy, rx, ry, squares = chosen[:, :count]
        there = (squares / ((sx - link[2]) ** 2 + (sy - link[3]) ** 2)) ** half
        back = (squares / ((rx - link[0]) ** 2 + (ry - link[1]) ** 2)) ** half
        if there.sum() + back.sum() <= tau:
            chosen[:, count] = link
            count += 1
    return count


def _solved_alone(count, shape, solver):
    instance = random_pairs(count, **shape)
    solution = run(instance, Options(solver=solver))
    return solution.value, solution.seconds, megabytes("VmHWM")


def in_fresh_process(*arguments):
    """Value, seconds and peak memory."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_solved_alone, *arguments).result()


def capacity():
    yield timed("`kesselheim` capacity, 1,000 links", seconds(partial(run, random_pairs(1000), Options()), 21), 0.01)
    for name, shape in SHAPES.items():
        instance = random_pairs(10_000, **shape)
        baseline = f"NumPy, selection alone: {duration(seconds(partial(plain_selection, instance), 3))}"
        yield timed(
            f"`kesselheim` capacity, 10,000 links{name}", seconds(partial(run, instance, Options())), 0.15, baseline
        )
    for name, shape in SHAPES.items():
        value, taken, peak = in_fresh_process(100_000, shape, "kesselheim")
        instance, start = random_pairs(100_000, **shape), time.perf_counter()
        assert plain_selection(instance) == value
        plain = time.perf_counter() - start
        yield Figure(
            f"`kesselheim` capacity, 100,000 links{name}",
            f"{duration(taken)}, {peak:.0f} MB",
            "the baseline, 1 GB",
            taken < plain and peak < 1000,
            f"NumPy, selection alone: {duration(plain)}",
        )


def sparse():
    (_, few, _), (value, many, peak) = (in_fresh_process(count, SPARSE, "kesselheim") for count in (10_000, 100_000))
    yield Figure(
        f"`kesselheim` capacity, 100,000 sparse links, of which {value:,} share the slot",
        f"{duration(many)}, {peak:.0f} MB",
        "5 s, and 20 times the baseline",
        many < min(5, 20 * few),
        f"10,000 such links: {duration(few)}",
    )


def schedule():
    for name, shape in SHAPES.items():
        work = partial(run, random_pairs(10_000, **shape), Options(problem="schedule"))
        yield timed(f"`kesselheim` schedule, 10,000 links{name}", seconds(work, 3), 3)


def routing():
    for nodes, packets, most in ((50, 25, 1), (100, 40, 5)):
        work = partial(run, generate("mesh", n=nodes, packet_count=packets), Options(problem="routing"))
        yield timed(f"`kesselheim` routing, a mesh of {nodes} nodes with {packets} packets", seconds(work, 3), most)
    work = partial(run, honeycomb(), Options(problem="routing"))
    yield timed("`kesselheim` routing, a honeycomb of 992 nodes and 2,882 links with 300 packets", seconds(work, 1), 20)


def reference_routing():
    for name, most in (("intel-routing", 1), ("mesh-routing-100", 5)):
        if not (path := REFERENCE / "bench" / f"{name}.sinr").exists():
            continue
        work = partial(run, read([path]).instance, Options(problem="routing"))
        yield timed(f"`kesselheim` routing, {name}", seconds(work, 3), most)
        for limit in (None, 10, 60):
            options = Options(problem="routing", solver="search", time_limit=limit)
            found, least = run(read([path]).instance, options), ROUTING_BOUNDS[name] if limit == 60 else 0
            title = f"`search` routing, {name}, {f'{limit} s' if limit else 'by default'}"
            yield Figure(title, f"{found.value} slots, bound {found.bound}", f"bound {least}", found.bound >= least)


def search():
    instance, firsts = random_pairs(200), []
    solution = run(instance, Options(solver="search"))
    for node in range(0, 40, 2):
        instance = edits.move_nodes(instance, np.array([node]), instance.positions[[node]] + 3)
        monitor, start = Monitor(), time.perf_counter()
        monitor.on_solution = lambda _, monitor=monitor: monitor.stop()
        solution = run(instance, Options(solver="search", start=solution), monitor)
        firsts.append(time.perf_counter() - start)
    yield timed("`search`, first answer after a move, 200 links, worst of 20", max(firsts), 0.1)
    paper = run(random_pairs(10_000), Options()).value
    value, taken, peak = in_fresh_process(10_000, {}, "search")
    measured = f"{value / paper:.2f} × the paper's count, {duration(taken)}, {peak:.0f} MB"
    met = value >= 2.8 * paper and taken <= 20 and peak <= 2000
    yield Figure(
        "`search` capacity, 10,000 links", measured, "2.8 ×, 20 s, 2 GB", met, f"`kesselheim`: {paper:,} links"
    )


def plain_map(instance, side):
    senders, axis = instance.positions[instance.senders].astype(np.float32), np.linspace(0, side, 512, dtype=np.float32)
    across, levels = (axis[:, None] - senders[:, 0]) ** 2, np.empty((512, 512))
    for row, y in enumerate(axis):
        heard = 1 / (across + (y - senders[:, 1]) ** 2) ** 2
        best = heard.max(axis=1)
        levels[row] = 10 * np.log10(best / (heard.sum(axis=1) - best + 1e-9))
    return levels


def heat_map():
    instance, side = random_pairs(200), 450
    solution = Solution(instance, Options(), Transmissions.of_links(instance, np.arange(200), 0.0))
    baseline = f"Blocked NumPy: {duration(seconds(partial(plain_map, instance, side)))}"
    for name, pixels, most in (("coarse", 128, 0.016), ("sharp", 512, 0.06)):
        grid = Grid(0, 0, side, side, pixels, pixels)
        taken = seconds(lambda grid=grid: best_sinr(solution, Cell(1, 1)).on(grid), 9)
        yield timed(
            f"Heat map, 200 senders, {name} ({pixels} × {pixels})", taken, most, baseline if pixels == 512 else ""
        )


def files():
    instance = random_pairs(100_000)
    with tempfile.TemporaryDirectory() as folder:
        path, table = Path(folder, "large.sinr"), Path(folder, "nodes.csv")
        saving = seconds(partial(write_instance, instance, path), 3)
        text = path.read_text()
        dumping = seconds(partial(json.dumps, json.loads(text)), 3)
        yield timed("Save a `.sinr` of 100,000 links", saving, 2, f"`json.dumps`: {duration(dumping)}")
        loading = f"`json.loads`: {duration(seconds(partial(json.loads, text), 3))}"
        yield timed("Open a `.sinr` of 100,000 links", seconds(partial(read, [path]), 3), 2, loading)
        rows = (f"n{i},{x:.3f},{y:.3f}\n" for i, (x, y) in enumerate(instance.positions[:100_000].tolist()))
        table.write_text("id,x,y\n" + "".join(rows))
        yield timed("Read a table of 100,000 rows", seconds(partial(read, [table]), 3), 2)


MEASURES = (capacity, sparse, schedule, routing, search, heat_map, files)
EXTRAS = (reference_routing,)
