"""The paper's powers for one cell: a recursion from long to short, then one scaling for noise."""

import numpy as np

from sinrgui.model import Floats, LinkBudget, Monitor
from sinrgui.model.arrays import DB
from sinrgui.model.propagation.rough_levels import RoughLevels
from sinrgui.model.units import to_db

_BATCH, _WAVE = 64, 2_048


def unscaled_powers_db(links: LinkBudget, monitor: Monitor) -> Floats:
    """The longest link gets 1. Each shorter one gets 4β times the power that would equal the longer links' signals.

    The work is done in logarithms, since the exponential chain overflows a double.
    """
    space, order = links.space, links.short_to_long()[::-1]
    senders, receivers = links.senders[order], links.receivers[order]
    step = ((to_db(4) + links.factor_db[order]) / DB).tolist()
    powers, earlier = np.zeros(len(links)), RoughLevels(space, senders, monitor)
    for start in range(0, len(links), _BATCH):
        batch, wave = slice(start, start + _BATCH), start - start % _WAVE
        heard = space.received_dbm(senders[wave:start], DB * powers[wave:start], receivers[batch], None, monitor) / DB
        if wave:
            if start == wave:
                from_earlier = earlier.received_dbm(DB * powers[:wave], receivers[wave : wave + _WAVE]) / DB
            heard = np.logaddexp(heard, from_earlier[start - wave :][:_BATCH])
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
