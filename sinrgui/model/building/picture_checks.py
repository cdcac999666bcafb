"""What must be known of a picture before anything decodes it: its kind, its size, and that it is self-contained."""

import base64
import io
import re
from typing import TYPE_CHECKING, Literal

from sinrgui.model import limits
from sinrgui.model.errors import InputError

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

PictureKind = Literal["png", "jpeg", "svg"]

_PNG, _JPEG = b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff"
_ORIENTATION = 0x0112  # its tag in Exif
_EMBEDDED = re.compile(r"data:image/(?:png|jpe?g);base64,([A-Za-z0-9+/=\s]*)")
_OUTSIDE_IN_STYLE = re.compile(r"@import[^;]*;?|url\(\s*(?![\s'\"]*#)[^)]*\)?", re.IGNORECASE)
_LENGTH = re.compile(r"\s*(\d*\.?\d+(?:e[-+]?\d+)?)\s*(px|pt|pc|mm|cm|in|)\s*", re.IGNORECASE)
_PIXELS = {"": 1.0, "px": 1.0, "pt": 96 / 72, "pc": 16.0, "mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96.0}


def raster_kind(data: bytes) -> PictureKind | None:
    return "png" if data.startswith(_PNG) else "jpeg" if data.startswith(_JPEG) else None


def inspected(data: bytes) -> tuple[bytes, PictureKind, float, float]:
    """The bytes to keep, the kind, and the width and height."""
    limits.PICTURE_BYTES.check(len(data))
    if kind := raster_kind(data):
        return data, kind, *_raster_size(data)
    data, size = _svg(data)
    return data, "svg", *size


def _raster_size(data: bytes) -> tuple[int, int]:
    from PIL import JpegImagePlugin, PngImagePlugin

    reader = PngImagePlugin.PngImageFile if data.startswith(_PNG) else JpegImagePlugin.JpegImageFile
    try:
        header = reader(io.BytesIO(data))  # which decodes nothing
        lying = header.format == "JPEG" and header.getexif().get(_ORIENTATION) in (5, 6, 7, 8)  # as phones save it
        columns, rows = header.size[::-1] if lying else header.size
    except (SyntaxError, OSError, ValueError):
        raise InputError("the picture is damaged") from None
    limits.PICTURE_PIXELS.check(columns * rows)
    return columns, rows


def _svg(data: bytes) -> tuple[bytes, tuple[float, float]]:
    from xml.etree import ElementTree

    root = _parsed(data)
    size = _svg_size(root)
    pixels, changed = 0, b"<?xml-stylesheet" in data.replace(b"\0", b"")
    for element in root.iter():
        shows_file = _local(element.tag) in ("image", "feImage")
        for key, value in list(element.attrib.items()):
            if _local(key) not in ("href", "src"):
                element.set(key, _OUTSIDE_IN_STYLE.sub("none", value))
            elif shows_file and (embedded := _embedded_pixels(value)):
                limits.PICTURE_PIXELS.check(pixels := pixels + embedded)
            elif shows_file or not value.startswith("#"):
                del element.attrib[key]
            changed |= element.get(key) != value
        if _local(element.tag) == "style" and _OUTSIDE_IN_STYLE.search(text := "".join(element.itertext())):
            element.text, element[:], changed = _OUTSIDE_IN_STYLE.sub(" ", text), [], True
    if not changed:
        return data, size
    # Qt looks for these very prefixes.
    ElementTree.register_namespace("", "http://www.w3.org/2000/svg")
    ElementTree.register_namespace("xlink", "http://www.w3.org/1999/xlink")
    try:
        return ElementTree.tostring(root, encoding="utf-8"), size
    except RecursionError:
        raise InputError("the SVG is nested too deeply") from None


def _parsed(data: bytes) -> "Element":
    """Expat loads no outside entity, and stops one that blows up."""
    from xml.etree import ElementTree

    try:
        # In pieces, between which other threads run.
        root = ElementTree.fromstringlist([data[at : at + 2**18] for at in range(0, len(data), 2**18)])
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        if b"<svg" in data[:4096]:
            raise InputError(f"the SVG is damaged ({error})") from None
        root = None
    if root is None or _local(root.tag) != "svg":
        raise InputError("this is not a picture in PNG, JPEG or SVG")
    return root


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _embedded_pixels(address: str) -> int:
    """0 for anything but a sound PNG or JPEG within the address itself."""
    found = _EMBEDDED.fullmatch(address)
    try:
        data = base64.b64decode(found[1]) if found else b""
    except ValueError:
        return 0
    columns, rows = _raster_size(data) if raster_kind(data) else (0, 0)
    return columns * rows


def _svg_size(root: "Element") -> tuple[float, float]:
    box = root.get("viewBox", "").replace(",", " ").split()[2:]
    sides = [_LENGTH.fullmatch(side) for side in box or (root.get("width", ""), root.get("height", ""))]
    size = [float(side[1]) * _PIXELS[side[2].lower()] for side in sides if side]
    if len(size) != 2 or not all(0 < side < 1e12 for side in size):
        raise InputError("the SVG does not say how large it is: it needs a viewBox, or a width and a height")
    return size[0], size[1]
