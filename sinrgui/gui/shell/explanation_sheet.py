"""Sentences, facts and bars in a column. It is painted as one piece, so that new content never flickers."""

import math
import re
from collections.abc import Sequence
from itertools import accumulate

from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFont,
    QFontMetrics,
    QGuiApplication,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QMenu, QToolTip, QWidget

from sinrgui.gui.shell.explanation_page import CONTROLS, Entry
from sinrgui.gui.widgets.appearance import appearance, theme
from sinrgui.gui.widgets.text import tip
from sinrgui.gui.widgets.theme import blend, translucent

_SIDE, _GAP, _BAR = 10, 8, 8
_WRAP = int(Qt.TextFlag.TextWordWrap)
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Sheet(QAbstractScrollArea):
    """Entries with a target can be hovered and clicked, or reached with Up and Down and followed with Enter."""

    hovered = Signal(object)  # a target, or None
    activated = Signal(object)

    def __init__(self, name: str, controls: QWidget | None = None) -> None:
        super().__init__()
        self._controls = controls
        if controls:
            controls.setParent(self.viewport())
            controls.hide()
        self.entries: Sequence[Entry] = ()
        self._tops = [0]
        self._columns: list[tuple[int, int]] = []  # for each entry, the widths of its section's names and values
        self._lit: int | None = None
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumSize(60, 30)
        self.viewport().setMouseTracking(True)
        appearance().changed.connect(self.arrange)

    @property
    def text(self) -> str:
        return "\n".join(f"{each.text}\t{each.value}".rstrip("\t") for each in self.entries if each.text)

    def show_entries(self, entries: Sequence[Entry], *, from_top: bool = False) -> None:
        if entries != self.entries:
            lit = None if self._lit is None else self.entries[self._lit].target
            self.entries = entries
            if self._lit is not None and (self._lit >= len(entries) or entries[self._lit].target != lit):
                self._light(None)
            self.setAccessibleDescription(self.text)
            self.arrange()
        if from_top:
            self.verticalScrollBar().setValue(0)

    def area_of(self, index: int) -> QRect:
        """Where an entry is in the viewport."""
        top = self._tops[index] - self.verticalScrollBar().value()
        return QRect(0, top, self.viewport().width(), self._tops[index + 1] - self._tops[index])

    @property
    def _room(self) -> int:
        return max(20, self.viewport().width() - 2 * _SIDE)

    @property
    def _line(self) -> int:
        return self.fontMetrics().height() + 4

    def _width(self, text: str) -> int:
        return self.fontMetrics().horizontalAdvance(text) + 1

    def _one_line(self, entry: Entry) -> bool:
        return min(self._width(entry.text), self._room // 2) + _GAP + self._width(entry.value) <= self._room

    def _wrapped(self, text: str) -> tuple[int, int]:
        """The height of a paragraph and the flags that draw it. A word that is too long is broken anywhere."""
        box = QRect(0, 0, self._room, 0)
        flags, text = _WRAP, _glued(text)
        if self.fontMetrics().boundingRect(box, flags, text).width() > self._room:
            flags = int(Qt.TextFlag.TextWrapAnywhere)
        return self.fontMetrics().boundingRect(box, flags, text).height(), flags

    def _height(self, index: int, entry: Entry) -> int:
        if entry.kind == "sentence":
            return self._wrapped(entry.text)[0] + 6
        if entry.kind == "controls":
            return self._controls.sizeHint().height() if self._controls else 0
        if entry.kind == "heading":
            return self._line + (9 if index else 0)
        return (
            self._line
            if entry.kind == "bar" or self._one_line(entry)
            else self._line + self._wrapped(entry.value)[0] + 2
        )

    def arrange(self) -> None:
        self._tops = list(accumulate((self._height(*each) for each in enumerate(self.entries)), initial=4))
        sections = list(accumulate(each.kind == "heading" for each in self.entries))
        widths = dict.fromkeys(sections, (self._width("L000"), self._width("100%")))
        for number, entry in zip(sections, self.entries, strict=True):
            if entry.kind == "bar":
                name, value = widths[number]
                widths[number] = max(name, self._width(entry.text)), max(value, self._width(entry.value))
        self._columns = [widths[number] for number in sections]
        bar, height = self.verticalScrollBar(), self.viewport().height()
        bar.setRange(0, max(0, self._tops[-1] + 2 - height))
        bar.setPageStep(height)
        bar.setSingleStep(self._line)
        self._place_controls()
        self.viewport().update()

    def _place_controls(self) -> None:
        """They stay under a pressed mouse, however the text above them grows."""
        controls, index = self._controls, self.entries.index(CONTROLS) if CONTROLS in self.entries else None
        if controls and not (QGuiApplication.mouseButtons() and controls.underMouse()):
            controls.setVisible(index is not None and self.area_of(index).height() > 0)
            if index is not None:
                controls.setGeometry(self.area_of(index))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for index in range(len(self.entries)):
                if self.area_of(index).intersects(event.rect()):
                    self._paint_entry(painter, index)

    def _paint_entry(self, painter: QPainter, index: int) -> None:
        entry, area, colours = self.entries[index], self.area_of(index), theme()
        if index == self._lit:
            painter.fillRect(area, translucent(colours.accent, 0.12))
        area = area.adjusted(_SIDE, 0, -_SIDE, 0)
        font, tone = QFont(self.font()), getattr(colours, entry.tone)
        font.setBold(entry.kind == "heading")
        painter.setFont(font)
        if entry.kind == "sentence":
            painter.setPen(tone)
            painter.drawText(area.adjusted(0, 3, 0, 0), self._wrapped(entry.text)[1], _glued(entry.text))
        elif entry.kind == "heading":
            _write(painter, area.adjusted(0, area.height() - self._line, 0, 0), entry.text, tone)
        elif entry.kind == "bar":
            self._paint_bar(painter, area, entry, *self._columns[index])
        elif entry.kind != "controls":
            self._paint_pair(painter, area, entry)

    def _paint_pair(self, painter: QPainter, area: QRect, entry: Entry) -> None:
        colours, line = theme(), QRect(area.left(), area.top(), area.width(), self._line)
        name, value = colours.accent if entry.target is not None else colours.muted, getattr(colours, entry.tone)
        if entry.kind == "item":
            name, value = name if entry.tone == "ink" else value, colours.muted
        if self._one_line(entry):
            _write(painter, line.adjusted(0, 0, -self._width(entry.value) - _GAP, 0), entry.text, name)
            _write(painter, line, entry.value, value, _RIGHT)
        else:
            _write(painter, line, entry.text, name)
            painter.setPen(value)
            painter.drawText(area.adjusted(0, self._line - 2, 0, 0), self._wrapped(entry.value)[1], _glued(entry.value))

    def _paint_bar(self, painter: QPainter, area: QRect, entry: Entry, name: int, value: int) -> None:
        colours, name = theme(), min(name, area.width() * 9 // 20)
        _write(
            painter,
            area.adjusted(0, 0, name - area.width(), 0),
            entry.text,
            colours.accent if entry.target is not None else colours.muted,
        )
        _write(painter, area, entry.value, colours.ink, _RIGHT)
        track = QRectF(
            area.left() + name + _GAP,
            area.center().y() + 1 - _BAR / 2,
            max(0, area.width() - name - value - 2 * _GAP),
            _BAR,
        )
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(blend(colours.paper, colours.ink, 0.07))
        painter.drawRoundedRect(track, 2, 2)
        painter.setBrush(blend(colours.paper, getattr(colours, entry.tone), 0.8))
        fraction = 0.0 if math.isnan(entry.fraction) else min(1.0, entry.fraction)
        painter.drawRoundedRect(track.adjusted(0, 0, max(2, fraction * track.width()) - track.width(), 0), 2, 2)
        if entry.mark is not None:
            painter.fillRect(
                QRectF(round(track.left() + entry.mark * track.width()) - 1, track.top() - 3, 2, _BAR + 6), colours.ink
            )

    def _index_at(self, at: QPoint) -> int | None:
        return next((i for i in range(len(self.entries)) if self.area_of(i).contains(at)), None)

    def _light(self, index: int | None) -> None:
        index = index if index is not None and self.entries[index].target is not None else None
        if index != self._lit:
            self._lit = index
            self.viewport().setCursor(
                Qt.CursorShape.ArrowCursor if index is None else Qt.CursorShape.PointingHandCursor
            )
            self.viewport().update()
            self.hovered.emit(None if index is None else self.entries[index].target)

    def _follow(self) -> None:
        if self._lit is not None:
            self.activated.emit(self.entries[self._lit].target)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.text)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.arrange()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self._place_controls()
        self.viewport().update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._light(self._index_at(event.position().toPoint()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and event.type() != QEvent.Type.MouseButtonDblClick:
            self.mouseMoveEvent(event)
            self._follow()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        targets = [i for i, entry in enumerate(self.entries) if entry.target is not None]
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down) and targets:
            by = 1 if event.key() == Qt.Key.Key_Down else -1
            index = targets[0 if self._lit is None else max(0, min(len(targets) - 1, targets.index(self._lit) + by))]
            self._light(index)
            area, bar = self.area_of(index), self.verticalScrollBar()
            bar.setValue(bar.value() + min(0, area.top()) + max(0, area.bottom() + 1 - self.viewport().height()))
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._follow()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy as Text", self._copy)
        menu.popup(event.globalPos())

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._light(None)
        elif isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            index = self._index_at(event.pos())
            entry = None if index is None else self.entries[index]
            long = entry and entry.kind != "sentence" and self._width(entry.text) > self._room * 0.45
            lines = [entry.text if long else "", entry.hint] if entry else []
            QToolTip.showText(event.globalPos(), tip("\n".join(filter(None, lines))), self)
            return True
        return super().viewportEvent(event)


def _glued(text: str) -> str:
    """A number stays on one line with its unit, and a hop's ends with its arrow."""
    return re.sub(r"(?<=\d) (?=(dBm?|k?m|×)(\W|$))|(?<=×) (?=τ)|(?<=Condition) | (?=→)|(?<=→) ", "\xa0", text)


def _write(painter: QPainter, area: QRect, text: str, colour: str, align: Qt.AlignmentFlag = _LEFT) -> None:
    painter.setPen(colour)
    shown = QFontMetrics(painter.font()).elidedText(
        " ".join(text.split()), Qt.TextElideMode.ElideRight, area.width() + 1
    )
    painter.drawText(area, align, shown)
