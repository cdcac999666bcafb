"""Lists of pairs: from, to, and a distance, gain, loss or received power."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain, islice

import numpy as np

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.numbers import is_nothing, is_number
from sinrgui.formats.importers.part import Part, left_out
from sinrgui.formats.importers.tables.length_units import chosen_unit
from sinrgui.formats.importers.tables.measurements import measured, measured_part, no_reading
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.importers.vocabulary import ENDS, MILLIWATTS
from sinrgui.formats.loaded import ReadOptions
from sinrgui.model import Floats, Ints, limits
from sinrgui.model.phrases import first_few
from sinrgui.model.units import counted


class Pairs:
    """Measurements, gathered a batch at a time. Repeats of a pair are averaged."""

    def __init__(self, holds: str) -> None:
        self._holds = holds
        self._index: dict[str, int] = {}
        self._batches: list[tuple[Ints, Ints, Ints, Floats]] = []
        self._unusable = self._lowest = 0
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
        placeholders: bool = True,
    ) -> None:
        """`ends` are the senders and the receivers. `sent_dbm` is taken off the values."""
        pairs = (pair if all(pair) else ("", "") for pair in zip(*ends, strict=True))
        nodes = self.add_nodes(chain.from_iterable(pairs)).reshape(-1, 2)
        silent = no_reading(values) & (rssi := self._holds == "rssi" and placeholders)
        self._placeholders.update(values[silent].tolist())
        self._lowest += rssi * int(np.count_nonzero(values == -128))
        with np.errstate(invalid="ignore", over="ignore"):
            values = values - sent_dbm
        usable = (nodes >= 0).all(axis=1) & ~np.isnan(values) & ~silent
        broken = np.flatnonzero(~usable & ~silent)
        self._unusable += len(broken)
        self._places += [table.place(lines[row]) for row in broken[: 4 - len(self._places)]]
        self._batches.append((np.array(lines, np.intp)[usable], nodes[usable, 0], nodes[usable, 1], values[usable]))

    def add_table(
        self, table: Table, roles: dict[str, int], options: ReadOptions, ends: Iterable[str] | None = None
    ) -> float | None:
        """Returns the transmit power that is yet to be taken off. `ends` stand in for the senders and receivers."""
        stated = {role: vocabulary.name_and_unit(table.name_of(column))[1] for role, column in roles.items()}
        unit = (chosen_unit(options) if self._holds == "distances" else None) or stated["value"]
        own_power = "tx_power" in roles and options.tx_power_dbm is None
        wanted = ["value", *["tx_power"] * own_power, *(ENDS if ends is None else ())]
        values_only = table.batches([roles["value"]], strict=False)
        decimal, given = table.decimal_for(cell for _, cells in values_only for cell in cells[0]), iter(ends or ())
        for lines, (cells, *others) in table.batches([roles[role] for role in wanted], strict=not options.columns):
            values = measured(cells, self._holds, decimal, unit)
            for row in np.flatnonzero(np.isnan(values)):
                if is_number(cells[row]) and not is_nothing(cells[row]):
                    cause = f"{cells[row]!r} has another decimal mark or unit than the other values"
                    raise table.error(cause, lines[row])
            sent_dbm = measured(others[0], self._holds, decimal, stated["tx_power"]) if own_power else 0
            some = list(islice(given, 2 * len(lines)))
            sides = map(table.names, others[-2:]) if ends is None else (some[::2], some[1::2])
            self.add(table, lines, sides, values, sent_dbm, placeholders=unit not in MILLIWATTS)
        if own_power:
            return 0.0
        return table.stated.tx_power_dbm if options.tx_power_dbm is None else options.tx_power_dbm

    def first_lines(self) -> Ints:
        """The line of the first reading of each pair."""
        lines, senders, receivers, _ = self.readings()
        return lines[np.unique(senders * len(self._index) + receivers, return_index=True)[1]]

    def mirror(self, both_ways: Sequence[int]) -> None:
        """Let the readings on these lines hold in reverse too."""
        lines, senders, receivers, values = self.readings()
        rows = np.isin(lines, both_ways)
        self._batches.append((lines[rows], receivers[rows], senders[rows], values[rows]))

    def readings(self) -> tuple[Ints, Ints, Ints, Floats]:
        """The line, sender, receiver and value of each reading between two different nodes."""
        lines, senders, receivers, values = map(np.concatenate, zip(*self._batches, strict=True))
        apart = senders != receivers
        return lines[apart], senders[apart], receivers[apart], values[apart]

    def notes(self) -> list[str]:
        loops = sum(int(np.count_nonzero(senders == receivers)) for _, senders, receivers, _ in self._batches)
        notes = left_out(self._unusable, "row", "without both nodes and a number", self._places)
        notes += left_out(loops, "row", "from a node to itself")
        which = first_few(f"{value:g}" for value in self._placeholders)
        notes += left_out(self._placeholders.total(), "row", f"with an RSSI of {which}, which means no reading,")
        if self._lowest:  # LoRa does hear this
            rows = counted(self._lowest, "row")
            notes.append(f"An RSSI of −128 was taken as a reading ({rows}). If it means none, delete those rows.")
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


def read_pairs(table: Table, holds: str, roles: dict[str, int], options: ReadOptions) -> Part:
    pairs = Pairs(holds)
    return pairs.part(pairs.add_table(table, roles, options))
