"""Seeded random use of a real window for a long time. It fails on an exception, a Qt warning or a stale result."""

import gc
import logging
import random
import sys
import time

import numpy as np
from PySide6.QtCore import QCoreApplication, QEvent, QPoint, qInstallMessageHandler

from sinrgui.generators import generate
from sinrgui.model import PROBLEMS, Radio, verify
from sinrgui.solvers import solvers
from tests.benchmarks.driving import editor_on, idle, pause, wait_until
from tests.benchmarks.measuring import megabytes
from tests.benchmarks.wall_drags import scan

_COMMANDS = (
    *("undo", "undo", "redo", "delete", "duplicate", "reverse", "rotate-left", "copy", "paste", "select-all", "fit"),
    *("zoom-in", "zoom-out", "solve", "stop", "live", "snap", "next-slot", "all-slots", "play", "put-in", "take-out"),
    *("fix-powers", "back-to-solver"),
    *("step-forward", "step-back", "tool-select", "tool-select", "tool-link", "tool-node", "tool-packet"),
    *("tool-wall", "tool-wall", "tool-door", "floor-plan"),
)
_FAMILIES = (
    ("office", 40),
    ("pairs", 60),
    ("pairs", 600),
    ("mesh", 30),
    ("tree", 20),
    ("chain", 20),
    ("clusters", 150),
)
_STARTS = (  # a radio, and the goal that a document opens with. Each comes to meet every family.
    (Radio.preset("wifi6"), "fairness"),
    (None, "capacity"),
    (Radio(max_power_mw=100, bandwidth_mhz=20), "throughput"),
    (None, "schedule"),
    (Radio.preset("wifi6"), "throughput"),
)
_STEPS_PER_DOCUMENT = 250
_MOST_GROWTH = 1.1


class Monkey:
    def __init__(self, user, seed):
        self.user, self.random = user, random.Random(seed)
        self.actions = {action.name: made for action, made in user.window.action_table}
        user.solving.may_discard_hand = lambda: True

    def place(self):
        """Mostly on a node or a wall, as a person would."""
        canvas, pick = self.user.canvas, self.random
        if len(ends := canvas.scene.instance.wall_segments.ends) and pick.random() < 0.4:
            start, end = canvas.view.to_pixels(pick.choice(ends).reshape(2, 2)).clip(-1e6, 1e6)
            x, y = (start + (end - start) * pick.choice((0, 0.5))).astype(int).tolist()
        elif len(canvas.projection.nodes) and pick.random() < 0.6:
            x, y = canvas.projection.pixels[pick.choice(canvas.projection.nodes)].astype(int).tolist()
        else:
            x, y = pick.randrange(canvas.width()), pick.randrange(canvas.height())
        # Off the notices: dragging their text starts the system's drag and drop, which waits for a real mouse.
        return QPoint(
            min(max(x, 0), canvas.width() - 1),
            min(max(y, round(canvas.controls_area.bottom()) + 8), canvas.height() - 1),
        )

    def trigger(self, names):
        self.user.window.action_table.refresh()
        self.actions[self.random.choice(names)].trigger()

    def step(self):
        user, pick = self.user, self.random
        acts = (
            lambda: user.drag(self.place(), self.place()),
            lambda: user.click(self.place()),
            lambda: user.move(self.place()),
            lambda: user.double_click(self.place()),
            lambda: self.trigger(_COMMANDS if user.instance.node_count < 3000 else ("undo",)),
            lambda: self.trigger(
                [name for name in self.actions if name.startswith(("layer-", "panel-", "appearance-"))]
            ),
            lambda: user.solving.set_options(**pick.choice(self.options())),
            lambda: user.instance.link_count and user.focus.select(links=[pick.randrange(user.instance.link_count)]),
        )
        pick.choices(acts, (4, 3, 2, 1, 8, 3, 2, 2))[0]()
        QCoreApplication.processEvents()
        if pick.random() < 0.3:
            pause(pick.random() * 0.08)
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def options(self):
        pick = self.random
        return [
            {"problem": pick.choice(list(PROBLEMS))},
            {"solver": pick.choice(list(solvers()))},
            {"channels": pick.randint(1, 4)},
        ]


class _Collector(logging.Handler):
    def __init__(self, faults):
        super().__init__(logging.ERROR)
        self._faults = faults

    def emit(self, record):
        self._faults.append(self.format(record))


def _check_fresh(user, faults):
    shown = user.editor.scene.current
    if shown and (
        shown.instance is not user.instance or (not user.document.hand and shown.options != user.solving.options)
    ):
        faults.append("a stale solution was shown as current")


def main(minutes, seed):
    faults, memory, steps = [], [], 0
    with editor_on(generate("pairs")) as user:
        qInstallMessageHandler(
            lambda _, __, text: "This plugin does not support" in text or faults.append(f"Qt: {text}")
        )
        logging.getLogger("sinrgui").addHandler(_Collector(faults))
        sys.excepthook = lambda *error: logging.getLogger("sinrgui").error("exception", exc_info=error)
        user.editor.scene_changed.connect(lambda: _check_fresh(user, faults))
        monkey, end = Monkey(user, seed), time.monotonic() + 60 * minutes
        while time.monotonic() < end and not faults:
            kind, count = _FAMILIES[len(memory) % len(_FAMILIES)]
            plan = scan(1200, 800).replace(locked=False) if kind == "office" else None
            instance = generate(kind, n=count, seed=len(memory)).replace(background=plan)
            radio, problem = _STARTS[(len(memory) + seed) % len(_STARTS)]
            chosen = {"problem": problem} if radio or not instance.packets else {}
            user.editor.open(instance.replace(radio=radio or instance.radio), chosen=chosen)
            for _ in range(_STEPS_PER_DOCUMENT):
                monkey.step()
            steps += _STEPS_PER_DOCUMENT
            user.window.status.stop_work()
            user.settle()  # a paste or a hand edit that is still under way would rightly outdate what follows
            user.solving.set_options(solver="kesselheim", problem="schedule")
            user.solving.solve()
            wait_until(idle(user))
            if not (user.solving.current and verify(user.instance, user.solving.current).ok):
                faults.append(f"the window did not end on a valid solution: {user.window.status.result.text()}")
            gc.collect()
            memory.append(megabytes())
    quarters = [float(np.median(part)) for part in np.array_split(memory, min(4, len(memory)))]
    lasted = minutes + (time.monotonic() - end) / 60
    print(f"{steps:,} steps on {len(memory)} documents in {lasted:.1f} min, seed {seed}; {len(faults)} faults")
    print("Median memory in each quarter:", ", ".join(f"{each:.0f} MB" for each in quarters))
    if len(quarters) == 4 and quarters[3] > quarters[1] * _MOST_GROWTH:
        faults.append("memory grew by more than a tenth after the first quarter")
    print(*dict.fromkeys(faults), sep="\n")
    return 1 if faults else 0
