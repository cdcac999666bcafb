"""Files: our own, other people's, and exports."""

from sinrgui.formats.loaded import Ambiguous, Loaded, ReadOptions
from sinrgui.formats.reading import read
from sinrgui.formats.solution_reading import read_solution
from sinrgui.formats.trace_reading import Trace, read_trace
from sinrgui.formats.writing import INSTANCE_WRITERS, SOLUTION_WRITERS, write_instance, write_solution

__all__ = [
    "INSTANCE_WRITERS",
    "SOLUTION_WRITERS",
    "Ambiguous",
    "Loaded",
    "ReadOptions",
    "Trace",
    "read",
    "read_solution",
    "read_trace",
    "write_instance",
    "write_solution",
]
