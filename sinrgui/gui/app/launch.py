"""The ways into the editor, from the command line and from Python. Qt is imported only once it is known to work."""

import gc
import signal
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sinrgui.formats import ReadOptions
from sinrgui.generators.recipe import Recipe
from sinrgui.gui.app.display_check import check_display
from sinrgui.model import InputError, Instance, Monitor, Options, Solution
from sinrgui.model.bundled import EXAMPLES
from sinrgui.model.verifier import rebound
from sinrgui.solvers import find_solver

FIRST_EXAMPLE = EXAMPLES[0]
_BY_SIGNAL = 128  # a shell's status for a process that a signal ended is this plus the signal's number


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Imports make a great many objects and no garbage, so looking for some would only delay the start."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        if was_enabled:
            gc.enable()


def launch(
    paths: Sequence[Path], read_options: ReadOptions, recipes: tuple[Recipe, Recipe], chosen: Mapping[str, Any]
) -> int:
    """Run the editor until its last window closes.

    The window shows the progress of reading. A bad file closes it and is raised; about an ambiguous one, it asks.
    """
    check_display()
    find_solver(chosen.get("solver", Options().solver))
    with _collector_paused():
        from sinrgui.gui.app.application import application, open_window, run_until_closed
        from sinrgui.gui.app.memory import share_one_heap
        from sinrgui.gui.features.files.feature import Files
        from sinrgui.gui.features.files.open_request import Request, read_request
        from sinrgui.gui.features.files.recovery import Recovery

    share_one_heap()
    request = Request(paths=tuple(paths or [FIRST_EXAMPLE]), options=read_options, recipes=recipes, chosen=chosen)
    example = None if paths else read_request(request, Monitor())  # it is small, and belongs in the first frame
    application()
    window = open_window()
    opening, solving = window.feature(Files).opening, window.editor.solving
    refusals: list[Exception] = []

    def refuse(error: Exception) -> None:
        refusals.append(error)
        window.close()

    if recipes[0].walls and not paths:
        building = Recipe(recipes[0].radio, walls=recipes[0].walls).apply(Instance())[0]
        window.editor.open(building, chosen=chosen)
    elif example is None:
        window.feature(Files).open(request, refuse)
    else:
        opening.show(example)
        if not solving.live:
            solving.solve()
    window.feature(Recovery).offer()
    ending = run_until_closed()
    if refusals:
        raise refusals[0]
    return _BY_SIGNAL + ending if ending else 0


def show(instance: Instance | None = None, solution: Solution | None = None) -> None:
    """Open a window. Unless an event loop runs already, or IPython can run one, wait until it is closed."""
    if threading.current_thread() is not threading.main_thread():
        raise InputError("the editor can only be opened from the main thread")
    check_display()
    from PySide6.QtCore import QThread

    from sinrgui.gui.app.application import application, open_window, run_until_closed
    from sinrgui.gui.features.files.recovery import Recovery
    from sinrgui.gui.state.editor import with_picture
    from sinrgui.gui.state.saved_options import FOR_OWN_NETWORK, choices

    instance = instance or (solution.instance if solution else Instance())
    instance.validate()
    pictured = with_picture(instance)
    chosen: Mapping[str, Any] = {} if "solver" in instance.settings else FOR_OWN_NETWORK
    if solution is not None:
        solution = rebound(solution, instance).replace(instance=pictured)  # which drops its verdict, to be checked anew
        chosen = choices(solution.options)
    application()
    window = open_window()
    window.editor.open(pictured, name=instance.title or "Untitled", chosen=chosen)
    window.editor.document.edit_solution("Show solution", solution)
    window.editor.document.history.clear()
    window.action_table.refresh()
    window.feature(Recovery).offer()
    if QThread.currentThread().loopLevel() or _ipython_runs_qt():
        return
    del window
    ending = run_until_closed()
    gc.collect()  # on this thread, before another can come upon the remains of the window
    if ending:
        signal.raise_signal(ending)  # the script's own handler is back in place


def _ipython_runs_qt() -> bool:
    """Have an interactive IPython run Qt's loop while it waits for input."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None or not getattr(shell.parent, "interact", True) or getattr(shell, "simple_prompt", False):
        return False
    if running := getattr(shell, "active_eventloop", None):
        return str(running).startswith("qt")
    try:
        shell.enable_gui("qt")
    except NotImplementedError:
        return False
    return True
