"""Checking that Qt can open a window, before it aborts the process for want of a display or a library."""

import ctypes
import os
import sys
from importlib.util import find_spec
from pathlib import Path

from sinrgui.model import InputError

# Each library that Qt's wheels expect of the system, with the Debian and Ubuntu package that has it.
_FOR_DRAWING = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_FOR_X11 = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}
_WITHOUT = "To work without a window, use sinrgui solve or sinrgui render."


def check_drawing() -> None:
    """For figures, which need Qt's libraries and no display."""
    if sys.platform == "linux":
        _require(_FOR_DRAWING)


def check_display() -> None:
    if sys.platform != "linux":
        return
    platform = os.environ.get("QT_QPA_PLATFORM", "").partition(":")[0]
    if platform not in ("", "xcb") or (not platform and _has_wayland()):
        _require(_FOR_DRAWING)
        return
    display = os.environ.get("DISPLAY")
    if not display:
        raise InputError(f"the editor needs a display, and there is none (DISPLAY is not set). {_WITHOUT}")
    _require(_FOR_DRAWING | _FOR_X11)
    _require_plugin()
    if not _x_answers():
        raise InputError(f"the editor needs a display, and DISPLAY={display} does not answer. {_WITHOUT}")


def _load_error(library: str) -> str | None:
    try:
        ctypes.CDLL(library)
    except OSError as error:
        return str(error)
    return None


def _require(libraries: dict[str, str]) -> None:
    missing = {library: package for library, package in libraries.items() if _load_error(library)}
    if missing:
        raise InputError(
            f"Qt needs system libraries that are missing: {', '.join(missing)}. On Debian and Ubuntu, run:\n"
            f"  sudo apt-get install {' '.join(missing.values())}"
        )


def _require_plugin() -> None:
    """Catches whatever else the X11 plugin lacks."""
    spec = find_spec("PySide6")
    plugin = Path(spec.origin).parent / "Qt/plugins/platforms/libqxcb.so" if spec and spec.origin else None
    if plugin and plugin.exists() and (error := _load_error(str(plugin))):
        raise InputError(f"Qt cannot use this display until a system library is installed: {error}")


def _has_wayland() -> bool:
    name = os.environ.get("WAYLAND_DISPLAY")
    return bool(name and Path(os.environ.get("XDG_RUNTIME_DIR", ""), name).exists())


def _x_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # It stays open: a server whose last client leaves may reset, and would then refuse Qt.
    return not xcb.xcb_connection_has_error(connection)
