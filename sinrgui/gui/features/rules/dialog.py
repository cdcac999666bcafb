"""What the dialogs for link rules and packet rules share: a choice of rule, its fields, and a live preview."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QButtonGroup,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from sinrgui.generators.rules import Made
from sinrgui.gui.canvas.node_picker import NodePicker
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.state.worker import Worker, cause_sentence
from sinrgui.gui.widgets.appearance import appearance
from sinrgui.gui.widgets.text import label, tip
from sinrgui.model import InputError, Instance, Monitor

_GRACE_SECONDS = 0.1  # so that the preview keeps up with a slider


class RuleDialog(QDialog):
    """`rules` gives each rule's title and explanation by its name. `node` is the field for a root or sink."""

    def __init__(self, window: Window, worker: Worker, title: str, rules: Mapping[str, tuple[str, str]]) -> None:
        super().__init__(window)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._window, self._worker, self.instance = window, worker, window.editor.document.instance
        self._made: Made | None = None
        self._request, self._accepting = 0, False
        self._rule_of: dict[QWidget, str] = {}
        self.choices = {name: QRadioButton(text) for name, (text, _) in rules.items()}
        self._explanations = {name: explanation for name, (_, explanation) in rules.items()}
        self._explanation, self.outcome = label(wrap=True, muted=True), label(wrap=True)
        self._form, self.replace, self.preview = QFormLayout(), QCheckBox(), NodePicker()
        chosen = window.editor.focus.selection.nodes
        self.node = QLineEdit(self.instance.node_ids[chosen[0] if len(chosen) else 0])
        self.node.setToolTip(tip("Type the name of a node, or click it in the picture"))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.ok = buttons.addButton("Insert", QDialogButtonBox.ButtonRole.AcceptRole)
        self._arrange(buttons)
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        self.ok.setDefault(True)
        self.preview.show_scene(Scene(self.instance))

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finished.connect(worker.cancel)
        self.replace.clicked.connect(self.refresh)
        self.node.textEdited.connect(self.refresh)
        self.preview.node_clicked.connect(self._pick)
        window.editor.document.changed.connect(self.reject)  # the preview would bring back the earlier document
        group = QButtonGroup(self)
        for choice in self.choices.values():
            group.addButton(choice)
        group.buttonClicked.connect(self.refresh)

    def work(self) -> Callable[[Monitor], Made]:
        """The rule as the fields have it, ready to run on a worker."""
        raise NotImplementedError

    def describe(self, made: Instance) -> str:
        """What the rule would add, or nothing if it adds nothing."""
        raise NotImplementedError

    def insert(self, made: Instance) -> None:
        raise NotImplementedError

    @property
    def rule(self) -> str:
        return next(name for name, choice in self.choices.items() if choice.isChecked())

    def add_field(self, rule: str, caption: str, field: QWidget) -> None:
        """A field that shows while its rule is chosen."""
        field.setAccessibleName(field.accessibleName() or caption)
        self._form.addRow(caption, field)
        self.setTabOrder(next(reversed(self._rule_of), [*self.choices.values()][-1]), field)
        self._rule_of[field] = rule

    def refresh(self) -> None:
        for field, rule in self._rule_of.items():
            self._form.setRowVisible(field, rule == self.rule)
        self._explanation.setText(self._explanations[self.rule])
        self.preview.marked = self.instance.node_index.get(self.node.text()) if self._needs_node else None
        self._made, self._accepting = None, False
        self._request = request = self._request + 1
        try:
            work = self.work()
        except InputError as error:
            self._worker.cancel()
            self._fail(request, error)
            return
        self.ok.setEnabled(True)
        self._worker.submit(
            work,
            lambda made: self._show(request, made),
            failed=lambda error: self._fail(request, error),
            grace=_GRACE_SECONDS,
        )

    def accept(self) -> None:
        """If the preview is behind the fields, this waits for it."""
        made, self._accepting = self._made, True
        if made is not None and self.ok.isEnabled():
            self._window.editor.document.changed.disconnect(self.reject)
            super().accept()
            self.insert(made[0])
            self._window.status.flash(f"Inserted {self.describe(made[0])}")

    @property
    def _needs_node(self) -> bool:
        return self._rule_of[self.node] == self.rule

    def _pick(self, node: int) -> None:
        if self._needs_node:
            self.node.setText(self.instance.node_ids[node])
            self.refresh()

    def _show(self, request: int, made: Made) -> None:
        added = self.describe(made[0])
        self.preview.show_scene(Scene(made[0]))
        self.outcome.setText(" ".join([f"{added}." if added else "Nothing to insert.", *made[1]]))
        if request == self._request:
            self._made = made
            self.ok.setEnabled(bool(added))
            if self._accepting:
                self.accept()

    def _fail(self, request: int, error: Exception) -> None:
        if request == self._request:
            self.outcome.setText(cause_sentence(error))
            self.preview.show_scene(Scene(self.instance))
            self.ok.setEnabled(False)

    def _arrange(self, buttons: QDialogButtonBox) -> None:
        side = QWidget()
        side.setFixedWidth(38 * self.fontMetrics().horizontalAdvance("x"))
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 6, 0)
        for choice in self.choices.values():
            column.addWidget(choice)
        column.addSpacing(6)
        column.addWidget(self._explanation)
        column.addLayout(self._form)
        column.addWidget(self.replace)
        column.addStretch()
        column.addWidget(self.outcome)
        row = QHBoxLayout()
        row.addWidget(side)
        row.addWidget(self.preview, 1)
        whole = QVBoxLayout(self)
        whole.addLayout(row)
        whole.addWidget(buttons)
        self.resize(QSize(820, 500) * appearance().size)
