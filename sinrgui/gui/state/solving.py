"""Keeping a verified solution in step with the document."""

import dataclasses
import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from sinrgui.analysis.manual_edits import carry_over
from sinrgui.analysis.rates.rerating import rerated
from sinrgui.gui.state.document import Document
from sinrgui.gui.state.saved_options import changed_options, choices
from sinrgui.gui.state.stoppable_run import run_stoppably
from sinrgui.gui.state.worker import Worker, error_text
from sinrgui.model import Instance, Monitor, Options, Solution, verified

_LARGE_LINKS = 20_000  # no solver is done with more than this between two moves of the mouse
_GRACE_SECONDS = 0.1  # during a drag, a solve may run this long before a newer one takes over


class Sample(NamedTuple):
    """The best value and bound at one moment of a run."""

    seconds: float
    value: float | None
    bound: float | None


class Solving(QObject):
    """`solution` is the latest one, and `current` the same if it answers the document and options as they are now.

    While the document has a hand-edited solution, that is verified after each edit, and no solver replaces it.
    """

    changed = Signal()  # solution or error
    options_changed = Signal()  # options or live
    samples_changed = Signal()

    def __init__(self, document: Document, worker: Worker) -> None:
        super().__init__(document)
        self._document, self.worker = document, worker
        self._announced = self.options
        self.live = True
        self.solution: Solution | None = None
        self.error: str | None = None
        self.samples: list[Sample] = []
        self.may_drop_override: Callable[[], bool] = lambda: True
        self._solved: Solution | None = None  # the solver's last result, to come back to when hand edits are undone
        self._override: Solution | None = None  # the hand-edited solution that `solution` was made from
        self._request = 0
        self._started = 0.0
        document.replaced.connect(self._forget)

    @property
    def options(self) -> Options:
        return self._document.state.options

    @property
    def follows_paper(self) -> bool:
        """Whether the paper's algorithm solves a problem of its own, and so its symbols τ, W and z* are of interest."""
        return self.options.solver == "kesselheim" and self.options.goal.has_thresholds

    @property
    def has_work(self) -> bool:
        """Whether the goal has anything to serve."""
        instance = self._document.instance
        return bool(instance.packets if self.options.moves_packets else instance.link_count)

    @property
    def current(self) -> Solution | None:
        solution, document = self.solution, self._document
        if solution is None or solution.instance is not document.instance or self._override is not document.override:
            return None
        return solution if document.override or solution.options == self.options else None

    @property
    def elapsed_seconds(self) -> float:
        """Since the latest solve began, on the clock of `samples`."""
        return time.perf_counter() - self._started

    @property
    def settings(self) -> dict[str, Any]:
        """The instance's settings with the present options, as Save writes them."""
        return {**self._document.instance.settings, **choices(self.options)}

    def set_options(self, *, with_last_edit: bool = False, **changes: Any) -> None:
        """An undo step of its own, or if the last edit calls for it, a part of that."""
        options = changed_options(self.options, **changes)
        if options == self.options or not self._may_leave_override():
            self.options_changed.emit()  # so that a control that was moved in vain goes back
        else:
            text = f"Change {' and '.join(changes).replace('_', ' ')}"
            self._document.edit_options(text, options, with_last_edit=with_last_edit)

    def set_live(self, live: bool) -> None:
        self.live = live
        self.options_changed.emit()
        if live and self.current is None:
            self.follow_edit()

    def solve(self) -> None:
        """Solve afresh, so that the result is the one that the command line gives."""
        if self._may_leave_override():
            self._document.edit_solution("Discard hand edits", None)
            self._start(None, 0)
            self.changed.emit()

    def present(self, solution: Solution, undo_text: str = "") -> None:
        """Show a verified solution of the open instance that was computed elsewhere, and take over its options."""
        if solution.instance is self._document.instance and self._may_leave_override():
            self._document.edit_options(undo_text or f"Show the result of {solution.solver}", solution.options)
            self.worker.cancel()
            self._request += 1
            self._arrived(self._request, None, solution)
            self.samples = []  # its run was timed elsewhere
            self.samples_changed.emit()

    def follow_edit(self) -> None:
        """Bring the solution up to date with the document, or with Live off, let it be stale."""
        instance, override, solved = self._document.instance, self._document.override, self._solved
        self._request += 1
        self.error, grace = None, _GRACE_SECONDS
        if self.options != self._announced:
            self._announced, grace = self.options, 0
            self.options_changed.emit()
        if override is not None:
            done, failed = partial(self._arrived, self._request, override), partial(self._failed, self._request)
            self.worker.submit(partial(checked, override, instance), done, failed=failed, grace=grace)
        elif self._override is not None and solved and solved.verdict and _answers(solved, instance, self.options):
            self.worker.cancel()
            self.solution, self._override = solved, None
        elif (stored := self._document.stored) and _answers(stored, instance, self.options):
            self.worker.cancel()
            self.solution, self._override, self.samples = stored, None, []
            self._solved = solved or stored.replace(bound=None, claims={})  # unverified: only to start from
        elif self.live:
            self._start(solved if solved and solved.options.problem == self.options.problem else None, grace)
        else:
            self.worker.cancel()
        self.changed.emit()

    def _start(self, start: Solution | None, grace: float) -> None:
        self._request += 1
        self.error, self.samples, self._started = None, [], time.perf_counter()
        instance, options = self._document.instance, self.options
        if start is not None and start.instance is instance and not options.goal.chooses_paths:
            start = None  # only the options changed, and a seed should give what it gives anywhere else
        arrived = partial(self._arrived, self._request, None)
        large = instance.link_count > _LARGE_LINKS
        self.worker.submit(
            partial(_run_after_frame if large else run_stoppably, instance, dataclasses.replace(options, start=start)),
            arrived,
            failed=partial(self._failed, self._request),
            improved=arrived,
            bounded=partial(self._bounded, self._request),
            grace=0 if large else grace,
        )

    def _arrived(self, request: int, override: Solution | None, solution: Solution) -> None:
        if request != self._request and self.current is not None:
            return
        self.solution, self._override = solution, override
        if override is None:
            self._solved = solution
        if override is None and (self.worker.busy or self.samples):
            self._sample(request, solution.value, solution.bound)
        self.changed.emit()

    def _bounded(self, request: int, bound: float) -> None:
        self._sample(request, None, bound)
        shown = self.current
        if request == self._request and shown and shown.valid and shown.bound is not None:
            tighter = shown.value <= bound < shown.bound or shown.bound < bound <= shown.value
            if tighter:
                self.solution = self._solved = shown.replace(bound=bound, verdict=shown.verdict)
                self.changed.emit()

    def _sample(self, request: int, value: float | None, bound: float | None) -> None:
        if request == self._request:
            last = self.samples[-1] if self.samples else Sample(0, None, None)
            value, bound = last.value if value is None else value, last.bound if bound is None else bound
            self.samples.append(Sample(self.elapsed_seconds, value, bound))
            self.samples_changed.emit()

    def _failed(self, request: int, error: Exception) -> None:
        if request == self._request:
            self.solution, self.error = None, error_text(error)
            self.changed.emit()

    def _may_leave_override(self) -> bool:
        return self._document.override is None or self.may_drop_override()

    def _forget(self) -> None:
        self.worker.cancel()
        self.solution = self._solved = self._override = None
        self.samples = []


def _answers(solution: Solution, instance: Instance, options: Options) -> bool:
    return solution.instance is instance and solution.options == options


def _run_after_frame(instance: Instance, options: Options, monitor: Monitor) -> Solution:
    """Let the edit be drawn first: beside a solver, which competes for the interpreter, that takes twice as long."""
    for _ in range(8):
        time.sleep(0.01)
        monitor.check()
    return run_stoppably(instance, options, monitor)


def checked(override: Solution, instance: Instance, monitor: Monitor) -> Solution:
    """A hand-edited solution, carried over to the present network and verified."""
    if override.instance is not instance:  # the network was edited, which leaves the solution's origin as it was
        override = carry_over(override, instance).replace(source=override.source, seconds=override.seconds)
    if override.goal.has_rates and override.source == "hand":
        override = rerated(override, monitor)
    return verified(override, monitor)
