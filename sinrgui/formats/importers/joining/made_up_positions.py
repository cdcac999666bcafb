"""Made-up positions for a graph that has none."""

import math

import numpy as np

from sinrgui.model import Floats, Ints, Monitor

HOP_M = 10.0
_MOST_STRESS_NODES = 600


def lay_out(count: int, senders: Ints, receivers: Ints, monitor: Monitor) -> Floats:
    """Distinct positions, the same each time, with linked nodes near each other."""
    from scipy.sparse import csgraph, csr_array  # slow to import

    graph = csr_array((np.ones(len(senders)), (senders, receivers)), shape=(count, count))
    graph = (graph + graph.T).tocsr()
    if 2 < count <= _MOST_STRESS_NODES:
        hops = csgraph.shortest_path(graph, method="D", unweighted=True)
        apart = np.isinf(hops)
        hops[apart] = hops[~apart].max() / 2 + 2
        return (HOP_M * _by_stress(hops, monitor)).round(3)
    rank = np.argsort(csgraph.reverse_cuthill_mckee(graph, symmetric_mode=True))
    side = math.isqrt(count - 1) + 1
    row, column = np.divmod(rank, side)
    positions: Floats = HOP_M * np.column_stack([np.where(row % 2, side - 1 - column, column), row]).astype(float)
    return positions


def _by_stress(hops: Floats, monitor: Monitor) -> Floats:
    """Stress majorisation with weights 1/hops², from classical scaling (Gansner, Koren and North, 2004)."""
    count = len(hops)
    squares = hops**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    sizes, axes = np.linalg.eigh(-centred / 2)
    # The nudge parts nodes that have the same neighbours.
    nudge = np.random.default_rng(0).normal(0, 0.05, (count, 2))
    points: Floats = axes[:, :-3:-1] * np.sqrt(np.maximum(sizes[:-3:-1], 0)) + nudge
    weights = 1 / np.where(hops > 0, squares, np.inf)
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / count)
    weights *= hops
    for _ in range(60):
        monitor.check()
        x, y = points.T
        pull = weights / np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2 + 1e-12)
        points = inverse @ (pull.sum(axis=1)[:, None] * points - pull @ points)
    return points
