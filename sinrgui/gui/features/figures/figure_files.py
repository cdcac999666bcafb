"""A figure into a file, in the format of its extension."""

from pathlib import Path

from sinrgui.formats.atomic import write_atomically
from sinrgui.gui.canvas.image_files import encoded
from sinrgui.gui.features.figures.figure import Figure
from sinrgui.model import Monitor


def write_figure(figure: Figure, path: Path, dpi: float, monitor: Monitor) -> None:
    monitor.progress("Drawing")
    if path.suffix.lower() == ".gif":
        from sinrgui.gui.features.figures.film import gif

        data = gif(figure, dpi, monitor)
    else:
        data = encoded(figure.page(monitor), path.suffix, dpi)
    monitor.check()
    write_atomically(path, data)
