"""The dialogs that ask for files. They start in the folder that was last used."""

import os
import re
from pathlib import Path

from PySide6.QtCore import QFileInfo
from PySide6.QtWidgets import QFileDialog, QWidget

from sinrgui.gui.state.preference_store import preference, remember
from sinrgui.gui.widgets.text import ask
from sinrgui.model.bundled import RESOURCES

_EXTENSION = re.compile(r"\*(\.[\w.-]+)")


def is_bundled(path: Path) -> bool:
    return Path(os.path.realpath(path)).is_relative_to(RESOURCES)


def remember_folder(path: Path) -> None:
    if not is_bundled(path):
        remember(folder=str(path.parent))


def ask_open_paths(parent: QWidget, title: str, filters: str) -> list[Path]:
    return [Path(name) for name in QFileDialog.getOpenFileNames(parent, title, last_folder(), filters)[0]]


def ask_open_path(parent: QWidget, title: str, filters: str) -> Path | None:
    name = QFileDialog.getOpenFileName(parent, title, last_folder(), filters)[0]
    return Path(name) if name else None


def ask_save_path(parent: QWidget, title: str, filters: str, suggested_name: str) -> Path | None:
    """`filters` is as in "PNG (*.png);;SVG (*.svg)", and the path ends in one of their extensions."""
    start, extensions = Path(last_folder(), suggested_name), _EXTENSION.findall(filters)
    ending = max((each for each in extensions if start.name.endswith(each)), key=len, default="")
    chosen = next((each for each in filters.split(";;") if ending in _EXTENSION.findall(each)), "")
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(start), filters, chosen)
    if not name:
        return None
    path = Path(name)
    ending = next(iter(_EXTENSION.findall(chosen) or extensions), "")
    # With *.node-link.json chosen, "a.json" does not mean the format of *.json.
    cut_short = ending.endswith(path.suffix.lower()) and not path.name.lower().endswith(ending)
    if extensions and (cut_short or not path.name.lower().endswith(tuple(extensions))):
        path = Path((name.removesuffix(path.suffix) if cut_short else name).rstrip(".") + ending)
        # The dialog has only asked about the name as it was typed.
        if QFileInfo.exists(str(path)) and not ask(parent, f"“{path.name}” exists already. Replace it?", "", "Replace"):
            return None
    remember_folder(path)
    return path


def last_folder() -> str:
    folder = preference("folder", "")
    return folder if QFileInfo(folder).isDir() else os.path.curdir
