"""The Setup panel, alone in the left dock."""

from functools import partial

from PySide6.QtCore import Qt

from sinrgui.gui.features.setup.panel import SetupPanel
from sinrgui.gui.shell.window import Window


def add_setup(window: Window) -> None:
    window.add_panel("left", "Setup", 0, partial(SetupPanel, window.editor, window.canvas))
    window.docks["left"].tabs.setTabBarAutoHide(True)
    window.docks["left"].tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # or Tab sticks at the hidden tab bar
