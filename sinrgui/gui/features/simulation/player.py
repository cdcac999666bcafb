"""Playing the recorded frames of a simulation on the canvas."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent

from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.attempt_scene import AttemptScene
from sinrgui.simulation import Simulation
from sinrgui.simulation.air import DELIVERED, SILENT

_SLOWEST_MS, _FASTEST_MS, _FRAME_MS = 500, 40, 6_000  # a slot's time, and that of a frame played slot by slot
_WHOLE_FRAME_MS = 250


def attempt_scene(found: Simulation, frame: int, slot: int | None) -> AttemptScene:
    """One slot of a recorded frame, or with None all its slots."""
    solution, sent, outcomes = found.solution, found.solution.transmissions, found.recording[frame]
    rows = np.flatnonzero((outcomes != SILENT) & (slot is None or sent.slot == slot))
    outcomes, waiting = outcomes[rows], None
    if found.traffic is not None:
        lengths = found.waiting_after(frame, slot or solution.slots)
        waiting = np.bincount(found.traffic.layout.nodes, lengths, solution.instance.node_count).astype(np.intp)
    return AttemptScene(
        solution.instance,
        moment=f"frame {frame + 1:,}" + (f", slot {slot:,}" if slot else ""),
        senders=sent.sender[rows],
        receivers=sent.receiver[rows],
        lost=outcomes != DELIVERED,
        culprits=np.where(outcomes >= 0, sent.sender[np.maximum(outcomes, 0)], -1),
        waiting=waiting,
    )


class Player(QObject):
    """`place` counts the slots since the start, and is None while the canvas shows the solution. It plays in a loop."""

    changed = Signal()

    def __init__(self, window: Window, parent: QObject) -> None:
        super().__init__(parent)
        self._canvas, self._editor = window.canvas, window.editor
        self.found: Simulation | None = None
        self.place: int | None = None
        self.by_slot = True
        self._timer = QTimer(self)
        self._timer.timeout.connect(lambda: self._move(1))
        window.canvas.key_handlers.insert(0, self._canvas_key)
        window.closing.connect(self._timer.stop)
        window.editor.scene_changed.connect(self.leave)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    @property
    def slots(self) -> int:
        return self.found.solution.slots if self.found else 1

    def use(self, found: Simulation | None) -> None:
        """Another run of the same plan takes over where this one stands."""
        self.found = found
        self.leave() if found is None or self.place is None else self._move(0)

    def set_by_slot(self, by_slot: bool) -> None:
        self.by_slot = by_slot
        if self.place is not None:
            self._move(0)

    def toggle(self) -> None:
        if self.playing:
            self._timer.stop()
            self.changed.emit()
        elif self.found:
            self._timer.start(_SLOWEST_MS)
            self._move(0)

    def step(self, by: int) -> None:
        self._timer.stop()
        self._move(0 if self.place is None else by)

    def leave(self) -> None:
        self._timer.stop()
        if self.place is not None:
            self.place = None
            self._canvas.stand_in(None)
        self.changed.emit()

    def _move(self, by: int) -> None:
        if self.found is None:
            return
        slots = self.slots
        by_slot = self.by_slot and slots > 1
        self.place = ((self.place or 0) + by * (1 if by_slot else slots)) % (slots * len(self.found.recording))
        frame, slot = divmod(self.place, slots)
        interval = min(max(_FRAME_MS // slots, _FASTEST_MS), _SLOWEST_MS) if by_slot else _WHOLE_FRAME_MS
        if interval != self._timer.interval():
            self._timer.setInterval(interval)
        scene = attempt_scene(self.found, frame, slot + 1 if by_slot else None)
        self._canvas.stand_in(replace(scene, look=self._editor.looking.look))
        self.changed.emit()

    def _canvas_key(self, event: QKeyEvent) -> bool:
        key = Qt.Key(event.key())
        if self.place is None or key not in (Qt.Key.Key_Escape, Qt.Key.Key_Left, Qt.Key.Key_Right):
            return False
        self.leave() if key == Qt.Key.Key_Escape else self.step(1 if key == Qt.Key.Key_Right else -1)
        return True
