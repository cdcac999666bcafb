"""Colours for light, dark and paper. The hues are Okabe and Ito's, less the red that marks violations."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from PySide6.QtGui import QColor, QPalette

from sinrgui.model import Ints

_RAMP_STEPS = 24


@dataclass(frozen=True)
class Theme:
    """Colours as #rrggbb. `paper` is the ground of the canvas and plots, `chrome` that of the window.

    Both ramps change steadily in lightness and run between blue and yellow, which all common colour vision tells apart.
    """

    dark: bool
    paper: str
    chrome: str
    button: str
    border: str
    grid: str
    ink: str
    muted: str
    idle: str
    accent: str
    good: str
    warning: str
    bad: str
    hues: tuple[str, ...]
    ramp: tuple[str, ...]
    margin_ramp: tuple[str, ...]

    def series(self, count: int) -> list[QColor]:
        """Colours for `count` channels or slots: distinct hues for a few, and steps along a ramp for many."""
        if count <= len(self.hues):
            return [QColor(hue) for hue in self.hues[: max(1, count)]]
        steps = min(count, _RAMP_STEPS)
        return list(ramp_steps(self.ramp, steps))

    def series_index(self, numbers: Ints, count: int) -> Ints:
        """Where in `series(count)` the colours of channels or slots are, which count from 1."""
        steps = max(1, min(count, _RAMP_STEPS))
        index: Ints = np.clip((numbers - 1) * steps // max(1, count), 0, steps - 1)
        return index

    def palette(self) -> QPalette:
        role = QPalette.ColorRole
        palette = QPalette(QColor(self.button), QColor(self.chrome))
        colours = {
            self.ink: (role.WindowText, role.Text, role.ButtonText, role.ToolTipText),
            self.paper: (role.Base, role.ToolTipBase),
            self.muted: (role.PlaceholderText,),
            self.border: (role.Mid,),
            self.accent: (role.Highlight, role.Accent, role.Link),
        }
        for colour, roles in colours.items():
            for each in roles:
                palette.setColor(each, QColor(colour))
        palette.setColor(role.AlternateBase, blend(self.paper, self.ink, 0.035))
        palette.setColor(role.HighlightedText, QColor(self.paper))
        for each in (role.WindowText, role.Text, role.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, each, blend(self.chrome, self.ink, 0.4))
        return palette


def blend(first: QColor | str, second: QColor | str, share: float) -> QColor:
    """The colour that lies `share` of the way from the first to the second."""
    a, b = QColor(first), QColor(second)
    pairs = ((a.red(), b.red()), (a.green(), b.green()), (a.blue(), b.blue()))
    red, green, blue = (round(x + (y - x) * share) for x, y in pairs)
    return QColor(red, green, blue)


def along(stops: tuple[str, ...], share: float) -> QColor:
    place = min(max(share, 0.0), 1.0) * (len(stops) - 1)
    index = min(int(place), len(stops) - 2)
    return blend(stops[index], stops[index + 1], place - index)


@cache
def ramp_steps(stops: tuple[str, ...], count: int) -> tuple[QColor, ...]:
    return tuple(along(stops, step / (count - 1)) for step in range(count))


def translucent(colour: QColor | str, opacity: float) -> QColor:
    faint = QColor(colour)
    faint.setAlphaF(opacity)
    return faint


LIGHT = Theme(
    dark=False,
    paper="#ffffff",
    chrome="#f3f4f6",
    button="#fafafb",
    border="#d3d7de",
    grid="#eef0f3",
    ink="#1f2530",
    muted="#626b7a",
    idle="#a3aab6",
    accent="#2563c9",
    good="#13795b",
    warning="#9a6100",
    bad="#d3222a",
    hues=("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#5d47b5", "#8f9a27", "#7d5535"),
    ramp=("#46237a", "#33609b", "#1f948c", "#63b952", "#dcb410"),
    margin_ramp=("#ee8f00", "#a39a35", "#3a958b", "#2569ab", "#28307f"),
)
DARK = Theme(
    dark=True,
    paper="#171a20",
    chrome="#23272f",
    button="#323843",
    border="#414855",
    grid="#20242c",
    ink="#e4e7ec",
    muted="#9ba4b3",
    idle="#667080",
    accent="#6ea8fe",
    good="#4cc9a0",
    warning="#f0b654",
    bad="#ff5d62",
    hues=("#3d9fe0", "#f0ad1f", "#1fbf92", "#dd8fba", "#9ad6f7", "#9b8af0", "#d7d95a", "#bd9470"),
    ramp=("#8a63d2", "#4b8fd6", "#28b5a8", "#7fd265", "#f6dc3c"),
    margin_ramp=("#ffc247", "#b8bd62", "#52b3a8", "#4590dc", "#6c68dc"),
)
PAPER = replace(LIGHT, grid="#f2f3f5")
