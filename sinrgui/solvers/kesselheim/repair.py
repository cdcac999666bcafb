"""Making a cell work where the paper's powers do not."""

from itertools import islice

import numpy as np

from sinrgui.model import Floats, Ints, LinkBudget, Monitor
from sinrgui.solvers.power.power_control import cell_powers_dbm
from sinrgui.solvers.power.power_iteration import power_iteration

_ONE_BY_ONE = 200  # in a larger cell, half of the failing links go at once


def admissible_part(links: LinkBudget, duplex: bool, monitor: Monitor) -> tuple[Ints, Floats, Floats | None]:
    """Take out the links that fall furthest short until the rest is admissible. Gives the rest and its powers."""
    kept = np.arange(len(links))
    while (powers := cell_powers_dbm(links[kept], duplex=duplex, monitor=monitor)) is None:
        short_db = np.max([_shortfall_db(way, monitor) for way in links[kept].directions(duplex)], axis=0)
        count = 1 if len(kept) <= _ONE_BY_ONE else max(1, int((short_db > 1e-3).sum()) // 2)
        kept = np.delete(kept, np.argsort(short_db, kind="stable")[-count:])
    return kept, *powers


def _shortfall_db(links: LinkBudget, monitor: Monitor) -> Floats:
    """The SINR that each link still lacks after a few rounds in which all raise their power as far as allowed."""
    rounds = islice(power_iteration(links, capped=True, monitor=monitor), 8)
    return -links.surplus_db([powers for powers in rounds if np.isfinite(powers).all()][-1], monitor)
