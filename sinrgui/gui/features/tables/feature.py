"""The tables and the matrix, and Find."""

from PySide6.QtGui import QKeySequence

from sinrgui.gui.features.tables.matrix_panel import MatrixPanel
from sinrgui.gui.features.tables.panel import TablesPanel
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window


class Tables:
    def __init__(self, window: Window) -> None:
        self._window = window
        document = window.editor.document
        window.add_panel("right", "Tables", 10, lambda: TablesPanel(window), lambda: document.instance.node_count)
        window.add_panel("bottom", "Matrix", 50, lambda: MatrixPanel(window), lambda: document.instance.has_matrix)
        window.action_table.add(
            Action("find", "&Find by Name…", "Edit", 202, self._find, (QKeySequence.StandardKey.Find,), "magnify"),
        )

    def _panel(self) -> TablesPanel:
        panel = self._window.show_panel("Tables")
        assert isinstance(panel, TablesPanel)
        return panel

    def _find(self) -> None:
        search = self._panel().search
        search.setFocus()
        search.selectAll()
