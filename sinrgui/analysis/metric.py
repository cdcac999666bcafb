"""How far a space is from what the paper assumes: symmetry, the triangle inequality, a low doubling dimension."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from sinrgui.model import Floats, Instance, Ints, Monitor, Space
from sinrgui.model.arrays import blocks

TRIANGLE_NODES = 1_000  # all triples among this many nodes are checked
_TOLERANCE = 1e-9
_BALL_CENTRES = 8
_BALL_NODES = 1_500
_COARSE_NETS = np.arange(1, 5)  # finer ones would run out of nodes when their radius is halved
_FINEST_NET = 512


@dataclass(frozen=True)
class Breach:
    """The worst case against a rule. `ratio`, over 1, is the longer side of the comparison over the shorter.

    For symmetry, `nodes` are (a, b) with d(a, b) > d(b, a); for the triangle inequality, (a, b, c) with
    d(a, c) > d(a, b) + d(b, c).
    """

    nodes: tuple[int, ...]
    ratio: float


def worst_asymmetry(instance: Instance, monitor: Monitor) -> Breach | None:
    space, nodes, worst = instance.space, np.arange(instance.node_count), None
    if space.is_symmetric:
        return None
    for rows in blocks(len(nodes), len(nodes)):
        monitor.progress("Checking symmetry", rows.start / len(nodes))
        ratios = _ratios(
            space.effective_distance(nodes[rows, None], nodes), space.effective_distance(nodes, nodes[rows, None])
        )
        if ratios.max() > (worst.ratio if worst else 1 + _TOLERANCE):
            first, second = divmod(int(ratios.argmax()), len(nodes))
            worst = Breach((rows.start + first, second), float(ratios.max()))
    return worst


def worst_triangle(instance: Instance, monitor: Monitor) -> Breach | None:
    """The worst triple among all nodes, or among a sample of TRIANGLE_NODES of them."""
    if instance.space.is_metric:
        return None
    nodes, worst = _sample(np.arange(instance.node_count), TRIANGLE_NODES), None
    table = instance.space.effective_distance(nodes[:, None], nodes)
    for first, direct in enumerate(table):
        monitor.progress("Checking the triangle inequality", first / len(nodes))
        shortest = direct.copy()
        with np.errstate(over="ignore"):
            for rows in blocks(len(nodes), len(nodes)):
                np.minimum(shortest, (direct[rows, None] + table[rows]).min(axis=0), out=shortest)
            ratios = _ratios(direct, shortest)
            if ratios.max() > (worst.ratio if worst else 1 + _TOLERANCE):
                last = int(ratios.argmax())
                middle = int((direct + table[:, last]).argmin())
                worst = Breach(tuple(nodes[[first, middle, last]].tolist()), float(ratios.max()))
    return worst


def doubling_dimension(instance: Instance, monitor: Monitor) -> float | None:
    """An estimate: log₂ of how many more balls it takes to cover a region when their radius is halved.

    It is averaged over balls round a few nodes, and the worst size of ball counts.
    None if there are too few distinct nodes to tell.
    """
    space, nodes = instance.space, np.arange(instance.node_count)
    estimates = defaultdict(list)
    for done, centre in enumerate(_sample(nodes, _BALL_CENTRES)):
        by_distance = np.argsort(space.effective_distance(np.array([centre]), nodes), kind="stable")
        for size in {min(size, len(nodes)) for size in (100, 1_000, 10_000, len(nodes))}:
            monitor.progress("Estimating the dimension", done / _BALL_CENTRES)
            radii = _covering_radii(space, np.append(centre, _sample(by_distance[:size], _BALL_NODES)))
            if np.count_nonzero(radii) > _COARSE_NETS[-1]:
                halved = np.minimum(radii[_COARSE_NETS - 1] / 2, np.finfo(float).max)
                fine = 1 + (radii > halved[:, None]).sum(axis=1)
                estimates[size].append(np.log2(fine / _COARSE_NETS).mean())
    return max((float(np.mean(each)) for each in estimates.values()), default=None)


def _covering_radii(space: Space, nodes: Ints) -> Floats:
    """How far a node can be from the first 1, 2, … centres, when each new centre is the farthest node."""
    radii: list[float] = []
    gap = np.full(len(nodes), np.inf)
    while gap.any() and len(radii) < _FINEST_NET:
        gap = np.minimum(gap, space.effective_distance(nodes[[gap.argmax()]], nodes))
        radii.append(gap.max())
        if len(radii) > _COARSE_NETS[-1] and radii[-1] < radii[_COARSE_NETS[-1] - 1] / 2:
            break
    return np.array(radii)


def _sample(nodes: Ints, most: int) -> Ints:
    return nodes if len(nodes) <= most else np.sort(np.random.default_rng(0).choice(nodes, most, replace=False))


def _ratios(longer: Floats, shorter: Floats) -> Floats:
    """The quotients, where 0 / 0 and ∞ / ∞ count as equal."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.fmax(longer / shorter, 1)
