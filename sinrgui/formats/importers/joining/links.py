"""The links of several files, between the nodes that stay."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from sinrgui.formats.importers.part import Part, left_out
from sinrgui.formats.progress import cancellable
from sinrgui.model import Bools, Floats, Ints, Monitor, limits
from sinrgui.model.phrases import first_few
from sinrgui.model.units import counted


@dataclass(frozen=True)
class Links:
    """`lost` counts the links, as the files give them, that went with nodes that were left out."""

    ids: tuple[str, ...]
    senders: Ints
    receivers: Ints
    lost: int
    attributes: dict[str, Floats]


def gather_links(
    parts: Sequence[Part], index: dict[str, int], keep: Bools, notes: list[str], monitor: Monitor
) -> Links:
    ids: list[str] = []
    ends = [np.empty((0, 2), np.intp)]
    lost = 0
    attributes: dict[str, list[Floats]] = {name: [np.empty(0)] for part in parts for name in part.link_attributes}
    for part in (part for part in parts if part.senders):
        monitor.check()
        pairs = np.column_stack(
            [[index.get(name, -1) for name in cancellable(names, monitor)] for names in (part.senders, part.receivers)]
        )
        for row, side in cancellable(np.argwhere(pairs < 0), monitor):
            # One empty cell makes pandas write a column of whole numbers as 1.0, 2.0.
            pairs[row, side] = index.get((part.senders, part.receivers)[side][row].removesuffix(".0"), -1)
        usable = _usable(part, pairs, index, notes)
        staying = usable.copy()
        staying[usable] = keep[pairs[usable]].all(axis=1)
        lost += int(np.count_nonzero(usable & ~staying))
        monitor.check()
        rows, backwards = _directed(part, pairs, staying, notes)
        ends.append(np.where(backwards[:, None], pairs[rows, ::-1], pairs[rows]))
        for name, columns in attributes.items():
            columns.append(part.link_attributes.get(name, np.full(len(pairs), np.nan))[rows])
        ids += [
            part.link_ids[row] if part.link_ids and not back else ""
            for row, back in zip(rows.tolist(), backwards.tolist(), strict=True)
        ]
    limits.LINKS.check(len(ids))
    monitor.check()
    senders, receivers = (np.cumsum(keep) - 1)[np.vstack(ends)].T
    joined = {name: np.concatenate(columns) for name, columns in attributes.items()}
    return Links(_unique_ids(ids, notes, monitor), senders, receivers, lost, joined)


def _usable(part: Part, pairs: Ints, index: dict[str, int], notes: list[str]) -> Bools:
    known: Bools = (pairs[:, 0] >= 0) & (pairs[:, 1] >= 0)
    if part.instance:
        return known
    absent = (name for row in np.flatnonzero(~known)[:100] for name in (part.senders[row], part.receivers[row]))
    notes += left_out(
        int(np.count_nonzero(~known)),
        "link",
        "to an absent node",
        dict.fromkeys(name or "no id" for name in absent if name not in index),
    )
    loops: Bools = known & (pairs[:, 0] == pairs[:, 1])
    notes += left_out(int(np.count_nonzero(loops)), "link", "from a node to itself", compress(part.senders, loops))
    return known & ~loops


def _directed(part: Part, pairs: Ints, staying: Bools, notes: list[str]) -> tuple[Ints, Bools]:
    """The row of each link, and whether it runs backwards. An undirected edge gives two, and counts once."""
    both = staying & (np.array(part.both_ways, bool) if part.both_ways else False)
    edges = np.flatnonzero(both)
    keys = pairs[edges].min(axis=1) * (pairs.max() + 1) + pairs[edges].max(axis=1)
    repeats = np.delete(edges, np.unique(keys, return_index=True)[1])
    copies = staying.astype(np.intp) + both
    copies[repeats] = 0
    notes += left_out(len(repeats), "repeat", "of an undirected edge")
    if len(edges):
        notes.append(f"{counted(len(edges) - len(repeats), 'undirected edge')} became a link each way.")
    rows = np.repeat(np.arange(len(pairs)), copies)
    return rows, np.diff(rows, prepend=-1) == 0


def _unique_ids(given: list[str], notes: list[str], monitor: Monitor) -> tuple[str, ...]:
    """Links with no id, or with one that is taken, are numbered."""
    reserved = set(given)
    if len(reserved) == len(given) and "" not in reserved:
        return tuple(given)
    used: set[str] = set()
    ids: list[str] = []
    repeated = []
    number = 0
    for name in cancellable(given, monitor):
        if name in used:
            repeated.append(name)
        if not name or name in used:
            number = max(number, len(ids)) + 1
            while (name := f"L{number}") in reserved:
                number += 1
        else:
            used.add(name)
        ids.append(name)
    if repeated:
        notes.append(
            f"New ids were given to {counted(len(repeated), 'link')} whose id was taken ({first_few(repeated)})."
        )
    return tuple(ids)
