"""The paper's powers for one cell: a recursion from long to short, then one scaling for noise."""

import numpy as np

from sinrgui.model import Floats, LinkBudget, Monitor
from sinrgui.model.arrays import DB
from sinrgui.model.units import to_db

_BATCH = 64


def unscaled_powers_db(links: LinkBudget, monitor: Monitor) -> Floats:
    """The longest link gets 1. Each shorter one gets 4β times the power that would equal the longer links' signals.

    The work is done in logarithms, since the exponential chain overflows a double.
    """
    space, order = links.space, links.short_to_long()[::-1]
    senders, receivers = links.senders[order], links.receivers[order]
    step = ((to_db(4) + links.factor_db[order]) / DB).tolist()
    powers = np.zeros(len(links))
    for start in range(0, len(links), _BATCH):
        batch = slice(start, start + _BATCH)
        heard = space.received_dbm(senders[:start], DB * powers[:start], receivers[batch], monitor=monitor) / DB
        gains = space.gain_db(senders[batch, None], receivers[batch]) / DB
        for i, gain in enumerate(gains):
            # A link that hears no longer one starts afresh, like the first.
            powers[start + i] = power = heard[i] + step[start + i] if heard[i] > -np.inf else 0.0
            heard[i + 1 :] = np.logaddexp(heard[i + 1 :], power + gain[i + 1 :])
    powers_db = np.empty(len(links))
    powers_db[order] = DB * powers
    return powers_db


def scaled_for_noise(links: LinkBudget, powers_db: Floats) -> Floats:
    """Scale by the smallest factor that gives every link a signal of at least 2βN."""
    if not links.nodes.noisy:
        return links.without_noise(powers_db)
    return powers_db + (to_db(2) + float((links.floor_dbm - powers_db).max()))
