"""File → Import: how files are read, with a preview of their rows and of the network that they make."""

from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QTabBar,
    QVBoxLayout,
)

from sinrgui.formats import Ambiguous, ReadOptions
from sinrgui.formats.importers.preview import Preview, preview
from sinrgui.gui.canvas.surface import Surface
from sinrgui.gui.features.files.import_form import ColumnsTable, OptionsForm, choice_title, with_option, with_role
from sinrgui.gui.features.files.open_request import Opened, Request, read_network
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.reader_messages import without_flags
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.state.worker import Worker, error_text
from sinrgui.gui.widgets.text import label
from sinrgui.model import InputError, Instance, Monitor
from sinrgui.model.phrases import capitalised
from sinrgui.model.units import counted

_MOST_ANSWERS = 3  # more than these are left to the form
_QUESTIONS = {
    "holds": "What does the table hold?",
    "columns": "Which column is which? Choose above its cells",
    "sheet": "Which sheet or array holds the network?",
    "encoding": "Which encoding does the text have?",
    "decimal": "Which is the decimal mark?",
}


@dataclass(frozen=True)
class _Reading:
    seen: list[Preview]
    outcome: Opened | InputError


def _read(request: Request, options: list[ReadOptions], monitor: Monitor) -> _Reading:
    sources = request.sources(monitor)
    seen = [preview(source, own, monitor) for source, own in zip(sources, options, strict=True)]
    try:
        return _Reading(seen, read_network(request, sources, monitor))
    except InputError as error:
        return _Reading(seen, error)


def _counts(instance: Instance) -> str:
    matrix = "" if not instance.has_matrix else ", with distances" if instance.space.in_metres else ", with gains"
    return f"{counted(instance.node_count, 'node')}, {counted(instance.link_count, 'link')}{matrix}"


class ImportDialog(QDialog):
    """`chosen` carries the Opened that the preview shows."""

    chosen = Signal(object)

    def __init__(self, window: Window, request: Request, worker: Worker) -> None:
        super().__init__(window)
        self.setWindowTitle("Import")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._request, self._worker = request, worker
        self._base = request.base or window.editor.document.instance
        self._options = request.options_of_each
        self._seen: list[Preview] = []
        self._opened: Opened | None = None
        self.file = QComboBox(minimumContentsLength=17)
        self.file.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.file.setAccessibleName("File")
        self.file.setToolTip("The file whose options and rows are shown. The picture is of all files together")
        self.file.addItems(request.names)
        self.form, self.table, self.picture = OptionsForm(), ColumnsTable(), Surface()
        self.picture.setAccessibleName("Preview")
        self.tabs = QTabBar(expanding=False, drawBase=False, autoHide=True)
        self.tabs.setAccessibleName("Records of the file")
        self.headline, self._format = label(wrap=True, bold=True), label(wrap=True, muted=True)
        self.answers = [QPushButton(autoDefault=False) for _ in range(_MOST_ANSWERS)]
        self._question: Ambiguous | None = None
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self.notes.setAccessibleName("Notes")
        self.notes.viewport().setAutoFillBackground(False)
        self.notes.document().setDocumentMargin(0)
        self.add = QCheckBox("Add to the open network")
        self.add.setChecked(request.base is not None)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.ok = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        self._arrange(buttons)
        self.ok.setDefault(True)
        self.resize(min(940, window.width() - 60), min(600, window.height() - 40))

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finished.connect(worker.cancel)
        self.file.activated.connect(self._show_file)
        self.tabs.currentChanged.connect(self._show_rows)
        self.add.clicked.connect(self._refresh)
        self.form.chosen.connect(self._set_option)
        self.table.role_chosen.connect(self._set_role)
        for at, answer in enumerate(self.answers):
            answer.clicked.connect(partial(self._answer, at))
        self._refresh()

    def accept(self) -> None:
        if opened := self._opened:
            super().accept()
            self.chosen.emit(opened)

    def _arrange(self, buttons: QDialogButtonBox) -> None:
        left, right, bottom, middle = QVBoxLayout(), QVBoxLayout(), QHBoxLayout(), QHBoxLayout()
        several = self.file.count() > 1
        self.file.setHidden(not several)
        left.addWidget(self.file)
        left.addWidget(self._format)
        left.addWidget(self.form)
        left.addSpacing(10)
        for widget in (self.headline, *self.answers):
            left.addWidget(widget)
        left.addWidget(self.notes, 1)
        self.notes.setFixedWidth(48 * self.fontMetrics().horizontalAdvance("x"))
        right.setSpacing(0)
        right.addWidget(self.tabs)
        right.addWidget(self.table, 2)
        right.addSpacing(6)
        right.addWidget(self.picture, 3)
        middle.addLayout(left)
        middle.addSpacing(8)
        middle.addLayout(right, 1)
        bottom.addWidget(self.add)
        bottom.addWidget(buttons, 1)
        whole = QVBoxLayout(self)
        whole.addLayout(middle, 1)
        whole.addLayout(bottom)
        self.add.setHidden(Scene(self._base).empty)

    def _set_option(self, option: str, value: object) -> None:
        at = self.file.currentIndex()
        self._options[at] = with_option(self._options[at], self._seen[at], option, value)
        self._refresh()

    def _set_role(self, column: int, role: str) -> None:
        at = self.file.currentIndex()
        seen = self._seen[at]
        self._options[at] = with_role(self._options[at], seen, seen.tables[self.tabs.currentIndex()], column, role)
        self._refresh()

    def _answer(self, at: int) -> None:
        if self._question:
            self._set_option(self._question.option, self._question.choices[at])

    def _refresh(self) -> None:
        base = self._base if self.add.isChecked() else None
        request = replace(self._request, options=tuple(self._options), base=base)
        self._tell("Reading…", "")
        self._worker.submit(partial(_read, request, list(self._options)), self._show, failed=self._refuse)

    def _show(self, reading: _Reading) -> None:
        first, self._seen, outcome = not self._seen, reading.seen, reading.outcome
        names = self._request.names
        if isinstance(outcome, InputError) and outcome.file in names and first:
            self.file.setCurrentIndex(names.index(outcome.file))
        self._show_file()
        if isinstance(outcome, InputError):
            self._refuse(outcome)
            return
        self._tell(_counts(outcome.instance), "\n\n".join(map(without_flags, outcome.notes)), outcome)
        self._draw(outcome.instance)

    def _show_file(self) -> None:
        if not self._seen:
            return
        at = self.file.currentIndex()
        seen = self._seen[at]
        kind = "matrix" if seen.is_matrix else seen.format
        self._format.setText(kind if self.file.count() > 1 else f"{self.file.currentText()[:60]} ({kind})")
        self.form.show_file(seen, self._options[at])
        titles = [rows.title for rows in seen.tables]
        if titles != [self.tabs.tabText(tab) for tab in range(self.tabs.count())]:
            with QSignalBlocker(self.tabs):
                while self.tabs.count():
                    self.tabs.removeTab(0)
                for title in titles:
                    self.tabs.addTab(title)
        self._show_rows()
        self._offer_answers()

    def _show_rows(self) -> None:
        tables = self._seen[self.file.currentIndex()].tables
        self.table.setVisible(bool(tables))
        if tables:
            self.table.show_rows(tables[self.tabs.currentIndex()])

    def _refuse(self, error: Exception) -> None:
        text = error_text(error)
        if isinstance(error, InputError):
            where = [error.file if self.file.count() > 1 or not self._seen else None, error.place]
            text = ": ".join(filter(None, [*where, without_flags(error.cause)]))
            text = f"{text if where[0] else capitalised(text)}".rstrip(".") + "."
        if isinstance(error, Ambiguous):
            question = None if error.option == "columns" else error
            self._tell(_QUESTIONS.get(error.option, "How is it to be read?"), text, question=question)
        else:
            self._tell("It cannot be read like this", text)
        self.picture.empty_text = "The network appears here once the file can be read."
        self._draw(Instance())

    def _tell(self, headline: str, notes: str, opened: Opened | None = None, question: Ambiguous | None = None) -> None:
        self._opened, self._question = opened, question
        self.headline.setText(headline)
        self.notes.setPlainText(notes)
        self.ok.setEnabled(opened is not None)
        self._offer_answers()

    def _offer_answers(self) -> None:
        question = self._question
        here = question and (self.file.count() == 1 or question.file == self.file.currentText())
        choices = question.choices if question and here and len(question.choices) <= _MOST_ANSWERS else ()
        for at, answer in enumerate(self.answers):
            title = choice_title(choices[at]) if at < len(choices) else ""
            if question and question.option in ("holds", "decimal"):  # our own words; a sheet's name stays as it is
                title = capitalised(title)
            answer.setText(title[:40].replace("&", "&&"))
            answer.setVisible(at < len(choices))

    def _draw(self, instance: Instance) -> None:
        self.picture.show_scene(Scene(instance))
        self.picture.fit()
