"""A stand-in for `search` that leaves all the work to the proofs."""

import numpy as np

from sinrgui.solvers.link_cells import placed_links, wanted_links
from sinrgui.solvers.power.power_control import at_minimal_powers


def worst_answer(instance, options, monitor):
    """No links, or a slot for each, with the plainest bound."""
    usable = wanted_links(instance, options)
    links = usable[:0] if options.problem == "capacity" else usable
    solution = placed_links(instance, options, links, np.arange(len(links)) * options.channels)
    bound = instance.weights[usable].sum() if options.problem == "capacity" else min(1, len(usable))
    return solution.replace(transmissions=at_minimal_powers(solution), bound=bound)
