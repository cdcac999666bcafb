"""The link gains of TOSSIM, the TinyOS simulator: lines of `gain SENDER RECEIVER DB` and `noise NODE DBM SPREAD`."""

import re
from itertools import compress

import numpy as np

from sinrgui.formats.importers.numbers import numbers
from sinrgui.formats.importers.part import Part, left_out
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables.pairs import Pairs
from sinrgui.formats.importers.tables.table import names
from sinrgui.formats.importers.tables.table_detection import read_table
from sinrgui.formats.loaded import ReadOptions
from sinrgui.model import Monitor
from sinrgui.model.units import db_text

_LINE = re.compile(r'[ \t"]*(?:gain[ \t,;"]+\w+[ \t,;"]+\w+|noise[ \t,;"]+\w+)[ \t,;"]+[-−+]?\d', re.IGNORECASE)


def matches(start: str) -> bool:
    """Most lines must fit, or a node that is called "gain" would do."""
    lines = [line for line in start.split("\n") if line.lstrip(' \t"')[:1].isalnum()]
    return 2 * sum(bool(_LINE.match(line)) for line in lines) > len(lines)


def read(source: Source, options: ReadOptions, monitor: Monitor) -> Part:
    table = read_table(source, options, monitor)
    decimal = table.decimal_for(cell for _, columns in table.batches([3]) for cell in columns[0])
    pairs, floors, strange = Pairs("gains"), [], []
    for lines, (keys, firsts, seconds, values) in table.batches(range(4)):
        gain, noise = ([key.lower() == word for key in keys] for word in ("gain", "noise"))
        senders, receivers, cells = (list(compress(column, gain)) for column in (firsts, seconds, values))
        pairs.add(table, list(compress(lines, gain)), (names(senders), names(receivers)), numbers(cells, decimal))
        pairs.add_nodes(names(compress(firsts, noise)))
        floors += numbers(list(compress(seconds, noise)), decimal).tolist()
        strange += [line for line, *known in zip(lines, gain, noise, strict=True) if not any(known)]
    part = pairs.part(None)
    part.notes[:0] = table.notes + left_out(
        len(strange), "line", "of neither gain nor noise", map(table.place, strange)
    )
    part.unused = table.not_used()
    if floors := [floor for floor in floors if abs(floor) < 1000]:
        level = db_text(float(np.mean(floors)), "dBm")
        part.notes.append(
            f"The noise floors of single nodes were not used. Their mean is {level}, which --noise can set."
        )
    return part
