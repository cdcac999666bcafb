"""One set of options for several files: each answer goes to the tables that left its question open."""

from collections.abc import Sequence
from dataclasses import replace

from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.tables.column_roles import ColumnRoles, assign_roles, find_column
from sinrgui.formats.importers.tables.kind_detection import MEASURES
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.importers.vocabulary import DEGREES
from sinrgui.formats.loaded import ReadOptions
from sinrgui.model import InputError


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
    shared = _among_tables(tables, replace(options, columns=left))
    kinds = {assigned.holds for table, own in zip(tables, shared, strict=True) if (assigned := _plan(table, own))}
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


def _among_tables(tables: Sequence[Table], options: ReadOptions) -> list[ReadOptions]:
    bare = replace(options, holds=None, columns={})
    columns: list[dict[str, str]] = [{} for _ in tables]
    for role, column in options.columns.items():
        for at in _having(tables, column, bare):
            columns[at][role] = column
    each = [replace(bare, columns=own) for own in columns]
    if options.holds is None:
        return each
    plans = [_plan(table, own) for table, own in zip(tables, each, strict=True)]
    return [
        replace(own, holds=options.holds) if at in _open(plans, options.holds) else own for at, own in enumerate(each)
    ]


def _plan(table: Table, options: ReadOptions) -> ColumnRoles | None:
    try:
        return assign_roles(table, options)
    except InputError:
        return None


def _having(tables: Sequence[Table], column: str, bare: ReadOptions) -> list[int]:
    """The tables that a column is meant for: those that have it and, if any of them do, need it."""
    having = [at for at, table in enumerate(tables) if not column or find_column(table, column) is not None]
    plans = {at: _plan(tables[at], bare) for at in having}
    needy = [at for at, plan in plans.items() if plan is None] or [
        at for at, plan in plans.items() if plan and plan.guessed
    ]
    return needy or having or list(range(len(tables)))


def _open(plans: Sequence[ColumnRoles | None], holds: str) -> list[int]:
    """The tables that --as is meant for."""
    unknown = [at for at, plan in enumerate(plans) if plan is None]
    if unknown or any(plan and plan.holds == holds for plan in plans):
        return unknown
    measures = [at for at, plan in enumerate(plans) if plan and plan.holds in MEASURES]
    guessed = [at for at, plan in enumerate(plans) if plan and plan.guessed]
    links = [at for at, plan in enumerate(plans) if plan and plan.holds == "links" and holds in MEASURES]
    return (measures or links or guessed)[-1:]
