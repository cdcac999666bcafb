"""Links placed in cells, which solvers count from 0, slot by slot."""

from collections.abc import Callable

import numpy as np

from sinrgui.model import Floats, Instance, Ints, Options, Transmissions
from sinrgui.model.arrays import groups

OUT = -1  # the cell of a link that is in none


def placed_links(
    instance: Instance, options: Options, links: Ints, cells: Ints, powers_dbm: Callable[[Ints, Ints], Floats | None]
) -> Transmissions:
    """The links that have a cell. `powers_dbm(senders, receivers)` serves one cell one way; None leaves NaN."""
    links, cells = links[cells != OUT], cells[cells != OUT]
    forward_dbm, reverse_dbm = np.full((2, len(links)), np.nan)
    for rows in groups(cells):
        senders, receivers = instance.senders[links[rows]], instance.receivers[links[rows]]
        forward_dbm[rows] = powers_dbm(senders, receivers)
        if options.duplex:
            reverse_dbm[rows] = powers_dbm(receivers, senders)
    slot, channel = np.divmod(cells, options.channels)
    reverse = reverse_dbm if options.duplex else None
    return Transmissions.of_links(
        instance, links, forward_dbm, slot=slot + 1, channel=channel + 1, reverse_power_dbm=reverse
    )
