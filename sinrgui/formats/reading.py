"""Opening files of any known format, alone or joined by node id."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from sinrgui.formats.importers.format_detection import recognise
from sinrgui.formats.importers.joining.network import document_part, join
from sinrgui.formats.importers.part import Part
from sinrgui.formats.importers.source import Source, read_source
from sinrgui.formats.importers.tables.contents import names_known_nodes, table_part, tables_in
from sinrgui.formats.importers.tables.shared_options import share_options
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.loaded import Ambiguous, Loaded, ReadOptions, naming
from sinrgui.formats.progress import without_collection
from sinrgui.model import InputError, Instance, Monitor

_DEFAULTS = ReadOptions()
_Found = tuple[Part | Table, ReadOptions]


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
    each = [options] * len(sources) if isinstance(options, ReadOptions) else options
    found: list[_Found] = [(document_part(base, "the open document"), _DEFAULTS)] if base is not None else []
    formats: list[str] = []
    for at, (source, own) in enumerate(zip(sources, each, strict=True)):
        monitor.progress(f"Reading {source.name}", at / len(sources) if at else None)
        with naming(source.name):
            name, content = _content(source, own, monitor)
        formats.append(name)
        if isinstance(content, Loaded):
            if own.unit is not None:
                note = "A sinrgui instance is in metres, so no other unit was applied to it."
                content = replace(content, notes=(*content.notes, note))
            if len(sources) == 1 and base is None:
                return replace(content, native=content.native and source.plain, formats=(name,), own_radio=True)
            content = [replace(document_part(content.instance, source.name), notes=list(content.notes))]
        found += [(item, own) for item in content]
    if isinstance(options, ReadOptions) and len(sources) > 1:
        shared = iter(share_options([item for item, _ in found if isinstance(item, Table)], options))
        found = [(item, next(shared) if isinstance(item, Table) else own) for item, own in found]
    parts = _parts(found)
    if any(own.holds or own.columns for own in each) and not any(isinstance(item, Table) for item, _ in found):
        parts[-1].notes.append("The format says what the file holds, so the choice of content or columns was not used.")
    with naming(", ".join(source.name for source in sources)):
        return replace(join(parts, monitor), formats=tuple(formats), own_radio=any(part.instance for part in parts))


def _content(source: Source, options: ReadOptions, monitor: Monitor) -> tuple[str, Loaded | Sequence[Part | Table]]:
    recognised = recognise(source, options, monitor)
    if recognised is None:
        return "table", tables_in(source, options, monitor)
    content = recognised.read()
    return recognised.name, content if isinstance(content, Loaded) else [replace(content, name=source.name)]


def _parts(found: Sequence[_Found]) -> list[Part]:
    """A table that may be links is taken for links if it names the nodes of the others."""
    parts: dict[int, Part] = {}
    doubtful = []
    for at, (item, options) in enumerate(found):
        try:
            parts[at] = item if isinstance(item, Part) else table_part(item, options)
        except Ambiguous as question:
            if not isinstance(item, Table) or question.option != "holds" or "links" not in question.choices:
                raise
            doubtful.append((at, item, options, question))
    known = {name for part in parts.values() for name in part.node_ids} if doubtful else set()
    for at, table, options, unanswered in doubtful:
        if not names_known_nodes(table, known):
            raise unanswered
        parts[at] = table_part(table, replace(options, holds="links"))
    return [parts[at] for at in sorted(parts)]
