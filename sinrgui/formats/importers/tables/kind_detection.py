"""What the shape and the values of a table tell, where its header tells nothing."""

import math
import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from sinrgui.formats.importers.known_formats import UnknownFormat
from sinrgui.formats.importers.numbers import BLANKS, is_nothing, is_number, is_value, number
from sinrgui.formats.importers.tables.matrix_labels import MatrixLabels, MatrixOutline
from sinrgui.formats.importers.tables.splitting import filled_width
from sinrgui.formats.importers.tables.table import Table, names
from sinrgui.formats.importers.vocabulary import ENDS, is_header, role_of
from sinrgui.formats.loaded import LINK_GAINS, MEASURES, Ambiguous, ReadOptions

_WHOLE = re.compile("[0-9]{1,18}")
_WIDEST_LIST = 7  # an id, and three coordinates for each end of a link
_PLANE_ENDS = ("sender_x", "sender_y", "receiver_x", "receiver_y")
_SPACE_ENDS = ("sender_x", "sender_y", "sender_z", "receiver_x", "receiver_y", "receiver_z")


def _negative(cell: str) -> bool:
    return cell.startswith(("-", "−", "–")) and is_number(cell) and not is_nothing(cell)


def is_matrix(table: Table, *, told: bool) -> bool:
    """`told` says that the table is known to hold measurements, so it is a matrix or a list of pairs."""
    rows = [cells for _, cells in table.head]
    width, labels = max(map(filled_width, rows)), {cells[0].casefold() for cells in rows}
    labelled = len(labels) > 2 and labels <= {cell.casefold() for cell in table.header}
    numeric = all(is_value(cell) for cells in rows[1:20] for cell in cells[1:50])
    if labelled or is_header(table.header) or not numeric:
        return labelled
    if width > 2 and (told or not (table.header or rows[0])[0]) and _has_no_ends(rows, told=told):
        return True
    unknown = bool(table.header) and not any(len(cell) > 2 and role_of(cell) for cell in table.header[1:])
    if told and width > 3 and unknown and len(labels) == len(rows) and not any(map(is_value, labels)):
        return True
    if width > _WIDEST_LIST or len(rows) > 2 * _WIDEST_LIST:
        return width > _WIDEST_LIST or (told and width > 4)
    frame = MatrixOutline(replace(table, notes=[], used=set())).best_labels()
    if frame is None:
        cornered = len(rows) > 1 and not (table.header or rows[0])[0] and all(cells[0] for cells in rows[1:])
        hollow = all(is_nothing(cell) for at, cells in enumerate(rows[1:], 1) for cell in cells[at : at + 1])
        return (width > 3 and (cornered or (hollow and len(rows) > 3))) or (width > 4 and told)
    return _is_convincing(frame, rows, told=told)


def _has_no_ends(rows: list[list[str]], *, told: bool) -> bool:
    """Whether the second column has values where a list of pairs has receivers."""
    cells = [row[1] for row in rows if len(row) > 1 and not is_nothing(row[1])]
    values = [cell for cell in cells if _negative(cell) or (told and is_number(cell) and number(cell) % 1 != 0)]
    return 2 * len(values) > len(cells) and (told or not any(is_number(row[0]) for row in rows))


def diagonal(table: Table) -> list[float]:
    """The start of a square matrix's diagonal, if it is filled with numbers other than 0."""
    rows = [cells for _, cells in table.head[:30] if cells[0]] or [[""]]
    side = not (table.header or table.head[0][1])[0] or not is_number(rows[0][0])
    found = [
        number(cell.replace(",", ".")) for at, cells in enumerate(rows) for cell in cells[at + side : at + side + 1]
    ]
    square = len(found) == len(rows) and filled_width(rows[0]) == filled_width(rows[-1])
    return found if square and all(0 < abs(value) < math.inf for value in found) else []


def _is_convincing(frame: MatrixLabels, rows: list[list[str]], *, told: bool) -> bool:
    """A short list of nodes or pairs may be square by chance."""
    if frame.size > 4 or (frame.matched and (told or frame.hollow or not is_number(frame.corner))):
        return True
    if frame.top or frame.side:
        rows = [cells[bool(frame.side) :] for cells in rows[-len(frame.starts) :]]
    zeros = sum(is_nothing(cell) and is_number(cell) for cells in rows for cell in cells)
    if frame.hollow:
        return told or zeros <= frame.size or frame.size > 3
    square = not frame.top and not frame.side
    return (told and (frame.size > 3 or (square and frame.size == 2))) or (
        square and frame.size > 2 and all(_negative(cell) or not is_number(cell) for cells in rows for cell in cells)
    )


def mostly_negative(table: Table) -> bool:
    """The first row and column may be labels. −1 does not count, since it marks what is unreachable."""
    rows = [cells[:50] for _, cells in table.head[:30]]
    inner = [cell for cells in rows[not table.header :] for cell in cells[1:]]
    positive = sum(is_number(cell) and not is_nothing(cell) and not _negative(cell) for cell in inner)
    return sum(_negative(cell) and number(cell) != -1 for cells in rows for cell in cells) > positive


def is_adjacency(table: Table) -> bool:
    """Whether a matrix has only 0 and 1, and more of 0 than its diagonal explains."""
    rows = [cells[1:] for _, cells in table.head[not table.header :]]
    counts = Counter(cell.removesuffix(".0") for cells in rows for cell in cells if cell)
    return counts.keys() == {"0", "1"} and counts["0"] > len(rows)


class _Column:
    def __init__(self, table: Table, index: int) -> None:
        self.cells = names(
            row[index] for _, row in table.head if index < len(row) and row[index].lower() not in BLANKS - {"x"}
        )
        self.values = set(self.cells)
        self.text = 2 * sum(map(is_number, self.cells)) <= len(self.cells)
        self.whole = all(_WHOLE.fullmatch(cell) for cell in self.cells) and not self.text
        self.names = self.text or self.whole
        self.distinct = len(self.values) == len(self.cells)
        self.negative = not self.text and all(map(_negative, self.cells))
        steps = [int(after) - int(before) for before, after in pairwise(self.cells)] if self.whole else [0]
        self.counting = min(steps, default=1) > 0 and 2 * steps.count(1) >= len(steps)


def _same_nodes(first: _Column, second: _Column) -> bool:
    """Whether two columns could be the ends of links: they share names, and seldom within a row."""
    loops = sum(one == other for one, other in zip(first.cells, second.cells, strict=False))
    shared = len(first.values & second.values)
    return first.names and second.names and 2 * shared >= len(second.values) and 2 * loops <= len(first.cells)


def which_kind(table: Table, cause: str, kinds: tuple[str, ...]) -> Ambiguous:
    return Ambiguous(
        f"{cause}: say what the table holds with --as ({', '.join(kinds)})", "holds", kinds, file=table.name
    )


def guess_kind(table: Table, options: ReadOptions) -> str:
    if table.width < 2 or (table.width > 3 and all(_Column(table, at).text for at in range(min(table.width, 20)))):
        raise UnknownFormat("this is not a table of nodes, links or measurements", table.name)
    if table.header:
        cause = f"the header ({', '.join(table.header[:6])[:80]}) names no known columns. Name them with --column"
        raise which_kind(table, f"{cause} ROLE=NAME. Or, if they are in the usual order", ("nodes", "links", *MEASURES))
    kinds = _possible_kinds([_Column(table, at) for at in range(min(table.width, 8))])
    if table.width == len(table.head) and 0 < max(diagonal(table), default=0) < 0.1:  # too small for metres
        kinds = (LINK_GAINS, *kinds)
    if kinds == ("gains",) and options.tx_power_dbm is not None:
        return "rssi"
    if len(kinds) > 1:
        raise which_kind(table, f"with no header, these {table.width} columns can hold several things", kinds)
    return kinds[0]


def _possible_kinds(columns: list[_Column]) -> tuple[str, ...]:
    first, second, *rest = columns
    if not rest:
        if first.text and second.text:
            return ("links",) if first.values & second.values else ("links", "nodes")
        return (
            ("nodes", "links") if first.names and second.names and first.cells[:1] != second.cells[:1] else ("nodes",)
        )
    if len(rest) == 1 and rest[0].text:
        return ("links",) if second.text and second.values & (first.values | rest[0].values) else ("links", "nodes")
    if len(rest) == 1 and (
        second.text or (first.whole and second.whole and (_same_nodes(first, second) or not first.distinct))
    ):
        if first.distinct and not second.text:
            return (
                ("nodes", *MEASURES, "links")
                if rest[0].negative or "0" not in second.values | rest[0].values
                else ("nodes",)
            )
        return ("gains",) if rest[0].negative else ("distances", "losses", "links", "nodes")
    if len(rest) == 1 or (len(rest) == 2 and not second.text and (first.text or first.counting)):
        return ("nodes",)
    if len(rest) == 2 and not any(column.text for column in columns) and not first.whole:
        return ("links",)
    return ("nodes", "links", *MEASURES)


def roles_by_order(table: Table, kind: str) -> dict[str, int]:
    """The usual order of columns for a kind of table."""
    width = table.width
    first, second, third = (_Column(table, at) for at in range(3))
    if kind in MEASURES:
        order: tuple[str, ...] = (*ENDS, "value")
    elif kind == "nodes":
        has_id = width > 3 or (width == 3 and _has_ids(table, first, second, third))
        order = (("id",) if has_id else ()) + ("x", "y", "z")[: 3 if width == 3 + has_id else 2]
        order = order[:-1] if order[-1] == "z" and _Column(table, width - 1).text else order
    elif width in (4, 5, 6, 7) and not any(_Column(table, at).text for at in range(width % 2, width)):
        order = ("id",) * (width % 2) + (_PLANE_ENDS if width < 6 else _SPACE_ENDS)
    else:
        apart = first.distinct and not first.values & (second.values | third.values)
        order = (
            ("id", *ENDS)
            if width > 2 and apart and (second.text == third.text and third.names) and first.text
            else ENDS
        )
    if len(order) > width:
        raise table.error(f"a table of {kind} needs the columns {', '.join(order)}, but this has only {width}")
    return {role: column for column, role in enumerate(order)}


def _has_ids(table: Table, first: _Column, second: _Column, third: _Column) -> bool:
    """Whether three columns are id, x, y rather than x, y, z."""
    if not first.whole or first.counting or (table.header and role_of(table.header[0])):
        return first.names
    if not all(cell.lstrip("-").isdigit() for cell in second.cells + third.cells):
        return True
    cause = "the columns may be id, x, y or x, y, z: add a header, or name them with --column x=NUMBER and so on"
    raise Ambiguous(cause, "columns", ("id", "x", "y", "z"), file=table.name)
