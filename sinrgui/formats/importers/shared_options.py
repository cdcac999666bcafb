"""One set of options for several files, which may be tables or graphs."""

from collections.abc import Sequence
from dataclasses import replace

from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.tables.column_roles import find_column
from sinrgui.formats.importers.tables.shared_answers import roles_if_any, share_among_tables
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.importers.vocabulary import DEGREES
from sinrgui.formats.loaded import ReadOptions


def share_options(items: Sequence[Table | Graph], options: ReadOptions) -> list[ReadOptions]:
    """A graph gets the columns that it has, and the kind if no table has a use for it."""
    tables = [item for item in items if isinstance(item, Table)]
    graphs = {at: item for at, item in enumerate(items) if isinstance(item, Graph)}
    columns = {
        at: {
            role: name
            for role, name in options.columns.items()
            if (not tables and len(graphs) == 1) or _has(graph, name)
        }
        for at, graph in graphs.items()
    }
    taken = {
        role
        for own in columns.values()
        for role, name in own.items()
        if not any(find_column(table, name) is not None for table in tables)
    }
    left = {role: name for role, name in options.columns.items() if role not in taken}
    shared = share_among_tables(tables, replace(options, columns=left))
    kinds = {
        assigned.holds for table, own in zip(tables, shared, strict=True) if (assigned := roles_if_any(table, own))
    }
    holds = None if options.holds in kinds or any(own.holds for own in shared) else options.holds
    unit = None if "distances" in kinds and options.unit != DEGREES else options.unit  # it is meant for the distances
    remaining = iter(shared)
    return [
        replace(
            options,
            columns=columns[at],
            holds=holds,
            unit=unit if "latitude" in graphs[at].nodes.named_roles() else options.unit,
        )
        if at in graphs
        else next(remaining)
        for at in range(len(items))
    ]


def _has(graph: Graph, column: str) -> bool:
    return not column.isdigit() and any(
        find_column(records, column) is not None for records in (graph.nodes, graph.edges)
    )
