"""Making a cell work where the proof does not apply: under a power limit, or without the triangle inequality."""

from itertools import islice

import numpy as np

from sinrgui.model import Floats, Ints, Monitor, Space
from sinrgui.model.measure import Hops
from sinrgui.solvers.power_control import cell_powers_dbm, power_iteration

_ONE_BY_ONE = 200  # in a larger cell, half of the failing links go at once


def works(space: Space, links: Hops, powers_dbm: Floats, monitor: Monitor) -> bool:
    """Whether the paper's powers work. In a metric, Theorem 3 leaves only the power limit to check."""
    if not (np.isfinite(powers_dbm).all() and powers_dbm.max() <= space.radio.max_power_dbm):
        return False
    if space.is_metric:
        return True
    return bool(space.sinr_db(links.senders, links.receivers, powers_dbm, monitor).min() >= space.radio.beta_db)


def admissible_part(space: Space, links: Hops, duplex: bool, monitor: Monitor) -> tuple[Ints, Floats, Floats | None]:
    """Take out the links that fall furthest short until the rest is admissible. Gives the rest and its powers."""
    kept = np.arange(len(links))
    while True:
        senders, receivers = links.senders[kept], links.receivers[kept]
        powers = cell_powers_dbm(space, senders, receivers, duplex=duplex, monitor=monitor)
        if powers is not None:
            return kept, *powers
        short_db = _shortfall_db(space, senders, receivers, monitor)
        if duplex:
            short_db = np.maximum(short_db, _shortfall_db(space, receivers, senders, monitor))
        count = 1 if len(kept) <= _ONE_BY_ONE else max(1, int((short_db > 1e-3).sum()) // 2)
        kept = np.delete(kept, np.argsort(short_db, kind="stable")[-count:])


def _shortfall_db(space: Space, senders: Ints, receivers: Ints, monitor: Monitor) -> Floats:
    """The SINR that each link still lacks after a few rounds in which all raise their power as far as allowed."""
    rounds = islice(power_iteration(space, senders, receivers, capped=True, monitor=monitor), 8)
    powers_dbm = [powers for powers in rounds if np.isfinite(powers).all()][-1]
    return space.radio.beta_db - space.sinr_db(senders, receivers, powers_dbm, monitor)
