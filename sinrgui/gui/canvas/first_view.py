"""Which nodes the first view shows."""

import numpy as np

from sinrgui.model import Bools, Floats, Instance

_MANY = 30  # among fewer nodes, each is likely to be meant
_FAR, _FAR_AMONG_MANY = 12, 3  # in radii of the bulk
_LONE_RIM = 0.15


def bulk(instance: Instance) -> Floats:
    """The places of the nodes, less a few so far out that they would shrink the rest to a blob.

    Nodes without a link or packet count only where they cost little room, unless few nodes have one.
    """
    xy = instance.positions[:, :2]
    used = np.zeros(len(xy), bool)
    used[instance.senders] = used[instance.receivers] = True
    used[[node for packet in instance.packets for node in packet.path or (packet.source, packet.destination)]] = True
    if used.all() or used.sum() < max(_MANY, len(xy) / 4):
        return xy[_near(xy)]
    core = xy[used][_near(xy[used])] / 2  # halves cannot overflow
    low, high = core.min(axis=0), core.max(axis=0)
    rim = (high / 2 - low / 2).max() * 2 * _LONE_RIM
    return xy[((xy / 2 >= low - rim) & (xy / 2 <= high + rim)).all(axis=1)] if rim else xy[_near(xy)]


def _near(xy: Floats) -> Bools | slice:
    if len(xy) < 5:
        return np.s_[:]
    away = np.maximum(*(np.abs(axis / 2 - np.median(axis) / 2) for axis in xy.T))
    usual = np.quantile(away, 0.9, method="lower")
    return away / (_FAR if len(xy) < _MANY else _FAR_AMONG_MANY) <= usual if usual else np.s_[:]
