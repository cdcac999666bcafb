"""Log-normal shadowing: an instance's gains, each with a normal error in decibels."""

import numpy as np

from sinrgui.generators.kind import Context
from sinrgui.model import Instance, limits
from sinrgui.model.arrays import blocks
from sinrgui.model.stand_ins import unheard_gain_db


def shadowing(context: Context, sigma: float, symmetric: bool) -> Instance:
    base, count = context.base, context.base.node_count
    limits.MATRIX_NODES.check(count)
    nodes, gains_db = np.arange(count), np.empty((count, count))
    for rows in blocks(count, count):
        context.monitor.progress("Shadowing", rows.start / count / 2)
        gains_db[rows] = base.space.gain_db(nodes[rows, None], nodes)
    # A matrix holds no infinite gain, so nodes on one spot get no loss, or the strongest gain there is.
    together = np.isposinf(gains_db)
    gains_db[together] = gains_db.max(where=~together, initial=0)
    np.fill_diagonal(gains_db, -np.inf)

    unheard_db = unheard_gain_db(base)
    for node in range(count):
        if node % 64 == 0:
            context.monitor.progress("Shadowing", 1 - (1 - node / count) ** 2 / 2)
        there = context.random.normal(0, sigma, count - node)
        back = there if symmetric else context.random.normal(0, sigma, count - node)
        for gains, errors in ((gains_db[node, node:], there), (gains_db[node:, node], back)):
            gains += errors * (gains > unheard_db)
    gains_db.flags.writeable = False
    kept = {name: column for name, column in base.node_attributes.items() if name != "antenna_dbi"}  # now in the gains
    return base.replace(gains_db=gains_db, distances=None, node_attributes=kept)
