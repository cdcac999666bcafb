"""Latency against load, and the largest load that a plan can carry."""

from dataclasses import dataclass

import numpy as np

from sinrgui.model import Floats, Monitor, Solution
from sinrgui.model.monitor import Submonitor
from sinrgui.simulation.fading import Fading
from sinrgui.simulation.result import Simulation
from sinrgui.simulation.run import simulate

_HALVINGS = 5
_SHARES = np.array([0.1, 0.3, 0.5, 0.65, 0.8, 0.9, 0.97, 1.05, 1.15])  # of the largest stable load


@dataclass(frozen=True, eq=False)
class LoadCurve:
    """Past `stable_load`, some served flow's queue grows without end, and latency only with the length of the run."""

    stable_load: float
    loads: Floats
    latency_slots: Floats
    latency_95_slots: Floats


def load_curve(solution: Solution, fading: Fading | None, frames: int, seed: int, monitor: Monitor) -> LoadCurve:
    """A load is stable while it is below every hop's capacity, which falls as more senders are busy."""
    runs = 0

    def run(load: float | None) -> Simulation:
        nonlocal runs
        monitor.progress("Trying loads", runs / (1 + _HALVINGS + len(_SHARES)))
        runs += 1
        quiet = Submonitor(monitor)
        quiet.on_progress = None
        return simulate(solution, fading, frames=frames, seed=seed, load=load, monitor=quiet)

    saturated = run(None)
    low, high = saturated.least_capacity, float(saturated.chances_per_frame.min())
    stable = low
    for _ in range(_HALVINGS if low < high else 0):
        load = (low + high) / 2
        capacity = run(load).least_capacity
        # The stable load lies between a load and the capacity that it leaves.
        low, high = (load, min(high, capacity)) if capacity > load else (max(low, capacity), load)
        stable = (low + high) / 2
    loads = stable * _SHARES
    traffic = [found for load in loads.tolist() if (found := run(load).traffic)]
    latencies = np.array([(each.latency_slots, each.latency_95_slots) for each in traffic])
    return LoadCurve(stable, loads, latencies[:, 0], latencies[:, 1])
