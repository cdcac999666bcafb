"""The open network, its file and its undo history."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from sinrgui.gui.state.saved_options import changed_options
from sinrgui.gui.state.undo_history import UndoHistory
from sinrgui.model import Instance, Options, Solution


@dataclass(frozen=True, eq=False)
class State:
    """All that undo restores. `override` is shown in place of the solver's solution: one edited by hand, or opened.

    It may belong to an earlier state of the instance; what is shown is carried over by ids.
    """

    instance: Instance
    options: Options = field(default_factory=Options)
    override: Solution | None = None

    @property
    def hand_edits(self) -> Solution | None:
        return self.override if self.override and self.override.source == "hand" else None


class Document(QObject):
    """`path` is the `.sinr` file that Save writes; an imported or new document has only a `name`.

    `stored` is the solver's solution that came with the file. It is shown whenever network and options are its own.
    """

    changed = Signal()  # the state, by an edit, undo, redo or reset
    replaced = Signal()  # another network was opened; comes before `changed`
    file_changed = Signal()  # path, name or modified

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.state = State(Instance())
        self.history = UndoHistory(self._show)
        self.path: Path | None = None
        self.name = "Untitled"
        self.stored: Solution | None = None
        self._saved: State | None = self.state

    @property
    def instance(self) -> Instance:
        return self.state.instance

    @property
    def override(self) -> Solution | None:
        return self.state.override

    @property
    def modified(self) -> bool:
        """About what cannot be had again without a `.sinr`: the network, the options and hand edits."""
        now, saved = self.state, self._saved
        return saved is None or not (
            now.instance is saved.instance and now.options == saved.options and now.hand_edits is saved.hand_edits
        )

    def reset(
        self, state: State, *, path: Path | None, name: str, modified: bool, stored: Solution | None = None
    ) -> None:
        """Start on another network, with no history. All its nodes must have positions: see `with_picture`."""
        self.history.clear()
        self.state, self.stored = state, stored
        self.path, self.name = path, path.name if path else name
        self._saved = None if modified else self.state
        self.replaced.emit()
        self.changed.emit()
        self.file_changed.emit()

    def edit(self, text: str, instance: Instance, *, gesture: object = None) -> None:
        """One named undo step. Consecutive edits with an equal `gesture`, such as the moves of a drag, are one step."""
        if instance is not self.instance:
            self.history.push(text, self.state, replace(self.state, instance=instance), gesture)

    def edit_solution(self, text: str, override: Solution | None, *, gesture: object = None) -> None:
        """Show a solution in place of the solver's, or with None go back to the solver's. It is an undo step."""
        if override is not self.override:
            options = self.state.options
            if override is not None:
                options = changed_options(
                    options, problem=override.problem, channels=override.channels, duplex=override.duplex
                )
            self.history.push(text, self.state, State(self.instance, options, override), gesture)

    def edit_options(self, text: str, options: Options, *, with_last_edit: bool = False) -> None:
        """Other options ask for the solver's solution, so the same step drops one that was edited by hand."""
        if with_last_edit and self.history.can_undo():
            self.history.amend(State(self.instance, options))
        elif options != self.state.options or self.override is not None:
            self.history.push(text, self.state, State(self.instance, options), None)

    def edit_all(self, text: str, instance: Instance, options: Options, *, gesture: object = None) -> None:
        """Network and options in one undo step."""
        self.history.push(text, self.state, State(instance, options), gesture)

    def abandon(self, gesture: object) -> None:
        """Take back a gesture that is still going on, leaving no undo step."""
        self.history.abandon(gesture)

    def mark_saved(self, state: State, path: Path) -> None:
        """`state` is what was written. Edits made while it was being written keep the document modified."""
        self._saved, self.path, self.name = state, path, path.name
        self.file_changed.emit()

    def _show(self, state: State) -> None:
        was_modified = self.modified
        self.state = state
        self.changed.emit()
        if self.modified != was_modified:
            self.file_changed.emit()
