"""Layers whose content takes too long to compute while painting."""

from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

from sinrgui.gui.canvas.layer import Layer
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.state.focus import Focus, Selection
from sinrgui.gui.state.worker import Worker
from sinrgui.model import Monitor

T = TypeVar("T")
Work = Callable[[Monitor, Callable[[T], None] | None], T]
_GRACE_SECONDS = 0.05


class ComputedLayer(Layer, Generic[T]):
    """In a figure, it computes as it paints. Once it is attached, a worker does, and the last result stays meanwhile.

    With a `focus`, it follows the selection.
    """

    on, passing = False, True

    def __init__(self, focus: Focus | None = None) -> None:
        self._focus = focus
        self.result: T | None = None
        self._question: object = None
        self._worker: Worker | None = None
        self._redraw: Callable[[], None] = lambda: None

    @property
    def selection(self) -> Selection:
        return self._focus.selection if self._focus else Selection()

    def attach(self, worker: Worker, redraw: Callable[[], None]) -> None:
        self._worker, self._redraw = worker, redraw

    def forget(self) -> None:
        self.result = self._question = None
        if self._worker:
            self._worker.cancel()

    def ask(self, sketch: Sketch, question: object, work: Work[T]) -> T | None:
        """The latest result. If the question is new, `work` starts; it may hand over a draft on its way."""
        if self._worker is None or sketch.exact:
            if self._worker or question != self._question:
                self.result, self._question = work(Monitor(), None), None if self._worker else question
        else:
            self.begin(question, work)
        return self.result

    def begin(self, question: object, work: Work[T]) -> bool:
        """Have the worker answer a question, and tell whether it was new."""
        if self._worker is None or question == self._question:
            return False
        self._question = question
        self._worker.submit(partial(self._run, self._worker, work), self._arrived, grace=_GRACE_SECONDS)
        return True

    def _run(self, worker: Worker, work: Work[T], monitor: Monitor) -> T:
        return work(monitor, lambda draft: worker.post(monitor, partial(self._arrived, draft)))

    def _arrived(self, result: T) -> None:
        self.result = result
        self._redraw()


class Same:
    """A part of a question that is compared by identity, since comparing instances reads all their arrays."""

    def __init__(self, thing: object) -> None:
        self._thing = thing

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other._thing is self._thing
