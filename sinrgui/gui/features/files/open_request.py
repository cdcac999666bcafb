"""What is to be opened, and reading it. All of this may run on a worker."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from sinrgui.formats import ReadOptions, read_solution
from sinrgui.formats.importers.source import Source, read_source
from sinrgui.formats.loaded import NATIVE, IsSolution, Loaded
from sinrgui.formats.solution_reading import restored_solution
from sinrgui.generators.recipe import Recipe
from sinrgui.gui.shell.file_dialogs import is_bundled
from sinrgui.gui.state.editor import with_picture
from sinrgui.model import Instance, Monitor, Solution

Stamp = tuple[int, int]


def stamp_of(path: Path) -> Stamp | None:
    """What tells that a file was changed, or None if it is not there."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


@dataclass(frozen=True, eq=False, kw_only=True)
class Request:
    """Files, or pasted `text`, to be opened or else added to `base`. `chosen` options go before a file's own.

    Of the `recipes`, the second is for files that name a radio.
    """

    paths: tuple[Path, ...] = ()
    text: str | None = None
    options: ReadOptions | tuple[ReadOptions, ...] = field(default_factory=ReadOptions)
    base: Instance | None = None
    recipes: tuple[Recipe, Recipe] = (Recipe(), Recipe())
    chosen: Mapping[str, Any] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        return [path.name for path in self.paths] or ["Pasted table"]

    @property
    def options_of_each(self) -> list[ReadOptions]:
        """What a table holds, and in which columns, cannot be meant for all of several files."""
        if isinstance(self.options, tuple):
            return list(self.options)
        count = len(self.names)
        return [self.options if count == 1 else replace(self.options, holds=None, columns={})] * count

    def sources(self, monitor: Monitor) -> list[Source]:
        if self.text is not None:
            return [Source.from_text(self.text, self.names[0])]
        return [read_source(path, monitor) for path in self.paths]


@dataclass(frozen=True, eq=False)
class Opened:
    """`path` is the file that Save may overwrite, and `stamp` its state when it was read.

    `solution` was given as a file of its own, and `stored` was kept in the network's.
    """

    request: Request
    instance: Instance
    notes: tuple[str, ...] = ()
    loaded: Loaded | None = None
    path: Path | None = None
    stamp: Stamp | None = None
    solution: Solution | None = None
    stored: Solution | None = None

    @property
    def imported(self) -> bool:
        """Whether it is a new document from other people's formats, which has no choices of its own."""
        formats = self.loaded.formats if self.loaded else (NATIVE,)
        return self.request.base is None and NATIVE not in formats and "solver" not in self.instance.settings


def read_request(request: Request, monitor: Monitor) -> Opened:
    """A solution among several files is read over the network that the others make."""
    try:
        return read_network(request, None, monitor)
    except IsSolution as error:
        found = [path for path in request.paths if path.name == error.file]
        others = tuple(path for path in request.paths if path not in found)
        if not found or not others:
            raise
    opened = read_network(replace(request, paths=others), None, monitor)
    return replace(opened, solution=read_solution(found[0], opened.instance, monitor))


def read_network(request: Request, sources: Sequence[Source] | None, monitor: Monitor) -> Opened:
    from sinrgui.formats.reading import read_sources

    path = request.paths[0] if request.paths else None
    stamp = stamp_of(path) if path else None
    loaded = read_sources(sources or request.sources(monitor), request.options, monitor, request.base)
    instance, notes = request.recipes[loaded.own_radio].apply(loaded.instance, monitor)
    own = path and loaded.native and instance is loaded.instance and path.suffix.lower() == ".sinr"
    path = path.absolute() if path and own and not is_bundled(path) else None
    pictured, stored = with_picture(instance, monitor), None
    said: tuple[str, ...] = ()
    if instance is loaded.instance:
        stored, said = restored_solution(loaded.stored, pictured, monitor)
    elif loaded.stored is not None:
        said = ("The stored solution is not shown, since the options changed the network.",)
    return Opened(request, pictured, (*loaded.notes, *notes, *said), loaded, path, stamp, stored=stored)
