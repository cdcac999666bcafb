"""The starting positions in the mobility files of ns-2 and ns-3. They are read as text, and never run."""

import re

from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.numbers import is_number
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables.records import Record, Records
from sinrgui.formats.loaded import ReadOptions
from sinrgui.formats.progress import cancellable
from sinrgui.model import InputError, Monitor, limits
from sinrgui.model.units import counted

# $node_(7) set X_ 1.5, which ns-3 reads too; and a line of ns-3's own trace, now=+0ns node=7 pos=1.5:2:0 vel=0:0:0
_NS2 = re.compile(r'\$(?:\w{1,40}\((\S{1,40})\)|(\w{1,40}))[ \t]+set[ \t]+([XYZ])_[ \t]+([^\s";]+)')
_NS3 = re.compile(r"node=(\d+) pos=([^\s:]+):([^\s:]+):([^\s:]+)")


def matches(start: str) -> bool:
    return bool(_NS2.search(start) or _NS3.search(start, 0, 8192))


def read(source: Source, options: ReadOptions, monitor: Monitor) -> Graph:
    text, nodes, used = source.text(options), dict[str, Record](), 0
    pattern = _NS3 if _NS3.search(text, 0, 8192) else _NS2
    for found in cancellable(pattern.finditer(text), monitor):
        line = text[
            max(text.rfind("\n", max(0, found.start() - 80), found.start()) + 1, found.start() - 80) : found.start()
        ]
        name = found[1] or found[2]
        if "#" in line:
            continue
        if "$" in name or (pattern is _NS2 and not is_number(found[4])):
            cause = "a script works out the positions, and is never run: save the numbers that it gives"
            raise InputError(cause, place=f"line {text.count(chr(10), 0, found.start()) + 1}")
        given = {found[3].lower(): found[4]} if pattern is _NS2 else dict(zip("xyz", found.groups()[1:], strict=True))
        node = nodes.setdefault(name, {"id": name})
        if not given.keys() & node.keys():
            node |= given
            used += 1
        if len(nodes) > limits.NODES.most:
            raise InputError(f"the file goes over the limit of {limits.NODES.most:,} {limits.NODES.what}")
    others = sum(1 for _ in cancellable(re.finditer(r"\S[^\n]*", text), monitor)) - used
    note = "Only the starting positions were read. Movement is left out"
    notes = [f"{note}, with {counted(others, 'other line')}." if others > 0 else f"{note}."]
    records = Records("node", list(nodes.values()), monitor, {"id": "id"})
    return Graph(nodes=records, edges=Records("link", [], monitor), in_metres=True, notes=notes)
