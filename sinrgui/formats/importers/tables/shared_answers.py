"""One set of options for several tables: each answer goes to the tables that left its question open."""

from collections.abc import Sequence
from dataclasses import replace

from sinrgui.formats.importers.tables.column_roles import ColumnRoles, assign_roles, find_column
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.loaded import MEASURES, ReadOptions
from sinrgui.model import InputError


def share_among_tables(tables: Sequence[Table], options: ReadOptions) -> list[ReadOptions]:
    bare = replace(options, holds=None, columns={})
    columns: list[dict[str, str]] = [{} for _ in tables]
    for role, column in options.columns.items():
        for at in _having(tables, column, bare):
            columns[at][role] = column
    each = [replace(bare, columns=own) for own in columns]
    if options.holds is None:
        return each
    plans = [roles_if_any(table, own) for table, own in zip(tables, each, strict=True)]
    return [
        replace(own, holds=options.holds) if at in _open(plans, options.holds) else own for at, own in enumerate(each)
    ]


def roles_if_any(table: Table, options: ReadOptions) -> ColumnRoles | None:
    try:
        return assign_roles(table, options)
    except InputError:
        return None


def _having(tables: Sequence[Table], column: str, bare: ReadOptions) -> list[int]:
    """The tables that a column is meant for: those that have it and, if any of them do, need it."""
    having = [at for at, table in enumerate(tables) if not column or find_column(table, column) is not None]
    plans = {at: roles_if_any(tables[at], bare) for at in having}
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
