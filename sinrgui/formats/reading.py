"""Opening files of any known format, alone or joined by node id."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from sinrgui.formats import native
from sinrgui.formats.importers.source import Source, read_source
from sinrgui.formats.loaded import NATIVE, Loaded, ReadOptions, naming
from sinrgui.formats.progress import without_collection
from sinrgui.model import InputError, Instance, Monitor

_DEFAULTS = ReadOptions()
_AS_WE_WRITE = re.compile(rb'\{\s*"format": "sinrgui-instance"')


def read(paths: Sequence[Path], options: ReadOptions = _DEFAULTS, monitor: Monitor | None = None) -> Loaded:
    """The one instance that the files make together."""
    return read_sources([read_source(path, monitor) for path in paths], options, monitor)


@without_collection()
def read_sources(
    sources: Sequence[Source],
    options: ReadOptions | Sequence[ReadOptions] = _DEFAULTS,
    monitor: Monitor | None = None,
    base: Instance | None = None,
) -> Loaded:
    """Like `read`. The options are one for all or one for each source; the sources are added to `base`, if given.

    An Ambiguous error has the name of its source as `file`.
    """
    if not sources:
        raise InputError("no file was given")
    monitor = monitor or Monitor()
    source = sources[0]
    if (
        len(sources) > 1
        or base is not None
        or options not in (_DEFAULTS, [_DEFAULTS], (_DEFAULTS,))
        or not _AS_WE_WRITE.match(source.data)
    ):
        from sinrgui.formats.importers.assembly import assembled  # the importers are slow to import

        return assembled(sources, options, monitor, base)
    monitor.progress(f"Reading {source.name}")
    with naming(source.name):
        loaded = native.loads(source.text(_DEFAULTS), source.name, monitor)
    return replace(loaded, native=source.plain, formats=(NATIVE,), own_radio=True)
