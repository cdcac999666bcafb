"""One drawing as PNG, SVG or PDF. Sizes are in pixels of 1/96 inch, whatever the resolution."""

import sys
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QBuffer, QByteArray, QIODevice, QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QFont, QGuiApplication, QImage, QImageWriter, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from sinrgui.formats.spreadsheets import xml_printable
from sinrgui.gui.widgets.theme import PAPER
from sinrgui.model import InputError
from sinrgui.model.limits import Limit

PIXELS_PER_INCH = 96
_IMAGE_PIXELS = Limit(250_000_000, "pixels in an image")


@dataclass(frozen=True)
class ImagePage:
    size: QSizeF
    draw: Callable[[QPainter], None]


def start_without_display(application: type[QGuiApplication] = QGuiApplication) -> None:
    """Fonts need an application, though no screen."""
    if QGuiApplication.instance() is None:
        # Elsewhere there is always a screen, and the offscreen platform would not find the system's fonts.
        application(["sinrgui", "-platform", "offscreen"] if sys.platform == "linux" else ["sinrgui"])


def figure_font() -> QFont:
    """Sized in pixels and unhinted, so that text takes the same room on every device."""
    font = QFont(QGuiApplication.font())
    font.setPixelSize(12)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    return font


def image(page: ImagePage, dpi: float = PIXELS_PER_INCH) -> QImage:
    scale = dpi / PIXELS_PER_INCH
    width, height = (max(1, round(side * scale)) for side in (page.size.width(), page.size.height()))
    _IMAGE_PIXELS.check(width * height)
    made = QImage(width, height, QImage.Format.Format_RGB32) if max(width, height) < 32_768 else QImage()
    if made.isNull():
        raise InputError(f"an image of {width:,} × {height:,} pixels is too large to draw")
    made.fill(PAPER.paper)
    with QPainter(made) as painter:
        painter.scale(scale, scale)
        page.draw(painter)
    made.setDotsPerMeterX(round(dpi / 0.0254))
    made.setDotsPerMeterY(round(dpi / 0.0254))
    return made


def _png(page: ImagePage, dpi: float, file: QBuffer) -> None:
    QImageWriter(file, b"png").write(image(page, dpi))


def _svg(page: ImagePage, dpi: float, file: QBuffer) -> None:
    device = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the default, SVG Tiny, cannot clip
    device.setOutputDevice(file)
    device.setResolution(PIXELS_PER_INCH)
    device.setSize(page.size.toSize())
    device.setViewBox(QRectF(0, 0, page.size.width(), page.size.height()))
    device.setTitle("sinrgui")
    device.setDescription("A wireless network under the SINR model")
    _draw_on_white(page, device)


def _pdf(page: ImagePage, dpi: float, file: QBuffer) -> None:
    device = QPdfWriter(file)
    device.setCreator("sinrgui")
    device.setResolution(PIXELS_PER_INCH)
    device.setPageSize(
        QPageSize(page.size / PIXELS_PER_INCH, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
    )
    device.setPageMargins(QMarginsF())
    _draw_on_white(page, device)


def _draw_on_white(page: ImagePage, device: QSvgGenerator | QPdfWriter) -> None:
    with QPainter(device) as painter:
        painter.fillRect(QRectF(0, 0, page.size.width(), page.size.height()), PAPER.paper)
        page.draw(painter)


_WRITERS = {".png": _png, ".svg": _svg, ".pdf": _pdf}


def encoded(page: ImagePage, extension: str, dpi: float) -> bytes:
    """The content of a file. `dpi` matters only to PNG."""
    data = QByteArray()
    file = QBuffer(data)
    file.open(QIODevice.OpenModeFlag.WriteOnly)
    _WRITERS[extension.lower()](page, dpi, file)
    content = bytes(data.data())
    # Qt writes a name's control characters as they are, and no program opens such an SVG.
    return xml_printable(content.decode(errors="replace")).encode() if extension.lower() == ".svg" else content
