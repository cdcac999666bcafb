"""The open network, its file and its undo history."""

from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from sinrgui.gui.state.undo_history import History
from sinrgui.model import Instance, Solution


@dataclass(frozen=True, eq=False)
class State:
    """All that undo restores. `hand` is a solution that was edited by hand or read from a file.

    It may belong to an earlier state of the instance; what is shown is carried over by ids.
    """

    instance: Instance
    hand: Solution | None = None


class Document(QObject):
    """`path` is the `.sinr` file that Save writes; an imported or new document has only a `name`."""

    changed = Signal()  # the state, by an edit, undo, redo or reset
    replaced = Signal()  # another network was opened; comes before `changed`
    file_changed = Signal()  # path, name or modified

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.state = State(Instance())
        self.history = History(self._show)
        self.path: Path | None = None
        self.name = "Untitled"
        self._saved: Instance | None = self.instance

    @property
    def instance(self) -> Instance:
        return self.state.instance

    @property
    def hand(self) -> Solution | None:
        return self.state.hand

    @property
    def modified(self) -> bool:
        return self.instance is not self._saved

    def reset(
        self, instance: Instance, *, path: Path | None = None, name: str = "Untitled", modified: bool = False
    ) -> None:
        """Start on another network, with no history. All its nodes must have positions: see `with_picture`."""
        self.history.clear()
        self.state = State(instance)
        self.path, self.name = path, path.name if path else name
        self._saved = None if modified else instance
        self.replaced.emit()
        self.changed.emit()
        self.file_changed.emit()

    def edit(self, text: str, instance: Instance, *, gesture: object = None) -> None:
        """One named undo step. Consecutive edits with an equal `gesture`, such as the moves of a drag, are one step."""
        if instance is not self.instance:
            self.history.push(text, self.state, State(instance, self.hand), gesture)

    def edit_solution(self, text: str, hand: Solution | None, *, gesture: object = None) -> None:
        """Show a solution in place of the solver's, or with None go back to the solver's. It is an undo step."""
        if hand is not self.hand:
            self.history.push(text, self.state, State(self.instance, hand), gesture)

    def abandon(self, gesture: object) -> None:
        """Take back a gesture that is still going on, leaving no undo step."""
        self.history.abandon(gesture)

    def mark_saved(self, instance: Instance, path: Path) -> None:
        """`instance` is what was written. Edits made while it was being written keep the document modified."""
        self._saved, self.path, self.name = instance, path, path.name
        self.file_changed.emit()

    def _show(self, state: State) -> None:
        was_modified = self.modified
        self.state = state
        self.changed.emit()
        if self.modified != was_modified:
            self.file_changed.emit()
