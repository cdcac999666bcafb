"""The comparison as a table, for the clipboard or a file."""

import math
from pathlib import Path

from sinrgui.formats.atomic import write_atomically
from sinrgui.formats.spreadsheets import Cell, csv_text, escaped, workbook
from sinrgui.gui.features.compare.comparison import Comparison
from sinrgui.gui.features.compare.measures import MEASURES
from sinrgui.model import Monitor

FILTERS = "CSV (*.csv);;Excel workbook (*.xlsx)"
Table = list[list[Cell]]


def table_of(comparison: Comparison) -> Table:
    """A header, and a row for each solver that was run. `bound` is the best that any of them proved."""
    options, bound = comparison.options, comparison.bound
    rows: Table = [["solver", "problem", "channels", "valid", *(each.column for each in MEASURES), "bound", "error"]]
    for name, entry in comparison.entries.items():
        figures = [each.of(entry.solution, bound) if entry.solution else math.nan for each in MEASURES]
        known = [None if math.isnan(figure) else figure for figure in figures]
        rows.append(
            [name, options.problem, options.channels, "yes" if entry.valid else "no", *known, bound, entry.error]
        )
    return rows


def clipboard_text(table: Table) -> str:
    def text(cell: Cell) -> str:
        return escaped(" ".join(cell.split())) if isinstance(cell, str) else "" if cell is None else f"{cell:.10g}"

    return "".join("\t".join(map(text, row)) + "\n" for row in table)


def write_table(table: Table, path: Path, monitor: Monitor) -> None:
    is_book = path.suffix.lower() == ".xlsx"
    write_atomically(path, workbook({"comparison": table}, monitor) if is_book else csv_text(table, monitor).encode())
