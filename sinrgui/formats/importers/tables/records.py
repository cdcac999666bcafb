"""Records with named fields, as JSON and XML have them, as a table: a column for each key, at any depth."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.coordinates import split_point
from sinrgui.formats.importers.json_data import as_id
from sinrgui.formats.importers.tables.splitting import Row
from sinrgui.formats.importers.tables.table import HEAD_ROWS, Table
from sinrgui.formats.importers.vocabulary import AXES, ENDS, LOOSE
from sinrgui.formats.progress import cancellable
from sinrgui.model import Monitor

Record = dict[str, Any]

_XY_LISTS = frozenset({"pos", "position", "location", "coordinates", "coords", "graphics", "tx", "rx", *ENDS})
_MOST_COLUMNS, _DEEPEST = 200, 12


def flattened(record: Mapping[str, Any], prefix: str = "", into: Record | None = None) -> Record:
    """{"a": {"b": 1}, "pos": [2, 3]} gives {"a.b": 1, "pos.x": 2, "pos.y": 3}."""
    flat = {} if into is None else into
    for key, value in record.items():
        kind = type(value)
        if kind is str and key in ("pos", "position") and (point := split_point(value)):
            kind, value = list, point
        if kind is dict and prefix.count(".") < _DEEPEST:
            flattened(value, f"{prefix}{key}.", flat)
        elif kind is list and len(value) in (2, 3) and key.lower() in _XY_LISTS:
            axes = ("longitude", "latitude", "z") if record.get("type") == "Point" else "xyz"
            flat.update(zip((f"{prefix}{key}.{axis}" for axis in axes), value, strict=False))
        else:
            flat[prefix + key] = value
    return flat


class Records(Table):
    """`entries` are flat. `fixed` has the key for each role that the format itself settles, or "" to rule one out."""

    def __init__(
        self, noun: str, entries: list[Record], monitor: Monitor, fixed: Mapping[str, str] | None = None
    ) -> None:
        self.noun, self.entries, self.fixed = noun, entries, fixed or {}
        keys = list(dict.fromkeys(chain.from_iterable(cancellable(entries, monitor))))
        keys += [key for key in self.fixed.values() if key and key not in keys]
        if len(keys) > _MOST_COLUMNS:
            keys[:5000] = sorted(keys[:5000], key=lambda key: not vocabulary.role_of(key))
        header = tuple(keys[:_MOST_COLUMNS])
        super().__init__(name="", monitor=monitor, all_rows=self.rows, header=header, width=len(header), decimal=".")
        self.typed, self.unread, self.head = True, keys[_MOST_COLUMNS:], list(islice(self.rows(), HEAD_ROWS))

    def place(self, line: int) -> str:
        return f"{self.noun} {line}"

    def rows(self) -> Iterator[Row]:
        return ((line, [as_id(entry.get(key)) for key in self.header]) for line, entry in enumerate(self.entries, 1))

    def first_cells(self, column: int) -> list[str]:
        """The first that are filled, since many records may lack a key."""
        return list(islice(filter(None, (as_id(entry.get(self.header[column])) for entry in self.entries)), HEAD_ROWS))

    def cells(self, column: int) -> list[str]:
        """A look at a column, which does not count as using it."""
        key = self.header[column]
        return [as_id(entry.get(key)) for entry in cancellable(self.entries, self.monitor)]

    def batches(self, columns: Sequence[int], *, strict: bool = True) -> Iterator[tuple[list[int], list[list[str]]]]:
        self.used.update(columns)
        yield list(range(1, len(self.entries) + 1)), [self._filled_in(column) for column in columns]

    def _filled_in(self, column: int) -> list[str]:
        """One record may have "x" where another has "pos"."""
        cells, own = self.cells(column), self.header[column]
        role, unit = vocabulary.role_name(own), vocabulary.name_and_unit(own)[1]
        for other, key in enumerate(self.header) if role in (*AXES, *ENDS) and role not in self.fixed else ():
            found = vocabulary.role_of(key)
            alike = found and found[0] == role and found[1] < LOOSE and vocabulary.name_and_unit(key)[1] == unit
            if alike and other not in self.used and not all(cells):
                pairs = list(zip(cells, self.cells(other), strict=True))
                if (filled := [cell or more for cell, more in pairs]) != cells:
                    self.used.add(other)
                    if any(cell and more and cell != more for cell, more in pairs):
                        self.unread.append(f"{key} (where {own} is given)")
                cells = filled
        return cells

    def named_roles(self) -> dict[str, int]:
        # In a drawing, a height is a size.
        sizes = ["" if key.lower().rpartition(".")[2] == "height" else key for key in self.header]
        roles = vocabulary.named_roles(sizes)
        roles = {role: at for role, at in roles.items() if role not in self.fixed and self.first_cells(at)}
        roles |= {role: self.header.index(key) for role, key in self.fixed.items() if key in self.header}
        if {"x", "y", "latitude"} <= roles.keys():
            mapped, plane = (sum(map(bool, self.cells(roles[axis]))) for axis in ("latitude", "x"))
            roles = {role: at for role, at in roles.items() if 2 * mapped >= plane or role not in AXES[3:]}
        return roles

    def free(self) -> None:
        """A few at a time, since freeing them all at once would stall the window."""
        while self.entries:
            del self.entries[-4096:]

    def names(self, cells: list[str]) -> list[str]:
        return cells

    def not_used(self) -> list[str]:
        names = [key for at, key in enumerate(self.header) if at not in self.used and key not in self.fixed.values()]
        return [*names, *self.unread]
