"""The Report panel, which is imported when it is first shown."""

from PySide6.QtWidgets import QWidget

from sinrgui.gui.shell.window import Window


def add_report(window: Window) -> None:
    def make() -> QWidget:
        from sinrgui.gui.features.report.panel import ReportPanel

        return ReportPanel(window.editor)

    solving = window.editor.solving
    window.add_panel("right", "Report", 30, make, lambda: solving.has_work and solving.follows_paper)
