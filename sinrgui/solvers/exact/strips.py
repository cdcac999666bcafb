"""A bound for one cell among hundreds of links: the network is cut into strips that a sweep can handle.

Cuts of the relaxation that reach across strips are paid for at their prices, which lowers the weights of their links
(a Lagrangian relaxation). Each strip's bound at those weights is a further cut.
"""

import math
from collections.abc import Iterator

import numpy as np

from sinrgui.model import Floats, Ints, LinkBudget, Monitor
from sinrgui.model.arrays import groups
from sinrgui.solvers.exact.link_orders import narrow_order
from sinrgui.solvers.exact.pivot_tables import Pivots
from sinrgui.solvers.exact.relaxation import Relaxation
from sinrgui.solvers.exact.sweeps import sweep

_ACROSS = 10.7  # links across a strip, in a square network
_WINDOW = 80
_ANGLES = 16
_SMOOTHINGS = 3


def strip_bounds(
    pivots: Pivots, budget: LinkBudget, relaxation: Relaxation, width: int, monitor: Monitor
) -> Iterator[int]:
    """The bound after each strip."""
    amounts = relaxation.amounts
    strip = _strips(_plane(budget), pivots.closeness * (amounts + 0.1) * (amounts[:, None] + 0.1), monitor)
    weights = relaxation.unpaid_within(strip)
    worthwhile = np.flatnonzero(weights > 1e-9)
    for rows in groups(strip[worthwhile]):
        links = worthwhile[rows]
        links = links[narrow_order(pivots.closeness[np.ix_(links, links)], monitor, starts=1)]
        most = sweep(pivots, links, weights[links], amounts[links], width, _WINDOW, monitor)[-1]
        yield relaxation.with_cut(links, weights[links], most * (1 + 1e-12))


def _plane(links: LinkBudget) -> Floats:
    """Two coordinates for each link, from its distances to a few others (FastMap). In the plane they are exact."""
    space, axes = links.space, list[Floats]()

    def squares(origin: int) -> Floats:
        """From the middle of one link to those of all, less what the axes so far explain, and a constant."""
        ends = links.senders, links.receivers
        apart = [np.minimum(space.distance(mine, theirs[[origin]]), 1e50) ** 2 for mine in ends for theirs in ends]
        own = np.minimum(space.distance(*ends), 1e50) ** 2
        left: Floats = (np.sum(apart, axis=0) - own - own[origin]) / 4 - sum((x - x[origin]) ** 2 for x in axes)
        return left

    for _ in range(2):
        near = squares(int(squares(0).argmax()))
        axes.append((near - squares(int(near.argmax()))) / (2 * math.sqrt(max(near.max(), 1e-200))))
    return np.column_stack(axes)


def _strips(plane: Floats, ties: Floats, monitor: Monitor) -> Ints:
    """Each link's strip. They are of equal size, in the direction that cuts the fewest ties, with smoothed borders."""
    count, cuts = math.ceil(math.sqrt(len(plane)) / _ACROSS), []
    for angle in np.arange(_ANGLES) * np.pi / _ANGLES:
        monitor.check()
        strip = np.argsort(np.argsort(plane @ [np.cos(angle), np.sin(angle)])) * count // len(plane)
        pull = ties @ np.eye(count)[strip]
        cuts.append((pull[np.arange(len(strip)), strip].sum(), strip, pull))
    _, strip, pull = max(cuts, key=lambda cut: cut[0])
    for link in np.tile(np.arange(len(strip)), _SMOOTHINGS).tolist():
        if (best := int(pull[link].argmax())) != strip[link]:
            pull[:, strip[link]] -= ties[link]
            pull[:, best] += ties[link]
            strip[link] = best
    return np.asarray(strip)
