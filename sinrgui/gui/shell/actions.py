"""Actions, declared once as data. Each stands in a menu, with its shortcut."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from sinrgui.gui.widgets.appearance import appearance, icon
from sinrgui.gui.widgets.text import tip

_MENUS = ("&File", "&Edit", "&Insert", "&Solve", "&View", "&Help")
Shortcut = str | QKeySequence.StandardKey


@dataclass(frozen=True)
class Action:
    """`menu` is "File" or "File/Export". Entries stand by rising `order`, with a separator between its hundreds.

    A submenu takes the order of its first entry. `enabled`, `checked` and `label` are asked whenever the editor's
    state changes, so they must be quick; with `checked`, `run` is to flip that state. Without a `role`, macOS
    leaves an entry in its menu, where Qt would guess from the text.
    """

    name: str
    text: str
    menu: str
    order: int
    run: Callable[[], object]
    shortcuts: tuple[Shortcut, ...] = ()
    icon: str = ""
    tip: str = ""
    enabled: Callable[[], bool] | None = None
    checked: Callable[[], bool] | None = None
    label: Callable[[], str] | None = None
    refusal: Callable[[], str] | None = None  # why it cannot be done now: it is then grey, with this as its tooltip
    role: QAction.MenuRole = QAction.MenuRole.NoRole


class ActionTable(QObject):
    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._rows: dict[str, tuple[Action, QAction]] = {}
        self._owners: dict[str, QAction] = {}  # by key
        self._menus = {title.replace("&", ""): window.menuBar().addMenu(title) for title in _MENUS}
        self._entries: dict[str, list[tuple[int, QAction]]] = {name: [] for name in self._menus}
        for menu in self._menus.values():
            menu.aboutToShow.connect(self.refresh)
        self._due = QTimer(self, singleShot=True, interval=100)
        self._due.timeout.connect(self.refresh)
        appearance().changed.connect(self._set_icons)

    def __getitem__(self, name: str) -> QAction:
        return self._rows[name][1]

    def __iter__(self) -> Iterator[tuple[Action, QAction]]:
        return iter(self._rows.values())

    def add(self, *actions: Action) -> None:
        for action in actions:
            made = QAction(action.text, self._window, checkable=action.checked is not None)
            made.setMenuRole(action.role)
            self._give_keys(made, action.shortcuts)
            keys = made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            made.setToolTip(tip((action.tip or action.text.replace("&", "")) + (f" ({keys})" if keys else "")))
            made.triggered.connect(lambda _=False, action=action: self._run(action))
            if action.icon:
                made.setIcon(icon(action.icon))
                made.setIconVisibleInMenu(action.checked is None)
            self._rows[action.name] = action, made
            self._window.addAction(made)  # so that shortcuts work while the menu bar is hidden
            self.menu(action.menu, action.order)
            self._insert(action.menu, action.order, made)

    def menu(self, path: str, order: int = 0) -> QMenu:
        """A menu by its path. A submenu is made, at the given order, if it is not there yet."""
        if path not in self._menus:
            parent, _, title = path.rpartition("/")
            self._menus[path], self._entries[path] = QMenu(title, self.menu(parent)), []
            self._menus[path].menuAction().setMenuRole(QAction.MenuRole.NoRole)
            self._insert(parent, order, self._menus[path].menuAction())
        return self._menus[path]

    def refresh(self) -> None:
        for action, made in self._rows.values():
            if action.enabled:
                made.setEnabled(action.enabled())
            if action.refusal:
                made.setEnabled(not (refusal := action.refusal()))
                made.setToolTip(tip(refusal or action.tip or action.text))
            if action.checked:
                made.setChecked(action.checked())
            if action.label:
                made.setText(action.label())

    def refresh_soon(self) -> None:
        """For what happens many times a second, and decides no shortcut that could be pressed meanwhile."""
        if not self._due.isActive():
            self._due.start()

    def has_key(self, key: QKeySequence) -> bool:
        return key.toString() in self._owners

    def _give_keys(self, made: QAction, shortcuts: tuple[Shortcut, ...]) -> None:
        """A key that two actions share runs neither, and platforms add their own: X11 has Ctrl+D for Delete.

        So a key that is spelled out is taken from an action that has it only from the platform.
        """
        for shortcut in shortcuts:
            spelled = isinstance(shortcut, str)
            for key in [QKeySequence(shortcut)] if isinstance(shortcut, str) else QKeySequence.keyBindings(shortcut):
                owner = self._owners.get(key.toString())
                if owner is made or (owner and not spelled):
                    continue
                if owner:
                    owner.setShortcuts([each for each in owner.shortcuts() if each != key])
                self._owners[key.toString()] = made
                made.setShortcuts([*made.shortcuts(), key])

    def _run(self, action: Action) -> None:
        action.run()
        self.refresh()

    def _insert(self, path: str, order: int, made: QAction) -> None:
        menu, entries = self._menus[path], self._entries[path]
        if order // 100 not in {other // 100 for other, _ in entries}:
            # Qt hides separators at the ends of a menu.
            separator = QAction(menu)
            separator.setSeparator(True)
            self._place(menu, entries, order // 100 * 100, separator)
        self._place(menu, entries, order, made)

    @staticmethod
    def _place(menu: QMenu, entries: list[tuple[int, QAction]], order: int, made: QAction) -> None:
        at = sum(other <= order for other, _ in entries)
        if at < len(entries):
            menu.insertAction(entries[at][1], made)
        else:
            menu.addAction(made)
        entries.insert(at, (order, made))

    def _set_icons(self) -> None:
        for action, made in self._rows.values():
            if action.icon:
                made.setIcon(icon(action.icon))
