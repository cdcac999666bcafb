"""What the import dialog shows: how a file would be read, and the choices there are."""

from contextlib import suppress
from dataclasses import dataclass, replace

from sinrgui.formats.importers.decoding import ENCODINGS
from sinrgui.formats.importers.format_detection import recognise
from sinrgui.formats.importers.numbers import DECIMALS
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables.column_roles import KINDS, ROLES, assign_roles, known_roles
from sinrgui.formats.importers.tables.length_units import chosen_unit, header_unit
from sinrgui.formats.importers.tables.splitting import SEPARATORS
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.importers.tables.table_detection import read_table, sheet_table
from sinrgui.formats.importers.tables.workbook import Workbook
from sinrgui.formats.importers.vocabulary import AXES, DEGREES, UNITS
from sinrgui.formats.loaded import ReadOptions, naming
from sinrgui.formats.progress import without_collection
from sinrgui.model import InputError, Monitor

__all__ = ["DECIMALS", "ENCODINGS", "KINDS", "ROLES", "SEPARATORS", "UNITS", "Preview", "preview"]

_ROWS, _COLUMNS = 100, 200


@dataclass(frozen=True, kw_only=True)
class Preview:
    """None stands for what does not apply, or could not be told.

    `rows` are all as wide as `roles`, which has a role or None for each column; `header` is too, or is empty.
    `problem` is the error met so far, an Ambiguous one if an option settles it. Reading it all may find others.
    """

    format: str
    is_table: bool = False
    header: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    holds: str | None = None
    is_matrix: bool = False
    roles: tuple[str | None, ...] = ()
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    unit: str | None = None
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    problem: InputError | None = None


@without_collection()
def preview(source: Source, options: ReadOptions | None = None, monitor: Monitor | None = None) -> Preview:
    """Never raises an InputError."""
    options, monitor = options or ReadOptions(), monitor or Monitor()
    shown = Preview(format="unknown")
    try:
        with naming(source.name):
            if source.is_zip:
                book = Workbook(source, monitor)
                shown = Preview(format=book.format, is_table=True, sheets=book.sheets)
                return _described(shown, sheet_table(book, book.find(options.sheet), options), options)
            shown = replace(shown, encoding=source.decoded(options).encoding)
            if recognised := recognise(source, options, monitor):
                return replace(shown, format=recognised.name)
            shown = replace(shown, format="table", is_table=True)
            return _described(shown, read_table(source, options, monitor), options)
    except InputError as error:
        return replace(shown, problem=error)


def _described(shown: Preview, table: Table, options: ReadOptions) -> Preview:
    rows = [cells[:_COLUMNS] for _, cells in table.head[:_ROWS]]
    width = min(_COLUMNS, max(map(len, [table.header, *rows])))
    shown = replace(
        shown,
        header=_padded(list(table.header), width) if table.header else (),
        rows=tuple(_padded(cells, width) for cells in rows),
        holds=options.holds,
        separator=table.separator,
        sheet=table.sheet,
    )
    roles: dict[str, int] = {}
    with suppress(InputError):
        roles = known_roles(table, options)
    try:
        with naming(table.name):
            plan = assign_roles(table, options)
            roles = plan.roles
            shown = replace(shown, holds=plan.holds, is_matrix=not roles)
            numeric = [column for role, column in roles.items() if role == "value" or role.endswith(AXES)]
            mapped = any(role.endswith("latitude") for role in roles)
            unit = chosen_unit(options) or (DEGREES if mapped else header_unit(table, numeric)) or "m"
            shown = replace(shown, unit=unit if plan.holds in KINDS[:3] else None)
            cells = (
                row[column] for row in shown.rows for column in (numeric if roles else range(width)) if column < width
            )
            shown = replace(shown, decimal=table.decimal_for(cells))
    except InputError as error:
        shown = replace(shown, problem=error)
    by_column = {column: role for role, column in roles.items() if any(role in known for known in ROLES.values())}
    return replace(shown, roles=tuple(by_column.get(column) for column in range(width)))


def _padded(cells: list[str], width: int) -> tuple[str, ...]:
    return (*cells, *[""] * width)[:width]
