"""Frames, latencies and stalls of the real window, with its default panels, beside bare pyqtgraph."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, QPointF

from sinrgui.formats import write_instance
from sinrgui.generators import generate
from sinrgui.gui.features.files.feature import Files
from sinrgui.model import Instance, Radio
from sinrgui.model.presets import PRESETS
from tests.benchmarks.driving import Paints, editor_on, idle, longest_stall, pause, wait_until
from tests.benchmarks.measuring import Figure, duration, random_pairs, timed

FRAMES = 40
_BARE_START = """
import os, pyqtgraph as pg
from PySide6.QtTest import QTest
app = pg.mkQApp(); plot = pg.PlotWidget(); plot.plot([0, 1], [0, 1]); plot.resize(1280, 720); plot.show()
QTest.qWaitForWindowExposed(plot); plot.repaint(); os._exit(0)
"""
_OUR_START = """
import os
from sinrgui.cli import main
from sinrgui.gui.canvas.editor_canvas import Canvas
from PySide6.QtCore import QTimer
paint = Canvas.paintEvent
def paint_and_leave(canvas, event):
    paint(canvas, event)
    if canvas.scene.current:
        QTimer.singleShot(0, lambda: os._exit(0))
Canvas.paintEvent = paint_and_leave
os._exit(main([]) or 1)
"""


def bare_frame(instance, size):
    """The median frame of a pan in pyqtgraph, with one item for the lines and one for the nodes."""
    import pyqtgraph as pg

    plot, (x, y) = pg.PlotWidget(), instance.positions.T
    plot.addItem(pg.PlotCurveItem(x, y, connect="pairs"))
    plot.addItem(pg.ScatterPlotItem(x, y, size=4, pen=None))
    plot.resize(size)
    plot.show()
    paints, step = Paints(plot.viewport()), np.ptp(x) / 500
    pause(0.2)
    frames = [paints.after(partial(plot.getViewBox().translateBy, x=step * (-1) ** i)) for i in range(15)]
    plot.close()
    return float(np.median(frames))


def drag():
    plain = random_pairs(1000)
    for name, instance in (
        ("", plain),
        (", α = 3.5", random_pairs(1000, alpha=3.5)),
        (", clustered", random_pairs(1000, clustered=True)),
        (", the CC2420's power levels", plain.replace(radio=replace(plain.radio, **PRESETS["cc2420"].chip))),
    ):
        with editor_on(instance) as user:
            paints, start, taken = (
                Paints(user.canvas, lambda: user.canvas.scene.current),
                user.pixel(instance.positions[0]),
                [],
            )
            user.press(start)
            for step in range(1, 201):
                before, began = user.instance, time.perf_counter()
                user.move(start + QPoint(5 + step % 50, step % 7))
                assert user.instance is not before
                wait_until(lambda paints=paints, user=user: paints.painted and paints.painted.instance is user.instance)
                taken.append(time.perf_counter() - began)
            user.release(start)
            size = user.canvas.size()
        (median, slow), bare = np.percentile(taken, [50, 95]), bare_frame(instance, size)
        relative = not instance.radio.power_levels_dbm
        yield Figure(
            f"Mouse move to new solution on screen, 1,000 links{name}",
            f"{duration(median)} median, {duration(slow)} at 95%, {median / bare:.1f} × the baseline",
            "33 ms, 50 ms" + ", 3 ×" * relative,
            median <= 0.033 and slow <= 0.05 and (median <= 3 * bare or not relative),
            f"pyqtgraph, one frame: {duration(bare)}",
        )


def drag_rates():
    """Each move waits for its first answer, and so overtakes the search for the move before."""
    wifi = Radio.preset("wifi6")
    for name, instance, solver in (
        ("in the open", random_pairs(100, area=400).replace(radio=wifi), "search"),
        ("among walls", generate("office", n=125, rooms=25, topology="access-points").replace(radio=wifi), "search"),
        ("in the open", random_pairs(100, area=400).replace(radio=wifi), "kesselheim"),
    ):
        assert (instance.link_count, len(wifi.rates)) == (100, 12)
        with editor_on(instance, problem="throughput", solver=solver) as user:
            paints, taken = Paints(user.canvas, lambda: user.canvas.scene.current), []
            user.press(start := user.pixel(instance.positions[0]))
            for step in range(1, 101):
                before, began = user.instance, time.perf_counter()
                user.move(start + QPoint(5 + step % 10, step % 7))
                assert user.instance is not before
                wait_until(lambda paints=paints, user=user: paints.painted and paints.painted.instance is user.instance)
                taken.append(time.perf_counter() - began)
                assert paints.painted.valid and paints.painted.value > 0
            user.release(start)
        median, slow = np.percentile(taken, [50, 95])
        yield Figure(
            f"Mouse move to a first answer on screen, `throughput` by `{solver}`, 100 links {name}, 12 rates",
            f"{duration(median)} median, {duration(slow)} at 95%",
            "100 ms",
            slow <= 0.1,
        )


def _pan_and_zoom(user):
    """The median frame of a pan over the whole network, and the slowest median of a pan and zoom at any depth."""
    canvas, paints, medians = user.canvas, Paints(user.canvas), []
    while len(canvas.projection.links) > 20:
        frames = []
        for i in range(FRAMES // 4):
            frames.append(paints.after(lambda i=i: canvas.set_view(canvas.view.panned(QPointF(3 * (-1) ** i, 1)))))
            frames.append(paints.after(partial(canvas.zoom, 1.04)))
        medians.append(float(np.median(frames)))
    canvas.fit()
    return medians[0], max(medians)


def pan_and_zoom():
    for count, most in ((10_000, 0.016), (100_000, 0.033)):
        instance = random_pairs(count)
        with editor_on(instance) as user:
            (whole, worst), size = _pan_and_zoom(user), user.canvas.size()
        bare = bare_frame(instance, size)
        yield Figure(
            f"Pan and zoom, {count:,} links",
            f"{duration(whole)} with all in view, {duration(worst)} at the slowest zoom",
            f"{most * 1000:.0f} ms" + ", a fifth of the baseline" * (count > 10_000),
            worst <= most and (count == 10_000 or worst <= bare / 5),
            f"pyqtgraph, lines and nodes: {duration(bare)}",
        )


def gestures():
    instance = random_pairs(100_000)
    with editor_on(instance) as user:
        paints, taken = Paints(user.canvas), {"Hover": [], "Pick": [], "Move a node": [], "Undo": []}
        for node in range(0, 18, 2):
            at = user.pixel(instance.positions[node])
            taken["Hover"].append(paints.after(partial(user.move, at)))
            taken["Pick"].append(paints.after(partial(user.press, at)))
            taken["Move a node"].append(paints.after(partial(user.move, at + QPoint(9, 9))))
            user.release(at + QPoint(9, 9))
            pause(0.1)
            assert user.instance is not instance
            taken["Undo"].append(paints.after(partial(user.choose, "undo")))
            pause(0.1)
    for name, values in taken.items():
        yield timed(f"{name}, 100,000 links", float(np.median(values)), 0.05)


def timeline():
    with editor_on(random_pairs(10_000), problem="schedule") as user:
        paints = Paints(user.canvas)
        frames = []
        for _ in range(FRAMES):
            frames.append(paints.after(partial(user.choose, "next-slot")))
        yield timed("Step to the next slot, 10,000 transmissions", float(np.median(frames)), 0.033)


def _slow_runs():
    yield "`kesselheim` capacity, 100,000 links", random_pairs(100_000), {}
    yield "`kesselheim` routing, 400 nodes", generate("mesh", n=400, packet_count=150), {"problem": "routing"}
    yield "`search`, 1,000 links", random_pairs(1000), {"solver": "search", "time_limit": 30}
    yield "`search`, 10,000 links", random_pairs(10_000), {"solver": "search"}
    yield "`exact`, 400 links", random_pairs(400), {"solver": "exact"}
    yield "`sqrt`, 50,000 links", random_pairs(50_000), {"solver": "sqrt"}


def stalls_and_stops():
    stalls, stops = {}, {}
    with editor_on(Instance()) as user, tempfile.TemporaryDirectory() as folder:
        for name, instance, options in _slow_runs():
            user.editor.open(instance, chosen=options)
            pause(1)
            assert user.editor.activity, f"{name} ended before it could be stopped"
            start = time.perf_counter()
            user.choose("stop")
            wait_until(idle(user))
            stops[name] = time.perf_counter() - start
            end = time.monotonic() + 5
            stalls[name] = longest_stall(user.solving.solve, lambda end=end: idle(user)() or time.monotonic() > end)
        path = Path(folder, "large.sinr")
        write_instance(random_pairs(100_000), path)
        user.editor.open(Instance())
        opened = longest_stall(partial(user.window.feature(Files).open_paths, [path]), idle(user))
        assert user.instance.link_count == 100_000
        saved = longest_stall(partial(user.choose, "save"), idle(user))
    worst = max(stalls, key=stalls.get)
    yield timed(f"Longest stall in six long solves ({worst})", stalls[worst], 0.1)
    yield timed("Longest stall while opening 100,000 links", opened, 0.1)
    yield timed("Longest stall while saving 100,000 links", saved, 0.1)
    worst = max(stops, key=stops.get)
    yield timed(f"Stop to idle, slowest of the six ({worst})", stops[worst], 0.5)


def start():
    taken = {_BARE_START: [], _OUR_START: []}
    # As for a user, Python may keep its bytecode. The first round writes it, and is not counted.
    usual = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    for _ in range(8):
        for script, values in taken.items():
            began = time.perf_counter()
            subprocess.run([sys.executable, "-c", script], env=usual, check=True, timeout=120)
            values.append(time.perf_counter() - began)
    bare, ours = (float(np.median(values[1:])) for values in taken.values())
    measured = f"{duration(ours)}, {ours / bare:.2f} × the baseline"
    yield Figure(
        "Start to a solved example on screen",
        measured,
        "1.6 ×",
        ours <= 1.6 * bare,
        f"A pyqtgraph window: {duration(bare)}",
    )


MEASURES = (drag, drag_rates, pan_and_zoom, gestures, timeline, stalls_and_stops, start)
