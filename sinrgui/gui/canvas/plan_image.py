"""A floor plan decoded for drawing. This takes up to seconds, so it is work for a worker.

The plan's paper becomes transparent, so that a map shows through it in every format, and on a dark ground its ink
becomes light.
"""

import io
import math
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QImage

from sinrgui.model import Background, InputError, Monitor

if TYPE_CHECKING:
    from PIL.Image import Image

_MOST_PIXELS = 20_000_000  # a larger plan is drawn at half its resolution
_SVG_SIDE, _SMALLEST_SIDE = 3_600, 256
_SVG_SECONDS = 60
_BLACK = 48  # a plan that is mostly darker than this is light ink on dark paper


@dataclass(frozen=True, eq=False)
class PlanImage:
    """Each of `levels` is half as wide as the one before."""

    data: bytes
    dark: bool
    levels: list[QImage]

    def level(self, width: float) -> QImage:
        """The smallest that is still sharp when it is drawn so many pixels wide."""
        return next((level for level in reversed(self.levels) if level.width() >= width), self.levels[0])


_latest: tuple[PlanImage, ...] = ()  # replaced as a whole, so threads need no lock


def at_hand(plan: Background, dark: bool) -> PlanImage | None:
    return next((image for image in _latest if image.dark == dark and image.data is plan.data), None)


def decoded(plan: Background, dark: bool, monitor: Monitor) -> PlanImage:
    global _latest
    if image := at_hand(plan, dark):
        return image
    picture = _from_svg(plan, monitor) if plan.kind == "svg" else _from_raster(plan.data)
    monitor.check()
    ink = _ink(picture, dark)
    levels = [_for_qt(ink)]
    while max(ink.size) > _SMALLEST_SIDE:
        levels.append(_for_qt(ink := ink.reduce(2)))
    image = PlanImage(plan.data, dark, levels)
    _latest = (image, *_latest[:1])
    return image


def _from_raster(data: bytes) -> "Image":
    from PIL import Image, ImageOps

    try:
        picture: Image.Image = Image.open(io.BytesIO(data), formats=("PNG", "JPEG"))
        picture.load()
        if picture.format != "PNG":
            ImageOps.exif_transpose(picture, in_place=True)
    except (OSError, SyntaxError, ValueError) as error:
        raise InputError(f"the floor plan's picture is damaged ({error})") from None
    if picture.mode.startswith("I"):
        picture = picture.point(lambda level: level / 257)
    if picture.has_transparency_data:
        see_through, picture = picture.convert("RGBA"), Image.new("RGB", picture.size, "white")
        picture.paste(see_through, mask=see_through)
    picture = picture if picture.mode == "RGB" else picture.convert("RGB")
    return picture.reduce(2) if picture.width * picture.height > _MOST_PIXELS else picture


def _from_svg(plan: Background, monitor: Monitor) -> "Image":
    """`Background.of` has taken out whatever Qt would load from outside."""
    import subprocess
    import tempfile

    from PIL import Image

    width, height = (math.ceil(_SVG_SIDE * side / max(plan.columns, plan.rows)) for side in (plan.columns, plan.rows))
    command = [sys.executable, "-P", str(Path(__file__).with_name("svg_painter.py")), str(width), str(height)]
    with tempfile.TemporaryFile() as svg, tempfile.TemporaryFile() as pixels:
        svg.write(plan.data)
        svg.seek(0)
        painter, began = (
            subprocess.Popen(command, stdin=svg, stdout=pixels, stderr=subprocess.DEVNULL),
            time.monotonic(),
        )
        try:
            while painter.poll() is None:
                monitor.check()
                if time.monotonic() - began > _SVG_SECONDS:
                    raise InputError(f"the SVG takes more than {_SVG_SECONDS} s to draw: save it as a PNG")
                time.sleep(0.01)
        finally:
            painter.kill()
        if painter.wait():
            raise InputError("the SVG cannot be drawn: save it as a PNG")
        pixels.seek(0)
        return Image.frombytes("RGB", (width, height), pixels.read(), "raw", "RGBX")


def _ink(picture: "Image", dark: bool) -> "Image":
    """With premultiplied alpha. Over white it gives the picture, and if `dark`, over black its hues in negative."""
    from PIL import Image, ImageChops

    if sum(picture.convert("L").histogram()[:_BLACK]) > 0.7 * picture.width * picture.height:
        picture = ImageChops.invert(picture)
    red, green, blue = bands = picture.split()
    least = ImageChops.darker(ImageChops.darker(red, green), blue)
    colours = [ImageChops.subtract(band, least) for band in bands]
    if dark:
        black = ImageChops.invert(ImageChops.lighter(ImageChops.lighter(red, green), blue))
        colours = [ImageChops.add(band, black) for band in colours]
    return Image.merge("RGBa", [*colours, ImageChops.invert(least)])


def _for_qt(ink: "Image") -> QImage:
    """In strips, so that the GUI thread never waits long for the interpreter."""
    image = QImage(ink.width, ink.height, QImage.Format.Format_ARGB32_Premultiplied)
    bits, row_bytes = memoryview(image.bits()), 4 * ink.width
    for top in range(0, ink.height, 256):
        strip = ink.crop((0, top, ink.width, min(top + 256, ink.height))).tobytes("raw", "BGRa")
        bits[top * row_bytes : top * row_bytes + len(strip)] = strip
    return image
