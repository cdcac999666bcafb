"""The plot of a sweep as a file, on white. It needs no window."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSizeF

from sinrgui.experiments import Band, Plan
from sinrgui.formats.atomic import write_atomically
from sinrgui.gui.canvas.image_files import Page, encoded, figure_font
from sinrgui.gui.features.sweep.chart import SweepChart
from sinrgui.gui.widgets.theme import PAPER

EXTENSIONS = (".pdf", ".svg", ".png")
_SIZE = QSizeF(576, 384)  # 6 × 4 inches
_DPI = 300


def save_figure(plan: Plan, bands: Sequence[Band], path: Path) -> None:
    chart = SweepChart(plan, bands, _SIZE, PAPER, figure_font())
    write_atomically(path, encoded(Page(_SIZE, chart.draw), path.suffix, _DPI))
