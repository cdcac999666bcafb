"""How the user chose to look at the network: what colours stand for, which heights, and which direction."""

from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from sinrgui.gui.state.document import Document

COLOURINGS = ("channel", "slot", "margin", "power")


@dataclass(frozen=True)
class Look:
    """`colour_by` is one of `COLOURINGS`, or None until the user chooses: see `Scene.colour_by`.

    Only nodes from the first of `heights` up to below the second are shown. With `reverse`, maps are of the answers of
    duplex links.
    """

    colour_by: str | None = None
    heights: tuple[float, float] | None = None
    reverse: bool = False


class Looking(QObject):
    """The choice of colour outlasts a document. The rest does not."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.look = Look()
        document.replaced.connect(self._reset)

    def choose(self, **choices: Any) -> None:
        if (look := replace(self.look, **choices)) != self.look:
            self.look = look
            self.changed.emit()

    def _reset(self) -> None:
        self.look = Look(self.look.colour_by)
