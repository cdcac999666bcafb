"""The main window: a frame that the parts fill."""

from collections.abc import Callable
from typing import Literal, TypeVar

from PySide6.QtCore import QChildEvent, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent, QIcon, QKeyEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMainWindow, QToolBar, QWidget

from sinrgui.gui.canvas.editor_canvas import Canvas
from sinrgui.gui.shell.actions import Action, ActionTable
from sinrgui.gui.shell.docks import Dock
from sinrgui.gui.shell.notices import Notices
from sinrgui.gui.shell.status_bar import StatusBar
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.worker import error_text

P = TypeVar("P")
Side = Literal["left", "right", "bottom"]
_AREAS: dict[Side, Qt.DockWidgetArea] = {
    "left": Qt.DockWidgetArea.LeftDockWidgetArea,
    "right": Qt.DockWidgetArea.RightDockWidgetArea,
    "bottom": Qt.DockWidgetArea.BottomDockWidgetArea,
}


class Window(QMainWindow):
    """Each of `close_guards` may keep the window open by answering False."""

    closing = Signal()  # the guards have agreed, and the workers still run

    def __init__(self) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.editor = editor = Editor(self)
        self.canvas = Canvas(editor)
        self.notices = Notices(self.canvas)
        self.status = StatusBar(editor, self.canvas)
        self.action_table = ActionTable(self)
        self.toolbar = QToolBar("Toolbar", movable=False, iconSize=QSize(18, 18))
        self.toolbar.setObjectName("Toolbar")
        self.toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.docks = {side: Dock(f"{side.title()} panels") for side in _AREAS}
        self.close_guards: list[Callable[[], bool]] = []
        self._parts: list[object] = []

        self.setCentralWidget(self.canvas)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)  # Qt's own would let the toolbar be lost
        self.setStatusBar(self.status)
        self.addToolBar(self.toolbar)
        self.setCorner(Qt.Corner.BottomLeftCorner, _AREAS["left"])
        self.setCorner(Qt.Corner.BottomRightCorner, _AREAS["right"])
        for side, area in _AREAS.items():
            self.addDockWidget(area, self.docks[side])

        editor.failed.connect(lambda error: self.notices.error(error_text(error)))
        editor.document.replaced.connect(self.notices.clear)
        editor.document.file_changed.connect(self._set_title)
        self.notices.changed.connect(self._make_room_for_notices)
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

    def install(self, part: Callable[["Window"], object]) -> None:
        self._parts.append(part(self))

    def part(self, kind: type[P]) -> P:
        return next(part for part in self._parts if isinstance(part, kind))

    def add_panel(self, side: Side, title: str, order: int, make: Callable[[], QWidget]) -> None:
        """A tab, made when first shown, and its entry in the View menu. Tabs stand by rising `order`, below 100."""
        self.docks[side].add(title, order, make)
        place = 100 * (3 + list(_AREAS).index(side)) + order
        self.action_table.add(Action(f"panel-{title}", title, "View/Panels", place, lambda: self.show_panel(title)))

    def show_panel(self, title: str) -> QWidget:
        dock, page = next((dock, page) for dock in self.docks.values() for page in dock.pages if page.title == title)
        dock.show()
        dock.tabs.setCurrentWidget(page)
        return page.content()

    def reset_layout(self) -> None:
        for dock in self.docks.values():
            dock.show()
            dock.tabs.setCurrentIndex(0)
        em = self.fontMetrics().horizontalAdvance("x")
        self.resizeDocks(
            [self.docks["left"], self.docks["right"]],
            [29 * em, max(44 * em, min(56 * em, self.width() * 6 // 25))],
            Qt.Orientation.Horizontal,
        )
        self.resizeDocks([self.docks["bottom"]], [max(170, self.height() // 4)], Qt.Orientation.Vertical)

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

    def _make_room_for_notices(self) -> None:
        self.canvas.covered_top = self.notices.height
        if self.canvas.fitted:
            self.canvas.fit()
