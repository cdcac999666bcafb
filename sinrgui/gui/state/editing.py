"""Edits whose cost grows with the network: done at once when it is small, and on a worker when it is large."""

from collections.abc import Callable

import numpy as np

from sinrgui.gui.state.document import Document
from sinrgui.gui.state.focus import Focus
from sinrgui.gui.state.worker import Worker
from sinrgui.model import InputError, Instance

_QUICK_ITEMS = 20_000


def is_small(instance: Instance) -> bool:
    entries = instance.node_count**2 // 100 if instance.has_matrix else 0
    return instance.node_count + instance.link_count + 10 * len(instance.packets) + entries <= _QUICK_ITEMS


class Editing:
    def __init__(self, document: Document, focus: Focus, worker: Worker) -> None:
        self._document, self._focus, self._worker = document, focus, worker

    def apply(
        self,
        text: str,
        change: Callable[[Instance], Instance],
        *,
        large: bool = False,
        then: Callable[[Instance, Instance], None] | None = None,
    ) -> None:
        """Make `change` an undo step, and call `then` with the instance before and after. An InputError is shown."""
        before, fail = self._document.instance, self._worker.failed.emit

        def done(after: Instance) -> None:
            if self._document.instance is not before:
                fail(InputError(f"{text} was not done, because the network changed in the meantime."))
                return
            self._document.edit(text, after)
            if then:
                then(before, after)

        if large or not is_small(before):
            if self._worker.busy:
                fail(InputError(f"{text} was not done, because another edit is still going on."))
            else:
                self._worker.submit(lambda _: change(before), done)
            return
        try:
            after = change(before)
        except InputError as error:
            fail(error)
        else:
            done(after)

    def select_added(self, before: Instance, after: Instance) -> None:
        self._focus.select(
            nodes=np.arange(before.node_count, after.node_count),
            links=np.arange(before.link_count, after.link_count),
            packets=np.arange(len(before.packets), len(after.packets)),
            walls=np.arange(len(before.walls), len(after.walls)),
        )
