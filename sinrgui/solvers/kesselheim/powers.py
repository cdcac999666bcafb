"""The paper's powers for one cell: a recursion from long to short, then one scaling for noise."""

import numpy as np

from sinrgui.model import Floats, Monitor, Space
from sinrgui.model.arrays import DB
from sinrgui.model.measure import Hops
from sinrgui.model.units import to_db
from sinrgui.solvers.power_control import without_noise

_BATCH = 64


def unscaled_powers_db(space: Space, links: Hops, monitor: Monitor) -> Floats:
    """The longest link gets 1. Each shorter one gets 4β times the power that would equal the longer links' signals.

    The work is done in logarithms, since the exponential chain overflows a double.
    """
    order = links.short_to_long()[::-1]
    senders, receivers = links.senders[order], links.receivers[order]
    step = ((to_db(4) + space.radio.beta_db - space.gain_db(senders, receivers)) / DB).tolist()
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


def scaled_for_noise(space: Space, links: Hops, powers_db: Floats) -> Floats:
    """Scale by the smallest factor that gives every link a signal of at least 2βN."""
    radio = space.radio
    if not radio.noise_mw:
        return without_noise(space, powers_db)
    weakest_db = (powers_db + space.gain_db(links.senders, links.receivers)).min()
    scaled: Floats = powers_db + (to_db(2) + radio.beta_db + radio.noise_dbm - weakest_db)
    return scaled
