"""A picture of a matrix: positions whose distances resemble those that it gives.

Points are complex numbers here, so that a turn and a scaling are one product.
"""

import numpy as np
from numpy.typing import NDArray

from sinrgui.model import Bools, Floats, Instance, Ints, Monitor
from sinrgui.model.arrays import blocks

Points = NDArray[np.complex128]

_LANDMARKS = 100
_NEIGHBOURS = 12
_ROUNDS = 60
_FARTHEST_METRES = 1e150
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def picture(instance: Instance, monitor: Monitor | None = None) -> Floats:
    """A finite position in the plane for each node. Known ones stay; the rest come from multidimensional scaling."""
    flat = instance.positions[:, :2]
    known = np.isfinite(flat[:, 0]) & np.isfinite(flat[:, 1])
    if known.all():
        return flat
    monitor = monitor or Monitor()
    points = np.where(known, flat[:, 0], 0) + 1j * np.where(known, flat[:, 1], 0)
    loose = []
    for nodes in _components(instance, monitor):
        if not known[nodes].all():
            points[nodes] = _laid_out(instance, nodes, points[nodes], known[nodes], monitor)
        if not known[nodes].any():
            loose.append(nodes)
    _shelve(points, loose)
    _spread(points, known)
    return np.column_stack([points.real, points.imag])


def _metres(instance: Instance, first: Ints, second: Ints) -> Floats:
    """One distance for both directions: their mean, or the only one that is finite."""
    there, back = instance.space.distance(first, second), instance.space.distance(second, first)
    metres: Floats = np.where(np.isinf(there) | np.isinf(back), np.minimum(there, back), there / 2 + back / 2)
    metres *= instance.space.metres_per_distance
    metres[metres > _FARTHEST_METRES] = np.inf
    return metres


def _components(instance: Instance, monitor: Monitor) -> list[Ints]:
    """The groups of nodes that reach each other. In each, every node but the first reaches an earlier one."""
    found, unseen = [], np.arange(instance.node_count)
    while len(unseen):
        queue, unseen = [unseen[0]], unseen[1:]
        for node in queue:
            if not len(unseen):
                break
            monitor.check()
            reached = np.isfinite(_metres(instance, np.array([node]), unseen))
            queue += unseen[reached].tolist()
            unseen = unseen[~reached]
        found.append(np.array(queue, np.intp))
    return found


def _laid_out(instance: Instance, nodes: Ints, given: Points, known: Bools, monitor: Monitor) -> Points:
    """Classical scaling from landmarks gives the shape; stress majorisation then mends the short distances."""
    if len(nodes) == 1:
        return given
    near, near_metres = _neighbours(instance, nodes, monitor)
    landmarks, far_metres = _landmarks(instance, nodes, near, near_metres, monitor)
    unit = far_metres.max()
    if unit == 0:
        return np.where(known, given, given[known.argmax()])
    points = _classical(landmarks, far_metres / unit)
    partners = np.hstack([near, np.broadcast_to(landmarks, far_metres.shape)])
    wanted = np.hstack([near_metres, far_metres]) / unit
    points = _relaxed(points, partners, wanted, np.zeros_like(known), monitor)
    if not known.any():
        return np.asarray((points - points.mean()) * unit)
    points, scale = _aligned(points, given, known, unit)
    origin = given[known][0]
    points = _relaxed((points - origin) / scale, partners, wanted, known, monitor) * scale + origin
    return np.where(known, given, points)


def _neighbours(instance: Instance, nodes: Ints, monitor: Monitor) -> tuple[Ints, Floats]:
    """For each node, its nearest few and the nearest earlier one, which keeps the graph connected."""
    count = len(nodes)
    few = min(_NEIGHBOURS, count - 1)
    near, near_metres = np.empty((count, few + 2), np.intp), np.empty((count, few + 2))
    for rows in blocks(count, count // 8):
        monitor.progress("Laying out the matrix", 0.5 * rows.start / count)
        metres = _metres(instance, nodes[rows, None], nodes)
        near[rows, 1:] = np.argpartition(metres, few, axis=1)[:, : few + 1]
        near[rows, 0] = np.where(np.arange(count) < np.arange(count)[rows, None], metres, np.inf).argmin(axis=1)
        near_metres[rows] = np.take_along_axis(metres, near[rows], axis=1)
    return near, near_metres


def _landmarks(
    instance: Instance, nodes: Ints, near: Ints, near_metres: Floats, monitor: Monitor
) -> tuple[Ints, Floats]:
    """Nodes far from each other, and a column of distances to each. Shortest paths stand in for missing ones."""
    landmarks, columns, graph = [0], [], None
    gap = np.full(len(nodes), np.inf)
    while True:
        monitor.check()
        column = _metres(instance, nodes[landmarks[-1:]], nodes)
        if np.isinf(column).any():
            from scipy.sparse import csgraph, csr_array  # slow to import, and full matrices do without

            if graph is None:
                starts = np.arange(0, near.size + 1, near.shape[1])
                graph = csr_array((near_metres.ravel(), near.ravel(), starts), shape=(len(nodes),) * 2, dtype=float)
            detours = csgraph.dijkstra(graph, directed=False, indices=landmarks[-1:])[0]
            column = np.where(np.isinf(column), detours, column)
        columns.append(column)
        gap = np.minimum(gap, column)
        if len(landmarks) == _LANDMARKS or not gap.any():
            return np.array(landmarks), np.column_stack(columns)
        landmarks.append(int(gap.argmax()))


def _classical(landmarks: Ints, distances: Floats) -> Points:
    """Landmark scaling: the landmarks by eigenvectors, and every node by its distances to them."""
    squares = distances**2
    squares -= squares[landmarks].mean(axis=0)
    among = squares[landmarks] - squares[landmarks].mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(-among / 2)
    values, vectors = values[:-3:-1], vectors[:, :-3:-1]
    vectors = vectors * np.sign(vectors[np.abs(vectors).argmax(axis=0), [0, 1]])
    x, y = (-squares @ vectors / (2 * np.sqrt(np.where(values > 1e-12, values, np.inf)))).T
    # Nodes that the projection puts on one spot would have no direction to part in.
    points: Points = x + 1j * y + 1e-12 * np.exp(1j * _GOLDEN_ANGLE * np.arange(len(x)))
    return points


def _relaxed(points: Points, partners: Ints, wanted: Floats, fixed: Bools, monitor: Monitor) -> Points:
    """Move each point towards where its partners would have it, the near ones counting most."""
    counts = np.isfinite(wanted) & (partners != np.arange(len(points))[:, None])
    wanted = np.where(counts, wanted, 0)
    least = np.where(wanted > 0, wanted, 1).min(axis=1, keepdims=True)
    weights = counts * (least / np.maximum(wanted, least)) ** 1.5
    weights *= 0.9 * ~fixed[:, None] / weights.sum(axis=1, keepdims=True)
    for done in range(_ROUNDS):
        monitor.progress("Laying out the matrix", 0.5 + 0.5 * done / _ROUNDS)
        away = points[:, None] - points[partners]
        points = points + (away * (weights * (wanted / (np.abs(away) + 1e-100) - 1))).sum(axis=1)
    return points


def _aligned(points: Points, given: Points, known: Bools, unit: float) -> tuple[Points, float]:
    """The points turned, mirrored, scaled and moved onto the known positions, and the scale that it took."""
    centre = given[known].mean()
    points = points - points[known].mean()
    points = max(points, points.conj(), key=lambda each: abs(np.vdot(each[known], given[known] - centre)))
    match, size = np.vdot(points[known], given[known] - centre), np.vdot(points[known], points[known]).real
    turn = match / size if size > 1e-18 and match else unit
    return np.where(known, given, centre + turn * points), float(abs(turn))


def _size(points: Points) -> float:
    return float(max(np.ptp(points.real), np.ptp(points.imag))) if len(points) else 0.0


def _shelve(points: Points, loose: list[Ints]) -> None:
    """Set the groups that reach no known position in rows, to the right of all else."""
    if not loose:
        return
    rest = np.delete(points, np.concatenate(loose))
    loose = sorted(loose, key=lambda nodes: -_size(points[nodes]))
    sizes = np.array([_size(points[nodes]) for nodes in loose])
    gap = max(sizes[0], _size(rest)) / (8 if len(rest) or sizes[0] > 4 * sizes[1:].max(initial=0) else 1) or 10.0
    width = 1.3 * np.hypot.reduce(sizes + gap)
    corner = complex(rest.real.max() + gap, rest.imag.min()) if len(rest) else 0j
    x = y = height = 0.0
    for nodes, size in zip(loose, sizes, strict=True):
        if x + size > width:
            x, y, height = 0.0, y + height + gap, 0.0
        points[nodes] += corner + complex(x - points[nodes].real.min(), y - points[nodes].imag.min())
        x, height = x + size + gap, max(height, size)


def _spread(points: Points, known: Bools) -> None:
    """Set nodes that fell on one spot in a small sunflower, so that each can be picked."""
    size = _size(points)
    step = size / (10 * np.sqrt(len(points)) + 50) or 1.0
    _, spot = np.unique(np.round((points - points[0]) / (size * 1e-7 or 1)), return_inverse=True)
    order = np.lexsort((~known, spot))
    rank = np.empty(len(points))
    rank[order] = np.arange(len(points)) - np.searchsorted(spot[order], spot[order])
    points += ~known * step * np.sqrt(rank) * np.exp(1j * _GOLDEN_ANGLE * rank)
