"""The one field for numbers. It reads them with the command line's parsers, which Qt's spin boxes cannot."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QToolTip

from sinrgui.gui.widgets.appearance import theme
from sinrgui.gui.widgets.text import tip
from sinrgui.model import Floats, InputError
from sinrgui.model.units import number_text, parse_metres, parse_number, parse_power_mw, to_db


def with_unit(text: str, unit: str) -> str:
    """What was typed, with the unit that is on show if it is a bare number."""
    try:
        parse_number(text)
    except InputError:
        return text
    return f"{text.strip()} {unit}".rstrip()


def captioned(cause: str, caption: str, key: str) -> str:
    """An error about a value, with the caption that the user sees in place of the key."""
    rest = re.sub(rf"^(the )?(-*{re.escape(key or caption)}|{re.escape(caption)})(?=[ :])", "", cause, flags=re.I)
    return f"{caption}: {cause}" if rest == cause else caption + rest


class NumberField(QLineEdit):
    """`committed` carries a new value when the user finishes typing. Nonsense is explained and changes nothing.

    `parse` raises InputError for what it rejects. With `empty`, an empty field means None and shows that text.
    A bare number takes the unit on show, or in an empty field `unit`. Errors name the field, by `name` in place of
    the `key` that files use.
    """

    committed = Signal(object)
    drafted = Signal(object)  # what the text would mean so far, for a live preview

    def __init__(
        self,
        name: str,
        parse: Callable[[str], Any] = parse_number,
        write: Callable[[Any], str] = lambda value: number_text(value, 6),
        *,
        empty: str | None = None,
        key: str = "",
        unit: str = "",
    ) -> None:
        super().__init__()
        self._parse, self._write, self._optional = parse, write, empty is not None
        self._key, self._unit, self._empty, self._mixed = key, unit, empty or "", False
        self.value: Any = None
        self.rejection = ""
        self.setAccessibleName(name)
        self.setPlaceholderText(empty or "")
        self.editingFinished.connect(self.commit)
        self.textEdited.connect(self._draft)

    def set_value(self, value: Any) -> None:
        """Show a value, without a signal. Typing in progress is left alone while the value stays the same."""
        if value != self.value or not self.isModified():
            self.value = value
            self._show_value()

    def set_shared(self, values: Floats) -> None:
        """Show the value that several items share, with NaN for None, or that theirs differ."""
        absent = np.isnan(values)
        self._mixed = not absent.all() and bool((values != values[0]).any())
        self.setPlaceholderText("mixed" if self._mixed else self._empty)
        self.set_value(None if self._mixed or absent[0] else float(values[0]))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.isModified():
            self._show_value()
            self.drafted.emit(self.value)
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or self.commit():
            super().keyPressEvent(event)  # Enter on nonsense must not reach a dialog's default button

    def _show_value(self) -> None:
        self.setText("" if self.value is None else self._write(self.value))
        if not self.hasFocus():
            self.setCursorPosition(0)  # or a long list would show its end, and pass for a shorter one
        self._reject("")

    def _read(self, text: str) -> Any:
        shown = self._write(self.value) if self.value is not None else f" {self._unit}"
        return self._parse(with_unit(text, shown.rpartition(" ")[2] if " " in shown else ""))

    def _draft(self, text: str) -> None:
        self._reject("")
        try:
            self.drafted.emit(self._read(text))
        except InputError:
            self.drafted.emit(self.value)

    def commit(self) -> bool:
        """Take over what was typed. Tells whether it made sense."""
        if not self.isModified():
            rejected, self.rejection = self.rejection, ""  # a click on OK has just put the old value back
            return not rejected
        try:
            value = None if self._optional and not self.text().strip() else self._read(self.text())
        except InputError as error:
            if not self.hasFocus():
                self._show_value()
            self._reject(captioned(str(error), self.accessibleName(), self._key))
            return False
        changed, self.value = value != self.value or self._mixed, value
        self._show_value()
        if changed:
            self.committed.emit(value)
        return True

    def _reject(self, cause: str) -> None:
        if cause or self.rejection:
            marked = cause and self.hasFocus()
            self.setStyleSheet(f"QLineEdit {{ border: 2px solid {theme().bad}; }}" if marked else "")
            QToolTip.showText(self.mapToGlobal(QPoint(0, self.height() // 2)), tip(cause), self)
        self.rejection = cause


def parse_distance(text: str) -> float:
    if (metres := parse_metres(text)) <= 0:
        raise InputError("it must be more than 0")
    return metres


def parse_power_dbm(text: str) -> float:
    """For a field whose value is in dBm."""
    if text.strip().lower().endswith("dbm"):
        return parse_number(text.strip()[:-3])
    milliwatts = parse_power_mw(text)
    if milliwatts <= 0:
        raise InputError("a power must be more than 0 mW")
    return to_db(milliwatts)
