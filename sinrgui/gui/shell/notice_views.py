"""The notices as one line for the status bar, and as a list with one fact to a row."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent, QPalette
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from sinrgui.gui.shell.docks import Panel
from sinrgui.gui.shell.notices import Notice, Notices
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.widgets.appearance import appearance, icon, icon_size
from sinrgui.gui.widgets.buttons import IconButton, LinkButton
from sinrgui.gui.widgets.text import ElidedLabel, label
from sinrgui.model.units import counted

_MOST_CHARACTERS = 2_000
_MOST_FACTS = 100  # of one notice


def _cut(fact: str) -> str:
    return fact if len(fact) <= _MOST_CHARACTERS else f"{fact[:_MOST_CHARACTERS]}…"


def _sign_in(place: QLabel, notice: Notice) -> None:
    place.setPixmap(icon(*notice.sign).pixmap(icon_size(16), place.devicePixelRatioF()))


class NoticeLine(QWidget):
    """The first fact of the foremost notice with its first button, and how many facts there are."""

    opened = Signal()

    def __init__(self, notices: Notices) -> None:
        super().__init__()
        self._notices, self._brief = notices, False
        self._sign, self.fact = QLabel(), ElidedLabel()
        self.button, self.count = LinkButton("", self._press), LinkButton("", self.opened.emit)
        self.count.setToolTip("Open or close the list of notes")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(4)
        for widget in (self._sign, self.fact, self.button, self.count):
            row.addWidget(widget)
        notices.changed.connect(self._refresh)
        appearance().changed.connect(self._refresh)
        self._refresh()

    def set_brief(self, brief: bool) -> None:
        """Only the sign and the count, while the status bar or the list says something else."""
        if brief != self._brief:
            self._brief = brief
            self._refresh()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.opened.emit()

    def _press(self) -> None:
        next(iter(self._notices.ranked[0].buttons.values()))()

    def _refresh(self) -> None:
        ranked = self._notices.ranked
        self.setHidden(not ranked)
        if ranked:
            first = ranked[0]
            _sign_in(self._sign, first)
            self.fact.setText(" ".join(_cut(first.facts[0]).split()))
            self.fact.setHidden(self._brief)
            self.button.setText(next(iter(first.buttons), ""))
            self.button.setHidden(self._brief or not first.buttons)
            count = sum(len(notice.facts) for notice in ranked)
            self.count.setText(counted(count, "note"))
            self.count.setHidden(count == 1 and not self._brief)


class NotesPanel(Panel):
    def __init__(self, editor: Editor, notices: Notices) -> None:
        super().__init__(editor)
        self._notices = notices
        self._listed: tuple[object, ...] = ()
        self._area = QScrollArea(widgetResizable=True)
        self._area.setFrameShape(QFrame.Shape.NoFrame)
        self._area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._area.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self._area)
        notices.changed.connect(self.refresh_soon)

    def needed_height(self) -> int | None:
        rows = self._area.widget()
        return None if rows is None else max(rows.heightForWidth(self.window().width()), self.fontMetrics().height())

    def refresh(self) -> None:
        ranked = self._notices.ranked
        if (listed := (*ranked, appearance().theme, appearance().size)) == self._listed:
            return
        self._listed, rows = listed, QWidget(autoFillBackground=True)
        rows.setBackgroundRole(QPalette.ColorRole.Base)
        column = QVBoxLayout(rows)
        column.setContentsMargins(10, 4, 4, 4)
        column.setSpacing(0)
        for notice in ranked:
            facts, more = notice.facts[:_MOST_FACTS], len(notice.facts) - _MOST_FACTS
            for number, fact in enumerate([*facts, *[f"And {more:,} more."] * (more > 0)]):
                column.addLayout(self._row(notice, fact, first=not number))
        column.addStretch()
        self._area.setWidget(rows)

    def _row(self, notice: Notice, fact: str, *, first: bool) -> QHBoxLayout:
        sign, words, row = QLabel(), label(_cut(fact), wrap=True), QHBoxLayout()
        _sign_in(sign, notice)
        words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        words.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        words.setContentsMargins(0, 4, 0, 4)
        row.setSpacing(6)
        row.addWidget(sign)
        row.addWidget(words, 1)
        if first:
            dismiss: Callable[[], None] = partial(self._notices.dismiss, notice.topic)
            for name, run in notice.buttons.items():
                row.addWidget(LinkButton(name, run))
            row.addWidget(IconButton("close", "Dismiss", dismiss))
        return row
