"""Powers that are fixed before links are placed, which makes cells independent where a node has only one power."""

import numpy as np

from sinrgui.model import Bools, Floats, LinkBudget, Options

_HEADROOM_DB = 30  # over the noise, where no limit says how loud to be
_LEAST_ROOM_DB = 3


def both_ways(links: LinkBudget, duplex: bool) -> LinkBudget:
    """The links and, with `duplex`, their answers after them."""
    return links.joined(links.reversed()) if duplex else links


def tied_nodes(links: LinkBudget, options: Options) -> Bools:
    """The nodes that tie cells together: they have one power, and may send in several. Twins must all be given."""
    senders = both_ways(links, options.duplex).senders
    once = options.goal.one_slot and (links.nodes.single_radio or options.channels == 1)
    tied: Bools = np.bincount(senders, minlength=len(links.nodes.off)) > (0 if options.goal.chooses_paths else 1)
    return tied & (links.nodes.power_per_node and not once)


def fixed_powers_dbm(links: LinkBudget, shape_db: Floats) -> Floats:
    """Allowed powers near the given proportions, as loud as the limits let them be. Each link works alone."""
    floor_dbm, shape_db = links.floor_dbm, shape_db - shape_db.max()
    top_dbm = float(links.highest_dbm.max())
    if top_dbm == np.inf:
        least_dbm = np.maximum(floor_dbm + _HEADROOM_DB, links.nodes.lowest_dbm)
        top_dbm = 0.0 if links.nodes.only_ratios else float((least_dbm - shape_db).max())
    powers_dbm = links.capped_dbm(np.maximum(shape_db + top_dbm, floor_dbm + _LEAST_ROOM_DB))
    return loudest_by_node(links, powers_dbm)[links.senders] if links.nodes.power_per_node else powers_dbm


def loudest_by_node(links: LinkBudget, powers_dbm: Floats) -> Floats:
    loudest_dbm = np.full(len(links.nodes.off), -np.inf)
    np.maximum.at(loudest_dbm, links.senders, powers_dbm)
    return loudest_dbm
