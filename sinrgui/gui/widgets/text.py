"""Labels and tooltips in which users' text stays text."""

import html

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QFontMetricsF, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QLabel, QMessageBox, QSizePolicy, QWidget


def tip(text: str) -> str:
    """A tooltip that shows the text as it is, and wraps."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def shortened(text: str, room: float, metrics: QFontMetrics | QFontMetricsF | None = None) -> str:
    """One line of at most `room` characters, or with `metrics`, pixels. It loses its middle: ids differ at the ends."""
    text = " ".join(text.split())
    if metrics is not None:
        return metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, int(room))
    kept = max(2, int(room) - 1)
    return text if len(text) <= kept + 1 else f"{text[: kept // 2]}…{text[kept // 2 - kept :]}"


def label(text: str = "", *, wrap: bool = False, muted: bool = False, bold: bool = False) -> QLabel:
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if muted:
        made.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    if bold:
        font = made.font()
        font.setBold(True)
        made.setFont(font)
    return made


def colour_text(text: QLabel, colour: str | None) -> None:
    """With None, the label follows the appearance again."""
    palette = QPalette()
    if colour:
        for role in (QPalette.ColorRole.WindowText, QPalette.ColorRole.Text):  # which one counts depends on the ground
            palette.setColor(role, QColor(colour))
    text.setPalette(palette)


class ElidedLabel(QLabel):
    """One line that gives way when room is short, and keeps the whole text in its tooltip."""

    def __init__(self, *, muted: bool = False) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        self._text = ""
        if muted:
            self.setForegroundRole(QPalette.ColorRole.PlaceholderText)

    def text(self) -> str:
        return self._text

    def setText(self, text: str, *, steady: bool = False) -> None:
        """With `steady`, it grows but does not shrink, so that its row is seldom laid out anew."""
        if text != self._text:
            self._text = text
            self.setToolTip(tip(text))
            self.update()
        if not steady or self.fontMetrics().horizontalAdvance(text) > self.contentsRect().width():
            super().setText(text)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        shown = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width() + 1)
        with QPainter(self) as painter:
            painter.setPen(self.palette().color(self.foregroundRole()))
            painter.drawText(area, int(self.alignment()), shown)


def ask(parent: QWidget, question: str, detail: str, *answers: str) -> str | None:
    """A modal question. Gives the answer that was chosen, or None for Cancel. The first answer is the default."""
    box = QMessageBox(QMessageBox.Icon.Question, "sinrgui", f"{question}\n\n{detail}".strip(), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(buttons[0])
    box.exec()
    chosen = next((a for a, button in zip(answers, buttons, strict=True) if button is box.clickedButton()), None)
    box.deleteLater()
    return chosen
