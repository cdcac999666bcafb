"""A plan under fading, a measured trace or traffic."""

from sinrgui.model.options import DEFAULT_FRAMES
from sinrgui.simulation.fading import Fading, Rayleigh, Shadowing
from sinrgui.simulation.result import Simulation
from sinrgui.simulation.run import expected_delivery, simulate
from sinrgui.simulation.trace_replay import Replay

__all__ = [
    "DEFAULT_FRAMES",
    "Fading",
    "Rayleigh",
    "Replay",
    "Shadowing",
    "Simulation",
    "expected_delivery",
    "simulate",
]
