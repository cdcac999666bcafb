"""The Inspector: it edits what is selected and says why it is in or out, or shows the solution at a glance."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QPalette
from PySide6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from sinrgui.analysis.cells import journey
from sinrgui.gui.canvas.layers.computed import Same
from sinrgui.gui.canvas.layers.marks import BlameLayer
from sinrgui.gui.features.inspector.pages import page_for, unsolved_page
from sinrgui.gui.features.inspector.properties import NameField, OnBox, Properties, Subject
from sinrgui.gui.features.inspector.what_if import WhatIf
from sinrgui.gui.features.inspector.what_if_form import WhatIfForm
from sinrgui.gui.shell.docks import Panel
from sinrgui.gui.shell.explanation_page import Entry, Page, StepOf, Target, note
from sinrgui.gui.shell.explanation_sheet import Sheet
from sinrgui.gui.shell.explanation_targets import go_to, still_meant
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.chosen_transmission import chosen_item, chosen_row, row_item
from sinrgui.gui.widgets.appearance import theme
from sinrgui.gui.widgets.buttons import IconButton
from sinrgui.gui.widgets.text import ElidedLabel, label
from sinrgui.gui.widgets.theme import blend
from sinrgui.model import Monitor, attributes

_GRACE_SECONDS = 0.1
_MOST_SAID = 2_000  # characters
_PATIENCE_MS = 150  # a draft is shown only if the whole page takes longer than this


class InspectorPanel(Panel):
    """While a drag outruns the solver, it explains the solution that the canvas still draws."""

    def __init__(self, window: Window, culprits: BlameLayer, what_if: WhatIf) -> None:
        super().__init__(window.editor)
        self._canvas, self._culprits = window.canvas, culprits
        self._worker = self.editor.new_worker()
        self.page = self._draft = Page(self.editor.document.instance, None, "")
        self._asked: tuple[object, ...] = ()
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(lambda: self._show(self._draft))
        self._subject = subject = Subject(self.editor)
        self.title, self.subtitle, self.state = NameField(subject), ElidedLabel(muted=True), label()
        self.on = OnBox(subject)
        self.properties = {owner: Properties(subject, owner) for owner in attributes.OF}
        self._forms = [*self.properties.values(), *(make() for make in self.editor.requests.inspector_forms)]
        self.earlier = IconButton("chevron-left", "Earlier transmission", partial(self._hop, -1))
        self.later = IconButton("chevron-right", "Later transmission", partial(self._hop, 1))
        self.form = WhatIfForm(window, what_if)
        self.sheet = Sheet("Explanation", self.form)
        self._lay_out()
        self.title.returnPressed.connect(self._canvas.setFocus)
        self.sheet.hovered.connect(self._hover)
        self.sheet.activated.connect(self._follow)
        self.editor.focus.selection_changed.connect(self._subject_changed)
        self.editor.document.replaced.connect(self._subject_changed)

    def _lay_out(self) -> None:
        header = QWidget(autoFillBackground=True)
        header.setBackgroundRole(QPalette.ColorRole.Base)
        grid = QGridLayout(header)
        grid.setContentsMargins(10, 6, 10, 4)
        grid.setVerticalSpacing(3)
        grid.setHorizontalSpacing(4)
        for column, widget in enumerate((self.title, self.earlier, self.later, self.state, self.on)):
            grid.addWidget(widget, 0, column, Qt.AlignmentFlag.AlignVCenter)
        for row, widget in enumerate((self.subtitle, *self._forms), 1):
            grid.addWidget(widget, row, 0, 1, 5)
        grid.setColumnStretch(0, 1)
        stack = QVBoxLayout(self)
        stack.setContentsMargins(0, 0, 0, 0)
        stack.setSpacing(0)
        stack.addWidget(header)
        stack.addWidget(self.sheet, 1)

    def refresh(self) -> None:
        scene, selection = self.editor.scene, self.editor.focus.selection
        self._subject.follow()
        for form in (self.on, *self._forms):
            form.refresh()
        self._show(self.page, again=True)
        solution = scene.solution
        if not (solution and solution.item_ids) and not len(selection):
            self._worker.cancel()
            self._asked = ()
            self._show(unsolved_page(scene.instance, scene.awaited, self.editor.solving.error))
            return
        asked = (solution, selection, Same(scene.instance) if len(selection) else None)
        if asked == self._asked:
            return
        self._asked, worker = asked, self._worker

        def write(monitor: Monitor) -> Page:
            return page_for(
                scene.instance,
                solution,
                selection,
                monitor,
                lambda page: worker.post(monitor, partial(self._drafted, page)),
            )

        worker.submit(write, self._show, grace=_GRACE_SECONDS)

    def hideEvent(self, event: QHideEvent) -> None:
        self._subject_changed()

    def _subject_changed(self) -> None:
        self._worker.cancel()
        self._patience.stop()
        self._asked, self._culprits.blame = (), None
        self._canvas.update()
        self.refresh_soon()

    def _drafted(self, page: Page) -> None:
        self._draft = page
        if not self._patience.isActive():
            self._patience.start()

    def _show(self, page: Page, *, again: bool = False) -> None:
        """`again` is for the page that is there already, when the theme or its being out of date has changed."""
        other, self.page = (page.title, page.state == "Node") != (self.page.title, self.page.state == "Node"), page
        outdated = page.solution is not None and self.editor.scene.faded
        warning = [note("This was computed before the last edit.")] if outdated else []
        self.title.show_title(page.title)
        self.subtitle.setText(page.subtitle)
        self.subtitle.setVisible(bool(page.subtitle))
        self._show_state(*(("Out of date", "muted") if outdated else (page.state, page.tone)))
        self.sheet.show_entries([*warning, *self._described(page.entries)], from_top=other)
        if self.form.refresh(page.swap):
            self.sheet.arrange()
        hops, at = self._hops()
        for button, possible in ((self.earlier, at > 0), (self.later, at + 1 < len(hops))):
            button.setVisible(len(hops) > 1)
            button.setEnabled(possible)
        if not again:
            self._patience.stop()
            if page.blame or self._culprits.blame:
                self._culprits.blame = page.blame
                self._canvas.update()

    def _described(self, entries: Sequence[Entry]) -> Sequence[Entry]:
        """While nothing is selected, what the file says of itself follows the page's opening."""
        instance = self.editor.document.instance
        if len(self.editor.focus.selection) or not instance.description:
            return entries
        at = next((at for at, entry in enumerate(entries) if entry.kind == "heading"), len(entries))
        about = Entry("heading", instance.title[:80] or "About"), Entry("sentence", instance.description[:_MOST_SAID])
        return [*entries[:at], *about, *entries[at:]]

    def _show_state(self, text: str, tone: str) -> None:
        colour = getattr(theme(), tone)
        ground = blend(theme().paper, colour, 0.13).name()
        style = f"QLabel {{ color: {colour}; background: {ground}; border-radius: 8px; padding: 1px 7px; }}"
        if style != self.state.styleSheet():
            self.state.setStyleSheet(style)
        self.state.setText(text)
        self.state.setVisible(bool(text))

    def _hops(self) -> tuple[list[int], int]:
        """The rows of the selected link or packet, and which of them is explained."""
        solution, selection = self.editor.scene.solution, self.editor.focus.selection
        if solution is None or (item := chosen_item(solution, selection)) is None:
            return [], 0
        rows, row = journey(solution, item).tolist(), chosen_row(solution, selection)
        return rows, rows.index(row) if rows else 0

    def _hop(self, by: int) -> None:
        (rows, at), solution = self._hops(), self.editor.scene.solution
        if solution is not None and 0 <= at + by < len(rows):
            go_to(self.editor, solution.instance, solution, row_item(solution, rows[at + by]))

    def _hover(self, target: Target | None) -> None:
        self.editor.focus.set_hover(still_meant(self.editor, self.page.instance, self.page.solution, target))

    def _follow(self, target: Target) -> None:
        if not isinstance(target, StepOf):
            go_to(self.editor, self.page.instance, self.page.solution, target)
        elif item := still_meant(self.editor, self.page.instance, self.page.solution, target.item):
            self.editor.requests.show_step.emit(item)
