"""The algorithms of T. Kesselheim, "A Constant-Factor Approximation for Wireless Capacity Maximization with Power
Control in the SINR Model". `literal` has the heart of it as printed; the other modules are its fast twin."""

import numpy as np

from sinrgui.model import Instance, Monitor, Options, Solution, verified
from sinrgui.solvers.graphs.paths import Journeys, journeys
from sinrgui.solvers.kesselheim.multihop import deliver
from sinrgui.solvers.kesselheim.single_hop import Placer, solve_links
from sinrgui.solvers.power.node_powers import with_one_power_per_node


def solve(instance: Instance, options: Options, monitor: Monitor) -> Solution:
    """In a metric the paper's powers seldom fail, so the verifier's sum is the first check of each cell.

    Only if it finds a fault is the run repeated, with each cell checked as it is made.
    """
    relaxation, found = None, Journeys({}, {})
    if options.goal.chooses_paths:
        from sinrgui.solvers.kesselheim.routing import relaxed  # SciPy and HiGHS are slow to import

        relaxation, reasons = relaxed(instance, options, monitor)
    elif options.moves_packets:
        found = journeys(instance, options.problem, monitor)

    def attempt(trusting: bool) -> Solution:
        placer, random = Placer(instance, options, trusting), np.random.default_rng(options.seed)
        if not options.moves_packets:
            return solve_links(placer, monitor)
        paths = Journeys(relaxation.draw(random), reasons) if relaxation else found
        return deliver(placer, paths, random, monitor, relaxation)

    # Minimal powers hide the paper's from the verifier, and with them whether its cells needed repair.
    hopeful = instance.space.is_metric and options.powers != "minimal" and not instance.transceivers.power_per_node
    if hopeful and (solution := verified(attempt(trusting=True), monitor)).valid:
        return solution
    return with_one_power_per_node(attempt(trusting=False), monitor)
