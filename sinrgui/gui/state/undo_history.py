"""Undo and redo over immutable states. QUndoStack is not used: under PySide it never frees a merged command."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

S = TypeVar("S")


@dataclass(frozen=True)
class _Change(Generic[S]):
    text: str
    before: S
    after: S


class UndoHistory(Generic[S]):
    """`show` is given each state that becomes the present one."""

    def __init__(self, show: Callable[[S], None]) -> None:
        self._show = show
        self._done: list[_Change[S]] = []
        self._undone: list[_Change[S]] = []
        self._gesture: object = None
        self._displaced: list[_Change[S]] = []  # what could be redone before the gesture began

    def count(self) -> int:
        return len(self._done) + len(self._undone)

    @property
    def depth(self) -> int:
        """How many steps can be undone."""
        return len(self._done)

    def can_undo(self) -> bool:
        return bool(self._done)

    def can_redo(self) -> bool:
        return bool(self._undone)

    def undo_text(self) -> str:
        return self._done[-1].text if self._done else ""

    def redo_text(self) -> str:
        return self._undone[-1].text if self._undone else ""

    def push(self, text: str, before: S, after: S, gesture: object) -> None:
        """While the same `gesture` goes on, its step is extended."""
        if self._continues(gesture):
            before = self._done.pop().before
        else:
            self._gesture, self._displaced = gesture, [] if gesture is None else self._undone
        self._done.append(_Change(text, before, after))
        self._undone = []
        self._show(after)

    def amend(self, after: S) -> None:
        """Let the last step end in another state."""
        self._done[-1], self._undone = replace(self._done[-1], after=after), []
        self._show(after)

    def abandon(self, gesture: object) -> None:
        if self._continues(gesture):
            self._undone = self._displaced
            self._go(self._done.pop().before)

    def undo(self) -> None:
        if self._done:
            self._undone.append(self._done.pop())
            self._go(self._undone[-1].before)

    def redo(self) -> None:
        if self._undone:
            self._done.append(self._undone.pop())
            self._go(self._done[-1].after)

    def clear(self) -> None:
        self._done, self._undone, self._gesture, self._displaced = [], [], None, []

    def _continues(self, gesture: object) -> bool:
        return gesture is not None and gesture == self._gesture

    def _go(self, state: S) -> None:
        self._gesture, self._displaced = None, []
        self._show(state)
