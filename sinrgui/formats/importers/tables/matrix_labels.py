"""Where the labels and the values of a matrix stand. Labels may be numbers, so every reading is tried."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from sinrgui.formats.importers.numbers import is_nothing, is_number, is_value, number
from sinrgui.formats.importers.part import numbered_ids
from sinrgui.formats.importers.tables.splitting import filled_width
from sinrgui.formats.importers.tables.table import Table
from sinrgui.model import InputError, limits
from sinrgui.model.units import counted


@dataclass(frozen=True)
class MatrixLabels:
    """One reading. `starts` has, for each line of values, the row and column of the matrix at which it begins.

    `hollow` says that the diagonal is left out, empty or constant, which is seldom so by chance. The matrix
    has `height` rows and `size` columns.
    """

    top: list[str]
    side: list[str]
    corner: str
    size: int
    starts: dict[int, tuple[int, int]]
    hollow: bool
    height: int

    @property
    def matched(self) -> bool:
        return bool(self.side) and set(self.side) <= set(self.top)


class MatrixOutline:
    """The lengths and first cells of all rows, and the first rows in full. The header counts as a row."""

    def __init__(self, table: Table) -> None:
        self.table = table
        header = [(0, list(table.header))] if table.header else []
        self.head = [cells for _, cells in header + table.head]
        self.lines: list[int] = []
        self.firsts: list[str] = []
        self.lengths: list[int] = []
        self.filled: list[int] = []
        width = _without_remarks(table)
        self.head = [cells[:width] for cells in self.head]
        table.used.update(range(width or len(table.header)))
        for line, whole in chain(header, table.rows()):
            cells = whole[:width] if width else whole
            self.lines.append(line)
            self.firsts.append(cells[0])
            self.lengths.append(len(cells))
            self.filled.append(filled_width(cells))
            if len(self.lines) > limits.MATRIX_NODES.most + 1 or self.filled[-1] > limits.MATRIX_NODES.most + 1:
                raise table.error(f"the matrix is over the limit of {limits.MATRIX_NODES.most:,} nodes", line or None)

    def best_labels(self, *, full_diagonal: bool = False) -> MatrixLabels | None:
        """With `full_diagonal`, a number other than 0 in the corner is a value."""
        both, bare, side, top = (self._frame(*has) for has in ((1, 1), (0, 0), (0, 1), (1, 0)))
        valued = both is not None and not is_nothing(both.corner) and is_number(both.corner)
        fractions = both is not None and any(map(_is_fraction, both.top))
        if (valued and (full_diagonal or fractions)) or (fractions and self._first_row_is_metric()):
            both = None
        if both and both.matched and not (bare and bare.hollow and not self._looks_labelled(both)):
            if bare and bare.hollow:
                self.table.notes.append("The first row and column of the matrix were taken as labels.")
            return both
        both = None if all(map(is_number, self.head[0])) else both
        frames = [
            frame for frame in (bare, side, top, both) if frame and not any(map(_is_fraction, frame.top + frame.side))
        ]
        worded = [frame for frame in frames if frame is bare or not all(map(is_number, frame.top + frame.side))]
        return next(chain((frame for frame in frames if frame.hollow), worded), None)

    def rectangle(self) -> MatrixLabels | None:
        """Senders against receivers, of which there may be more or fewer."""
        top = self.head[0][: self.filled[0]]
        labelled = int(len(self.lines) > 1 and (not top[0] or not all(map(is_value, top))))
        size = max(self.filled[labelled:]) - labelled
        side, top = self.firsts[1:] * labelled, top[-size:] * labelled
        whole = self.table.sheet is not None or min(self.lengths[labelled:]) >= size + labelled
        if labelled:
            fits = (
                len(top) == size and _are_labels(top) and _are_labels(side) and not any(map(_is_fraction, top + side))
            )
        else:
            fits = any(map(_is_fraction, self.firsts))  # whole numbers there are more likely the ids of pairs
        starts = {line: (row, 0) for row, line in enumerate(self.lines[labelled:])}
        corner = self.head[0][0] if labelled and self.filled[0] > size else ""
        return MatrixLabels(top, side, corner, size, starts, False, len(starts)) if size and whole and fits else None

    def _looks_labelled(self, frame: MatrixLabels) -> bool:
        """A symmetric matrix also repeats its first row in its first column."""
        if not all(label.isdigit() for label in frame.top):
            return False
        counting = frame.top in (numbered_ids(frame.size), numbered_ids(frame.size, first=0))
        if frame.corner:
            return counting and frame.size > 2 and not self._first_row_is_metric()
        return counting or not self._first_row_is_metric()

    def _first_row_is_metric(self) -> bool:
        """Whether it keeps the triangle inequality with the rows below, roughly, as distances do and labels do not."""
        first, *rows = ([number(cell.replace(",", ".")) for cell in cells[:12]] for cells in self.head[:12])
        return not any(
            between > 1.1 * (one + other) or abs(one - other) > 1.1 * between > 0
            for one, row in zip(first[1:], rows, strict=False)
            for other, between in zip(first[1:], row[1:], strict=False)
        )

    def _frame(self, has_top: int, has_side: int) -> MatrixLabels | None:
        firsts = self.firsts[has_top:]
        top = self.head[0][: self.filled[0]] if has_top else []
        if not firsts or not (_are_labels(firsts) if has_side else all(map(is_value, firsts))):
            return None
        if not has_top and (self.table.header or not all(map(is_value, self.head[0][has_side:]))):
            return None
        rows = [cells[has_side:] for cells in self.head[has_top:]]
        side = firsts if has_side else []
        for size, starts in self._layouts(has_top, has_side, rows):
            cornered = bool(has_side and has_top) and len(top) == size + 1
            labels = top[cornered:]
            if has_side and has_top and size == len(side) + 1:
                labels = _whole_labels(labels, side, size)
            if (len(labels) == size and _are_labels(labels)) if has_top else (not side or len(side) == size):
                hollow = _is_hollow(rows, starts, labels, side)
                lines = dict(zip(self.lines[has_top:], starts, strict=True))
                return MatrixLabels(labels, side, top[0] if cornered else "", size, lines, hollow, size)
        return None

    def _layouts(
        self, has_top: int, has_side: int, rows: list[list[str]]
    ) -> Iterator[tuple[int, list[tuple[int, int]]]]:
        """Each size that the lengths of the rows allow, with where the rows start."""
        filled = [width - has_side for width in self.filled[has_top:]]
        lengths = [length - has_side for length in self.lengths[has_top:]]
        count = len(filled)
        places = range(count)
        rising, falling = filled == [row + 1 for row in places], filled == [count - row for row in places]
        if count > 1 and rising and not _is_constant([cells[row] for row, cells in enumerate(rows)]):
            yield count + 1, [(row + 1, 0) for row in places]
        if count > 1 and falling and all(cells[0] for cells in rows):
            if not _is_constant([cells[0] for cells in rows]):
                yield count + 1, [(row, row + 1) for row in places]
            yield count, [(row, row) for row in places]
        if count > 1 and filled == [count - 1 - row for row in places]:
            yield count, [(row, row + 1) for row in places]
        above = set(filled) == {count} and not any(cell for row, cells in enumerate(rows) for cell in cells[:row])
        if count > 1 and above and not _is_constant([cells[row] for row, cells in enumerate(rows)]):
            yield count + 1, [(row, 1) for row in places]
        # A workbook stores nothing for the empty cells that end a row.
        whole = self.table.sheet is not None or (min(lengths[:-1], default=count) >= count and lengths[-1] >= count - 1)
        if count > 1 and count - 1 <= max(filled) <= count and (whole or all(filled[row] <= row + 1 for row in places)):
            yield count, [(row, 0) for row in places]
        if set(filled) == {count + 1} and not any(cell for row, cells in enumerate(rows) for cell in cells[: row + 1]):
            yield count + 1, [(row, 0) for row in places]

    def misfit(self, *, may_be_list: bool) -> InputError:
        """Why no reading fits."""
        has_top = int(len(self.lines) > 1 and (bool(self.table.header) or not self.firsts[0]))
        has_side = int(not self.firsts[0] or not all(map(is_value, self.firsts[has_top:])))
        widths = self.lengths if self.table.sheet is None else [max(self.filled)] * len(self.lines)
        usual = Counter(widths).most_common(1)[0][0]
        for line, width in zip(self.lines[has_top:], widths[has_top:], strict=True):
            if width != usual:
                cause = f"this row of the matrix has {width - has_side} values, not {usual - has_side}"
                return self.table.error(cause, line)
        rows, columns = len(self.lines) - has_top, max(self.filled[has_top:]) - has_side
        if rows == columns:
            return self.table.error(f"the matrix must have {rows:,} different labels on a side, and numbers elsewhere")
        cause = f"the matrix has {counted(rows, 'row')} and {counted(columns, 'column')}, so it is not square"
        more = " and cannot relate every node to every other. If it is a list, name its columns with --column"
        return self.table.error(cause + more * may_be_list)


def _without_remarks(table: Table) -> int | None:
    """The width without the columns of words that follow a labelled matrix; None if there are none."""
    width, labels = filled_width(list(table.header)), {cells[0].casefold() for _, cells in table.head}
    if not labels <= {cell.casefold() for cell in table.header}:
        return None
    while width > 2 and table.header[width - 1].casefold() not in labels:
        column = [cell for _, cells in table.head for cell in cells[width - 1 : width] if cell]
        if any(map(is_value, column)):
            break
        width -= 1
    return width if width < filled_width(list(table.header)) else None


def _whole_labels(top: list[str], side: list[str], size: int) -> list[str]:
    """R prints a triangle without the first label at the side and the last one at the top."""
    named = top[1:] if len(top) == size and top[0] not in side and side not in (top[1:], top[:-1]) else top
    if len(named) == size - 1 > 1 and named[1:] == side[:-1]:
        return named + side[-1:]
    return side[:1] + named if len(named) == size - 1 > 1 and named[:-1] == side[1:] else top


def _are_labels(cells: list[str]) -> bool:
    """Repeated words are labels with a mistake; repeated numbers are no labels."""
    return all(cells) and (len(set(cells)) == len(cells) or not all(map(is_value, cells)))


def _is_fraction(label: str) -> bool:
    return is_number(label) and not label.isdigit()


def _is_constant(diagonal: list[str]) -> bool:
    return all(map(is_nothing, diagonal)) or (len(diagonal) > 2 and len(set(diagonal)) == 1)


def _is_hollow(rows: list[list[str]], starts: list[tuple[int, int]], top: list[str], side: list[str]) -> bool:
    column = {label: at for at, label in enumerate(top)}
    diagonal = []
    for at, (cells, (row, start)) in enumerate(zip(rows, starts, strict=False)):
        place = (column.get(side[at], row) if side else row) - start
        diagonal += cells[place : place + 1] if place >= 0 else []
    return _is_constant(diagonal)
