"""Links that exclude each other in pairs, and the paper's measure W link by link."""

from dataclasses import dataclass

import numpy as np

from sinrgui.analysis.cells import row_name
from sinrgui.model import Floats, Instance, Ints, Monitor, Solution
from sinrgui.model.arrays import blocks
from sinrgui.model.interference_measure import Hops, interference_per_link
from sinrgui.model.limits import Limit
from sinrgui.model.units import counted, number_text

CONFLICT_LINKS = Limit(10_000, "links whose conflicts are listed at once")
MOST_PAIRS = 200_000
W_HINT = "The interference measure: how much the worst-placed link is in the way of longer ones"


@dataclass(frozen=True, eq=False)
class Conflicts:
    """`pairs` holds up to MOST_PAIRS pairs of links, one to a row. `counts` has each link's number of conflicts."""

    sentence: str
    pairs: Ints
    counts: Ints
    total: int


@dataclass(frozen=True, eq=False)
class Weights:
    """W_ℓ for each link (NaN if it is unusable), or for each row of a packet solution. `bottleneck` is the largest."""

    sentence: str
    values: Floats
    bottleneck: int | None
    measure: float


def conflicts(
    instance: Instance,
    links: Ints | None = None,
    *,
    duplex: bool = False,
    at_any_rate: bool = False,
    monitor: Monitor | None = None,
) -> Conflicts:
    """The pairs of usable links that no powers let share a cell, among all links or the given ones."""
    budget = instance.rate_budget if at_any_rate else instance.budget
    monitor, usable = monitor or Monitor(), np.flatnonzero(budget.usable(duplex))
    links = usable if links is None else np.intersect1d(links, usable)
    CONFLICT_LINKS.check(len(links))
    ways = budget[links].directions(duplex)
    counts, pairs, total = np.zeros(instance.link_count, np.intp), [np.empty((0, 2), np.intp)], 0
    for rows in blocks(len(links), len(links)):
        monitor.progress("Finding conflicts", 1 - (1 - rows.start / len(links)) ** 2)
        found = np.argwhere(np.any([way[rows, None].excludes(way[rows.start :]) for way in ways], axis=0))
        found = links[found[found[:, 0] < found[:, 1]] + rows.start]
        np.add.at(counts, found.ravel(), 1)
        pairs.append(found[: max(0, MOST_PAIRS - total)].copy())
        total += len(found)
    sentence = "Any two of these links can share a slot and channel."
    if total:
        worst = f"{instance.link_ids[int(counts.argmax())]} is in the most, {counts.max():,}"
        sentence = f"{counted(total, 'pair')} of links cannot share a slot and channel at any powers. {worst}."
        sentence += f" The first {MOST_PAIRS:,} are shown." if total > MOST_PAIRS else ""
    return Conflicts(sentence, np.concatenate(pairs), counts, total)


def weights(instance: Instance, solution: Solution | None = None, monitor: Monitor | None = None) -> Weights:
    """W_ℓ over the usable links or, given a packet solution, over its hops. It costs all pairs, in linear memory."""
    if solution is not None and solution.options.moves_packets:
        sent = solution.transmissions
        hops: Hops
        values, index, hops = np.zeros(len(sent)), np.lexsort((sent.slot, sent.item)), solution.measured_hops
    else:
        values = np.full(instance.link_count, np.nan)
        index = instance.usable_links(duplex=solution is not None and solution.duplex)
        hops, solution = instance.budget[index], None
    values[index] = interference_per_link(instance.space, hops, monitor)
    if not values[index].any():
        return Weights("W is 0: no link is in the way of a longer one.", values, None, 0.0)
    worst = int(np.nanargmax(values))
    name = instance.link_ids[worst] if solution is None else row_name(solution, worst)
    sentence = f"W is {number_text(values[worst])}. The bottleneck is {name}: it is most in the way of longer links."
    return Weights(sentence, values, worst, float(values[worst]))
