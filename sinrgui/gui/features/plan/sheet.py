"""The sheet after an import: three questions, and the plan that the answers give."""

from functools import partial

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QVBoxLayout

from sinrgui.formats import Loaded
from sinrgui.generators.rules import connecting_range
from sinrgui.gui.canvas.node_picker import NodePicker
from sinrgui.gui.features.plan.answers import Answers, Draft, draft, fitting_answers
from sinrgui.gui.features.plan.form import PlanForm
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.radio_choice import last_radio, remember_radio
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.state.worker import Worker, cause_sentence, error_text
from sinrgui.gui.widgets.appearance import theme
from sinrgui.gui.widgets.text import ElidedLabel, colour_text, label
from sinrgui.model import Instance, Monitor
from sinrgui.model.summary import headline, quality
from sinrgui.model.units import counted

_MOST_NOTES = 3


def _first_answers(instance: Instance, loaded: Loaded, radio: str, monitor: Monitor) -> tuple[Answers, float]:
    return fitting_answers(instance, loaded, radio, monitor), connecting_range(instance, monitor)


class PlanSheet(QDialog):
    """Each answer goes straight into the document, all in one undo step, which Skip takes back.

    So the preview is the window's own solution, and a long run goes on when the sheet closes.
    """

    def __init__(self, window: Window, worker: Worker, loaded: Loaded) -> None:
        super().__init__(window)
        self._editor, self._notices, self._worker = window.editor, window.notices, worker
        document = window.editor.document
        self._suggested_links = loaded.suggested_links
        self._instance, self._options = document.instance, document.state.options
        self.setWindowTitle(f"Plan {document.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._notes: tuple[str, ...] | None = None  # of the draft, once the document follows the answers
        self._accepting, self._gesture = False, object()
        self.form, self.preview = PlanForm(self._instance, own_radio=loaded.own_radio), NodePicker()
        self.outcome, self.remarks = ElidedLabel(), label(wrap=True)
        buttons = QDialogButtonBox()
        buttons.addButton("Skip", QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
        self.ok = buttons.addButton("Plan", QDialogButtonBox.ButtonRole.AcceptRole)
        self._lay_out(buttons)
        self.ok.setDefault(True)
        self.ok.setFocus()
        self.form.setEnabled(False)
        self.preview.show_scene(Scene(self._instance))
        self.outcome.setText(counted(self._instance.node_count, "node"))

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.form.changed.connect(self._redraft)
        self.preview.node_clicked.connect(self._pick)
        self._connections = (
            document.replaced.connect(self.reject),
            self._editor.scene_changed.connect(self._show),
            self._editor.activity_changed.connect(self._say_outcome),
        )
        self.finished.connect(self._let_go)
        self._editor.solving.worker.cancel()  # nobody has asked for that answer yet
        worker.submit(partial(_first_answers, self._instance, loaded, last_radio()), self._start, failed=self._give_up)

    def accept(self) -> None:
        """If the draft is behind the answers, this waits for it. The solver need not have ended."""
        self._accepting = True
        if self._notes is not None:
            super().accept()
            self._notices.show("planned", self._notes)
            if radio := self.form.answers.radio:
                remember_radio(radio)

    def reject(self) -> None:
        self._notes, document, solving = None, self._editor.document, self._editor.solving
        super().reject()
        document.abandon(self._gesture)
        if document.instance is self._instance:
            solving.follow_edit()
            if not self._instance.link_count and not self._instance.packets:
                self._editor.requests.offer_links.emit(self._suggested_links)

    def _let_go(self) -> None:
        self._worker.cancel()
        for connection in self._connections:
            QObject.disconnect(connection)

    def _give_up(self, error: Exception) -> None:
        self.reject()
        self._notices.error(error_text(error))

    def _start(self, first: tuple[Answers, float]) -> None:
        accepting = self._accepting
        self.form.setEnabled(True)
        self.form.show_answers(*first)
        self._accepting = accepting

    def _pick(self, node: int) -> None:
        if self.form.isEnabled() and self.form.needs_sink:
            self.form.set_sink(self._instance.node_ids[node])

    def _redraft(self) -> None:
        self._notes = None
        self._accepting, answers = False, self.form.answers
        self.ok.setEnabled(True)
        self.preview.marked = self._instance.node_index.get(answers.sink) if self.form.needs_sink else None
        self._worker.submit(partial(draft, self._instance, self._options, answers), self._drafted, failed=self._fail)

    def _drafted(self, made: Draft) -> None:
        self._editor.document.edit_all("Plan", made.instance, made.options, gesture=self._gesture)
        self._notes = made.notes
        self._editor.solving.solve()
        if self._accepting:
            self.accept()

    def _show(self) -> None:
        if self._notes is not None:
            self.preview.show_scene(Scene(self._editor.document.instance, self._editor.solving.current))
            self._say_outcome()

    def _say_outcome(self) -> None:
        solving, solution = self._editor.solving, self._editor.solving.current
        if self._notes is None:
            return
        if solving.error:
            self._say("No plan", (solving.error,), bad=True)
            return
        words = [counted(self._editor.document.instance.link_count, "link")]
        if solution:
            words = [headline(solution), quality(solution) if solution.valid else "not valid"]
        words += ["solving…"] * solving.worker.busy
        self._say(" · ".join(filter(None, words)), (*self._notes, *(solution.notes if solution else ())))

    def _fail(self, error: Exception) -> None:
        self._accepting = False
        self.preview.show_scene(Scene(self._instance))
        self._say("No plan", (cause_sentence(error),), bad=True)
        self.ok.setEnabled(False)

    def _say(self, outcome: str, notes: tuple[str, ...], *, bad: bool = False) -> None:
        self.outcome.setText(outcome)
        self.remarks.setText("\n".join(note[:300] for note in notes[:_MOST_NOTES]))
        colour_text(self.remarks, theme().bad if bad else theme().muted)

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        line = self.fontMetrics().height()
        self.remarks.setAlignment(Qt.AlignmentFlag.AlignBottom)
        self.form.setFixedWidth(20 * line)
        self.remarks.setFixedWidth(20 * line)
        side, row, foot, whole = QVBoxLayout(), QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        side.addWidget(self.form, 1)
        side.addWidget(self.remarks)
        row.setSpacing(line)
        row.addLayout(side)
        row.addWidget(self.preview, 1)
        foot.addWidget(self.outcome, 1)
        foot.addWidget(buttons)
        whole.setContentsMargins(line, line, line, line)
        whole.setSpacing(line * 2 // 3)
        whole.addLayout(row, 1)
        whole.addLayout(foot)
        self.resize(self.screen().availableSize().boundedTo(QSize(68 * line, 40 * line)))
