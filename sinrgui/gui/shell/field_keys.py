"""Which keys a field with the focus keeps, and which it leaves to the window's actions."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QSpinBox, QWidget

from sinrgui.gui.shell.actions import ActionTable

_Keys = QKeySequence.StandardKey


class FieldKeys(QObject):
    """Qt's fields claim Undo with nothing to undo, and on X11 also Ctrl+D, Ctrl+E and Ctrl+K."""

    def __init__(self, window: QWidget, actions: ActionTable) -> None:
        super().__init__(window)
        self._window, self._actions = window, actions
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._watch)

    def _watch(self, old: QWidget | None, new: QWidget | None) -> None:
        if isinstance(new, QLineEdit | QSpinBox) and new.window() is self._window:
            new.installEventFilter(self)

    def eventFilter(self, field: QObject, event: QEvent) -> bool:
        """A field that never sees the question cannot claim the key."""
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        return self._actions.has_key(QKeySequence(event.keyCombination())) and not _keeps(field, event)


def _keeps(field: QObject, event: QKeyEvent) -> bool:
    if event.matches(_Keys.Undo):
        if isinstance(field, QSpinBox):
            return field.cleanText() != field.textFromValue(field.value())
        return isinstance(field, QLineEdit) and field.isUndoAvailable()
    if event.matches(_Keys.Redo):
        return isinstance(field, QLineEdit) and field.isRedoAvailable()
    if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
        return any(event.matches(key) for key in (_Keys.Cut, _Keys.Copy, _Keys.Paste, _Keys.SelectAll))
    return not (isinstance(field, QSpinBox) and event.text().isalpha())
