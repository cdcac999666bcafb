"""Matrices: square or triangular, with labels on both sides, on one or on none."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain

import numpy as np

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.numbers import is_nothing
from sinrgui.formats.importers.part import Part, numbered_ids
from sinrgui.formats.importers.tables.gain_matrices import link_gains_part, senders_and_receivers_part
from sinrgui.formats.importers.tables.length_units import chosen_unit
from sinrgui.formats.importers.tables.matrix_labels import MatrixLabels, MatrixOutline
from sinrgui.formats.importers.tables.measurements import blank_placeholders, measured, measured_part
from sinrgui.formats.importers.tables.splitting import Row
from sinrgui.formats.importers.tables.table import Table, names
from sinrgui.formats.loaded import LINK_GAINS, ReadOptions
from sinrgui.model import Floats, limits
from sinrgui.model.phrases import first_few


def read_matrix(table: Table, holds: str, options: ReadOptions) -> Part:
    if table.array is None:
        outline = MatrixOutline(table)
        frame = outline.best_labels(full_diagonal=holds == LINK_GAINS)
        frame = frame or (None if holds in ("distances", LINK_GAINS) else outline.rectangle())
        if frame is None:
            raise outline.misfit(may_be_list=holds != LINK_GAINS)
    else:
        height, size = table.array.shape
        if height != size and holds in ("distances", LINK_GAINS):
            raise table.error(f"the matrix has {height:,} rows and {size:,} columns, so it is not square")
        frame = MatrixLabels([], [], "", size, {}, False, height)
    limits.MATRIX_NODES.check(max(frame.size, frame.height) * (2 if holds == LINK_GAINS else 1))
    known = vocabulary.LENGTHS if holds == "distances" else vocabulary.MILLIWATTS
    stated = (vocabulary.name_and_unit(text)[1] for text in (frame.corner, table.title))
    unit = (chosen_unit(options) if holds == "distances" else None) or next(filter(known.__contains__, stated), None)
    top, side, values = *_labels(table, frame), _values(table, frame, holds, unit)
    if options.transpose:
        top, side, values = side, top, values.T.copy()
    if holds == LINK_GAINS:
        part = link_gains_part(table, top, side, values)
    elif square := _by_label(table, top, side, values, holds):
        part = _square_part(*square, holds, options)
    else:
        part = senders_and_receivers_part(top, side, values, holds, options.tx_power_dbm)
    if holds == "distances" and unit not in (None, "m") and not options.unit:
        part.notes.append(f"The distances are in {unit}, as the heading says. If not, set --unit.")
    part.heeded.add("transpose")
    return part


def _square_part(ids: list[str], values: Floats, holds: str, options: ReadOptions) -> Part:
    notes = []
    if ((direct := np.diagonal(values))[np.isfinite(direct)] != 0).any():
        advice = (
            " If it holds the direct gains of links, set --as link-gains." if holds in ("gains", "distances") else ""
        )
        notes.append(f"The diagonal is not 0 and was ignored.{advice}")
    notes += _fill_triangle(values)
    np.fill_diagonal(values, np.nan)
    notes += blank_placeholders(values, holds)
    part = measured_part(ids or numbered_ids(len(values)), values, holds, options.tx_power_dbm)
    part.numbered = not ids
    part.notes += notes
    return part


def _body(table: Table, frame: MatrixLabels) -> Iterator[Row]:
    return ((line, cells[bool(frame.side) :]) for line, cells in table.rows() if line in frame.starts)


def _values(table: Table, frame: MatrixLabels, holds: str, unit: str | None) -> Floats:
    if table.array is not None:
        with np.errstate(over="ignore"):
            return np.where(table.array == -1, -1, table.array * vocabulary.LENGTHS.get(unit or "m", 1.0))
    marked = (cells[: frame.size] for _, cells in _body(table, frame) if not "".join(cells).isdigit())
    decimal = table.decimal_for(chain.from_iterable(marked))
    values = np.full((frame.height, frame.size), np.nan)
    for line, cells in _body(table, frame):
        row, start = frame.starts[line]
        cells = cells[: frame.size - start]
        found = values[row, start : start + len(cells)] = measured(cells, holds, decimal, unit)
        for cell in dict.fromkeys(cells[column] for column in np.flatnonzero(np.isnan(found)).tolist()):
            if not is_nothing(cell):
                raise table.error(f"{cell[:40]!r} is not a number with the decimal mark {decimal!r}", line)
    return values


def _labels(table: Table, frame: MatrixLabels) -> tuple[list[str], list[str]]:
    top, side = names(frame.top), names(frame.side)
    spellings = {label.casefold(): label for label in side}
    if len(spellings) == len(side):
        top = [spellings.get(label.casefold(), label) for label in top]
    for labels in (top, side):
        if len(set(labels)) < len(labels):
            raise table.error(f"the label {Counter(labels).most_common(1)[0][0]!r} is used more than once")
    return top, side


def _by_label(
    table: Table, top: list[str], side: list[str], values: Floats, holds: str
) -> tuple[list[str], Floats] | None:
    """The ids, and the values with their columns in the order of the rows. None for senders against receivers."""
    if values.shape[0] != values.shape[1]:
        return None
    if not top or not side or side in (top, top[1:], top[:-1]) or top in (side[1:], side[:-1]):
        return max(top, side, key=len), values
    column, rows = {label: at for at, label in enumerate(top)}, set(side)
    if rows == column.keys():
        return side, values[:, [column[label] for label in side]]
    made_up = (numbered_ids(len(side), prefix, first) for prefix in ("", "V", "X") for first in (0, 1))
    if rows.isdisjoint(top) and top in made_up:
        table.notes.append("The columns are only numbered, and were taken to be in the order of the rows.")
        return side, values
    if holds != "distances" and len(top) == len(side):
        return None
    strays = (label for label in (*side, *top) if (label in column) != (label in rows))
    raise table.error(f"the rows and the columns of the matrix have different labels ({first_few(strays)})")


def _fill_triangle(values: Floats) -> list[str]:
    """Mirror a triangle whose other half is empty, or all 0."""
    upper = ~np.tri(len(values), dtype=bool)
    given = ~np.isnan(values) & (values != 0)
    for half in (upper, upper.T):
        if not (given & half).any() and (given & half.T).any():
            values[half] = values.T[half]
            return ["Only one triangle of the matrix is filled, so it was taken to be symmetric."]
    return []
