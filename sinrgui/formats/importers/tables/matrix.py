"""Matrices: square or triangular, with labels on both sides, on one or on none."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain

import numpy as np

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.numbers import is_nothing
from sinrgui.formats.importers.part import Part, listed, numbered_ids
from sinrgui.formats.importers.tables.length_units import chosen_unit
from sinrgui.formats.importers.tables.matrix_labels import MatrixLabels, MatrixOutline
from sinrgui.formats.importers.tables.measurements import measured, measured_part
from sinrgui.formats.importers.tables.splitting import Row
from sinrgui.formats.importers.tables.table import Table, names
from sinrgui.formats.loaded import ReadOptions
from sinrgui.model import Floats, limits


def read_matrix(table: Table, holds: str, options: ReadOptions) -> Part:
    outline = MatrixOutline(table)
    frame = outline.best_labels()
    if frame is None:
        raise outline.misfit()
    limits.MATRIX_NODES.check(frame.size)
    stated = (vocabulary.name_and_unit(text)[1] for text in (frame.corner, table.title))
    unit = chosen_unit(options) or next((unit for unit in stated if unit in vocabulary.LENGTHS), None)
    ids, values = _by_label(table, frame, _values(table, frame, holds, unit))
    notes = _fill_triangle(values, holds)
    part = measured_part(ids or numbered_ids(frame.size), values, holds, options.tx_power_dbm)
    part.numbered = not ids
    part.notes += notes
    if holds == "distances" and unit not in (None, "m") and not options.unit:
        part.notes.append(f"The distances are in {unit}, as the heading says. If not, set --unit.")
    return part


def _body(table: Table, frame: MatrixLabels) -> Iterator[Row]:
    return ((line, cells[bool(frame.side) :]) for line, cells in table.rows() if line in frame.starts)


def _values(table: Table, frame: MatrixLabels, holds: str, unit: str | None) -> Floats:
    marked = (cells[: frame.size] for _, cells in _body(table, frame) if not "".join(cells).isdigit())
    decimal = table.decimal_for(chain.from_iterable(marked))
    values = np.full((frame.size, frame.size), np.nan)
    for line, cells in _body(table, frame):
        row, start = frame.starts[line]
        cells = cells[: frame.size - start]
        found = values[row, start : start + len(cells)] = measured(cells, holds, decimal, unit)
        for cell in dict.fromkeys(cells[column] for column in np.flatnonzero(np.isnan(found)).tolist()):
            if not is_nothing(cell):
                raise table.error(f"{cell[:40]!r} is not a number with the decimal mark {decimal!r}", line)
    return values


def _by_label(table: Table, frame: MatrixLabels, values: Floats) -> tuple[list[str], Floats]:
    """The ids, and the values with their columns in the order of the rows."""
    top, side = names(frame.top), names(frame.side)
    spellings = {label.casefold(): label for label in side}
    if len(spellings) == len(side):
        top = [spellings.get(label.casefold(), label) for label in top]
    for labels in (top, side):
        if len(set(labels)) < len(labels):
            raise table.error(f"the label {Counter(labels).most_common(1)[0][0]!r} is used more than once")
    if not top or not side or side in (top, top[1:], top[:-1]):
        return top or side, values
    column, rows = {label: at for at, label in enumerate(top)}, set(side)
    if rows == column.keys():
        return side, values[:, [column[label] for label in side]]
    made_up = (numbered_ids(len(side), prefix, first) for prefix in ("", "V", "X") for first in (0, 1))
    if rows.isdisjoint(top) and top in made_up:
        table.notes.append("The columns are only numbered, and were taken to be in the order of the rows.")
        return side, values
    strays = (label for label in (*side, *top) if (label in column) != (label in rows))
    raise table.error(f"the rows and the columns of the matrix have different labels ({listed(strays)})")


def _fill_triangle(values: Floats, holds: str) -> list[str]:
    """Mirror a triangle whose other half is empty, or all 0."""
    notes = []
    if holds == "distances" and (np.diagonal(values) > 0).any():
        notes.append("The diagonal is not 0 and was ignored.")
    upper = ~np.tri(len(values), dtype=bool)
    given = ~np.isnan(values) & (values != 0)
    for half in (upper, upper.T):
        if not (given & half).any() and (given & half.T).any():
            values[half] = values.T[half]
            return [*notes, "Only one triangle of the matrix is filled, so it was taken to be symmetric."]
    if holds != "distances":
        np.fill_diagonal(values, np.nan)
        if zeros := np.count_nonzero(values == 0):
            values[values == 0] = np.nan
            notes.append(f"0 was taken to mean never heard, in {zeros:,} of the cells.")
    return notes
