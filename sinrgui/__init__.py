"""Wireless networks under the SINR model: which links can transmit together, when, and at what power."""

from sinrgui.api import fit, load, load_solution, minimal_powers_dbm, save, show, simulate, solve, verify
from sinrgui.model import InputError, Instance, Monitor, Options, Radio, Solution, SolverError, Transmissions
from sinrgui.solvers.registry import register_solver

__all__ = [
    "InputError",
    "Instance",
    "Monitor",
    "Options",
    "Radio",
    "Solution",
    "SolverError",
    "Transmissions",
    "fit",
    "load",
    "load_solution",
    "minimal_powers_dbm",
    "register_solver",
    "save",
    "show",
    "simulate",
    "solve",
    "verify",
]
