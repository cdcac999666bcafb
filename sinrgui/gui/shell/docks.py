"""Panels, and the docks that hold them as tabs."""

from collections.abc import Callable
from itertools import pairwise

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication, QShowEvent
from PySide6.QtWidgets import QDockWidget, QTabWidget, QVBoxLayout, QWidget

from sinrgui.gui.state.editor import Editor
from sinrgui.gui.widgets.appearance import appearance

_REFRESH_MS, _DRAGGING_MS = 60, 150


class Panel(QWidget):
    """A view that is refreshed after the scene, selection or theme changed: only while visible, and a few times a
    second at most, so that a drag on the canvas stays smooth. Between refreshes it must rely on no index of the editor.
    """

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self.editor = editor
        self._due = QTimer(self, singleShot=True, interval=_REFRESH_MS)
        self._due.timeout.connect(self.refresh_now)
        editor.scene_changed.connect(self.refresh_soon)
        editor.opened.connect(self.refresh_now)
        editor.focus.selection_changed.connect(self.refresh_soon)
        appearance().changed.connect(self.refresh_soon)

    def refresh(self) -> None:
        raise NotImplementedError

    def refresh_soon(self) -> None:
        if self.isVisible() and not self._due.isActive():
            self._due.start(_DRAGGING_MS if QGuiApplication.mouseButtons() and not self.underMouse() else _REFRESH_MS)

    @property
    def refresh_due(self) -> bool:
        return self._due.isActive()

    def refresh_now(self) -> None:
        self._due.stop()
        if self.isVisible():
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh_now()


class _Tab(QWidget):
    """Makes its content when it is first shown, so that a start pays only for what is seen."""

    def __init__(self, title: str, order: int, make: Callable[[], QWidget], tab_bar: QWidget) -> None:
        super().__init__()
        self._tab_bar = tab_bar
        self.title, self.order, self._make = title, order, make
        self._content: QWidget | None = None
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)

    def content(self) -> QWidget:
        if self._content is None:
            self._content = self._make()
            self._column.addWidget(self._content)
            self._content.show()
            self._follow_tab_bar()
        return self._content

    def _follow_tab_bar(self) -> None:
        """Tab leads from the tabs into the page, where Qt would put late widgets after all others."""
        chain, widget = [self._tab_bar], self.nextInFocusChain()
        while widget is not None and widget is not self:
            if self.isAncestorOf(widget) and widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy():
                chain.append(widget)
            widget = widget.nextInFocusChain()
        for before, after in pairwise(chain):
            self.setTabOrder(before, after)

    def showEvent(self, event: QShowEvent) -> None:
        self.content()


class Dock(QDockWidget):
    """The tabs serve as its title."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.setObjectName(name)
        self.pages: list[_Tab] = []
        self.tabs = QTabWidget(documentMode=True, elideMode=Qt.TextElideMode.ElideNone)
        self.tabs.setAccessibleName(name)
        self.tabs.tabBar().setAccessibleName(name)
        self.setWidget(self.tabs)
        self.setTitleBarWidget(QWidget())
        self.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetClosable)

    def add(self, title: str, order: int, make: Callable[[], QWidget]) -> None:
        at = sum(page.order <= order for page in self.pages)
        self.pages.insert(at, _Tab(title, order, make, self.tabs.tabBar()))
        self.tabs.insertTab(at, self.pages[at], title)
        self.tabs.setCurrentIndex(0)
