"""What the import dialog shows: how a file would be read, and the choices there are."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from sinrgui.formats.importers.decoding import ENCODINGS
from sinrgui.formats.importers.format_detection import recognise
from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.known_formats import UnknownFormat
from sinrgui.formats.importers.numbers import DECIMALS
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables.column_roles import END_PLACES, OF_EDGES, ROLES, ColumnRoles, known_roles
from sinrgui.formats.importers.tables.contents import checked_roles, tables_in
from sinrgui.formats.importers.tables.kind_detection import is_matrix
from sinrgui.formats.importers.tables.length_units import chosen_unit, header_unit
from sinrgui.formats.importers.tables.position_columns import ANGLE_PARTS
from sinrgui.formats.importers.tables.splitting import SEPARATORS
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.importers.tables.table_detection import sheet_table
from sinrgui.formats.importers.vocabulary import AXES, DEGREES, UNITS, role_of
from sinrgui.formats.loaded import KINDS, LINK_GAINS, MEASURES, NATIVE, ReadOptions, naming
from sinrgui.formats.progress import without_collection
from sinrgui.model import InputError, Monitor, attributes

__all__ = ["DECIMALS", "ENCODINGS", "KINDS", "SEPARATORS", "UNITS", "Preview", "Rows", "preview"]

_ROWS, _COLUMNS = 100, 200
_ANY_ROLE = tuple(dict.fromkeys(role for roles in ROLES.values() for role in roles))


@dataclass(frozen=True, kw_only=True)
class Rows:
    """The start of a table, or of a graph's nodes or edges.

    `rows` are all as wide as `roles`, which has a role or None for each column; `header` is too, or is empty.
    `offered` has the roles to choose from. With `by_name`, columns must be chosen by header and not by number.
    """

    title: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    roles: tuple[str | None, ...]
    offered: tuple[str, ...]
    by_name: bool


@dataclass(frozen=True, kw_only=True)
class Preview:
    """None stands for what does not apply, or could not be told.

    `options` names the fields of ReadOptions that apply, and `kinds` the choices for `holds`. `problem` is the error
    met so far, an Ambiguous one if an option settles it. Reading it all may find others.
    """

    format: str
    options: frozenset[str] = frozenset({"encoding"})
    tables: tuple[Rows, ...] = ()
    kinds: tuple[str, ...] = ()
    holds: str | None = None
    is_matrix: bool = False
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
            recognised = recognise(source, options, monitor)
            shown = Preview(format=recognised.name, options=recognised.options)
            if book := recognised.book:
                idle = {"sheet"} if len(book.sheets) == 1 else set()
                idle |= {"decimal"} if book.noun == "array" else set()
                shown = replace(shown, sheets=book.sheets, options=shown.options - idle)
                with suppress(InputError):
                    return _of_table(shown, tables_in(book, options)[0], options)
                return _of_table(shown, sheet_table(book, book.find(options.sheet), options), options)
            shown = replace(shown, encoding=None if source.is_zip else source.decoded(options).encoding)
            if recognised.name in (NATIVE, "TOSSIM", "TSPLIB"):
                return replace(shown, options=shown.options | ({"unit"} if recognised.name == "TSPLIB" else set()))
            content = recognised.read()
            if isinstance(content, Graph):
                return _of_graph(shown, content, options)
            return _of_table(shown, content[0], options) if isinstance(content, list) else shown
    except InputError as error:
        return replace(shown, problem=error, format="unknown" if isinstance(error, UnknownFormat) else shown.format)


def _of_table(shown: Preview, table: Table, options: ReadOptions) -> Preview:
    holds, roles, problem = _attempt(table, options, lambda: checked_roles(table, options))
    matrix = not roles if problem is None else bool(table.head) and not options.columns and _seems_matrix(table)
    offered = _ANY_ROLE if holds not in ROLES else (*ROLES[holds], *(ROLES["links"] if holds in MEASURES else ()))
    rows = _rows(table, "", roles, () if matrix else offered)
    numeric = [column for role, column in roles.items() if role == "value" or role.endswith(AXES)]
    shown = replace(shown, tables=(rows,), kinds=KINDS, holds=holds, is_matrix=matrix, problem=problem)
    with suppress(InputError):  # reading it all raises this again
        cells = (row[at] for row in rows.rows for at in (numeric if roles else range(len(row))) if at < len(row))
        shown = replace(shown, decimal=table.decimal_for(cells))
    shown = replace(shown, separator=table.separator, sheet=table.sheet)
    return _with_options(shown, table, roles, options, lengths=holds in (None, "nodes", "distances"))


def _of_graph(shown: Preview, graph: Graph, options: ReadOptions) -> Preview:
    for_nodes, for_edges = graph.own_options(options)
    _, node_roles, node_problem = _attempt(graph.nodes, for_nodes, lambda: graph.node_roles(for_nodes))
    holds, edge_roles, edge_problem = _attempt(graph.edges, for_edges, lambda: graph.edge_roles(for_edges))
    edge_roles = {OF_EDGES.get(role, role): column for role, column in edge_roles.items()}
    alone = not graph.nodes.entries
    offered = [
        OF_EDGES.get(role, role)
        for role in (*ROLES["links"], *ROLES.get(holds or "", ()))
        if alone or role not in END_PLACES
    ]
    nodes = _rows(graph.nodes, "Nodes", node_roles, ROLES["nodes"])
    edges = _rows(graph.edges, "Links", edge_roles, tuple(offered))
    kinds = tuple(kind for kind in KINDS if edges.rows and kind not in (LINK_GAINS, "nodes"))
    shown = replace(shown, tables=tuple(rows for rows in (nodes, edges) if rows.rows and rows.header), kinds=kinds)
    shown = replace(shown, holds=options.holds or holds if kinds else None, problem=node_problem or edge_problem)
    return _with_options(
        shown, graph.nodes, node_roles or edge_roles, for_nodes, lengths=not alone or holds == "distances"
    )


def _attempt(
    table: Table, options: ReadOptions, assign: Callable[[], ColumnRoles]
) -> tuple[str | None, dict[str, int], InputError | None]:
    """The kind and the roles or, if there is a problem, as much as is known."""
    try:
        assigned = assign()
    except InputError as error:
        with suppress(InputError):
            return options.holds, known_roles(table, options), error
        return options.holds, {}, error
    return assigned.holds, assigned.roles, None


def _seems_matrix(table: Table) -> bool:
    try:
        return is_matrix(table, told=False)
    except InputError:
        return True


def _with_options(
    shown: Preview, table: Table, roles: dict[str, int], options: ReadOptions, *, lengths: bool
) -> Preview:
    axes = [column for role, column in roles.items() if role == "value" or role.endswith((*AXES[:2], "position"))]
    lengths = lengths or any(role in END_PLACES for role in roles)
    mapped = any(role.endswith("latitude") for role in roles)
    unit = chosen_unit(options) or (DEGREES if mapped else header_unit(table, axes))
    applying = {
        "unit": lengths,
        "holds": bool(shown.kinds),
        "transpose": shown.is_matrix,
        "tx_power_dbm": shown.holds == "rssi",
    }
    more = {name for name, applies in applying.items() if applies}
    in_one_cell = any(role.endswith("position") for role in roles)
    return replace(shown, options=shown.options | more, unit=unit or ("m" if lengths and not in_one_cell else None))


def _rows(table: Table, title: str, roles: dict[str, int], offered: tuple[str, ...]) -> Rows:
    rows = [cells[:_COLUMNS] for _, cells in table.head[:_ROWS]]
    width = min(_COLUMNS, max(map(len, [table.header, *rows])))
    # The rarer roles of ends would make the list too long to read. They show once a header has named them.
    rare = [
        role
        for role in END_PLACES
        if role.endswith((*ANGLE_PARTS, "_zone", "_letter", *attributes.NODE)) and role not in roles
    ]
    offered = tuple(role for role in dict.fromkeys(offered) if role not in rare)
    by_column = {column: role for role, column in roles.items() if role in offered}
    # Keys have no order, so those that may have a role come into view first.
    order = sorted(range(width), key=lambda at: table.typed and not role_of(table.header[at]))
    return Rows(
        title=title,
        header=_picked(table.header, order) if table.header else (),
        rows=tuple(_picked(cells, order) for cells in rows),
        roles=tuple(by_column.get(column) for column in order),
        offered=offered,
        by_name=table.typed,
    )


def _picked(cells: Sequence[str], columns: list[int]) -> tuple[str, ...]:
    return tuple(cells[at] if at < len(cells) else "" for at in columns)
