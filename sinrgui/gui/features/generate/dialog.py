"""Choosing a generator and its parameters, with a live preview."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QListWidget,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from sinrgui.generators import KINDS, Kind, generate
from sinrgui.generators.kind import Value
from sinrgui.gui.canvas.surface import Surface
from sinrgui.gui.state.editor import with_picture
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.state.worker import Worker, error_text
from sinrgui.gui.widgets.parameter_form import ParameterForm
from sinrgui.gui.widgets.text import label, tip
from sinrgui.model import Instance, Monitor
from sinrgui.model.units import counted


def _made(kind: str, seed: int, base: Instance, values: dict[str, Value], monitor: Monitor) -> Instance:
    return with_picture(generate(kind, seed=seed, base=base, monitor=monitor, **values), monitor)


class GenerateDialog(QDialog):
    """It is kept between uses, so that it remembers its values."""

    chosen = Signal(object, object, bool)  # the Kind, what it made, and whether to add that to the network

    def __init__(self, parent: QWidget, worker: Worker) -> None:
        super().__init__(parent)
        self.setWindowTitle("Generate")
        self._worker, self._base = worker, Instance()
        self._made: Instance | None = None
        self._adding: bool | None = None  # a button that was pressed before the preview was ready
        self.kinds = QListWidget()
        self.kinds.addItems([kind.label for kind in KINDS.values()])
        self.kinds.setAccessibleName("Generator")
        self.kinds.setFixedWidth(self.kinds.sizeHintForColumn(0) + 24)
        self.kinds.setSpacing(2)
        self._forms = [ParameterForm(kind, with_seed=True) for kind in KINDS.values()]
        self._stack = QStackedWidget()
        for form in self._forms:
            self._stack.addWidget(form)
            form.changed.connect(self._preview)
        self._about, self.outcome = label(wrap=True), label(wrap=True, muted=True)
        self._about.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._about.setFixedHeight(self.fontMetrics().lineSpacing() * 4)
        self.surface = Surface()
        self.surface.setAccessibleName("Preview")
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.insert = self._buttons.addButton("Insert", QDialogButtonBox.ButtonRole.AcceptRole)
        self.replace = self._buttons.addButton("Replace Network", QDialogButtonBox.ButtonRole.AcceptRole)
        self._lay_out()
        self.kinds.setCurrentRow(0)
        self.kinds.currentRowChanged.connect(self._preview)
        self.insert.clicked.connect(lambda: self._finish(True))
        self.replace.clicked.connect(lambda: self._finish(False))
        self._buttons.rejected.connect(self.reject)
        self.finished.connect(self._let_go)

    def _lay_out(self) -> None:
        settings = QWidget()
        settings.setFixedWidth(self.fontMetrics().horizontalAdvance("x") * 37)
        middle, row, foot, column = QVBoxLayout(settings), QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        middle.setContentsMargins(6, 0, 6, 0)
        for widget in (self._about, self._stack):
            middle.addWidget(widget)
        row.addWidget(self.kinds)
        row.addWidget(settings)
        row.addWidget(self.surface, 1)
        foot.addWidget(self.outcome, 1)
        foot.addWidget(self._buttons)
        column.addLayout(row, 1)
        column.addLayout(foot)
        self.resize(940, 500)

    @property
    def kind(self) -> Kind:
        return list(KINDS.values())[self.kinds.currentRow()]

    @property
    def form(self) -> ParameterForm:
        return self._forms[self.kinds.currentRow()]

    def open_on(self, base: Instance) -> None:
        self._base = base
        self._preview()
        self.open()
        self.kinds.setFocus()

    def _preview(self) -> None:
        self._made = self._adding = None
        self._stack.setCurrentWidget(self.form)
        self._about.setText(self.kind.description)
        self.outcome.setText("Generating…")
        work = partial(_made, self.kind.name, self.form.seed.value(), self._base, dict(self.form.values))
        self._worker.submit(work, self._show, failed=self._fail)

    def _show(self, made: Instance) -> None:
        self._made, base = made, self._base
        self.surface.empty_text = ""
        self.surface.show_scene(Scene(made))
        self.surface.fit()
        counts = [counted(made.node_count, "node"), counted(made.link_count, "link")]
        counts += [counted(len(made.packets), "packet")] if made.packets else []
        self.outcome.setText(", ".join(counts) + (", as a matrix" if made.has_matrix else ""))
        mixes = not base.node_count or not (made.has_matrix or base.has_matrix)
        self.insert.setEnabled(mixes and not self.kind.transforms)
        self.insert.setToolTip(
            tip("Add it to the network" if mixes else "A matrix cannot be joined to another network")
        )
        self.replace.setEnabled(True)
        self.replace.setVisible(base.node_count > 0)
        (self.insert if self.insert.isEnabled() else self.replace).setDefault(True)
        if self._adding is not None and (self.insert.isEnabled() or not self._adding):
            self._finish(self._adding)

    def _fail(self, error: Exception) -> None:
        self.surface.empty_text = error_text(error)
        self.surface.show_scene(Scene(Instance()))
        self.outcome.setText("Nothing was generated")
        self.insert.setEnabled(False)
        self.replace.setEnabled(False)

    def _finish(self, adding: bool) -> None:
        if not self.form.commit():
            return
        self._adding = adding
        if (made := self._made) is not None:
            self.accept()
            self.chosen.emit(self.kind, made, adding)

    def _let_go(self) -> None:
        self._worker.cancel()
        self._made, self._base = None, Instance()
        self.surface.show_scene(Scene(self._base))
