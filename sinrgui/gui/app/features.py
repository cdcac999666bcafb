"""The one list of parts, in the order in which they are installed."""

from collections.abc import Callable

from PySide6.QtCore import QSize

from sinrgui.gui.features.compare.feature import Compare
from sinrgui.gui.features.drawing.feature import Tools
from sinrgui.gui.features.editing.clipboard import Clipboard
from sinrgui.gui.features.editing.feature import Edit
from sinrgui.gui.features.editing.undo import History
from sinrgui.gui.features.examples.feature import Examples
from sinrgui.gui.features.figures.feature import Figures
from sinrgui.gui.features.files.feature import Files
from sinrgui.gui.features.files.recovery import Recovery
from sinrgui.gui.features.generate.feature import Generate
from sinrgui.gui.features.help.feature import Help
from sinrgui.gui.features.inspector.feature import Inspection
from sinrgui.gui.features.inspector.what_if import WhatIf
from sinrgui.gui.features.maps.feature import Maps
from sinrgui.gui.features.packets.feature import Packets
from sinrgui.gui.features.preferences.feature import Preferences
from sinrgui.gui.features.presentation.feature import Presentation
from sinrgui.gui.features.rules.feature import Rules
from sinrgui.gui.features.solve.feature import Solve
from sinrgui.gui.features.steps.stepping import Stepping
from sinrgui.gui.features.sweep.feature import Sweep
from sinrgui.gui.features.tables.feature import Tables
from sinrgui.gui.features.timeline.playback import Playback
from sinrgui.gui.features.view.feature import View
from sinrgui.gui.shell.window import Window

PARTS: tuple[Callable[[Window], object], ...] = (
    Tools,
    Solve,
    History,
    Files,
    Recovery,
    Rules,
    Packets,
    Playback,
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
    WhatIf,
    Stepping,
    Inspection,
    View,
)


def new_window() -> Window:
    """A complete window on an empty document, not yet shown."""
    window = Window()
    window.resize(window.screen().availableSize().boundedTo(QSize(1440, 900)))
    for part in PARTS:
        window.install(part)
    window.action_table.refresh()
    window.reset_layout()
    window.canvas.setFocus()
    return window
