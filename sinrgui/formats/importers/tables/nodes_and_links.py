"""Tables of nodes and of links."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.part import Part, left_out, numbered_ids
from sinrgui.formats.importers.tables.attribute_columns import read_attributes
from sinrgui.formats.importers.tables.pairs import Pairs
from sinrgui.formats.importers.tables.positions import Positions
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.importers.vocabulary import ENDS
from sinrgui.formats.loaded import ReadOptions
from sinrgui.formats.progress import cancellable
from sinrgui.model import Floats, Monitor, limits


class RoleCells:
    """The columns that have a role, read in one pass."""

    def __init__(self, table: Table, roles: dict[str, int], options: ReadOptions, limit: limits.Limit) -> None:
        self.table, self.roles, self.options = table, roles, options
        self.lines, columns = table.columns(list(roles.values()), limit, strict=not options.columns)
        self.cells = dict(zip(roles, columns, strict=True))

    def place(self, part: Part, prefixes: Sequence[str]) -> Floats:
        """The position for each prefix of each row, in turn. The part is told of what kind they are."""
        found = Positions(self.table, self.roles, self.cells, self.lines, prefixes, self.options)
        part.geographic, part.unit_assumed = found.geographic, not found.unit_stated
        part.heeded.add("unit")
        self._refuse_second_header(found.values[0])
        return np.stack(found.values, axis=1).reshape(-1, found.values[0].shape[1])

    def _refuse_second_header(self, positions: Floats) -> None:
        """The rows below it would be read by the wrong names."""
        for row in () if self.table.typed else np.flatnonzero(np.isnan(positions[:, :2]).all(axis=1))[:1000]:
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


def read_nodes(table: Table, roles: dict[str, int], options: ReadOptions, ids: list[str] | None = None) -> Part:
    """`ids` are those that a graph has settled."""
    cells, part = RoleCells(table, roles, options, limits.NODES), Part()
    part.positions = cells.place(part, [""]) if vocabulary.has_position(roles) else None
    part.node_attributes = read_attributes(table, "node", roles, cells.cells)
    if ids is None and "id" in roles:
        ids = table.names(cells.cells["id"])
        unnamed = [row for row, name in enumerate(ids) if not name]
        for row in unnamed:
            ids[row] = f"row {cells.lines[row]}"
        if part.positions is not None:
            cells.refuse_moved(ids, part.positions, cells.lines)
        for row in unnamed[:1]:
            part.notes.append(f"The id is missing in {len(unnamed):,} of the rows, which are named like “{ids[row]}”.")
    part.node_ids, part.numbered = numbered_ids(len(cells.lines)) if ids is None else ids, ids is None
    return part


def read_links(
    table: Table,
    holds: str,
    roles: dict[str, int],
    options: ReadOptions,
    ends: list[str] | None = None,
    both_ways: Sequence[bool] = (),
) -> list[Part]:
    """The links and, if the table `holds` measurements, a part with those.

    `ends` are the sender and the receiver of each row in turn, where a graph has settled them.
    """
    placed, named = vocabulary.has_end_positions(roles), vocabulary.has_ends(roles) or ends is not None
    for column in (at for at, name in enumerate(table.header) if name.lower() == "type" and not both_ways):
        if {cell.lower() for cell in table.first_cells(column)} & {"directed", "undirected"}:  # as Gephi marks edges
            roles = roles | {"type": column}
    # With positions, a row with no receiver is a node that has no link.
    cells = RoleCells(table, roles, options, limits.NODES if placed and named else limits.LINKS)
    if named and ends is None:
        ends = [""] * 2 * len(cells.lines)
        ends[::2], ends[1::2] = (table.names(cells.cells[end]) for end in ENDS)
    part = Part(numbered=not named and holds == "links")
    if placed:
        positions = cells.place(part, [f"{end}_" for end in ENDS])
        ends = ends or _names_by_position(positions, table.monitor)
        part.node_ids, part.positions = _end_nodes(cells, ends, positions)
        part.node_attributes = _end_attributes(cells, ends, part.node_ids)
    assert ends is not None
    table.monitor.check()
    both_ways = both_ways or [kind.lower() == "undirected" for kind in cells.cells.get("type", ())]
    kept = [bool(sender and receiver) for sender, receiver in zip(ends[::2], ends[1::2], strict=True)]
    parts = [part]
    if holds == "links" and table.typed and not placed:
        kept = [True] * len(kept)  # joining counts these with the links to absent nodes
    elif holds == "links":
        ids = cells.cells.get("id") if placed else None
        broken = [cells.lines[row] for row, fine in enumerate(kept) if not fine and (ids is None or ids[row])]
        part.notes += left_out(len(broken), "row", "without a sender or receiver", map(table.place, broken))
    else:
        pairs = Pairs(holds)
        tx_power_dbm = pairs.add_table(table, roles, options, ends)
        kept = np.isin(cells.lines, pairs.first_lines()).tolist()
        pairs.mirror(list(compress(cells.lines, both_ways)))
        parts.append(pairs.part(tx_power_dbm))
    part.senders, part.receivers = (list(compress(ends[side::2], kept)) for side in (0, 1))
    part.link_ids = table.names(list(compress(cells.cells.get("id", ()), kept)))
    part.both_ways = list(compress(both_ways, kept))
    attributes = read_attributes(table, "link", roles, cells.cells)
    part.link_attributes = {name: values[np.array(kept, bool)] for name, values in attributes.items()}
    return parts


def _end_nodes(cells: RoleCells, ends: list[str], positions: Floats) -> tuple[list[str], Floats]:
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


def _end_attributes(cells: RoleCells, ends: list[str], ids: Sequence[str]) -> dict[str, Floats]:
    found: dict[str, Floats] = {}
    for side, end in enumerate(ENDS):
        for name, values in read_attributes(cells.table, "node", cells.roles, cells.cells, f"{end}_").items():
            index = {node: at for at, node in enumerate(ids)}
            nodes = np.array([index.get(node, -1) for node in ends[side::2]], np.intp)
            given = (nodes >= 0) & ~np.isnan(values)
            found.setdefault(name, np.full(len(ids), np.nan))[nodes[given]] = values[given]
    return found


def _names_by_position(positions: Floats, monitor: Monitor) -> list[str]:
    """s1, r1, s2, … for the ends in turn; ends on one spot are one node."""
    first: dict[tuple[float, ...], str] = {}
    spots = zip(*positions.T.tolist(), strict=True)
    return [
        first.setdefault(spot, f"{'sr'[at % 2]}{at // 2 + 1}") for at, spot in enumerate(cancellable(spots, monitor))
    ]
