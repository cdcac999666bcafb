"""The solvers, the table that lists them, and the one way to run them."""

from sinrgui.solvers.registry import Solver, find_solver, solvers
from sinrgui.solvers.run import run

__all__ = ["Solver", "find_solver", "run", "solvers"]
