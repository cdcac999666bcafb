"""Stepping through a schedule and playing it."""

import math
import time
from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent

from sinrgui.gui.canvas.charts.slot_times import SlotTimes
from sinrgui.gui.canvas.layers.packets import PacketsLayer
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.gui.widgets.appearance import appearance, icon

SPEEDS = (0.5, 1.0, 2.0, 5.0, 10.0, 25.0, 100.0, 500.0)  # slots per second
_USUAL_SECONDS = 60  # until a speed is chosen, a schedule plays about this long at most
_FRAME_MS = 20
_LONGEST_FRAME_SECONDS = 0.25  # after a stall, it goes on from where it was


class Playback(QObject):
    """Pausing keeps the phase, so that packets stay where they are. Going to a slot in any other way clears it."""

    changed = Signal()  # playing or speed

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window, self._editor, self._focus = window, window.editor, window.editor.focus
        self._speed: float | None = None
        self._advancing, self._ticked = False, 0.0
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        packets = window.canvas.layer("packets")
        assert isinstance(packets, PacketsLayer)
        self._packets = packets
        self._add_actions()
        window.canvas.key_handlers.append(self._canvas_key)
        window.closing.connect(self.pause)
        self._focus.phase_changed.connect(self._show_phase)
        self._focus.cell_changed.connect(self._cell_changed)
        self._editor.document.replaced.connect(self._start_over)
        self.changed.connect(self._show_playing)
        appearance().changed.connect(self._show_playing)

    @property
    def slots(self) -> int:
        """How many slots there are to step through. The one slot of `capacity` does not count."""
        solution = self._editor.scene.solution
        return 0 if solution is None or solution.goal.one_slot else solution.slots

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    @property
    def speed(self) -> float:
        return self._speed or next((s for s in SPEEDS[1:] if self.slots <= s * _USUAL_SECONDS), SPEEDS[-1])

    def set_speed(self, speed: float) -> None:
        self._speed = speed
        self.changed.emit()

    def toggle(self) -> None:
        self.pause() if self.playing else self.play()

    def play(self) -> None:
        """From where it stands, or from the start if that is the end."""
        slot, phase = self._focus.slot, self._focus.phase
        if self.slots:
            ended = slot is None or (slot >= self.slots and (phase is None or phase >= 1))
            self.show_time(0.0 if slot is None or ended else slot - 1 + (phase or 0.0))
            self._ticked = time.monotonic()
            self._timer.start()
            self.changed.emit()

    def pause(self) -> None:
        if self.playing:
            self._timer.stop()
            self.changed.emit()

    def show_time(self, slots: float) -> None:
        """Show the moment at which so many slots are over."""
        if self.slots:
            slots = min(max(slots, 0.0), self.slots)
            slot = min(math.floor(slots) + 1, self.slots)
            self._advancing = True
            self._focus.set_cell(slot)
            self._advancing = False
            self._focus.set_phase(slots - slot + 1)

    def go_to(self, slot: int | None, channel: int | None = None) -> None:
        self.pause()
        self._focus.set_phase(None)
        self._focus.set_cell(min(max(slot, 1), self.slots) if slot is not None and self.slots else None, channel)

    def step(self, by: int) -> None:
        """From all slots, forward leads to the first and back to the last."""
        slot = self._focus.slot
        self.go_to((1 if by > 0 else self.slots) if slot is None else slot + by, self._focus.channel)

    def use_key(self, event: QKeyEvent) -> bool:
        """Left, Right, Home and End. Tells whether the key was one of them, and had something to do."""
        stride = 10 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
        moves = {
            Qt.Key.Key_Left: partial(self.step, -stride),
            Qt.Key.Key_Right: partial(self.step, stride),
            Qt.Key.Key_Home: partial(self.go_to, 1),
            Qt.Key.Key_End: partial(self.go_to, self.slots),
        }
        move = moves.get(Qt.Key(event.key())) if self.slots else None
        if move:
            move()
        return move is not None

    def _canvas_key(self, event: QKeyEvent) -> bool:
        canvas = self._window.canvas
        idle = canvas.tool is canvas.default_tool and not len(self._focus.selection)
        if event.key() == Qt.Key.Key_Escape and idle and self._narrowed() and not self._window.isFullScreen():
            self.go_to(None)
            return True
        return self.use_key(event)

    def _narrowed(self) -> bool:
        return (self._focus.slot, self._focus.channel) != (None, None)

    def _tick(self) -> None:
        now, slot = time.monotonic(), self._focus.slot
        seconds, self._ticked = min(now - self._ticked, _LONGEST_FRAME_SECONDS), now
        times = SlotTimes(self._editor.scene.solution)
        reached = times.position(times.time((slot or 1) - 1 + (self._focus.phase or 0.0)) + seconds * self.speed)
        self.show_time(reached)
        if reached >= self.slots:
            self.pause()
        if not self.slots:
            self._focus.set_phase(None)

    def _shift_speed(self, by: int) -> None:
        self.set_speed(SPEEDS[min(max(SPEEDS.index(self.speed) + by, 0), len(SPEEDS) - 1)])
        self._window.status.flash(f"{self.speed:g} slots per second")

    def _cell_changed(self) -> None:
        if not self._advancing:
            self.pause()
            self._focus.set_phase(None)

    def _show_playing(self) -> None:
        self._window.action_table["play"].setIcon(icon("pause" if self.playing else "play"))
        self._window.action_table.refresh()

    def _show_phase(self) -> None:
        self._packets.phase = self._focus.phase
        if self._editor.scene.instance.packets:
            self._window.canvas.update()

    def _start_over(self) -> None:
        self._speed = self._packets.phase = None
        self.pause()

    def _add_actions(self) -> None:
        action = partial(Action, menu="Solve/Playback", enabled=lambda: self.slots > 0)
        self._window.action_table.add(
            action(
                "play",
                "&Play",
                order=300,
                run=self.toggle,
                shortcuts=("K",),
                icon="play",
                tip="Play or pause the schedule",
                label=lambda: "&Pause" if self.playing else "&Play",
            ),
            action(
                "first-slot", "&First Slot", order=400, run=partial(self.go_to, 1), shortcuts=("<",), icon="page-first"
            ),
            action(
                "previous-slot",
                "P&revious Slot",
                order=401,
                run=partial(self.step, -1),
                shortcuts=(",",),
                icon="chevron-left",
            ),
            action(
                "next-slot", "&Next Slot", order=402, run=partial(self.step, 1), shortcuts=(".",), icon="chevron-right"
            ),
            action(
                "last-slot",
                "&Last Slot",
                order=403,
                run=lambda: self.go_to(self.slots),
                shortcuts=(">",),
                icon="page-last",
            ),
            action(
                "all-slots",
                "Show &All",
                order=404,
                run=partial(self.go_to, None),
                shortcuts=("A",),
                tip="Show all slots and channels on the canvas",
                enabled=self._narrowed,
            ),
            action("slower", "&Slower", order=500, run=partial(self._shift_speed, -1), shortcuts=("{",)),
            action("faster", "Fas&ter", order=501, run=partial(self._shift_speed, 1), shortcuts=("}",)),
        )
