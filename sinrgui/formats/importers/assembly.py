"""One instance from sources of any format: each is recognised and read, and their parts are joined by node id."""

from collections.abc import Sequence
from dataclasses import fields, replace

from sinrgui.formats.importers.format_detection import recognise
from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.joining.network import document_part, join
from sinrgui.formats.importers.part import Part
from sinrgui.formats.importers.shared_options import share_options
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables.contents import names_known_nodes, table_parts
from sinrgui.formats.importers.tables.length_units import chosen_unit
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.loaded import KINDS, Ambiguous, Loaded, ReadOptions, naming
from sinrgui.model import InputError, Instance, Monitor

_DEFAULTS = ReadOptions()
_FLAGS = {"holds": "as", "columns": "column", "tx_power_dbm": "tx-power"}
_Found = tuple[Part | Table | Graph, ReadOptions]


def assembled(
    sources: Sequence[Source], options: ReadOptions | Sequence[ReadOptions], monitor: Monitor, base: Instance | None
) -> Loaded:
    each = [options] * len(sources) if isinstance(options, ReadOptions) else options
    found: list[_Found] = [(document_part(base, "the open document"), _DEFAULTS)] if base is not None else []
    formats, heeded = list[str](), set[str]()
    for at, (source, own) in enumerate(zip(sources, each, strict=True)):
        monitor.progress(f"Reading {source.name}", at / len(sources) if at else None)
        with naming(source.name):
            _check(own)
            recognised = recognise(source, own, monitor)
            content = recognised.read()
        formats.append("table" if recognised.book else recognised.name)
        heeded |= recognised.options
        if isinstance(content, Loaded):
            if len(sources) == 1 and base is None:
                notes = (*content.notes, *_not_heeded(each, heeded))
                return replace(
                    content, notes=notes, native=content.native and source.plain, formats=(*formats,), own_radio=True
                )
            unused = [f"The solution stored in {source.name} was not used."] * (content.stored is not None)
            content = replace(document_part(content.instance, source.name), notes=[*content.notes, *unused])
        elif not isinstance(content, list):
            content.name = source.name
            content.notes[:0] = () if source.is_zip else source.decoded(own).notes
        items: Sequence[Part | Table | Graph] = content if isinstance(content, list) else [content]
        sheets = share_options(content, own) if isinstance(content, list) and len(content) > 1 else [own]
        found += zip(items, sheets, strict=True)
    if isinstance(options, ReadOptions) and len(sources) > 1:
        shared = iter(share_options([item for item, _ in found if not isinstance(item, Part)], options))
        found = [(item, own if isinstance(item, Part) else next(shared)) for item, own in found]
    parts = _parts(found)
    with naming(", ".join(source.name for source in sources)):
        loaded = join(parts, monitor)
    notes = (*loaded.notes, *_not_heeded(each, heeded.union(*(part.heeded for part in parts))))
    return replace(
        loaded, notes=notes, formats=(*formats,), own_radio=any(part.instance or part.radio for part in parts)
    )


def _check(options: ReadOptions) -> None:
    chosen_unit(options)
    if options.holds not in (None, *KINDS):
        raise InputError(f"--as must be one of {', '.join(KINDS)}, not {options.holds!r}")


def _not_heeded(each: Sequence[ReadOptions], heeded: set[str]) -> list[str]:
    names = [field.name for field in fields(ReadOptions) if field.name not in heeded]
    given = [
        name
        for name in names
        if any(getattr(own, name) is not getattr(_DEFAULTS, name) and getattr(own, name) != {} for own in each)
    ]
    return [f"--{_FLAGS.get(name, name)} was not used, since nothing that was read needs it." for name in given]


def _parts(found: Sequence[_Found]) -> list[Part]:
    """A table that may be links is taken for links if it names the nodes of the others."""
    parts: dict[int, list[Part]] = {}
    doubtful = []
    for at, (item, options) in enumerate(found):
        try:
            with naming(item.name):
                parts[at] = (
                    table_parts(item, options)
                    if isinstance(item, Table)
                    else item.parts(options)
                    if isinstance(item, Graph)
                    else [item]
                )
        except Ambiguous as question:
            if not isinstance(item, Table) or question.option != "holds" or "links" not in question.choices:
                raise
            doubtful.append((at, item, options, question))
    known = {name for some in parts.values() for part in some for name in part.node_ids} if doubtful else set()
    for at, table, options, unanswered in doubtful:
        if not names_known_nodes(table, known):
            raise unanswered
        parts[at] = table_parts(table, replace(options, holds="links"))
    return [part for at in sorted(parts) for part in parts[at]]
