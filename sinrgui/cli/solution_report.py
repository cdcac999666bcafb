"""A solution, told to a person."""

from collections.abc import Callable

from sinrgui.model import Solution
from sinrgui.model.summary import summary

VIOLATION = 1


def report(solution: Solution, say: Callable[[str], None]) -> int:
    """Say each violation and the summary. Returns the exit status."""
    for violation in solution.verdict.violations if solution.verdict is not None else ():
        say(violation.message)
    by = "" if solution.source == "file" else f" by {solution.solver}"
    say(f"{'valid ' if solution.valid and not by else ''}{solution.problem}{by}: {summary(solution)}")
    return 0 if solution.valid else VIOLATION
