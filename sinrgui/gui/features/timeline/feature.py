"""The Timeline and Powers panels. Each is imported when it is first shown."""

from PySide6.QtWidgets import QWidget

from sinrgui.gui.features.timeline.playback import Playback
from sinrgui.gui.shell.window import Window


def add_timeline(window: Window) -> Playback:
    def timeline() -> QWidget:
        from sinrgui.gui.features.timeline.panel import TimelinePanel

        return TimelinePanel(window, playback)

    def powers() -> QWidget:
        from sinrgui.gui.features.timeline.powers_panel import PowersPanel

        return PowersPanel(window.editor, playback)

    def has_slots() -> bool:
        return solving.has_work and not solving.options.goal.one_slot

    playback, solving = Playback(window), window.editor.solving
    window.add_panel("bottom", "Timeline", 0, timeline, lambda: solving.has_work, leads=has_slots)
    window.add_panel("bottom", "Powers", 10, powers, lambda: solving.has_work)
    return playback
