"""The shortcut sheet, which is read off the action table, and the About box."""

import html
from importlib.metadata import version

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMessageBox, QTextBrowser, QVBoxLayout, QWidget

from sinrgui.gui.shell.actions import ActionTable
from sinrgui.gui.widgets.appearance import theme

_CANVAS = (
    ("Zoom", "Wheel"),
    ("Pan", "Space-drag, middle-drag"),
    ("Add to the selection", "Shift-click"),
    ("Select an area", "Drag on empty space"),
    ("Nudge the selection", "Arrows; Shift for 10×"),
    ("Step through slots", "← →, nothing selected"),
    ("Rotate, scale", "Drag the frame's handles"),
    ("Cancel", "Esc"),
)
_COLUMNS = 4
_ABOUT = """<h3>sinrgui {}</h3>
<p>An editor for wireless networks under the SINR model: which links can transmit together, at what power,
on which channel and in which slot.</p>
<p>The solver <i>kesselheim</i> follows Thomas Kesselheim, “A Constant-Factor Approximation for Wireless Capacity
Maximization with Power Control in the SINR Model”, SODA 2011.</p>
<p>Built on Qt for Python, pyqtgraph, NumPy, SciPy and HiGHS, with Material Design Icons.</p>"""


class ShortcutSheet(QDialog):
    def __init__(self, parent: QWidget, actions: ActionTable) -> None:
        super().__init__(parent)
        self.setWindowTitle("Keys and Mouse")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        groups: dict[str, list[tuple[str, str]]] = {"Canvas": list(_CANVAS)}
        for action, made in sorted(actions, key=lambda row: row[0].order):
            if keys := made.shortcut().toString(QKeySequence.SequenceFormat.NativeText):
                name = action.text.replace("&", "").removesuffix("…")
                groups.setdefault(action.menu, []).append((name, keys))
        cells, heights = [""] * _COLUMNS, [0] * _COLUMNS
        for menu, rows in sorted(groups.items(), key=lambda group: -len(group[1])):
            shortest = heights.index(min(heights))
            cells[shortest] += _group(menu.replace("/", " → "), rows)
            heights[shortest] += len(rows) + 2
        self.sheet = QTextBrowser()
        self.sheet.setAccessibleName("Keys and mouse")
        columns = "".join(f'<td><table width="100%">{cell}</table></td>' for cell in cells)
        self.sheet.setHtml(f'<table width="100%" cellspacing="14"><tr>{columns}</tr></table>')
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addWidget(self.sheet)
        column.addWidget(buttons)
        self.resize(1120, 590)


def _group(title: str, rows: list[tuple[str, str]]) -> str:
    muted = theme().muted
    lines = (
        f'<tr><td>{html.escape(name)}</td><td style="color: {muted}">{html.escape(keys)}</td></tr>'
        for name, keys in rows
    )
    return f'<tr><td colspan="2"><b>{title}</b></td></tr>{"".join(lines)}<tr><td></td></tr>'


def about_box(parent: QWidget) -> QMessageBox:
    box = QMessageBox(parent, textFormat=Qt.TextFormat.RichText, text=_ABOUT.format(version("sinrgui")))
    box.setWindowTitle("About sinrgui")
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setIconPixmap(parent.windowIcon().pixmap(72))
    return box
