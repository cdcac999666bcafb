"""The controls on the rim of the canvas: how to look at the network above, and zoom below."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QLayout, QWidget

from sinrgui.gui.canvas.heights import HeightBand, height_bands
from sinrgui.gui.canvas.surface import Surface
from sinrgui.gui.state.attempt_scene import AttemptScene
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.look import COLOURINGS
from sinrgui.gui.widgets.appearance import theme
from sinrgui.gui.widgets.buttons import IconButton
from sinrgui.gui.widgets.text import tip

_COLOUR_TIP = (
    "What the colour of a transmission stands for, here, in the charts and in figures. "
    "The margin is how far its SINR lies above its threshold."
)


class _Row(QWidget):
    """As large as its controls, which leave the keyboard with the canvas when they are clicked."""

    def __init__(self, canvas: Surface, spacing: int, *controls: QWidget) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)  # so that the canvas's frames do not repaint it
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(spacing)
        self._row.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        for control in controls:
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self._row.addWidget(control)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme().paper)

    def settle(self) -> None:
        self._row.invalidate()
        self._row.activate()


class ZoomButtons(_Row):
    def __init__(self, canvas: Surface) -> None:
        buttons: tuple[tuple[str, str, Callable[[], None]], ...] = (
            ("minus", "Zoom out", partial(canvas.zoom, 1 / 1.5)),
            ("plus", "Zoom in", partial(canvas.zoom, 1.5)),
            ("fit-to-screen-outline", "Fit the network (F)", canvas.fit_all),
        )
        made = [IconButton(*button) for button in buttons]
        super().__init__(canvas, 0, *made)
        self.zoom_out, self.zoom_in, self.fit = made


class LookControls(_Row):
    """Each appears when it has something to do."""

    def __init__(self, canvas: Surface, editor: Editor) -> None:
        reverse, heights, colour_by = QCheckBox("Reverse"), QComboBox(), QComboBox()
        super().__init__(canvas, 6, reverse, heights, colour_by)
        self.reverse, self.heights, self.colour_by = reverse, heights, colour_by
        self._canvas, self._editor = canvas, editor
        self._bands: list[HeightBand] = []
        colour_by.addItems([f"Colour by {word}" for word in COLOURINGS])
        heights.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        for control, name, about in (
            (colour_by, "Colour by", _COLOUR_TIP),
            (heights, "Heights", "Show only the nodes at one height, and their links"),
            (reverse, "Map of the reverse direction", "Map the answers, which the receivers send back"),
        ):
            control.setAccessibleName(name)
            control.setToolTip(tip(about))
        choose = editor.looking.choose
        colour_by.activated.connect(lambda row: choose(colour_by=COLOURINGS[row]))
        heights.activated.connect(lambda row: choose(heights=self._bands[row - 1].heights if row else None))
        reverse.clicked.connect(lambda on: choose(reverse=on))

    def refresh(self) -> None:
        scene = self._editor.scene
        if (bands := height_bands(scene.instance)) != self._bands:
            self._bands = bands
            self.heights.clear()
            self.heights.addItems(["All heights", *(f"Height {band.text}" for band in bands)])
        offered = [None, *(band.heights for band in bands)]
        if scene.look.heights not in offered:
            self._editor.looking.choose(heights=None)
            return
        for box, row in (
            (self.heights, offered.index(scene.look.heights)),
            (self.colour_by, COLOURINGS.index(scene.colour_by)),
        ):
            if row != box.currentIndex() and not box.view().isVisible():  # a solve must not disturb an open list
                box.setCurrentIndex(row)
        reversible = any(layer.on and layer.has_reverse and not layer.refusal(scene) for layer in self._canvas.layers)
        self.reverse.setChecked(scene.look.reverse)
        self.reverse.setVisible(reversible and scene.solution is not None and scene.solution.duplex)
        self.heights.setVisible(bool(bands))
        playing = isinstance(self._canvas.scene, AttemptScene)  # whose colours say who got through
        self.colour_by.setVisible(bool(scene.instance.link_count or scene.instance.packets) and not playing)
        self.settle()
