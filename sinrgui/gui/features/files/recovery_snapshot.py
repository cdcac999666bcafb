"""Unsaved work in a folder of its own, for the case that the editor is killed.

A .sinr would take too long to write every second. Here each array is a file that is written only when it changes,
and a manifest, replaced atomically, names those that belong together.
"""

import dataclasses
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from sinrgui.analysis.manual_edits import carry_over
from sinrgui.formats.atomic import write_atomically
from sinrgui.gui.features.files.open_request import Stamp
from sinrgui.model import (
    Background,
    InputError,
    Instance,
    Monitor,
    Options,
    Packet,
    Radio,
    Solution,
    Transmissions,
    Wall,
)

MANIFEST = "manifest.json"
_VERSION = 1
_COLUMNS = ("node_attributes", "link_attributes")
_MEASURED = {"kind", "columns", "rows"}  # of a floor plan: they are found from its picture


@dataclass(frozen=True, eq=False)
class UnsavedWork:
    """`solution` is the one on screen. Its source tells whether it was edited by hand, opened or solved."""

    instance: Instance
    name: str
    modified: bool = True
    path: Path | None = None
    stamp: Stamp | None = None
    solution: Solution | None = None


def _fields(thing: Any, prefix: str = "") -> dict[str, Any]:
    return {prefix + each.name: getattr(thing, each.name) for each in dataclasses.fields(thing)}


def _plain(thing: Any) -> Any:
    if isinstance(thing, np.generic | np.ndarray):
        return thing.tolist()
    return dict(thing) if isinstance(thing, Mapping) else _fields(thing)


class SnapshotWriter:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._written: dict[str, tuple[object, str]] = {}

    def write(self, work: UnsavedWork) -> None:
        values = _fields(work.instance)
        for group in _COLUMNS:
            values |= {f"{group}.{name}": column for name, column in values.pop(group).items()}
        if plan := values.pop("background"):
            values |= _fields(plan, "plan.")
        if solution := work.solution:
            values["source"], values["seconds"] = solution.source, solution.seconds
            solution = solution if solution.instance is work.instance else carry_over(solution, work.instance)
            values |= _fields(solution.transmissions, "sent.")
            values["shares"] = solution.shares
            values["options"] = dataclasses.replace(solution.options, start=None)
        large = {
            key: value
            for key, value in values.items()
            if isinstance(value, np.ndarray | bytes) or key.endswith(("_ids", "walls"))
        }
        written = {key: (value, self._file_for(key, value)) for key, value in large.items()}
        manifest = {
            "version": _VERSION,
            "name": work.name,
            "modified": work.modified,
            "path": work.path and str(work.path),
            "stamp": work.stamp,
            "values": {key: value for key, value in values.items() if key not in large},
            "files": {key: name for key, (_, name) in written.items()},
        }
        write_atomically(self._folder / MANIFEST, json.dumps(manifest, default=_plain).encode())
        self._written = written
        needed = {MANIFEST, *(name for _, name in written.values())}
        for path in self._folder.iterdir():
            if path.name not in needed:
                path.unlink()

    def _file_for(self, key: str, value: Any) -> str:
        known, name = self._written.get(key, (None, ""))
        if known is value and (self._folder / name).exists():
            return name
        extension = "npy" if isinstance(value, np.ndarray) else "bin" if isinstance(value, bytes) else "json"
        name = f"{key}-{os.urandom(4).hex()}.{extension}"
        with (self._folder / name).open("wb") as file:
            if isinstance(value, np.ndarray):
                np.save(file, value, allow_pickle=False)
            else:
                file.write(value if isinstance(value, bytes) else json.dumps(value, default=_plain).encode())
            file.flush()
            os.fsync(file.fileno())
        return name


def name_in(folder: Path) -> str:
    try:
        return str(json.loads((folder / MANIFEST).read_bytes())["name"])
    except (OSError, ValueError, KeyError, TypeError):
        return "Untitled"


def read_snapshot(folder: Path, monitor: Monitor) -> UnsavedWork:
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        if manifest["version"] != _VERSION:
            raise InputError("another version of sinrgui wrote it")
        values = manifest["values"]
        for key, name in manifest["files"].items():
            monitor.check()
            values[key] = _read(folder / Path(name).name)
        return _work(manifest, values)
    except (OSError, EOFError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(f"the unsaved work cannot be recovered ({error})", file=str(folder)) from None


def _read(path: Path) -> Any:
    if path.suffix == ".npy":
        return np.load(path, allow_pickle=False)
    return path.read_bytes() if path.suffix == ".bin" else json.loads(path.read_bytes())


def _taken(values: dict[str, Any], prefix: str) -> dict[str, Any]:
    return {key.removeprefix(prefix): values.pop(key) for key in list(values) if key.startswith(prefix)}


def _work(manifest: dict[str, Any], values: dict[str, Any]) -> UnsavedWork:
    options = values.pop("options", None)
    source, seconds = values.pop("source", "hand"), float(values.pop("seconds", 0))
    shares, sent = values.pop("shares", ()), _taken(values, "sent.")
    values |= {group: _taken(values, f"{group}.") for group in _COLUMNS}
    values["radio"] = Radio(**values["radio"])
    values["packets"] = tuple(Packet(**each | {"path": tuple(each["path"])}) for each in values["packets"])
    values["origin"] = values["origin"] and tuple(values["origin"])
    values["walls"] = tuple(Wall(**each) for each in values.get("walls", ()))
    if plan := _taken(values, "plan."):
        values["background"] = Background.of(plan.pop("data"), **{key: plan[key] for key in plan.keys() - _MEASURED})
    instance = Instance(**values)
    instance.validate()
    solution = options and carry_over(
        Solution(instance, Options(**options), Transmissions(**sent), shares=shares), instance
    )
    if solution and source in ("solver", "file"):
        solution = solution.replace(source=source, seconds=seconds)
    path, stamp = manifest["path"] and Path(manifest["path"]), manifest["stamp"] and tuple(manifest["stamp"])
    return UnsavedWork(instance, str(manifest["name"]), bool(manifest["modified"]), path, stamp, solution)
