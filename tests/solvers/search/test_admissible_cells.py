import numpy as np
import pytest

from sinrgui.model import Monitor
from sinrgui.solvers.search.admissible_cells import MOST_ECHO, Cells
from sinrgui.solvers.search.coupling import Coupling
from sinrgui.solvers.search.effort import Effort
from tests.solvers.brute_force import random_case, works


@pytest.mark.parametrize("seed", range(24))
def test_joins_and_swaps_agree_with_the_spectral_radius_while_links_come_and_go(seed):
    instance, options = random_case(seed, "capacity", "search", most_links=14)
    usable, random = instance.usable_links(duplex=options.duplex), np.random.default_rng(seed)
    coupling = Coupling(instance.budget[usable], options.duplex)
    cells = Cells(coupling.tabulate(Monitor()) if seed % 2 else coupling, 1, Effort(Monitor(), None))
    for link in random.integers(0, len(usable), 16).tolist():
        members = cells.links_in(0).tolist()
        if link in members:
            cells.leave(0, members.index(link))
            continue
        trial, zero = cells.trial(np.array([link])), np.zeros(1, int)
        echo = (trial.echo[..., None] - cells.relief(trial)).max(axis=0)[0, 0]
        for seat in range(len(members)):
            swaps = echo[seat] < MOST_ECHO and cells.within_limit(trial, zero, zero, zero + seat)[0]
            assert swaps == works(instance, usable[[*members[:seat], *members[seat + 1 :], link]], options.duplex)
        assert trial.fits[0, 0] == works(instance, usable[[*members, link]], options.duplex)
        if trial.fits[0, 0]:
            cells.accept(trial, 0, 0)
