"""Links placed in cells, which solvers count from 0, slot by slot."""

import numpy as np

from sinrgui.model import Instance, Ints, Options, Solution, Transmissions

OUT = -1  # the cell of a link that is in none


def placed_links(instance: Instance, options: Options, links: Ints, cells: Ints) -> Solution:
    """The links that have a cell, with powers that are yet to be set."""
    slot, channel = np.divmod(cells[cells != OUT], options.channels)
    reverse = np.nan if options.duplex else None
    sent = Transmissions.of_links(
        instance, links[cells != OUT], np.nan, slot=slot + 1, channel=channel + 1, reverse_power_dbm=reverse
    )
    return Solution(instance, options, sent)
