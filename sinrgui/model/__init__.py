"""The SINR model: instances, solutions and the verifier."""

from sinrgui.model.arrays import Bools, Floats, Ints
from sinrgui.model.errors import InputError, SolverError
from sinrgui.model.instance import Instance, Packet
from sinrgui.model.monitor import Cancelled, Monitor
from sinrgui.model.options import PACKET_PROBLEMS, PROBLEMS, Options
from sinrgui.model.propagation.spaces import Space
from sinrgui.model.radio import Radio
from sinrgui.model.solution import Solution, Transmissions
from sinrgui.model.verdict import Verdict, Violation
from sinrgui.model.verifier import verified, verify

__all__ = [
    "PACKET_PROBLEMS",
    "PROBLEMS",
    "Bools",
    "Cancelled",
    "Floats",
    "InputError",
    "Instance",
    "Ints",
    "Monitor",
    "Options",
    "Packet",
    "Radio",
    "Solution",
    "SolverError",
    "Space",
    "Transmissions",
    "Verdict",
    "Violation",
    "verified",
    "verify",
]
