"""Where the editor keeps its own files, and the preferences among them."""

import json
import logging
import os
from pathlib import Path
from typing import Any, TypeVar

import platformdirs

from sinrgui.formats.atomic import write_atomically
from sinrgui.model import InputError

T = TypeVar("T")


def _folder(usual: Path) -> Path:
    chosen = os.environ.get("SINRGUI_HOME")
    return Path(chosen).absolute() if chosen else usual


def preferences_path() -> Path:
    return _folder(platformdirs.user_config_path("sinrgui", appauthor=False)) / "preferences.json"


def recovery_folder() -> Path:
    return _folder(platformdirs.user_state_path("sinrgui", appauthor=False)) / "recovery"


def log_path() -> Path:
    return _folder(platformdirs.user_log_path("sinrgui", appauthor=False)) / "sinrgui.log"


def preference(name: str, default: T) -> T:
    """What was remembered, if it is of the default's type. What a list or dict holds is not checked."""
    value = _preferences().get(name)
    return value if isinstance(value, type(default)) else default


def remember(**values: Any) -> None:
    """Change some preferences, and keep the others as any editor last wrote them. A failure is only logged."""
    path, known = preferences_path(), _preferences()
    if known | values == known:
        return
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, json.dumps(known | values, indent=1).encode())
    except (OSError, InputError) as error:
        logging.getLogger("sinrgui").warning("Preferences were not kept: %s", error)


def _preferences() -> dict[str, Any]:
    try:
        found = json.loads(preferences_path().read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return found if isinstance(found, dict) else {}
