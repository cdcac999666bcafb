"""The one list of features. Each is called with the window, in this order, and adds its actions, panels and layers."""

from collections.abc import Callable

from sinrgui.gui.features.compare.feature import Compare
from sinrgui.gui.features.drawing.feature import add_drawing
from sinrgui.gui.features.editing.clipboard import Clipboard
from sinrgui.gui.features.editing.feature import Edit
from sinrgui.gui.features.editing.undo import Undo
from sinrgui.gui.features.examples.feature import Examples
from sinrgui.gui.features.figures.feature import Figures
from sinrgui.gui.features.files.feature import Files
from sinrgui.gui.features.files.recovery import Recovery
from sinrgui.gui.features.generate.feature import Generate
from sinrgui.gui.features.help.feature import Help
from sinrgui.gui.features.inspector.feature import Inspector
from sinrgui.gui.features.iteration.feature import add_iteration
from sinrgui.gui.features.maps.feature import Maps
from sinrgui.gui.features.packets.feature import Packets
from sinrgui.gui.features.preferences.feature import Preferences
from sinrgui.gui.features.presentation.feature import Presentation
from sinrgui.gui.features.report.feature import add_report
from sinrgui.gui.features.rules.feature import Rules
from sinrgui.gui.features.setup.feature import add_setup
from sinrgui.gui.features.solve.feature import Solve
from sinrgui.gui.features.steps.feature import add_steps
from sinrgui.gui.features.sweep.feature import Sweep
from sinrgui.gui.features.tables.feature import Tables
from sinrgui.gui.features.timeline.feature import add_timeline
from sinrgui.gui.features.view.feature import ViewMenu
from sinrgui.gui.shell.window import Window

FEATURES: tuple[Callable[[Window], object], ...] = (
    add_drawing,
    Solve,
    Undo,
    Files,
    Recovery,
    Rules,
    Packets,
    add_timeline,
    Edit,
    Clipboard,
    Tables,
    Generate,
    Compare,
    Sweep,
    Preferences,
    Figures,
    Examples,
    Presentation,
    Help,
    Maps,
    add_steps,
    Inspector,
    add_report,
    add_iteration,
    add_setup,
    ViewMenu,  # last, since it lists the layers of all others
)
