"""The Rates panel, which is imported when it is first shown."""

from PySide6.QtWidgets import QWidget

from sinrgui.gui.shell.window import Window


def add_rates(window: Window) -> None:
    def make() -> QWidget:
        from sinrgui.gui.features.rates.panel import RatesPanel

        return RatesPanel(window.editor)

    def applies() -> bool:
        return solving.has_work and solving.options.goal.has_rates

    solving = window.editor.solving
    window.add_panel("bottom", "Rates", 5, make, applies, leads=lambda: applies() and solving.options.goal.one_slot)
