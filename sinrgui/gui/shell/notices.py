"""What the window has to tell. The status bar shows one line of it, which opens the Notes panel."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import QObject, Signal

from sinrgui.gui.state.document import Document
from sinrgui.gui.widgets.appearance import theme

Level = Literal["info", "warning", "error"]
_ICONS = {"info": "information-outline", "warning": "alert-outline", "error": "alert-circle-outline"}


@dataclass(frozen=True, eq=False)
class Notice:
    """`step` counts the undo steps that were done when it came. A `lasting` one outlives them, and the network."""

    topic: str
    facts: tuple[str, ...]
    level: Level
    buttons: Mapping[str, Callable[[], object]]
    step: int
    lasting: bool

    @property
    def text(self) -> str:
        return " ".join(self.facts)

    @property
    def sign(self) -> tuple[str, str]:
        """The name and colour of its icon."""
        colours = {"warning": theme().warning, "error": theme().bad}
        return _ICONS[self.level], colours.get(self.level, theme().accent)


class Notices(QObject):
    """At most one notice per topic. Unless it is an error, it goes when the step that it came with is undone."""

    changed = Signal()
    came = Signal(object)  # a Notice

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._history = document.history
        self.shown: dict[str, Notice] = {}
        self._dismissed: dict[str, str] = {}
        document.replaced.connect(self._clear)
        document.changed.connect(self._drop_undone)

    @property
    def ranked(self) -> list[Notice]:
        """The gravest first, and of equals the newest."""
        levels = list(_ICONS)
        return sorted(self.shown.values(), key=lambda n: levels.index(n.level))[::-1]

    def show(
        self,
        topic: str,
        facts: str | Sequence[str],
        level: Level = "info",
        buttons: Mapping[str, Callable[[], object]] | None = None,
        *,
        once: bool = False,
        lasting: bool = False,
    ) -> None:
        """Each fact gets a row, and with none the topic is hidden. With `once`, what was dismissed stays away."""
        rows = tuple(filter(None, [facts] if isinstance(facts, str) else facts))
        notice, before = Notice(topic, rows, level, buttons or {}, self._history.depth, lasting), self.shown.get(topic)
        if not rows or (once and self._dismissed.get(topic) == notice.text):
            self.hide(topic)
        elif before is None or before.facts != rows or (buttons and not once):
            self.shown.pop(topic, None)
            self.shown[topic] = notice
            self.changed.emit()
            self.came.emit(notice)

    def error(self, text: str) -> None:
        self.show("error", text, "error")

    def hide(self, topic: str) -> None:
        if self.shown.pop(topic, None):
            self.changed.emit()

    def dismiss(self, topic: str) -> None:
        if notice := self.shown.get(topic):
            self._dismissed[topic] = notice.text
            self.hide(topic)

    def _clear(self) -> None:
        self._dismissed.clear()
        self._drop(lambda notice: True)

    def _drop_undone(self) -> None:
        self._drop(lambda notice: notice.step > self._history.depth and notice.level != "error")

    def _drop(self, outdated: Callable[[Notice], bool]) -> None:
        for notice in list(self.shown.values()):
            if outdated(notice) and not notice.lasting:
                self.hide(notice.topic)
