"""Orders of links that keep proofs short."""

import numpy as np

from sinrgui.model import Floats, Ints, Monitor

_ANGLES = 8
_PASSES = 4


def narrow_order(closeness: Floats, monitor: Monitor, starts: int = 3) -> Ints:
    """An order in which the links before any point are loosely coupled to those after it, like a sweep of the plane."""
    if len(closeness) < 3:
        return np.arange(len(closeness))
    weights = closeness + 1e-6  # so that the links hang together
    np.fill_diagonal(weights, 0)
    scale = weights.sum(axis=1) ** -0.5
    plane = np.linalg.eigh(-weights * scale * scale[:, None])[1][:, 1:3] * scale[:, None]
    angles = np.arange(_ANGLES) * np.pi / _ANGLES
    sweeps = [np.argsort(plane @ [np.cos(angle), np.sin(angle)]) for angle in angles]

    def width(order: Ints) -> float:
        return float((np.cumsum(_surplus(weights, order)[order]) ** 2).sum())

    return min((_reinserted(weights, order, monitor) for order in sorted(sweeps, key=width)[:starts]), key=width)


def crowded_first(closeness: Floats, monitor: Monitor) -> Ints:
    """The reverse of the order in which the least crowded link is taken away again and again."""
    crowding, order = closeness.sum(axis=1), np.empty(len(closeness), np.intp)
    for position in reversed(range(len(order))):
        monitor.check()
        order[position] = link = crowding.argmin()
        crowding -= closeness[link]
        crowding[link] = np.inf
    return order


def _surplus(weights: Floats, order: Ints) -> Floats:
    """For each link, its weight to later links less that to earlier ones. Running sums give the weight of each cut."""
    position = np.argsort(order)
    surplus: Floats = (weights * np.sign(position - position[:, None])).sum(axis=1)
    return surplus


def _reinserted(weights: Floats, order: Ints, monitor: Monitor) -> Ints:
    """Move each link in turn to where the sum of the squared cuts is least."""
    surplus = _surplus(weights, order)
    for link in np.tile(order, _PASSES).tolist():
        monitor.check()
        old, rest = int((order == link).argmax()), order[order != link]
        own, position = weights[link, rest], np.arange(len(rest))
        surplus[rest] -= np.where(position < old, own, -own)
        cuts, passed = np.append(0, surplus[rest].cumsum()), np.append(0, own.cumsum())
        before, after = (cuts + passed) ** 2, (cuts + passed[-1] - passed) ** 2
        new = int((before.cumsum() + after[::-1].cumsum()[::-1]).argmin())
        surplus[rest] += np.where(position < new, own, -own)
        surplus[link] = passed[-1] - 2 * passed[new]
        order = np.concatenate([rest[:new], [link], rest[new:]])
    return order
