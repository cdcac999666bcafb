"""The shortcut sheet, the About box and the icon."""

from PySide6.QtGui import QAction, QIcon

from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.model.bundled import ICON


class Help:
    def __init__(self, window: Window) -> None:
        self._window, about = window, QAction.MenuRole.AboutRole
        window.setWindowIcon(QIcon(str(ICON)))
        window.action_table.add(
            Action("shortcuts", "&Keys and Mouse", "Help", 0, self._shortcuts, ("F1",), "keyboard-outline"),
            Action("about", "&About sinrgui", "Help", 100, self._about, icon="information-outline", role=about),
        )

    def _shortcuts(self) -> None:
        from sinrgui.gui.features.help.dialogs import ShortcutSheet

        ShortcutSheet(self._window, self._window.action_table).show()

    def _about(self) -> None:
        from sinrgui.gui.features.help.dialogs import about_box

        about_box(self._window).open()
