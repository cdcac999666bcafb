"""Seeded random use of a real window for a long time. It fails on an exception, a warning or a stale result."""

import faulthandler
import gc
import json
import logging
import sys
import tempfile
import time
import traceback
import warnings
from itertools import count
from pathlib import Path

import ezdxf
import numpy as np
from PySide6.QtCore import qInstallMessageHandler
from PySide6.QtGui import QGuiApplication

from sinrgui.formats import native, write_instance
from sinrgui.generators import generate
from sinrgui.gui.app.memory import return_freed_memory
from sinrgui.model import PROBLEMS, Radio, verify
from tests import mixtures, surveys
from tests.benchmarks.driving import editor_on, idle, wait_until
from tests.benchmarks.measuring import megabytes
from tests.benchmarks.monkey import Monkey
from tests.benchmarks.wall_drags import scan

_FAMILIES = (  # with the radio and the goal that each opens with
    ("office", 40, Radio.preset("wifi6"), "fairness"),
    ("pairs", 60, Radio(max_power_mw=100, bandwidth_mhz=20), "throughput"),
    ("pairs", 600, Radio(), "capacity"),
    ("mesh", 30, Radio.preset("cc2420"), "routing"),
    ("tree", 20, Radio.preset("wifi6"), "throughput"),
    ("chain", 20, Radio(), "schedule"),
    ("clusters", 150, Radio.preset("cc2420"), "schedule"),
)
_STEPS_PER_DOCUMENT = 125
_HUNG_SECONDS = 300
_MOST_GROWTH = 1.03


def documents(seed):
    """Each with its options: a generated network, then a small one that mixes all keys, and so on."""
    for number in count(1000 * seed):
        kind, size, radio, problem = _FAMILIES[number % len(_FAMILIES)]
        plan = scan(1200, 800).replace(locked=False) if kind == "office" else None
        yield generate(kind, n=size, seed=number).replace(radio=radio, background=plan), {"problem": problem}
        mixed = native.loads(json.dumps(mixtures.network(number, 14)), "mixture").instance
        yield mixed, mixtures.request(number, list(PROBLEMS)[number % len(PROBLEMS)])


def files_in(folder):
    """What may be opened together: positions, links, a survey, a drawing and a floor plan."""
    site, drawing = surveys.building(count=20), ezdxf.new(units=ezdxf.units.M)
    for wall in site.walls:
        drawing.modelspace().add_lwpolyline(wall.points, dxfattribs={"layer": f"wall-{wall.material}"})
    drawing.saveas(folder / "floor.dxf")
    write_instance(site, folder / "nodes.csv")
    write_instance(generate("pairs", n=20), folder / "links.csv")
    (folder / "floor.png").write_bytes(scan(600, 400).data)
    singles = [[path] for path in sorted(folder.iterdir())]
    return [
        *singles,
        surveys.write_survey(folder, surveys.measured(site))[1:],
        [folder / "nodes.csv", folder / "rssi.csv"],
    ]


class _Collector(logging.Handler):
    def __init__(self, faults):
        super().__init__(logging.ERROR)
        self._faults = faults

    def emit(self, record):
        self._faults.append(self.format(record))


def _note_warning(text, faults):
    if "This plugin does not support" not in text:  # the offscreen platform says this of every window
        faults.append(f"{''.join(traceback.format_stack(limit=8)[:-2])}Qt: {text}")


def _check_fresh(user, faults):
    shown = user.editor.scene.current
    if shown and (
        shown.instance is not user.instance or (not user.document.override and shown.options != user.solving.options)
    ):
        faults.append("a stale solution was shown as current")


def main(minutes, seed):
    faults, memory, steps = [], [], 0
    with editor_on(generate("pairs")) as user, tempfile.TemporaryDirectory() as folder:
        qInstallMessageHandler(lambda _, __, text: _note_warning(text, faults))
        logging.getLogger("sinrgui").addHandler(_Collector(faults))
        warnings.simplefilter("error", RuntimeWarning)
        sys.excepthook = lambda *error: logging.getLogger("sinrgui").error("exception", exc_info=error)
        user.editor.scene_changed.connect(lambda: _check_fresh(user, faults))
        monkey, end = Monkey(user, seed, files_in(Path(folder))), time.monotonic() + 60 * minutes
        for instance, options in documents(seed):
            if time.monotonic() > end or faults:
                break
            faulthandler.dump_traceback_later(_HUNG_SECONDS, exit=True)
            user.editor.open(instance, chosen=options)
            for _ in range(_STEPS_PER_DOCUMENT):
                monkey.step()
            steps += _STEPS_PER_DOCUMENT
            user.window.status.stop_work()
            user.settle()  # a paste or a hand edit that is still under way would rightly outdate what follows
            monkey.close_dialogs()
            user.solving.set_options(solver="kesselheim", problem="schedule", slots=None, powers="minimal")
            user.solving.solve()
            wait_until(idle(user))
            if not (user.solving.current and verify(user.instance, user.solving.current).ok):
                faults.append(f"the window did not end on a valid solution: {user.window.status.result.text()}")
            QGuiApplication.clipboard().clear()  # a copied picture is the user's to keep
            gc.collect()
            return_freed_memory()  # as the window does at a rest, which the monkey never takes
            memory.append(megabytes())
    faulthandler.cancel_dump_traceback_later()
    quarters = [float(np.median(part)) for part in np.array_split(memory, min(4, len(memory)))]
    lasted = minutes + (time.monotonic() - end) / 60
    print(f"{steps:,} steps on {len(memory)} documents in {lasted:.1f} min, seed {seed}; {len(faults)} faults")
    print("Median memory in each quarter:", ", ".join(f"{each:.0f} MB" for each in quarters))
    if len(quarters) == 4 and quarters[3] > quarters[2] * _MOST_GROWTH:
        faults.append("memory is not level over the last half")
    print(*dict.fromkeys(faults), sep="\n")
    return 1 if faults else 0
