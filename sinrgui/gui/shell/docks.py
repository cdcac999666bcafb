"""Panels, and the docks that hold them as tabs."""

from collections.abc import Callable
from itertools import pairwise

from PySide6.QtCore import QEvent, QObject, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QStackedWidget, QVBoxLayout, QWidget

from sinrgui.gui.state.editor import Editor
from sinrgui.gui.widgets.appearance import appearance
from sinrgui.gui.widgets.buttons import IconButton
from sinrgui.gui.widgets.flat_tabs import FlatTabs

_REFRESH_MS, _DRAGGING_MS = 60, 150
_UNLIMITED = 2**24 - 1  # Qt's largest size
Rule = Callable[[], object]


class Panel(QWidget):
    """A view that is refreshed after the scene, selection or theme changed: only while visible, and a few times a
    second at most, so that a drag on the canvas stays smooth. Between refreshes it must rely on no index of the editor.

    `beside_tabs` holds controls that stand in the row of tabs while it is in front.
    """

    refreshed = Signal()
    beside_tabs: QWidget | None = None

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

    def needed_height(self) -> int | None:
        """In the bottom dock: the height that its rows need, or None for the usual one."""
        return None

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
            self.refreshed.emit()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh_now()


class PanelHolder(QWidget):
    """Makes its content when it is first shown, so that a start pays only for what is seen.

    It has a tab while it `applies`. When it begins to `lead`, a folded dock opens on it.
    """

    made = Signal()

    def __init__(self, title: str, order: int, make: Callable[[], QWidget], applies: Rule, leads: Rule) -> None:
        super().__init__()
        self.title, self.order, self._make, self.applies, self.leads = title, order, make, applies, leads
        self.widget: QWidget | None = None
        self.chosen_height: int | None = None  # of the dock, once the user has dragged its edge
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)

    @property
    def beside_tabs(self) -> QWidget | None:
        return self.widget.beside_tabs if isinstance(self.widget, Panel) else None

    def content(self) -> QWidget:
        if self.widget is None:
            self.widget = self._make()
            self._column.addWidget(self.widget)
            self.made.emit()
            self.widget.show()
        return self.widget

    def showEvent(self, event: QShowEvent) -> None:
        self.content()


class _Stack(QStackedWidget):
    """The pages behind take no room."""

    def minimumSizeHint(self) -> QSize:
        page = self.currentWidget()
        return page.minimumSizeHint().expandedTo(QSize(0, 0)) if page else QSize(0, 0)

    def hasHeightForWidth(self) -> bool:
        return False


class Dock(QWidget):
    """A row of tabs, and the `current` page under it. One that `folds` is only that row while no page is current."""

    changed = Signal()  # what it shows, or the room that this needs

    def __init__(self, name: str, *, folds: bool = False) -> None:
        super().__init__()
        self.name, self._folds = name, folds
        self.pages: list[PanelHolder] = []
        self.current: PanelHolder | None = None
        self.wanted = True  # not put away by the user, or by a presentation
        self._asked: PanelHolder | None = None  # it was asked for by name, and so has a tab though it may not apply
        self._leader: PanelHolder | None = None
        self._led = False  # the page in front is there only because it leads
        self.tabs, self._stack = FlatTabs(name), _Stack()
        self._fold = IconButton("chevron-down", "Fold the panel away", lambda: self.choose(None))
        self._fold.hide()
        self._row = QHBoxLayout()
        self._row.setContentsMargins(4, 0, 4, 0)
        self._row.addWidget(self.tabs)
        self._row.addStretch()
        self._row.addWidget(self._fold)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(self._row)
        column.addWidget(self._stack, 1)
        self._stack.hide()
        self.tabs.chosen.connect(self._tab_chosen)
        self.tabs.installEventFilter(self)

    @property
    def titles(self) -> list[str]:
        """Of the tabs on show."""
        return [page.title for at, page in enumerate(self.pages) if self.tabs.isTabVisible(at)]

    @property
    def row_height(self) -> int:
        return self.tabs.sizeHint().height()

    @property
    def leading(self) -> bool:
        return self.current is not None and self.current is self._leader

    def add(self, page: PanelHolder) -> None:
        at = sum(other.order <= page.order for other in self.pages)
        self.pages.insert(at, page)
        self.tabs.insertTab(at, page.title)
        self._stack.addWidget(page)
        page.made.connect(lambda: self._take_in(page))

    def page(self, title: object) -> PanelHolder | None:
        return next((page for page in self.pages if page.title == title), None)

    def choose(self, page: PanelHolder | None) -> None:
        """Bring a page to the front, whether or not it applies, or with None fold the dock."""
        self._asked, self._led = page if page and not page.applies() else None, False
        self._show(page)

    def go_back(self) -> None:
        """To the page that leads, or else fold."""
        self.choose(self._leader)
        self._led = True

    def set_wanted(self, wanted: bool) -> None:
        self.wanted = wanted
        self._show(self.current)

    def start_over(self) -> None:
        """For another network: what was only asked for goes, and what leads comes back."""
        self._asked = self._leader = None

    def follow(self) -> None:
        """Ask the pages' rules again."""
        page, leader = self.current, next((page for page in self.pages if page.leads()), None)
        if self._asked and self._asked.applies():
            self._asked = None
        if page and page is not self._asked and not page.applies():
            page, self._led = leader, True
        if (page is None and leader is not self._leader) or (page and self._led):
            page, self._led = leader, True
        if page is None and not self._folds:
            page = self.pages[0] if self.pages else None
        changed, self._leader = page is not self.current or leader is not self._leader, leader
        if changed or self.titles != [each.title for each in self.pages if self._has_tab(each)]:
            self._show(page)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FontChange:
            QTimer.singleShot(0, self, lambda: self._show(self.current))
        return False

    def _has_tab(self, page: PanelHolder) -> bool:
        return page is self._asked or bool(page.applies())

    def _tab_chosen(self, at: int) -> None:
        page = self.pages[at]
        self.choose(None if page is self.current and self._folds else page)

    def _show(self, page: PanelHolder | None) -> None:
        self.current = page
        self.tabs.set_tabs([self._has_tab(each) for each in self.pages], self.pages.index(page) if page else None)
        if page:
            self._stack.setCurrentWidget(page)
        self._stack.setVisible(page is not None)
        self._stack.updateGeometry()
        self._fold.setVisible(self._folds and page is not None)
        self.setMaximumHeight(_UNLIMITED if page else self.row_height)
        self._show_controls()
        self.setHidden(not (self.wanted and self.titles))
        self.changed.emit()

    def _show_controls(self) -> None:
        for page in self.pages:
            if page.beside_tabs:
                page.beside_tabs.setVisible(page is self.current)

    def _take_in(self, page: PanelHolder) -> None:
        if isinstance(page.widget, Panel):
            page.widget.refreshed.connect(self.changed)
        if page.beside_tabs:
            page.beside_tabs.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            self._row.insertWidget(1, page.beside_tabs, 1)
            self._show_controls()
        self._lead_tab_into(page)
        self._stack.updateGeometry()

    def _lead_tab_into(self, page: PanelHolder) -> None:
        """Tab leads from the tabs into the page, where Qt would put late widgets after all others."""
        chain: list[QWidget] = [self.tabs]
        parts, widget = [part for part in (page.beside_tabs, page) if part], page.nextInFocusChain()
        while widget is not None and widget is not page:
            takes_focus = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy()
            if takes_focus and any(part.isAncestorOf(widget) for part in parts):
                chain.append(widget)
            widget = widget.nextInFocusChain()
        for before, after in pairwise(chain):
            self.setTabOrder(before, after)
