"""Expected delivery in the status bar, and the Simulation panel, which is imported when it is first shown."""

from functools import partial

from PySide6.QtWidgets import QWidget

from sinrgui.gui.features.simulation.expected import ExpectedDelivery, playable
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window


def add_simulation(window: Window) -> ExpectedDelivery:
    def make() -> QWidget:
        from sinrgui.gui.features.simulation.panel import SimulationPanel

        return SimulationPanel(window)

    def applies() -> bool:
        return playable(window.editor.scene.solution)

    show = partial(window.show_panel, "Simulation")
    window.add_panel("bottom", "Simulation", 14, make, lambda: window.editor.solving.has_work)
    tip = "Play the solution under fading, a measured trace or traffic"
    window.action_table.add(Action("simulate", "Si&mulate", "Solve", 320, show, tip=tip, enabled=applies))
    expected = ExpectedDelivery(window.editor)
    expected.clicked.connect(lambda: window.show_panel(expected.panel))
    window.status.add_after_result(expected)
    return expected
