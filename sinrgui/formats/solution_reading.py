"""Reading anyone's solution over an instance."""

import dataclasses
from pathlib import Path

from sinrgui.formats.importers.source import read_source
from sinrgui.formats.loaded import naming
from sinrgui.formats.native import solution_file
from sinrgui.model import InputError, Instance, Monitor, Solution, verified


def read_solution(
    path: Path,
    instance: Instance,
    monitor: Monitor | None = None,
    *,
    problem: str | None = None,
    channels: int | None = None,
) -> Solution:
    """The solution in a solution file or a table, with its verdict. It may be invalid.

    `problem` and `channels` say what it is judged against, in place of what the file says or suggests.
    """
    from sinrgui.formats.importers.json_data import uncommented
    from sinrgui.formats.importers.solutions import schedule_table

    monitor = monitor or Monitor()
    source = read_source(path, monitor)
    with naming(source.name):
        if not source.is_zip and uncommented(source.text()).lstrip().startswith(("{", "[")):
            solution = _judged_as(solution_file.loads(source.text(), source.name, instance, monitor), problem, channels)
        else:
            solution = schedule_table.read(source, instance, monitor, problem, channels)
        return verified(solution, monitor)


def read_stored_solution(
    stored: object, instance: Instance, monitor: Monitor, *, problem: str | None = None, channels: int | None = None
) -> Solution:
    """Like `read_solution`, for what a `.sinr` keeps beside its network."""
    if not isinstance(stored, dict):
        raise InputError('"solution" must be an object')
    solution = solution_file.from_document(stored, instance, monitor)
    return verified(_judged_as(solution, problem, channels), monitor)


def restored_solution(stored: object, instance: Instance, monitor: Monitor) -> tuple[Solution | None, tuple[str, ...]]:
    """A stored solution as it was when it was saved, and notes. Damage costs the solution, and a false claim itself."""
    if stored is None:
        return None, ()
    try:
        solution = read_stored_solution(stored, instance, monitor)
    except InputError as error:
        return None, (solution_file.left_out(error),)
    assert solution.verdict is not None and isinstance(stored, dict)
    false = [each.message for each in solution.verdict.violations if each.kind == "claim"]
    if false:
        solution = verified(solution.replace(bound=None, claims={}), monitor)
    notes = tuple(f"The stored solution's claim was dropped: {message}." for message in false)
    kept = tuple(note for note in solution.notes if note != solution_file.EDITED)
    source = "hand" if stored.get("edited") else "file"
    return solution.replace(source=source, notes=kept, left_out="was left out of the saved solution"), notes


def _judged_as(solution: Solution, problem: str | None, channels: int | None) -> Solution:
    options = dataclasses.replace(
        solution.options,
        problem=problem or solution.problem,
        channels=solution.channels if channels is None else channels,
    )
    if options.moves_packets != solution.options.moves_packets:
        raise InputError(f"it lists {solution_file.item_noun(solution.options)}s, so it cannot solve {problem}")
    if options == solution.options:
        return solution
    if options.goal.has_rates and not solution.goal.has_rates:
        raise InputError(f"it has no rates, so it cannot solve {problem}. A table without them is given the best")
    sent = solution.transmissions if options.goal.has_rates else solution.transmissions.replace(mbps=None)
    shares = (solution.shares or (1.0,)) if options.goal.has_shares else ()
    # The bound and the claims were about another task.
    return solution.replace(options=options, transmissions=sent, shares=shares, bound=None, claims={})
