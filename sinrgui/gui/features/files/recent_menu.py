"""The menu of recent files. Files that were opened together come back together."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from sinrgui.gui.shell.file_dialogs import is_bundled
from sinrgui.gui.state.preference_store import preference, remember
from sinrgui.gui.widgets.text import tip

_MOST = 9


def recent() -> list[list[str]]:
    entries: list[object] = preference("recent", [])
    return [e for e in entries if isinstance(e, list) and e and all(isinstance(name, str) for name in e)][:_MOST]


def add_recent(paths: Sequence[Path]) -> None:
    if paths and not is_bundled(paths[0]):
        entry = [str(path.absolute()) for path in paths]
        others = [other for other in recent() if other != entry]
        remember(recent=[entry, *others][:_MOST], folder=str(paths[0].absolute().parent))


def fill_recent(menu: QMenu, open_paths: Callable[[Sequence[Path]], None]) -> None:
    menu.clear()
    menu.setToolTipsVisible(True)
    entries = recent()
    for number, entry in enumerate(entries, 1):
        paths = [Path(name) for name in entry]
        text = f"{' + '.join(path.name for path in paths)[:60]}  –  {paths[0].parent.name[:30]}"
        action = menu.addAction(f"&{number}  {text.replace('&', '&&')}", partial(open_paths, paths))
        action.setToolTip(tip("\n".join(entry)))
    if entries:
        menu.addSeparator()
        menu.addAction("&Clear List", partial(remember, recent=[]))
    else:
        menu.addAction("No recent files").setEnabled(False)
