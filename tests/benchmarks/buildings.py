"""Walls and fitting, with no window."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import sinrgui
from sinrgui.analysis.cells import Cell
from sinrgui.analysis.fitting import fit
from sinrgui.analysis.maps import best_sinr
from sinrgui.generators import generate
from sinrgui.model import InputError, Instance, Options, Solution, Transmissions, Wall, limits
from sinrgui.model.editing import edits, wall_edits
from sinrgui.model.propagation.pixels import Grid
from sinrgui.solvers import run
from tests.benchmarks import cases
from tests.benchmarks.measuring import Figure, duration, megabytes, seconds, timed
from tests.surveys import LOSSES_DB, building, measured


def office(nodes, segments):
    """Cut down to so many segments."""
    floor, kept = generate("office", n=nodes, rooms=segments // 2), []
    for wall in floor.walls:
        segments -= len(wall.points) - 1
        kept += [wall] * (segments >= 0)
    return floor.replace(walls=kept)


def criss_cross(nodes, segments):
    """The worst case: long walls in all directions, each with a loss of its own."""
    random = np.random.default_rng(0)
    senders, corners = random.uniform(0, 300, (nodes // 2, 2)), random.uniform(0, 300, (segments, 2, 2)).tolist()
    walls = [Wall(f"W{at}", points, random.uniform(0, 0.1)) for at, points in enumerate(corners)]
    return Instance.from_links(senders, senders + random.uniform(-5, 5, senders.shape)).replace(walls=walls)


def reference_office():
    for case in cases.reference():
        if case.path.stem == "office-60":
            found = sinrgui.solve(
                sinrgui.load(case.path), case.problem, "search", channels=case.channels, time_limit=10
            )
            met = found.value >= case.best_known if found.goal.one_slot else found.value <= case.best_known
            what = f"`search` at 10 s, office-60, {case.problem} on {case.channels}"
            yield Figure(what, f"{found.value:g}", f"{case.best_known:g}", met, f"Best known: {case.best_known:g}")


def _solved_alone(instance, problem, solver):
    start = time.perf_counter()
    assert run(instance, Options(problem=problem, solver=solver)).valid
    return time.perf_counter() - start, megabytes("VmHWM")


def many_walls():
    floor, limit = office(2_000, 2_000), (limits.WALL_NODES.most, limits.WALL_SEGMENTS.most)
    rows = [
        ("in an office", floor, problem, solver)
        for solver in ("kesselheim", "search")
        for problem in ("capacity", "schedule")
    ]
    rows += [("criss-cross", criss_cross(*size), "schedule", "kesselheim") for size in ((2_000, 2_000), limit)]
    for name, instance, problem, solver in rows:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            taken, peak = pool.submit(_solved_alone, instance, problem, solver).result()
        size = f"{instance.node_count:,} nodes and {len(instance.wall_segments):,} wall segments {name}"
        target = ("15 s, 1 GB", taken <= 15 and peak <= 1000) if instance.node_count == 2_000 else ()
        yield Figure(f"`{solver}` {problem}, {size}", f"{duration(taken)}, {peak:.0f} MB", *target)
    start, walls = time.perf_counter(), (*instance.walls, instance.walls[0])
    try:
        instance.replace(walls=walls)
    except InputError:
        yield timed("Refuse one wall segment over the limit", time.perf_counter() - start, 0.1)
    else:
        yield Figure("Refuse one wall segment over the limit", "not refused", "0.1 s", False)


def edits_among_walls():
    floor = office(201, 300)
    moves = {
        "node": lambda step: edits.move_nodes(floor, np.array([7]), floor.positions[[7]] + 0.1 * step),
        "wall": lambda step: wall_edits.map_corners(floor, [20], lambda xy: xy + 0.1 * step),
    }
    for name, move in moves.items():
        for problem in ("capacity", "schedule"):
            steps, options = iter(range(1, 99)), Options(problem=problem)
            taken = seconds(lambda move=move, steps=steps, options=options: run(move(next(steps)), options), 21)
            yield timed(f"Move a {name} and solve {problem}, 200 links and 300 wall segments", taken, 0.05)
    solution = Solution(floor, Options(), Transmissions.of_links(floor, np.arange(0, 200, 10), 0.0))
    for name, columns, rows, most in (("coarse", 250, 150, 0.05), ("sharp", 2000, 1200, 1)):
        grid = Grid(0, 0, *floor.positions.max(axis=0), columns, rows)
        taken = seconds(partial(lambda grid: best_sinr(solution, Cell(1, 1)).on(grid), grid))
        yield timed(f"Heat map, 20 senders and 300 wall segments, {name} ({columns} × {rows})", taken, most)


def fitting():
    for count in (60, 120):
        fits = [fit(measured(building(seed, count), seed=seed, unheard=0.5)) for seed in range(100)]
        alphas = np.array([abs(each.alpha / 3 - 1) for each in fits])
        wall_db = max(abs(each.wall_loss_db[name] - loss_db) for each in fits for name, loss_db in LOSSES_DB.items())
        errors = f"α: median {np.median(alphas):.1%}, worst {alphas.max():.1%}; walls: worst {wall_db:.2f} dB"
        met = alphas.max() <= 0.05 and wall_db <= 1
        # With 60 nodes the standard error of α is near 2%, so chance alone takes about one fit in 100 past 5%.
        target = ("5%, 1 dB", met) if count > 60 else ()
        yield Figure(f"Errors of 100 fits of {count} nodes with half the pairs unheard", errors, *target)
    yield timed("Fit of 2,000 nodes", seconds(partial(fit, measured(building(count=2_000), unheard=0.5)), 1))


MEASURES = (reference_office, many_walls, edits_among_walls, fitting)
