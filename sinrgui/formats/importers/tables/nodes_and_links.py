"""Tables of nodes and of links."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain, compress

import numpy as np

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.numbers import BLANKS, is_number, number, numbers
from sinrgui.formats.importers.part import Part, left_out, numbered_ids
from sinrgui.formats.importers.tables.length_units import chosen_unit, header_unit, lengths_m
from sinrgui.formats.importers.tables.table import Table, names
from sinrgui.formats.importers.vocabulary import DEGREES, ENDS
from sinrgui.formats.loaded import Ambiguous, ReadOptions
from sinrgui.formats.progress import cancellable
from sinrgui.model import Floats, Monitor, limits

_ANGLE = re.compile(
    r"([NSEW]?) ?([\d.,]+) ?[°º]? ?(?:([\d.,]+) ?['′’] ?(?:([\d.,]+) ?(?:[\"″”]|'')? ?)?)?([NSEW]?)", re.IGNORECASE
)


def _degrees(cells: Sequence[str], decimal: str, hemispheres: str) -> Floats:
    """Decimal degrees, or the likes of 52°31′12″N."""
    values = numbers(cells, decimal, {"°": 1.0})
    for row in np.flatnonzero(np.isnan(values)).tolist():
        angle = _ANGLE.fullmatch(cells[row][:60])
        side = (angle[1] + angle[5]).upper() if angle else "?"
        if angle and side in ("", *hemispheres):
            size = sum(number((part or "0").replace(",", ".")) / 60**at for at, part in enumerate(angle.groups()[1:4]))
            values[row] = -size if side == hemispheres[1] else size
    return values


class _Cells:
    """The columns that have a role, read in one pass."""

    def __init__(self, table: Table, roles: dict[str, int], options: ReadOptions, limit: limits.Limit) -> None:
        self.table, self.roles, self.unit = table, roles, chosen_unit(options)
        self.lines, columns = table.columns(list(roles.values()), limit, strict=not options.columns)
        self.cells = dict(zip(roles, columns, strict=True))
        self.axes = [role for role in roles if role not in ("id", "type", *ENDS)]
        flat = [roles[role] for role in self.axes if not role.endswith("z")]
        self.flat_unit = self.unit or header_unit(table, flat)
        self.geographic = self.flat_unit == DEGREES or any(role.endswith("latitude") for role in roles)
        self.decimal = table.decimal_for(
            cancellable(chain.from_iterable(self.cells[r] for r in self.axes), table.monitor)
        )

    def positions(self, prefix: str = "") -> Floats:
        if self.geographic:
            north, east = ("latitude", "longitude") if prefix + "latitude" in self.roles else ("y", "x")
            if prefix + north not in self.roles:
                raise self.table.error("one end has latitude and longitude, and the other x and y")
            axes = [
                self._converted(prefix + axis, partial(_degrees, decimal=self.decimal, hemispheres=sides))
                for axis, sides in ((north, "NS"), (east, "EW"))
            ]
        else:
            axes = [self._lengths(prefix + axis) for axis in "xy"]
        if any(role.endswith("z") for role in self.axes):
            axes.append(self._heights(prefix + "z") if prefix + "z" in self.roles else np.zeros(len(self.lines)))
        positions = np.column_stack(axes)
        self._check_some(positions, prefix)
        self._refuse_second_header(positions)
        return positions

    def _converted(self, role: str, convert: Callable[[Sequence[str]], Floats]) -> Floats:
        cells, values = self.cells[role], np.empty(len(self.lines))
        for start in range(0, len(cells), 4096):
            self.table.monitor.check()
            values[start : start + 4096] = convert(cells[start : start + 4096])
        return values

    def _lengths(self, role: str) -> Floats:
        column = self.roles[role]
        unit = self.unit if self.unit != DEGREES else None
        unit = unit or header_unit(self.table, [column]) or self.flat_unit
        remark = vocabulary.bracketed(self.table.header[column]) if column < len(self.table.header) else None
        if remark and not unit:
            self.table.notes.append(f"“{remark}” is no known unit, so lengths were taken as metres. Set --unit.")
        values = self._converted(role, partial(lengths_m, decimal=self.decimal, unit=unit))
        self._check_marks(role, values)
        return values

    def _heights(self, role: str) -> Floats:
        heights = self._lengths(role)
        blank = [row for row in np.flatnonzero(np.isnan(heights)) if self.cells[role][row].lower() in BLANKS]
        heights[blank] = 0
        if 0 < len(blank) < len(heights):
            self.table.notes.append(f"A height is missing in {len(blank):,} of the rows, and was taken as 0.")
        return heights

    def _check_marks(self, role: str, values: Floats) -> None:
        for row in np.flatnonzero(np.isnan(values))[:1000]:
            cell = self.cells[role][row]
            if is_number(cell) and cell[-1].isdigit():
                cause = f"{cell!r} does not fit the decimal mark {self.decimal!r}: use one mark, or set --decimal"
                place = self.table.place(self.lines[row])
                raise Ambiguous(cause, "decimal", ("point", "comma"), file=self.table.name, place=place)

    def _check_some(self, positions: Floats, prefix: str) -> None:
        if not np.isfinite(positions).all(axis=1).any():
            cells = ", ".join(repr(self.cells[role][0][:30]) for role in self.axes if role.startswith(prefix))
            raise self.table.error(f"no row has a usable position: {cells} are not all finite numbers", self.lines[0])

    def _refuse_second_header(self, positions: Floats) -> None:
        """The rows below it would be read by the wrong names."""
        for row in np.flatnonzero(np.isnan(positions[:, :2]).all(axis=1))[:1000]:
            cells = [column[row] for column in self.cells.values()]
            if vocabulary.is_header(cells) and vocabulary.named_roles(cells) != {
                r: at for at, r in enumerate(self.cells)
            }:
                cause = "another table begins here: save each in a file of its own, and open them together"
                raise self.table.error(cause, self.lines[row])

    def refuse_moved(self, ids: list[str], positions: Floats, lines: list[int]) -> None:
        if len(set(ids)) == len(ids):
            return
        first: dict[str, int] = {}
        rows = np.flatnonzero(np.isfinite(positions).all(axis=1))
        earlier = np.array(
            [first.setdefault(ids[row], row) for row in cancellable(rows.tolist(), self.table.monitor)], np.intp
        )
        for at in np.flatnonzero((positions[rows] != positions[earlier]).any(axis=1))[:1]:
            cause = f"the id {ids[rows[at]]!r} has two different positions, here and at"
            raise self.table.error(f"{cause} {self.table.place(lines[earlier[at]])}", lines[rows[at]])


def read_nodes(table: Table, roles: dict[str, int], options: ReadOptions) -> Part:
    cells = _Cells(table, roles, options, limits.NODES)
    positions = cells.positions()
    if "id" not in roles:
        return Part(
            node_ids=numbered_ids(len(positions)), positions=positions, geographic=cells.geographic, numbered=True
        )
    ids = names(cells.cells["id"])
    unnamed = [row for row, name in enumerate(ids) if not name]
    for row in unnamed:
        ids[row] = f"row {cells.lines[row]}"
    cells.refuse_moved(ids, positions, cells.lines)
    notes = [
        f"The id is missing in {len(unnamed):,} of the rows, which are named like “{ids[at]}”." for at in unnamed[:1]
    ]
    return Part(node_ids=ids, positions=positions, geographic=cells.geographic, notes=notes)


def read_links(table: Table, roles: dict[str, int], options: ReadOptions) -> Part:
    placed, named = vocabulary.has_end_positions(roles), vocabulary.has_ends(roles)
    roles = roles if placed else {role: column for role, column in roles.items() if role in ("id", *ENDS)}
    if "Type" in table.header:  # where Gephi says which edges are undirected
        roles = roles | {"type": table.header.index("Type")}
    # With positions, a row with no receiver is a node that has no link.
    cells = _Cells(table, roles, options, limits.NODES if placed and named else limits.LINKS)
    ends = [""] * 2 * len(cells.lines) if named else []
    if named:
        ends[::2], ends[1::2] = (names(cells.cells[end]) for end in ENDS)
    part = Part(geographic=cells.geographic, numbered=not named)
    if placed:
        positions = np.stack([cells.positions(f"{end}_") for end in ENDS], axis=1).reshape(2 * len(cells.lines), -1)
        ends = ends or _names_by_position(positions, table.monitor)
        part.node_ids, part.positions = _end_nodes(cells, ends, positions)
    table.monitor.check()
    whole = [bool(sender and receiver) for sender, receiver in zip(ends[::2], ends[1::2], strict=True)]
    part.senders, part.receivers = (list(compress(ends[side::2], whole)) for side in (0, 1))
    part.link_ids = names(compress(cells.cells["id"], whole)) if "id" in roles else ()
    part.both_ways = [kind.lower() == "undirected" for kind in compress(cells.cells.get("type", ()), whole)]
    table.monitor.check()
    ids = cells.cells.get("id") if placed else None
    broken = [cells.lines[row] for row, fine in enumerate(whole) if not fine and (ids is None or ids[row])]
    part.notes += left_out(len(broken), "row", "without a sender or receiver", map(table.place, broken))
    return part


def _end_nodes(cells: _Cells, ends: list[str], positions: Floats) -> tuple[list[str], Floats]:
    """Each node once, in the order of appearance, with a usable position if any row has one."""
    cells.table.monitor.check()
    if all(ends) and len(set(cancellable(ends, cells.table.monitor))) == len(ends):
        return ends, positions
    named = [at for at, name in enumerate(ends) if name]
    cells.refuse_moved([ends[at] for at in named], positions[named], [cells.lines[at // 2] for at in named])
    cells.table.monitor.check()
    usable = np.ravel(np.isfinite(positions).all(axis=1)).tolist()
    found: dict[str, int] = {}
    for at in cancellable(named, cells.table.monitor):
        if usable[at] or ends[at] not in found:
            found[ends[at]] = at
    return list(found), positions[list(found.values())]


def _names_by_position(positions: Floats, monitor: Monitor) -> list[str]:
    """s1, r1, s2, … for the ends in turn; ends on one spot are one node."""
    first: dict[tuple[float, ...], str] = {}
    spots = zip(*positions.T.tolist(), strict=True)
    return [
        first.setdefault(spot, f"{'sr'[at % 2]}{at // 2 + 1}") for at, spot in enumerate(cancellable(spots, monitor))
    ]
