"""Lists of pairs: from, to, and a distance, gain, loss or received power."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from sinrgui.formats.importers.numbers import is_number
from sinrgui.formats.importers.part import Part, left_out
from sinrgui.formats.importers.tables.length_units import chosen_unit, header_unit
from sinrgui.formats.importers.tables.measurements import NO_READING, measured, measured_part
from sinrgui.formats.importers.tables.table import Table, names
from sinrgui.formats.loaded import ReadOptions
from sinrgui.model import Floats, Ints, limits
from sinrgui.model.units import counted


class Pairs:
    """Measurements, gathered a batch at a time. Repeats of a pair are averaged."""

    def __init__(self, holds: str) -> None:
        self._holds = holds
        self._index: dict[str, int] = {}
        self._batches: list[tuple[Ints, Ints, Ints, Floats]] = []
        self._unusable = 0
        self._places: list[str] = []
        self._placeholders: Counter[float] = Counter()

    @property
    def ids(self) -> list[str]:
        return list(self._index)

    def add_nodes(self, ids: Iterable[str]) -> Ints:
        """The index of each id, or −1 for an empty one."""
        index = self._index
        found = np.array([index.setdefault(name, len(index)) if name else -1 for name in ids], np.intp)
        limits.MATRIX_NODES.check(len(index))
        return found

    def add(
        self,
        table: Table,
        lines: Sequence[int],
        ends: Iterable[list[str]],
        values: Floats,
        sent_dbm: Floats | float = 0,
    ) -> None:
        """`ends` are the senders and the receivers. `sent_dbm` is taken off the values."""
        pairs = (pair if all(pair) else ("", "") for pair in zip(*ends, strict=True))
        nodes = self.add_nodes(chain.from_iterable(pairs)).reshape(-1, 2)
        silent = np.isin(values, NO_READING if self._holds == "rssi" else ())
        self._placeholders.update(values[silent].tolist())
        with np.errstate(invalid="ignore", over="ignore"):
            values = values - sent_dbm
        usable = (nodes >= 0).all(axis=1) & ~np.isnan(values) & ~silent
        broken = np.flatnonzero(~usable & ~silent)
        self._unusable += len(broken)
        self._places += [table.place(lines[row]) for row in broken[: 4 - len(self._places)]]
        self._batches.append((np.array(lines, np.intp)[usable], nodes[usable, 0], nodes[usable, 1], values[usable]))

    def add_table(
        self, table: Table, roles: dict[str, int], options: ReadOptions, *, whole_ids: bool = False
    ) -> float | None:
        """Returns the transmit power that is yet to be taken off. With `whole_ids`, 7.0 is the node 7."""
        unit = chosen_unit(options) or header_unit(table, [roles["value"]])
        own_power = "tx_power" in roles and options.tx_power_dbm is None
        columns = [roles[role] for role in ("sender", "receiver", "value", *["tx_power"] * own_power)]
        decimal = table.decimal_for(cell for _, cells in table.batches(columns[2:3], strict=False) for cell in cells[0])
        for lines, (senders, receivers, cells, *powers) in table.batches(columns, strict=not options.columns):
            values = measured(cells, self._holds, decimal, unit)
            for row in np.flatnonzero(np.isnan(values)):
                if is_number(cells[row]):
                    cause = f"{cells[row]!r} has another decimal mark or unit than the other values"
                    raise table.error(cause, lines[row])
            if whole_ids:
                senders, receivers = ([name.removesuffix(".0") for name in ends] for ends in (senders, receivers))
            sent_dbm = measured(powers[0], self._holds, decimal, None) if own_power else 0
            self.add(table, lines, (names(senders), names(receivers)), values, sent_dbm)
        return 0.0 if own_power else options.tx_power_dbm

    def readings(self) -> tuple[Ints, Ints, Ints, Floats]:
        """The line, sender, receiver and value of each reading between two different nodes."""
        lines, senders, receivers, values = map(np.concatenate, zip(*self._batches, strict=True))
        apart = senders != receivers
        return lines[apart], senders[apart], receivers[apart], values[apart]

    def notes(self) -> list[str]:
        loops = sum(int(np.count_nonzero(senders == receivers)) for _, senders, receivers, _ in self._batches)
        notes = left_out(self._unusable, "row", "without both nodes and a number", self._places)
        notes += left_out(loops, "row", "from a node to itself")
        for value, count in self._placeholders.items():
            notes += left_out(count, "row", f"with an RSSI of {value:g}, which means no reading,")
        return notes

    def part(self, tx_power_dbm: float | None) -> Part:
        ids = self.ids
        if all(name.isdecimal() and len(name) < 19 for name in ids):
            ids.sort(key=int)
        rank = np.argsort(np.array([self._index[name] for name in ids], np.intp))
        totals, counts = np.zeros(len(ids) ** 2), np.zeros(len(ids) ** 2, np.int32)
        with np.errstate(invalid="ignore", over="ignore"):
            for _, senders, receivers, values in self._batches:
                cells = rank[senders] * len(ids) + rank[receivers]
                np.add.at(totals, cells, values)
                np.add.at(counts, cells, np.int32(1))
            totals /= counts
        counts[:: len(ids) + 1] = 0
        part = measured_part(ids, totals.reshape(len(ids), len(ids)), self._holds, tx_power_dbm)
        part.notes += self.notes()
        if repeats := int(counts.sum()) - int(np.count_nonzero(counts)):
            scale = "" if self._holds == "distances" else " in dB"
            part.notes.append(f"Repeats of a pair were averaged{scale} ({counted(repeats, 'row')}).")
        return part


def read_pairs(
    table: Table, holds: str, roles: dict[str, int], options: ReadOptions, *, whole_ids: bool = False
) -> Part:
    pairs = Pairs(holds)
    return pairs.part(pairs.add_table(table, roles, options, whole_ids=whole_ids))
