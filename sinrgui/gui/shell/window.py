"""The frame of the main window, which the features fill."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal, TypeVar

from PySide6.QtCore import QChildEvent, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent, QIcon, QKeyEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMainWindow, QToolBar, QWidget

from sinrgui.gui.canvas.editor_canvas import Canvas
from sinrgui.gui.canvas.tool import Tool
from sinrgui.gui.shell.actions import Action, ActionTable
from sinrgui.gui.shell.docks import Dock
from sinrgui.gui.shell.field_keys import FieldKeys
from sinrgui.gui.shell.notices import Notices
from sinrgui.gui.shell.status_bar import StatusBar
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.worker import error_text

F = TypeVar("F")
Side = Literal["left", "right", "bottom"]
_AREAS: dict[Side, Qt.DockWidgetArea] = {
    "left": Qt.DockWidgetArea.LeftDockWidgetArea,
    "right": Qt.DockWidgetArea.RightDockWidgetArea,
    "bottom": Qt.DockWidgetArea.BottomDockWidgetArea,
}


class Window(QMainWindow):
    """Each of `close_guards` may keep the window open by answering False."""

    closing = Signal()  # the guards have agreed, and the workers still run

    def __init__(self, open_another: Callable[[], "Window"]) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.open_another = open_another
        self.editor = editor = Editor(self)
        self.canvas = Canvas(editor)
        self.notices = Notices(self.canvas)
        self.status = StatusBar(editor, self.canvas)
        self.action_table = ActionTable(self)
        FieldKeys(self, self.action_table)
        self.toolbar = QToolBar("Toolbar", movable=False, iconSize=QSize(18, 18))
        self.toolbar.setObjectName("Toolbar")
        self.toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.docks = {side: Dock(f"{side.title()} panels") for side in _AREAS}
        self.close_guards: list[Callable[[], bool]] = []
        self._features: list[object] = []
        self._after_tools = self.toolbar.addSeparator()
        self.add_tool(self.canvas.default_tool, "Edit", 200)

        self.setCentralWidget(self.canvas)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)  # Qt's own would let the toolbar be lost
        self.setStatusBar(self.status)
        self.addToolBar(self.toolbar)
        self.setCorner(Qt.Corner.BottomLeftCorner, _AREAS["left"])
        self.setCorner(Qt.Corner.BottomRightCorner, _AREAS["right"])
        for side, area in _AREAS.items():
            self.addDockWidget(area, self.docks[side])

        editor.failed.connect(lambda error: self.notices.error(error_text(error)))
        editor.settings_ignored.connect(lambda text: self.notices.show("settings", text, "warning"))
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
