"""The points of the plot, as a worker finds them."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.stoppable_run import run_solver_stoppably
from sinrgui.gui.state.worker import error_text
from sinrgui.model import InputError, Instance, Monitor, Options
from sinrgui.model.monitor import Submonitor
from sinrgui.solvers.delivery_curve import CurvePoint, delivery_curve
from sinrgui.solvers.robust import MOVABLE


class Curve(QObject):
    """`points` begin with the solver's own solution. An edit ends the work at once, and leaves them stale."""

    changed = Signal()

    def __init__(self, editor: Editor, parent: QObject) -> None:
        super().__init__(parent)
        self._editor = editor
        self.worker = editor.new_worker("Planning")
        self.points: list[CurvePoint] = []
        self.complete, self.error = False, ""
        self._asked: tuple[Instance, Options] | None = None
        self.worker.changed.connect(self.changed)
        editor.document.changed.connect(self._follow_edit)
        editor.document.replaced.connect(self._forget)

    @property
    def current(self) -> bool:
        """Whether the points, however few so far, are about the network and the options as they are."""
        instance, options = self._asked or (None, None)
        return instance is self._editor.document.instance and options == self._editor.solving.options.plain()

    def compute(self) -> None:
        instance, options = self._asked = self._editor.document.instance, self._editor.solving.options.plain()
        self.points, self.complete, self.error = [], False, ""
        self.worker.submit(partial(self._work, instance, options), self._done, failed=self._failed)

    def _work(self, instance: Instance, options: Options, monitor: Monitor) -> None:
        if not options.moves_packets:
            MOVABLE.check(instance.link_count)
        plain = run_solver_stoppably(instance, options, Submonitor(monitor))
        monitor.check()
        if not plain.valid or not len(plain.transmissions):
            raise InputError("nothing can be sent" if plain.valid else f"the solution of {plain.solver} is not valid")
        for point in delivery_curve(plain, monitor):
            self.worker.post(monitor, partial(self._found, point))

    def _found(self, point: CurvePoint) -> None:
        self.points.append(point)
        self.changed.emit()

    def _done(self, _: None) -> None:
        self.complete = True
        self.changed.emit()

    def _failed(self, error: Exception) -> None:
        self.error = error_text(error)
        self.changed.emit()

    def _follow_edit(self) -> None:
        if self.worker.busy and not self.current:
            self.worker.cancel()
            self._asked = None  # or an undo would make an unfinished curve current again

    def _forget(self) -> None:
        self.worker.cancel()
        self.points, self._asked, self.error = [], None, ""
