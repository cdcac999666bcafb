"""The single readings of a measured trace, for replaying them: a K7 file, or any table of pairs with RSSI or gains."""

from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from sinrgui.formats.importers.source import read_source
from sinrgui.formats.loaded import ReadOptions, naming
from sinrgui.formats.progress import without_collection
from sinrgui.model import Floats, InputError, Ints, Monitor

_TIMES, _CHANNELS = ("datetime", "timestamp", "time", "date"), ("channel", "chan", "ch", "frequency")


@dataclass(frozen=True, eq=False)
class Trace:
    """An entry for each reading, in the file's order. Rows that stand for "no reading" are not among them.

    `senders` and `receivers` index `node_ids`. `time_s` counts from the earliest reading. It and `channels`, which
    are the file's own numbers, are NaN where the file gives none.
    """

    node_ids: tuple[str, ...]
    time_s: Floats
    senders: Ints
    receivers: Ints
    channels: Floats
    gain_db: Floats
    notes: tuple[str, ...] = ()


@without_collection()
def read_trace(path: Path, options: ReadOptions | None = None, monitor: Monitor | None = None) -> Trace:
    from sinrgui.formats.importers.numbers import numbers
    from sinrgui.formats.importers.tables import k7
    from sinrgui.formats.importers.tables.column_roles import assign_roles, find_column
    from sinrgui.formats.importers.tables.measurements import as_gains_db
    from sinrgui.formats.importers.tables.pairs import Pairs
    from sinrgui.formats.importers.tables.table_detection import is_book, read_table

    options, monitor = options or ReadOptions(), monitor or Monitor()
    source = read_source(path, monitor)
    with naming(source.name):
        is_k7 = not is_book(source) and k7.matches(source.text(options)[:8192])
        table = k7.read(source, options, monitor)[0] if is_k7 else read_table(source, options, monitor)
        assigned = assign_roles(table, options)
        if assigned.holds not in ("rssi", "gains", "losses") or "sender" not in assigned.roles:
            raise InputError("a trace has a row for each reading, with its sender, receiver and RSSI or gain")
        pairs = Pairs(assigned.holds)
        tx_power_dbm = pairs.add_table(table, assigned.roles, options)
        lines, senders, receivers, values = pairs.readings()
        if not len(lines):
            raise InputError("the trace has no reading")
        notes = [*table.notes, *assigned.notes, *pairs.notes()]
        gain_db = as_gains_db(values, assigned.holds, tx_power_dbm, notes)
        time_s, channels = np.full((2, len(lines)), np.nan)
        for found, names, convert in ((time_s, _TIMES, _seconds), (channels, _CHANNELS, numbers)):
            for column in [at for name in names if (at := find_column(table, name)) is not None][:1]:
                every_line, (cells,) = table.columns([column], strict=False)
                found[:] = convert(cells)[np.searchsorted(every_line, lines)]
    return Trace(tuple(pairs.ids), time_s - np.fmin.reduce(time_s), senders, receivers, channels, gain_db, tuple(notes))


def _seconds(cells: list[str]) -> Floats:
    """Numbers, or dates as ISO 8601 writes them."""
    known = {cell: _moment(cell) for cell in dict.fromkeys(cells)}
    return np.array([known[cell] for cell in cells])


def _moment(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        try:
            moment = datetime.fromisoformat(cell)
        except ValueError:
            return np.nan
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
