"""Which nodes are near each other, by k-d trees: for large sets of coordinates. Imports SciPy, so import it late."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.spatial import KDTree

from sinrgui.generators.neighbours import SLACK, Pairs, check_pair_count
from sinrgui.model import Floats, Instance, Ints, Monitor, limits
from sinrgui.model.arrays import blocks
from sinrgui.solvers.graphs.paths import LinkGraph

_LISTED = 12  # neighbours looked up once for each spot; they hold nearly every edge of a spanning tree
_QUERY_COST = 32  # makes blocks of about a thousand queries


class KdNeighbours:
    """Works on the distinct positions, since nodes on one spot can have no link between them."""

    def __init__(self, instance: Instance, monitor: Monitor) -> None:
        self._monitor = monitor
        positions = instance.positions
        self._by_spot = np.lexsort(positions.T)
        ranked = positions[self._by_spot]
        fresh = np.concatenate([[True], (ranked[1:] != ranked[:-1]).any(axis=1)])
        self._starts = np.flatnonzero(fresh)
        self._first_node = self._by_spot[self._starts]
        self._spot = np.empty(len(positions), np.intp)
        self._spot[self._by_spot] = np.cumsum(fresh) - 1
        # A power of two changes no comparison, and keeps the squares of distances within a double.
        self._shift = 400 - int(np.frexp(np.abs(positions).max())[1])
        self._points = np.ldexp(ranked[self._starts], self._shift)
        monitor.check()
        self._tree = KDTree(self._points, balanced_tree=False)

    def _query(self, tree: KDTree, points: Floats, count: int) -> tuple[Floats, Ints]:
        distance, found = np.empty((len(points), count)), np.empty((len(points), count), np.intp)
        for rows in blocks(len(points), _QUERY_COST):
            self._monitor.progress("Making links")
            distance[rows], found[rows] = tree.query(points[rows], k=range(1, count + 1))
        return distance, found

    def nearest(self) -> Pairs:
        if len(self._points) < 2:
            return np.empty(0, np.intp), np.empty(0, np.intp)
        limits.LINKS.check(len(self._spot))
        found = self._query(self._tree, self._points, 2)[1]
        other = np.where(found[:, 0] == np.arange(len(found)), found[:, 1], found[:, 0])
        return np.arange(len(self._spot)), self._first_node[other[self._spot]]

    def tree(self, root: int) -> Pairs:
        if len(self._points) < 2:
            return self.nearest()
        limits.LINKS.check(len(self._spot) - 1)
        tails, heads = (self._first_node[ends] for ends in self._spanning_edges())
        twins = np.flatnonzero(self._first_node[self._spot] != np.arange(len(self._spot)))
        if len(twins):  # each hangs on the nearest other spot, which is always among the spanning edges' lengths
            found = self._query(self._tree, self._points[self._spot[twins]], 2)[1]
            other = np.where(found[:, 0] == self._spot[twins], found[:, 1], found[:, 0])
            tails, heads = np.concatenate([tails, twins]), np.concatenate([heads, self._first_node[other]])
        both_ways = np.concatenate([tails, heads]), np.concatenate([heads, tails])
        parent = LinkGraph(len(self._spot), *both_ways).search(root)[1]
        return np.flatnonzero(parent >= 0), parent[parent >= 0]

    def _spanning_edges(self) -> Pairs:
        """Borůvka's algorithm: each part takes its shortest edge to another. Unlike Delaunay, it can be interrupted."""
        count = len(self._points)
        spots = np.arange(count)
        near_distance, near = self._query(self._tree, self._points, min(_LISTED, count))
        tails, heads, part, parts = spots[:0], spots[:0], spots, count
        while parts > 1:
            column = (part[near] != part[:, None]).argmax(axis=1)
            other = near[spots, column]
            unlisted = part[other] == part
            distance = np.where(unlisted, np.inf, near_distance[spots, column])
            shortest = np.full(parts, np.inf)
            np.minimum.at(shortest, part, distance)
            self._look_further(
                np.flatnonzero(unlisted & (near_distance[:, -1] < shortest[part])), part, distance, other
            )
            order = np.lexsort((distance, part))
            best = order[np.flatnonzero(np.diff(part[order], prepend=-1))]
            tails, heads = np.concatenate([tails, best]), np.concatenate([heads, other[best]])
            self._monitor.check()
            # Ties can close cycles. Their edges are equally long, so any one may go, but none of an earlier round.
            forest = minimum_spanning_tree(coo_array((np.arange(len(tails)) + 1.0, (tails, heads)), (count, count)))
            tails, heads = (ends.astype(np.intp) for ends in forest.nonzero())
            parts, labels = connected_components(forest, directed=False)
            part = labels.astype(np.intp)
        return tails, heads

    def _look_further(self, spots: Ints, part: Ints, distance: Floats, other: Ints) -> None:
        """Find, in place, the nearest spot in another part. Any two parts differ in some bit of their number."""
        for bit in range(int(part.max()).bit_length()):
            side = (part >> bit) & 1
            for own in np.unique(side[spots]):
                asking, far = spots[side[spots] == own], np.flatnonzero(side != own)
                apart, found = self._query(KDTree(self._points[far], balanced_tree=False), self._points[asking], 1)
                closer = apart[:, 0] < distance[asking]
                distance[asking[closer]], other[asking[closer]] = apart[closer, 0], far[found[closer, 0]]

    def within(self, distance: float) -> Pairs:
        with np.errstate(over="ignore"):
            radius = min(float(np.ldexp(distance * (1 + SLACK), self._shift)), 2.0**403)
        done = counted = 0
        while done < len(self._points):  # in growing steps, so that a huge range is refused after a few spots
            self._monitor.progress("Making links", done / len(self._points))
            some = self._points[done : done + min(done + 1, 1024)]
            counted += int(self._tree.query_ball_point(some, radius, return_length=True).sum()) - len(some)
            check_pair_count(counted)
            done += len(some)
        first, second = self._tree.query_pairs(radius, output_type="ndarray").T
        tails, heads = np.concatenate([first, second]), np.concatenate([second, first])
        # Every node of one spot is linked to every node of the other.
        size = np.bincount(self._spot)
        each = size[tails] * size[heads]
        check_pair_count(each.sum())
        tails, heads = np.repeat(tails, each), np.repeat(heads, each)
        row, column = np.divmod(np.arange(each.sum()) - np.repeat(np.cumsum(each) - each, each), size[heads])
        senders, receivers = self._by_spot[self._starts[tails] + row], self._by_spot[self._starts[heads] + column]
        order = np.lexsort((receivers, senders))
        return senders[order], receivers[order]
