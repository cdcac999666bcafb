"""Cutting many links into groups that lie close together, in any space."""

import numpy as np

from sinrgui.model import Floats, Ints, Monitor, Space
from sinrgui.model.interference_measure import Hops


def nearby_groups(space: Space, links: Hops, most: int, monitor: Monitor) -> list[Ints]:
    """Positions in `links`, in groups of at most `most`. Each cut halves a group across its longest extent."""
    done, pending = [], [np.arange(len(links))]
    while pending:
        monitor.check()
        group = pending.pop()
        if len(group) <= most:
            done.append(group)
            continue
        one_end = _apart(space, links[group], int(_apart(space, links[group], 0).argmax()))
        other_end = _apart(space, links[group], int(one_end.argmax()))
        pending += np.array_split(group[np.argsort(one_end - other_end, kind="stable")], 2)
    return done


def _apart(space: Space, links: Hops, origin: int) -> Floats:
    return np.minimum(space.distance(links.senders, links.senders[origin : origin + 1]), 1e300)
