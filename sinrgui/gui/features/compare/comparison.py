"""Running several solvers on the open network, and what is known once they have answered."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.stoppable_run import run_stoppably
from sinrgui.gui.state.worker import error_text
from sinrgui.model import Cancelled, Instance, Monitor, Options, Solution
from sinrgui.model.monitor import Submonitor
from sinrgui.solvers import solvers


@dataclass(frozen=True)
class ComparedSolver:
    """How far one solver has come. `bound` may be newer than that of its solution."""

    solution: Solution | None = None
    bound: float | None = None
    error: str = ""
    started: bool = False
    finished: bool = False

    @property
    def valid(self) -> Solution | None:
        return self.solution if self.solution and self.solution.valid else None


class Comparison(QObject):
    """`entries` answer `options` on one state of the instance. `overlaid` names the one that is drawn for contrast."""

    changed = Signal()

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self._document, self._solving = editor.document, editor.solving
        self.worker = editor.new_worker("Comparing")
        self.unticked: set[str] = set()
        self.entries: dict[str, ComparedSolver] = {}
        self.options = Options()
        self.overlaid: str | None = None
        self._instance: Instance | None = None
        self._document.replaced.connect(self._forget)
        self._document.changed.connect(self._follow_edit)
        self._solving.options_changed.connect(self._follow_edit)

    @property
    def ticked(self) -> list[str]:
        problem = self._solving.options.problem
        return [name for name, each in solvers().items() if name not in self.unticked and not each.refusal(problem)]

    @property
    def has_network(self) -> bool:
        return bool(self._document.instance.link_count or self._document.instance.packets)

    @property
    def can_start(self) -> bool:
        return self.has_network and bool(self.ticked)

    @property
    def up_to_date(self) -> bool:
        asked = dataclasses.replace(self._solving.options, solver=self.options.solver)
        return self._instance is self._document.instance and asked == self.options

    @property
    def best_value(self) -> float | None:
        values = [entry.valid.value for entry in self.entries.values() if entry.valid]
        return (max if self.options.goal.maximised else min)(values, default=None)

    @property
    def bound(self) -> float | None:
        """The tightest bound. One that came with an invalid result, or that a valid result beats, is no proof."""
        best = self.best_value
        if best is None:
            return None
        bounds = [entry.bound for entry in self.entries.values() if entry.valid and entry.bound is not None]
        unbeaten = [bound for bound in bounds if not self.options.goal.breaks(best, bound)]
        return min(unbeaten, key=lambda bound: abs(bound - best), default=None)

    def solution(self, name: str | None) -> Solution | None:
        """A solver's result, if it answers the document and the options as they are now."""
        return self.entries[name].solution if name in self.entries and self.up_to_date else None

    def is_shown(self, name: str | None) -> bool:
        solution, shown = self.solution(name), self._solving.current
        return solution is not None and shown is not None and (solution is shown or _alike(solution, shown))

    def tick(self, name: str, on: bool) -> None:
        self.unticked = self.unticked - {name} if on else self.unticked | {name}
        self.changed.emit()

    def start(self) -> None:
        """One after the other, so that their times can be compared; and the quick ones first."""
        names = sorted(self.ticked, key=lambda name: (solvers()[name].anytime, name == "exact"))
        self._instance, self.options = self._document.instance, self._solving.options
        self.entries = dict.fromkeys(names, ComparedSolver())
        self.worker.submit(partial(self._run_all, self._instance, self.options, names), lambda _: None)
        self.changed.emit()

    def show(self, name: str) -> None:
        """Show a solver's result in the window. If it was overlaid, the two change places."""
        if solution := self.solution(name):
            before = next(filter(self.is_shown, self.entries), None)
            self._solving.present(solution)
            if name == self.overlaid and self.is_shown(name):
                self.overlay(None if before == name else before)

    def overlay(self, name: str | None) -> None:
        self.overlaid = name
        self.changed.emit()

    def _run_all(self, instance: Instance, options: Options, names: Sequence[str], monitor: Monitor) -> None:
        def tell(name: str, **changes: Any) -> None:
            self.worker.post(monitor, partial(self._update, name, changes))

        for number, name in enumerate(names):
            part = Submonitor(monitor)
            part.on_progress = partial(_report, monitor, name, number, len(names))
            part.progress("Starting")
            _run_one(instance, dataclasses.replace(options, solver=name), part, partial(tell, name))

    def _update(self, name: str, changes: dict[str, Any]) -> None:
        before = self.solution(name)
        self.entries[name] = dataclasses.replace(self.entries[name], **changes)
        if before and before is self._solving.current and "solution" in changes:
            self.show(name)
        self.changed.emit()

    def _follow_edit(self) -> None:
        if self.worker.busy and not self.up_to_date:
            self.worker.cancel()

    def _forget(self) -> None:
        self.worker.cancel()
        self.entries, self.overlaid, self._instance = {}, None, None
        self.changed.emit()


def _alike(one: Solution, other: Solution) -> bool:
    """Whether the window came to the same result by itself."""
    columns = ("item", "receiver", "slot", "channel", "power_dbm")
    return one.options == other.options and all(
        np.array_equal(getattr(one.transmissions, name), getattr(other.transmissions, name)) for name in columns
    )


def _report(monitor: Monitor, name: str, number: int, count: int, doing: str, fraction: float | None) -> None:
    monitor.progress(f"{name}: {doing}", (number + (fraction or 0)) / count)


def _run_one(instance: Instance, options: Options, monitor: Monitor, tell: Callable[..., None]) -> None:
    monitor.on_solution = lambda solution: tell(solution=solution)
    monitor.on_bound = lambda bound: tell(bound=bound)
    tell(started=True)
    try:
        tell(solution=run_stoppably(instance, options, monitor), finished=not monitor.interrupted)
    except Cancelled:
        raise
    except Exception as error:
        tell(solution=None, bound=None, error=error_text(error), finished=True)
