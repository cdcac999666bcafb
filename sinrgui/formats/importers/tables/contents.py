"""From a table to what it says about a network."""

from contextlib import suppress
from dataclasses import replace

from sinrgui.formats.importers.known_formats import UnknownFormat
from sinrgui.formats.importers.part import Part
from sinrgui.formats.importers.tables.column_roles import ColumnRoles, assign_roles
from sinrgui.formats.importers.tables.matrix import read_matrix
from sinrgui.formats.importers.tables.nodes_and_links import read_links, read_nodes
from sinrgui.formats.importers.tables.pairs import read_pairs
from sinrgui.formats.importers.tables.radio_table import read_radio
from sinrgui.formats.importers.tables.shared_answers import share_among_tables
from sinrgui.formats.importers.tables.splitting import filled_width
from sinrgui.formats.importers.tables.table import Table, names
from sinrgui.formats.importers.tables.table_detection import sheet_table, which_sheet
from sinrgui.formats.importers.tables.workbook import Book
from sinrgui.formats.importers.vocabulary import has_end_positions
from sinrgui.formats.loaded import LINK_GAINS, Ambiguous, IsSolution, ReadOptions, naming
from sinrgui.model import InputError


def tables_in(book: Book, options: ReadOptions) -> list[Table]:
    """The sheets that make one network, such as nodes and links."""
    if options.sheet is not None or len(book.sheets) == 1:
        tables = [sheet_table(book, book.find(options.sheet), options)]
    else:
        tables = _understood(book, options)
    read = {table.sheet for table in tables}
    tables[0].unread += [f"{book.noun} {sheet}" for sheet in (*book.sheets, *book.others) if sheet not in read]
    return tables


def _understood(book: Book, options: ReadOptions) -> list[Table]:
    found: dict[str, list[Table]] = {}
    tables, solution = [], None
    for sheet in book.sheets:
        with suppress(InputError):
            tables.append(sheet_table(book, sheet, options))
    each = [options] * len(tables) if book.noun == "array" else share_among_tables(tables, options)
    for table, own in zip(tables, each, strict=True):
        try:
            holds = assign_roles(table, own).holds
            if holds != LINK_GAINS or table.array is None or len(table.array) == table.width:
                found.setdefault(holds if holds in ("nodes", "links", "radio") else "matrix", []).append(table)
        except InputError as error:
            solution = error if isinstance(error, IsSolution) else solution
    if solution and found.keys() <= {"radio"}:
        raise solution
    # Arrays have no headers, so only what was asked for can be told from the rest.
    if not found or any(len(tables) > 1 for tables in found.values()) or (book.noun == "array" and not options.holds):
        raise which_sheet(book)
    return [table for (table,) in found.values()]


def table_parts(table: Table, options: ReadOptions) -> list[Part]:
    with naming(table.name):
        assigned = checked_roles(table, options)
        parts = _read(table, assigned, options)
    first, stated = parts[0], table.stated
    first.notes[:0], first.title = [*table.notes, *assigned.notes], stated.title
    first.unused += table.not_used()
    first.heeded |= {"holds", "columns"} if assigned.roles else {"holds"}
    if stated.node_count > len(first.node_ids):
        first.notes.append(
            f"The header counts {stated.node_count:g} nodes, but only {len(first.node_ids)} are measured."
        )
    return [replace(part, name=table.name) for part in parts]


def _read(table: Table, assigned: ColumnRoles, options: ReadOptions) -> list[Part]:
    holds, roles = assigned.holds, assigned.roles
    if holds == "radio":
        return [read_radio(table)]
    if holds == "nodes":
        return [read_nodes(table, roles, options)]
    if holds == "links" or has_end_positions(roles):
        return read_links(table, holds, roles, options)
    return [read_pairs(table, holds, roles, options) if roles else read_matrix(table, holds, options)]


def checked_roles(table: Table, options: ReadOptions) -> ColumnRoles:
    """Like `assign_roles`, but a question offers only the kinds as which the first rows can be read."""
    try:
        return assign_roles(table, options)
    except Ambiguous as question:
        offered = f"({', '.join(question.choices)})"
        if question.option == "holds" and offered in question.cause and LINK_GAINS not in question.choices:
            question.choices = tuple(kind for kind in question.choices if _works(table, replace(options, holds=kind)))
            if not question.choices:
                raise UnknownFormat("this is not a table of nodes, links or measurements") from None
            question.cause = question.cause.replace(offered, f"({', '.join(question.choices)})")
        raise


def _works(table: Table, options: ReadOptions) -> bool:
    head = [(line, list(cells)) for line, cells in table.head]
    sample = table if table.typed else replace(table, all_rows=lambda: iter(head), notes=[], used=set())
    try:
        _read(sample, assign_roles(sample, options), options)
    except InputError as error:
        return isinstance(error, Ambiguous)
    return bool(table.header) or len({filled_width(cells) for _, cells in head}) < 3  # as ragged as prose


def names_known_nodes(table: Table, known: set[str]) -> bool:
    """Whether a table has just two columns, and mostly the given ids in them."""
    cells = names(cell for _, row in table.head for cell in row[:2])
    return table.width == 2 and sum(cell in known for cell in cells) > 0.75 * len(cells)
