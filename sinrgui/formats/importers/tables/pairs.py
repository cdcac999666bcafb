"""Lists of pairs: from, to, and a distance, gain, loss or received power."""

from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from sinrgui.formats.importers.numbers import is_number
from sinrgui.formats.importers.part import Part, left_out
from sinrgui.formats.importers.tables.length_units import chosen_unit, header_unit
from sinrgui.formats.importers.tables.measurements import measured, measured_part
from sinrgui.formats.importers.tables.table import Table, names
from sinrgui.formats.loaded import ReadOptions
from sinrgui.model import Floats, Ints, limits
from sinrgui.model.units import counted


class Pairs:
    """Measurements, gathered a batch at a time. Repeats of a pair are averaged."""

    def __init__(self) -> None:
        self._index: dict[str, int] = {}
        self._batches: list[tuple[Ints, Ints, Floats]] = []
        self._unusable = 0
        self._places: list[str] = []

    def add_nodes(self, ids: Iterable[str]) -> Ints:
        """The index of each id, or −1 for an empty one."""
        index = self._index
        found = np.array([index.setdefault(name, len(index)) if name else -1 for name in ids], np.intp)
        limits.MATRIX_NODES.check(len(index))
        return found

    def add(self, table: Table, lines: Sequence[int], senders: list[str], receivers: list[str], values: Floats) -> None:
        pairs = (pair if all(pair) else ("", "") for pair in zip(senders, receivers, strict=True))
        ends = self.add_nodes(chain.from_iterable(pairs)).reshape(-1, 2)
        usable = (ends >= 0).all(axis=1) & ~np.isnan(values)
        self._unusable += int(np.count_nonzero(~usable))
        self._places += [table.place(lines[row]) for row in np.flatnonzero(~usable)[: 4 - len(self._places)]]
        self._batches.append((ends[usable, 0], ends[usable, 1], values[usable]))

    def part(self, holds: str, tx_power_dbm: float | None) -> Part:
        ids = list(self._index)
        if all(name.isdecimal() and len(name) < 19 for name in ids):
            ids.sort(key=int)
        rank = np.argsort(np.array([self._index[name] for name in ids], np.intp))
        totals, counts = np.zeros(len(ids) ** 2), np.zeros(len(ids) ** 2, np.int32)
        with np.errstate(invalid="ignore", over="ignore"):
            for senders, receivers, values in self._batches:
                cells = rank[senders] * len(ids) + rank[receivers]
                np.add.at(totals, cells, values)
                np.add.at(counts, cells, np.int32(1))
            totals /= counts
        loops = int(counts[:: len(ids) + 1].sum())
        repeats = int(counts.sum()) - loops - int(np.count_nonzero(counts) - np.count_nonzero(counts[:: len(ids) + 1]))
        part = measured_part(ids, totals.reshape(len(ids), len(ids)), holds, tx_power_dbm)
        part.notes += left_out(self._unusable, "row", "without both nodes and a number", self._places)
        part.notes += left_out(loops, "row", "from a node to itself")
        if repeats:
            scale = "" if holds == "distances" else " in dB"
            part.notes.append(f"Repeats of a pair were averaged{scale} ({counted(repeats, 'row')}).")
        return part


def read_pairs(
    table: Table, holds: str, roles: dict[str, int], options: ReadOptions, *, whole_ids: bool = False
) -> Part:
    """With `whole_ids`, 7.0 is the node 7."""
    unit = chosen_unit(options) or header_unit(table, [roles["value"]])
    own_power = "tx_power" in roles and options.tx_power_dbm is None
    columns = [roles[role] for role in ("sender", "receiver", "value", *["tx_power"] * own_power)]
    decimal = table.decimal_for(cell for _, cells in table.batches(columns[2:3], strict=False) for cell in cells[0])
    pairs = Pairs()
    for lines, (senders, receivers, cells, *powers) in table.batches(columns, strict=not options.columns):
        values = measured(cells, holds, decimal, unit)
        for row in np.flatnonzero(np.isnan(values)):
            if is_number(cells[row]):
                raise table.error(f"{cells[row]!r} has another decimal mark or unit than the other values", lines[row])
        if own_power:
            with np.errstate(invalid="ignore", over="ignore"):
                values -= measured(powers[0], holds, decimal, None)
        if whole_ids:
            senders, receivers = ([name.removesuffix(".0") for name in ends] for ends in (senders, receivers))
        pairs.add(table, lines, names(senders), names(receivers), values)
    return pairs.part(holds, 0.0 if own_power else options.tx_power_dbm)
