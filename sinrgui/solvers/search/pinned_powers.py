"""One power for each node. Nodes that send in several cells get theirs first; a search then places the links."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from sinrgui.model import Floats, LinkBudget
from sinrgui.solvers.power.fixed_powers import both_ways, fixed_powers_dbm, loudest_by_node, tied_nodes
from sinrgui.solvers.search.effort import Effort
from sinrgui.solvers.search.incumbent import Incumbent

_EXPONENTS = (0.5, None, 1.0, 0.0)  # of the loss; None leaves all powers free, which often turns out to work
_SHARE = 0.1  # of the effort, for each search
_STEP_DB = 2.0


def pinnings(best: Incumbent, links: LinkBudget, effort: Effort) -> Iterator[tuple[Floats | None, float]]:
    """For each search, the powers by node, with NaN where they are free, and the share of the effort at which it ends.

    A few rules come first, and then variations on the powers that did best.
    """
    tied = tied_nodes(links, best.options)
    if not tied.any():
        yield None, 1
        return
    links, random = both_ways(links, best.options.duplex), np.random.default_rng(best.options.seed)
    best_db, found = -links.gain_db / 2, None
    for turn in count():
        shape_db = (
            best_db + random.normal(0, _STEP_DB, len(tied))[links.senders] + random.normal(0, 0.1) * links.gain_db
        )
        exponent = _EXPONENTS[turn] if turn < len(_EXPONENTS) else np.nan
        if exponent is not None and turn < len(_EXPONENTS):
            shape_db = -exponent * links.gain_db
        pins_dbm = np.where(tied, loudest_by_node(links, fixed_powers_dbm(links, shape_db)), np.nan)
        started = effort.used
        yield None if exponent is None else pins_dbm, min(1, started + _SHARE)
        if exponent is not None and best.found and best.candidate is not found:
            best_db = shape_db
        found = best.candidate if best.found else None
        if best.optimal or 2 * effort.used - started >= 1 + _SHARE / 2:
            return
