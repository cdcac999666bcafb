"""The Steps panel, which is imported when it is first shown."""

from PySide6.QtWidgets import QWidget

from sinrgui.gui.features.steps.stepping import Stepping
from sinrgui.gui.shell.window import Window
from sinrgui.solvers import solvers
from sinrgui.solvers.protocols.history import history_of


def add_steps(window: Window) -> Stepping:
    def make() -> QWidget:
        from sinrgui.gui.features.steps.panel import StepsPanel

        return StepsPanel(window, stepping)

    def applies() -> bool:
        solver = solvers().get(solving.options.solver)
        protocol = (solver is not None and solver.has_rounds) or history_of(window.editor.scene.solution) is not None
        return solving.has_work and (solving.follows_paper or protocol)

    stepping, solving = Stepping(window), window.editor.solving
    window.add_panel("bottom", "Steps", 20, make, applies)
    return stepping
