"""The Radio and Layers panels. Each is imported when it is first shown."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from sinrgui.gui.shell.window import Window


def _scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


def add_setup(window: Window) -> None:
    def radio() -> QWidget:
        from sinrgui.gui.features.setup.radio_form import RadioForm

        return _scrolling(RadioForm(window.editor))

    def layers() -> QWidget:
        from sinrgui.gui.features.setup.layer_list import LayerList

        return _scrolling(LayerList(window.editor, window.canvas))

    window.add_panel("right", "Radio", 3, radio)
    window.add_panel("right", "Layers", 6, layers)
