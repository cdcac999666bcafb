"""Dismissible messages that float over the top of the canvas, so that it never jumps."""

from collections.abc import Callable, Mapping
from typing import Literal

from PySide6.QtCore import QEvent, QObject, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QToolButton, QWidget

from sinrgui.gui.widgets.appearance import appearance, icon, theme
from sinrgui.gui.widgets.text import label, tip
from sinrgui.gui.widgets.theme import blend

Level = Literal["info", "warning", "error"]
_ICONS = {"info": "information-outline", "warning": "alert-outline", "error": "alert-circle-outline"}
_MOST_CHARACTERS = 600
_INSET = 6


class Notice(QWidget):
    def __init__(self, parent: QWidget, text: str, level: Level, buttons: Mapping[str, Callable[[], object]]) -> None:
        super().__init__(parent)
        self.text, self.level = text, level
        self._sign = QLabel()
        self._label = label(text if len(text) <= _MOST_CHARACTERS else text[:_MOST_CHARACTERS] + "…", wrap=True)
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        if len(text) > _MOST_CHARACTERS:
            self._label.setToolTip(tip(text[: 8 * _MOST_CHARACTERS]))
        self.buttons = {name: QPushButton(name) for name in buttons}
        self.dismiss = QToolButton(autoRaise=True)
        self.dismiss.setAccessibleName("Dismiss")
        self.dismiss.setToolTip("Dismiss")
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 3, 3, 3)
        row.addWidget(self._sign)
        row.addWidget(self._label, 1)
        for name, button in self.buttons.items():
            button.clicked.connect(lambda _=False, run=buttons[name]: run())
            row.addWidget(button)
        row.addWidget(self.dismiss)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self._set_icons()
        appearance().changed.connect(self._set_icons)

    @property
    def _colour(self) -> str:
        return {"info": theme().accent, "warning": theme().warning, "error": theme().bad}[self.level]

    def _set_icons(self) -> None:
        self._sign.setPixmap(icon(_ICONS[self.level], self._colour).pixmap(18))
        self.dismiss.setIcon(icon("close", theme().muted))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(blend(theme().paper, self._colour, 0.35))
            painter.setBrush(blend(theme().paper, self._colour, 0.08))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)


class Notices(QObject):
    """At most one notice per topic. `lasting` ones survive when another network is opened."""

    changed = Signal()

    def __init__(self, over: QWidget) -> None:
        super().__init__(over)
        self._over = over
        self.shown: dict[str, Notice] = {}
        self.height = 0
        self._dismissed: dict[str, str] = {}
        self._lasting: set[str] = set()
        over.installEventFilter(self)

    def show(
        self,
        topic: str,
        text: str,
        level: Level = "info",
        buttons: Mapping[str, Callable[[], object]] | None = None,
        *,
        once: bool = False,
        lasting: bool = False,
    ) -> None:
        """With `once`, the same text does not come back after the user has dismissed it. No text hides the topic."""
        if (topic in self.shown and self.shown[topic].text == text and not buttons) or (
            once and self._dismissed.get(topic) == text
        ):
            return
        self.hide(topic)
        if text:
            notice = self.shown[topic] = Notice(self._over, text, level, buttons or {})
            notice.dismiss.clicked.connect(lambda: self._dismiss(topic))
            if lasting:
                self._lasting.add(topic)
            notice.show()
            self._arrange()

    def error(self, text: str) -> None:
        self.show("error", text, "error")

    def hide(self, topic: str) -> None:
        self._lasting.discard(topic)
        if notice := self.shown.pop(topic, None):
            notice.hide()
            notice.deleteLater()
            self._arrange()

    def clear(self) -> None:
        self._dismissed.clear()
        for topic in self.shown.keys() - self._lasting:
            self.hide(topic)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.FontChange):
            self._arrange()
        return False

    def _dismiss(self, topic: str) -> None:
        self._dismissed[topic] = self.shown[topic].text
        self.hide(topic)
        self._over.setFocus()

    def _arrange(self) -> None:
        top, width = _INSET, self._over.width() - 2 * _INSET
        for notice in self.shown.values():
            notice.setGeometry(_INSET, top, width, notice.heightForWidth(width))
            top += notice.height() + 4
        self.height = top - _INSET
        self.changed.emit()
