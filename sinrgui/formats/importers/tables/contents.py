"""From a table to what it says about a network."""

from sinrgui.formats.importers.part import Part, listed
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables.column_roles import assign_roles
from sinrgui.formats.importers.tables.kind_detection import MEASURES
from sinrgui.formats.importers.tables.matrix import read_matrix
from sinrgui.formats.importers.tables.nodes_and_links import read_links, read_nodes
from sinrgui.formats.importers.tables.pairs import read_pairs
from sinrgui.formats.importers.tables.table import Table, names
from sinrgui.formats.importers.tables.table_detection import read_table, sheet_table, which_sheet
from sinrgui.formats.importers.tables.workbook import Workbook
from sinrgui.formats.loaded import IsSolution, ReadOptions, naming
from sinrgui.model import InputError, Monitor


def tables_in(source: Source, options: ReadOptions, monitor: Monitor) -> list[Table]:
    """The table of a text; of a workbook, the sheets that make one network, such as nodes and links."""
    if not source.is_zip or options.sheet is not None:
        return [read_table(source, options, monitor)]
    book = Workbook(source, monitor)
    if len(book.sheets) == 1:
        return [sheet_table(book, book.sheets[0], options)]
    found: dict[str, list[Table]] = {}
    solution = None
    for sheet in book.sheets:
        try:
            table = sheet_table(book, sheet, options)
            holds = assign_roles(table, options).holds
            found.setdefault("matrix" if holds in MEASURES else holds, []).append(table)
        except InputError as error:
            solution = error if isinstance(error, IsSolution) else solution
    if solution and not found:
        raise solution
    if not found or any(len(tables) > 1 for tables in found.values()):
        raise which_sheet(book)
    tables = [table for (table,) in found.values()]
    if unread := [sheet for sheet in book.sheets if all(sheet != table.sheet for table in tables)]:
        tables[0].notes.append(f"Sheets that were not understood were skipped ({listed(unread)}). --sheet chooses one.")
    return tables


def table_part(table: Table, options: ReadOptions) -> Part:
    with naming(table.name):
        plan = assign_roles(table, options)
        if plan.holds == "nodes":
            part = read_nodes(table, plan.roles, options)
        elif plan.holds == "links":
            part = read_links(table, plan.roles, options)
        elif plan.roles:
            part = read_pairs(table, plan.holds, plan.roles, options)
        else:
            part = read_matrix(table, plan.holds, options)
    part.name, part.notes = table.name, [*table.notes, *plan.notes, *part.notes]
    return part


def names_known_nodes(table: Table, known: set[str]) -> bool:
    """Whether a table has just two columns, and mostly the given ids in them."""
    cells = names(cell for _, row in table.head for cell in row[:2])
    return table.width == 2 and sum(cell in known for cell in cells) > 0.75 * len(cells)
