"""The frame of the main window, which the features fill."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from PySide6.QtCore import QChildEvent, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QIcon, QKeyEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMainWindow, QWidget

from sinrgui.gui.canvas.editor_canvas import Canvas
from sinrgui.gui.canvas.tool import Tool
from sinrgui.gui.shell.actions import Action, ActionTable
from sinrgui.gui.shell.docks import PanelHolder, Rule
from sinrgui.gui.shell.field_keys import FieldKeys
from sinrgui.gui.shell.notice_views import NotesPanel
from sinrgui.gui.shell.notices import Notice, Notices
from sinrgui.gui.shell.status_bar import StatusBar
from sinrgui.gui.shell.toolbar import Toolbar
from sinrgui.gui.shell.workspace import Side, Workspace
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.worker import error_text

F = TypeVar("F")


class Window(QMainWindow):
    """Each of `close_guards` may keep the window open by answering False."""

    closing = Signal()  # the guards have agreed, and the workers still run

    def __init__(self, open_another: Callable[[], "Window"]) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.open_another = open_another
        self.editor = editor = Editor(self)
        self.canvas = Canvas(editor)
        self.notices = Notices(editor.document)
        self.status = StatusBar(editor, self.canvas, self.notices)
        self.action_table = ActionTable(self)
        FieldKeys(self, self.action_table)
        self.toolbar = Toolbar()
        self.workspace = Workspace(self.canvas)
        self.docks = self.workspace.docks
        self.close_guards: list[Callable[[], bool]] = []
        self._features: list[object] = []
        self._after_tools = self.toolbar.addSeparator()
        self.add_tool(self.canvas.default_tool, "Edit", 200)
        self.add_panel("bottom", "Notes", 99, lambda: NotesPanel(editor, self.notices), lambda: self.notices.shown)

        self.setCentralWidget(self.workspace)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)  # Qt's own would let the toolbar be lost
        self.setStatusBar(self.status)
        self.addToolBar(self.toolbar)

        editor.failed.connect(lambda error: self.notices.error(error_text(error)))
        editor.settings_ignored.connect(lambda text: self.notices.show("settings", text, "warning"))
        editor.document.file_changed.connect(self._set_title)
        self.notices.came.connect(lambda notice: QTimer.singleShot(0, self, lambda: self._show_whole(notice)))
        self.status.notice.opened.connect(self._flip_notes)
        self.docks["bottom"].changed.connect(lambda: self.status.set_notes_open(self._notes_open))
        for dock in self.docks.values():
            editor.document.replaced.connect(dock.start_over)
        for signal in (self.canvas.scene_settled, editor.solving.options_changed, self.notices.changed):
            signal.connect(self.follow_rules)
        editor.activity_changed.connect(self.action_table.refresh_soon)
        for signal in (
            self.canvas.scene_settled,
            editor.focus.selection_changed,
            editor.solving.options_changed,
            editor.document.file_changed,
            self.canvas.tool_changed,
            self.canvas.layers_changed,
        ):
            signal.connect(self.action_table.refresh)
        self._set_title()

    def install(self, feature: Callable[["Window"], object]) -> None:
        self._features.append(feature(self))

    def feature(self, kind: type[F]) -> F:
        return next(feature for feature in self._features if isinstance(feature, kind))

    def add_tool(self, tool: Tool, menu: str = "Insert", order: int = 0) -> None:
        """On the toolbar after the earlier ones, in a menu, and on its key."""

        def choose() -> None:
            self.canvas.set_tool(tool)
            self.canvas.setFocus()

        name, text = f"tool-{tool.name}", f"{tool.title} Tool"
        action = Action(name, text, menu, order, choose, (tool.key,), tool.icon, tool.hint)
        self.action_table.add(replace(action, checked=lambda: self.canvas.tool is tool))
        self.action_table[name].setIconText(tool.title)
        self.toolbar.insertAction(self._after_tools, self.action_table[name])

    def add_panel(
        self,
        side: Side,
        title: str,
        order: int,
        make: Callable[[], QWidget],
        applies: Rule = lambda: True,
        leads: Rule = lambda: False,
    ) -> None:
        """A tab, made when first shown, and its entry in the View menu. Tabs stand by rising `order`, below 100.

        The tab is there while `applies` says so, or while the panel is open because it was asked for by name. The
        folded bottom dock opens by itself on a panel that `leads`. Both rules are asked after every change, so they
        must be quick, and should look at the network and the options: a solution comes and goes.
        """
        self.docks[side].add(PanelHolder(title, order, make, applies, leads))
        place = 100 * (3 + list(self.docks).index(side)) + order
        self.action_table.add(Action(f"panel-{title}", title, "View/Panels", place, lambda: self.show_panel(title)))

    def show_panel(self, title: str) -> QWidget:
        dock, page = next((dock, page) for dock in self.docks.values() if (page := dock.page(title)))
        dock.choose(page)
        dock.set_wanted(True)
        return page.content()

    def follow_rules(self) -> None:
        """Let tabs come and go, though not under a drag, which would move the canvas."""
        if not self.canvas.dragging:
            for dock in self.docks.values():
                dock.follow()

    def childEvent(self, event: QChildEvent) -> None:
        """Qt's stock icons on OK and Cancel clash with ours, so each dialog loses them before it is shown."""
        if event.polished() and isinstance(dialog := event.child(), QDialog):
            for box in dialog.findChildren(QDialogButtonBox):
                for button in box.buttons():
                    button.setIcon(QIcon())
        super().childEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Esc leaves a field, so that the keys of the tools work again."""
        if event.key() == Qt.Key.Key_Escape:
            self.canvas.setFocus()
        else:
            super().keyPressEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not all(guard() for guard in self.close_guards):
            event.ignore()
            return
        self.closing.emit()
        self.hide()
        self.editor.close()

    def _set_title(self) -> None:
        document = self.editor.document
        self.setWindowTitle(f"{document.name.replace('[*]', '[*][*]')}[*] – sinrgui")
        self.setWindowModified(document.modified)

    @property
    def _notes_open(self) -> bool:
        dock = self.docks["bottom"]
        return dock.wanted and dock.current is dock.page("Notes")

    def _flip_notes(self) -> None:
        self.docks["bottom"].go_back() if self._notes_open else self.show_panel("Notes")

    def _show_whole(self, notice: Notice) -> None:
        """An error must be read to its end."""
        dock = self.docks["bottom"]
        pressing = notice.level == "error" or notice.lasting
        cut = len(notice.buttons) > 1 or not self.status.shows_whole(notice.text)
        if cut and pressing and dock.wanted and notice in self.notices.shown.values():
            self.show_panel("Notes")
