"""What every layer is, and the one function that draws a stack of them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from operator import or_

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.spotlight import Spotlight
from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme


@dataclass(frozen=True)
class Key:
    """An entry of the legend. `draw` paints its sample around a point, `width` pixels wide.

    A `minor` one is left out of the window's legend if that saves a line.
    """

    text: str
    draw: Callable[[Sketch, QPointF], None]
    width: float = 24
    minor: bool = False


@dataclass(frozen=True)
class ColourBar:
    """An entry of the legend for a range: `text`, then `low`, the colours from low to high, and `high`."""

    text: str
    colours: list[QColor]
    low: str
    high: str


class Layer:
    """A layer with a `title` can be switched in the Layers panel and the View menu.

    Layers are drawn by rising `z`. An `overlay` is drawn anew at every hover and playback frame, over a kept picture
    of the others. Of the layers that share an `exclusive` name, one is on at a time. A feature's own layer with
    `in_figures` is copied into the figures that the window exports. One that is `passing` is switched off when
    another document opens, and one that `has_reverse` follows `scene.look.reverse`.
    """

    name = ""
    title = ""
    tip = ""
    z = 0
    overlay = False
    exclusive = ""
    on = True
    in_figures = False
    passing = False
    has_reverse = False

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        raise NotImplementedError

    def prepare(self, view: Viewport, scene: Scene) -> bool:
        """Start early what `paint` would have computed. Tells whether that will soon call for another frame."""
        return False

    def paint_on_top(self, sketch: Sketch, scene: Scene) -> None:
        """What a low layer writes over all that are drawn with it."""

    def spotlight(self, scene: Scene) -> Spotlight | None:
        """What should stand out, if the layer wants the rest of the network dimmed."""
        return None

    def legend(self, scene: Scene, theme: Theme) -> Iterable[Key | ColourBar]:
        return ()

    def refusal(self, scene: Scene) -> str | None:
        """Why the layer means nothing for this scene. It is then neither drawn nor offered."""
        return None

    def readout(self, scene: Scene, x: float, y: float) -> str:
        """What the status bar says about the point under the cursor, which is given in metres."""
        return ""


def shown(layers: Iterable[Layer], scene: Scene) -> list[Layer]:
    """The layers that are on and mean something for the scene, in the order of the legend."""
    return [layer for layer in layers if layer.on and not layer.refusal(scene)]


def active(layers: Iterable[Layer], scene: Scene) -> list[Layer]:
    """The same, in the order of drawing."""
    return sorted(shown(layers, scene), key=lambda layer: layer.z)


def spotlight_of(layers: Iterable[Layer], scene: Scene) -> Spotlight | None:
    wanted = [spotlight for layer in layers if (spotlight := layer.spotlight(scene))]
    return reduce(or_, wanted) if wanted else None


def paint_layers(sketch: Sketch, scene: Scene, layers: Iterable[Layer]) -> None:
    layers = list(layers)
    for paint in (*(layer.paint for layer in layers), *(layer.paint_on_top for layer in layers)):
        sketch.painter.save()
        try:
            paint(sketch, scene)
        finally:
            sketch.painter.restore()
