"""The SINR model: instances, solutions and the verifier."""

from sinrgui.model.arrays import Bools, Floats, Ints
from sinrgui.model.building.background import Background
from sinrgui.model.building.walls import Wall
from sinrgui.model.errors import InputError, SolverError
from sinrgui.model.instance import Instance, Packet
from sinrgui.model.link_budget import LinkBudget
from sinrgui.model.monitor import Monitor
from sinrgui.model.options import Options
from sinrgui.model.problems import PROBLEMS, Problem
from sinrgui.model.progress import Cancelled
from sinrgui.model.propagation.spaces import Space
from sinrgui.model.radio import Radio
from sinrgui.model.solution import Solution, Transmissions
from sinrgui.model.verdict import Verdict, Violation
from sinrgui.model.verifier import verified, verify

__all__ = [
    "PROBLEMS",
    "Background",
    "Bools",
    "Cancelled",
    "Floats",
    "InputError",
    "Instance",
    "Ints",
    "LinkBudget",
    "Monitor",
    "Options",
    "Packet",
    "Problem",
    "Radio",
    "Solution",
    "SolverError",
    "Space",
    "Transmissions",
    "Verdict",
    "Violation",
    "Wall",
    "verified",
    "verify",
]
