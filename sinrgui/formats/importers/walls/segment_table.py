"""A table with a wall segment in each row: x1, y1, x2, y2 and, if known, id, layer, material and loss."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.numbers import BLANKS, is_number, numbers
from sinrgui.formats.importers.part import not_used
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables.length_units import header_unit, lengths_m
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.importers.tables.table_detection import read_table
from sinrgui.formats.importers.walls.double_lines import LINES
from sinrgui.formats.importers.walls.drawing import Drawing, DrawingLayer, StatedWall
from sinrgui.formats.loaded import ReadOptions
from sinrgui.model import Bools, Floats, Monitor
from sinrgui.model.building.walls import MATERIALS, MOST_LOSS_DB

_ENDS = ("sender_x", "sender_y", "receiver_x", "receiver_y")  # the roles of a link's ends, such as x1 and start_x
_WORDS = {
    "id": "id wall wallid segment segmentid name",
    "layer": "layer",
    "material": "material wallmaterial materiau werkstoff type walltype kind",
    "loss": "loss wallloss attenuation dampfung",
}


def read(source: Source, options: ReadOptions, monitor: Monitor) -> Drawing:
    table = read_table(source, options, monitor, is_header=lambda cells: bool(_named(cells)))
    roles = _named(table.header) or _unnamed(table)
    lines, columns = table.columns(list(roles.values()), LINES)
    if not lines:
        raise table.error("the table has no rows")
    cells = dict(zip(roles, columns, strict=True))
    decimal = table.decimal_for(cell for role in (*_ENDS, "loss") for cell in cells.get(role, ()))
    units = [header_unit(table, [roles[role]]) for role in _ENDS]
    unit = next((each for each in units if each in vocabulary.LENGTHS), None)
    metres = [lengths_m(cells[role], decimal, own or unit) for role, own in zip(_ENDS, units, strict=True)]
    for role, values in zip(_ENDS, metres, strict=True):
        _check(table, lines, cells[role], np.abs(values) < 1e15, f"{table.name_of(roles[role])} must be a length")
    ends = np.column_stack(metres) / vocabulary.LENGTHS[unit or "m"]
    blank = [""] * len(lines)
    losses_db = _losses_db(table, lines, cells.get("loss", blank), decimal)
    ids, materials = table.names(cells.get("id", blank)), [*map(_material, table.names(cells.get("material", blank)))]
    rows = defaultdict(list)
    for row, (layer, material) in enumerate(zip(table.names(cells.get("layer", blank)), materials, strict=True)):
        rows[layer or material or "walls"].append(row)
    layers = [
        DrawingLayer(name, ends[some], stated=[StatedWall(ids[row], materials[row], losses_db[row]) for row in some])
        for name, some in rows.items()
    ]
    return Drawing(source.name, layers, unit, is_table=True, notes=[*table.notes, *not_used(table.not_used())])


def _material(cell: str) -> str:
    return "" if cell.lower() in BLANKS else cell.lower() if cell.lower() in MATERIALS else cell


def _named(header: Sequence[str]) -> dict[str, int]:
    """Each role's column; none unless both ends are named."""
    split = [vocabulary.name_and_unit(cell) for cell in header[:200]]
    names, known = [name for name, _ in split], vocabulary.named_roles(header[:200])
    if {"x0", "y0", "x1", "y1"} <= {*names}:
        known = dict(zip(_ENDS, map(names.index, ("x0", "y0", "x1", "y1")), strict=True))
    if not known.keys() >= {*_ENDS}:
        return {}
    roles = {role: known[role] for role in _ENDS}
    for role, words in _WORDS.items():
        found = [names.index(word) for word in words.split() if word in names]
        found += [at for at, (_, unit) in enumerate(split) if unit == "db" and role == "loss"]
        roles |= {role: found[0]} if found else {}
    return roles


def _unnamed(table: Table) -> dict[str, int]:
    """Four numbers and perhaps a loss, with an id before them or a material after them."""
    first = table.head[0][1] if table.head and not table.header else []
    numeric = [at for at, cell in enumerate(first) if is_number(cell)]
    counts = [cells[0] for _, cells in table.head]
    numbered = len(numeric) > 4 and len(counts) > 1 and counts == [str(row + 1) for row in range(len(counts))]
    numeric = numeric[numbered:]
    if len(numeric) not in (4, 5) or numeric[0] > 1 or numeric[3] != numeric[0] + 3:
        raise table.error("this is neither a DXF drawing nor a table with the columns x1, y1, x2 and y2")
    words = [at for at in range(numeric[3], table.width) if at not in numeric]
    roles = dict(zip((*_ENDS, "loss"), numeric, strict=False))
    roles |= ({"id": 0} if numeric[0] else {}) | ({"material": words[0]} if words else {})
    names = dict(zip(_ENDS, ("x1", "y1", "x2", "y2"), strict=True))
    taken = ", ".join(names.get(role, role) for role in sorted(roles, key=roles.__getitem__))
    table.notes.append(f"With no header, the columns were taken as {taken}.")
    return roles


def _losses_db(table: Table, lines: Sequence[int], cells: Sequence[str], decimal: str) -> list[float | None]:
    values: Floats = numbers(cells, decimal, {"db": 1.0})
    good = ((values >= 0) & (values <= MOST_LOSS_DB)) | np.array([cell.lower() in BLANKS for cell in cells])
    _check(table, lines, cells, good, f"a loss must be from 0 to {MOST_LOSS_DB:,.0f} dB")
    return [None if math.isnan(value) else value for value in values.tolist()]


def _check(table: Table, lines: Sequence[int], cells: Sequence[str], good: Bools, rule: str) -> None:
    for row in np.flatnonzero(~good)[:1]:
        raise table.error(f"{rule}, not {cells[row]!r:.40}", lines[row])
