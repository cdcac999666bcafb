"""The state of one window, wired together. Views read `scene` and follow `scene_changed`."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer, Signal

from sinrgui.analysis.matrix_picture import picture
from sinrgui.gui.state import default_goals
from sinrgui.gui.state.document import Document, State
from sinrgui.gui.state.editing import Editing
from sinrgui.gui.state.focus import Focus, extends
from sinrgui.gui.state.look import Looking
from sinrgui.gui.state.requests import Requests
from sinrgui.gui.state.saved_options import ignored_settings, opening_options, options_of_stored
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.state.solving import Solving
from sinrgui.gui.state.worker import Worker
from sinrgui.model import Instance, Monitor, Solution
from sinrgui.model.stand_ins import drawn_at

_FADE_MS = 250


def with_picture(instance: Instance, monitor: Monitor | None = None) -> Instance:
    """The instance with a position for every node, as a document needs. Laying out a matrix is work for a worker."""
    if np.isfinite(instance.positions).all():
        return instance
    return drawn_at(instance, picture(instance, monitor))


class Editor(QObject):
    scene_changed = Signal()
    opened = Signal()  # another network, once the scene shows it
    activity_changed = Signal()  # a worker with a title started, made progress or ended
    settings_ignored = Signal(str)  # what the file that was opened asks for in vain, if anything
    remarked = Signal(str)  # something about the last gesture that the user should know
    failed = Signal(object)  # an exception from a worker that nobody else handles

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.workers: list[Worker] = []
        self.document = Document(self)
        self.focus = Focus(self.document)
        self.looking = Looking(self.document)
        self.solving = Solving(self.document, self.new_worker("Solving"))
        self.editing = Editing(self.document, self.focus, self.new_worker("Editing"))
        self.requests = Requests(self)
        self.may_discard: Callable[[], bool] = lambda: True  # asks about unsaved work
        self.scene = Scene(self.document.instance)
        self._faded = False
        self._fade = QTimer(self, singleShot=True, interval=_FADE_MS)
        self._fade.timeout.connect(self._fade_out)
        self.document.changed.connect(self._edited)
        self.solving.changed.connect(self._rebuild)
        self.focus.cell_changed.connect(self._rebuild)
        self.looking.changed.connect(self._rebuild)
        self.activity_changed.connect(self._follow_activity, Qt.ConnectionType.QueuedConnection)

    def new_worker(self, title: str = "") -> Worker:
        """A worker that ends with the window. With a title, the status bar shows its progress and can stop it."""
        worker = Worker(self, title)
        worker.failed.connect(self.failed)
        if title:
            worker.changed.connect(self.activity_changed)
        self.workers.append(worker)
        return worker

    @property
    def activity(self) -> list[Worker]:
        return [worker for worker in self.workers if worker.title and worker.busy]

    def open(
        self,
        instance: Instance,
        *,
        path: Path | None = None,
        name: str = "Untitled",
        modified: bool = False,
        chosen: Mapping[str, Any] | None = None,
        stored: Solution | None = None,
    ) -> None:
        """Replace the document, without asking. `chosen` options go before those in the instance's settings.

        `stored` is a verified solution to show, unless the chosen options ask for another. Live goes on from it if it
        is a valid one of an installed solver, and otherwise pauses, as after hand edits.
        """
        options, override = opening_options(instance, chosen or {}), None
        if stored and (own := options_of_stored(stored, options, chosen or {})):
            options = own
            if stored.source == "hand" or not stored.valid or stored.solver != own.solver:
                override, stored = stored, None
            else:
                stored = stored.replace(options=own, verdict=stored.verdict)
        else:
            stored = None
        self.document.reset(State(instance, options, override), path=path, name=name, modified=modified, stored=stored)
        self.solving.options_changed.emit()
        self.opened.emit()
        self.settings_ignored.emit(ignored_settings(instance, chosen or {}, options))

    def open_if_agreed(self, instance: Instance, name: str, chosen: Mapping[str, Any] | None = None) -> bool:
        """Open a network that has no file, unless the user keeps the old one. Lay out a large matrix beforehand."""
        agreed = self.may_discard()
        if agreed:
            self.open(with_picture(instance), name=name, chosen=chosen)
        return agreed

    def turn_to_packets(self) -> None:
        """Choose a problem in which packets move, unless one is chosen, in the undo step that added some."""
        before, goal = self.solving.options, default_goals.FOR_NEW_PACKETS
        if not before.moves_packets:
            self.solving.set_options(problem=goal.name, with_last_edit=True)
            if self.solving.options.moves_packets:
                self.remarked.emit(f"The goal is now “{goal.goal}”, since “{before.goal.goal}” moves no packets.")

    def close(self) -> None:
        self._fade.stop()
        for worker in self.workers:
            worker.cancel()
        for worker in self.workers:
            worker.close()

    def _edited(self) -> None:
        moved = self.focus.follow_edit()
        self.solving.follow_edit()
        if moved:
            self.focus.selection_changed.emit()

    def _awaited(self, solution: Solution | None) -> str:
        instance, solver = self.document.instance, self.solving.worker
        if not instance.node_count:
            return next((worker.title for worker in self.activity if worker is not solver), "")
        return solver.title if solution is None and solver.busy and (instance.link_count or instance.packets) else ""

    def _follow_activity(self) -> None:
        if self._awaited(self.scene.solution) != self.scene.awaited:
            self._rebuild()

    def _fade_out(self) -> None:
        self._faded = True
        self._rebuild()

    def _rebuild(self) -> None:
        instance, solution, focus = self.document.instance, self.solving.solution, self.focus
        stale = self.solving.current is None
        if solution is not None and not _still_fits(solution, instance):
            solution = None
        if solution is not self.scene.solution:
            focus.follow_rows(self.scene.solution, solution)
            if solution and self.scene.solution and solution.problem != self.scene.solution.problem:
                focus.slot = focus.channel = None
        if solution is not self.scene.solution or not stale:
            self._faded = False
            self._fade.stop()
        if stale and solution is not None and not self._faded and not self._fade.isActive():
            self._fade.start()
        if solution is not None:
            slot = focus.slot and min(focus.slot, solution.slots)
            channel = focus.channel if focus.channel and focus.channel <= solution.channels else None
            focus.slot, focus.channel = slot or None, channel
        awaited, look = self._awaited(solution), self.looking.look
        self.scene = Scene(instance, solution, focus.slot, focus.channel, stale, self._faded, awaited, look)
        self.scene_changed.emit()


def _still_fits(solution: Solution, instance: Instance) -> bool:
    """Whether an earlier solution can be drawn over the instance: its indices mean what they meant."""
    old = solution.instance
    if old is instance:
        return True
    count = old.link_count
    return (
        extends(instance.node_ids, old.node_ids)
        and extends(instance.link_ids, old.link_ids)
        and instance.packets[: len(old.packets)] == old.packets
        and (instance.senders is old.senders or np.array_equal(instance.senders[:count], old.senders))
        and (instance.receivers is old.receivers or np.array_equal(instance.receivers[:count], old.receivers))
    )
