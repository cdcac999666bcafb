"""The File menu: new, open, import, save, export and close; and files dropped on the window."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QDropEvent, QKeySequence
from PySide6.QtWidgets import QApplication

from sinrgui.formats import INSTANCE_WRITERS, SOLUTION_WRITERS
from sinrgui.formats.importers.known_formats import EXTENSIONS
from sinrgui.formats.writing import Writer
from sinrgui.generators.recipe import Recipe
from sinrgui.gui.features.files.open_request import Opened, Request
from sinrgui.gui.features.files.opening import Opening
from sinrgui.gui.features.files.recent_menu import add_recent, fill_recent
from sinrgui.gui.features.files.saving import Saving
from sinrgui.gui.shell import file_dialogs
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.saved_options import FOR_OWN_NETWORK
from sinrgui.model import Instance, Solution
from sinrgui.model.phrases import capitalised

_NETWORKS = ";;".join(  # the content tells the format, so any file may be chosen
    ["All files (*)"]
    + [f"{capitalised(kind).partition(' (')[0]} (*.{' *.'.join(ends)})" for kind, ends in EXTENSIONS.items()]
)
_READABLE = " ".join(f"*{extension}" for extension, writer in SOLUTION_WRITERS.items() if writer.reads_back)
_SOLUTIONS = f"Solutions ({_READABLE});;All files (*)"
_Keys = QKeySequence.StandardKey


class Files(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window, self._document = window, window.editor.document
        self._waiting: list[Path] = []
        self._refusals: dict[Writer[Any], tuple[object, str]] = {}
        self.saving = Saving(window)
        self.opening = Opening(window, self.saving)
        self._add_opening()
        self._add_importing()
        self._add_saving()
        self._add_exports()
        self.opening.shown.connect(self._opened)
        self.saving.saved.connect(lambda path: add_recent([path]))
        window.editor.may_discard = self.saving.may_discard
        window.editor.requests.add_table.connect(self.import_text)
        window.close_guards.append(self.saving.may_discard)
        window.setAcceptDrops(True)
        window.installEventFilter(self)

    def open_paths(self, paths: Sequence[Path]) -> None:
        """Open files as one network, or a solution over the open one. The user is asked once they have been read."""
        self.open(Request(paths=tuple(paths)))

    def open(self, request: Request, refused: Callable[[Exception], None] | None = None) -> None:
        """Files that another feature handles, such as a floor plan, wait for the network among the others."""
        handlers = self._window.editor.requests.file_handlers
        networks = tuple(path for path in request.paths if path.suffix.lower() not in handlers)
        self._waiting = [path for path in request.paths if path not in networks]
        if networks:
            self.opening.open(replace(request, paths=networks), refused)
        else:
            self._hand_over()

    def import_text(self, text: str) -> None:
        """Add a pasted table to the document, in one undo step."""
        self.opening.open(Request(text=text, base=self._document.instance))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent):
            return False
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the source would delete the file
            event.accept()
            if event.type() == QEvent.Type.Drop:
                self.open_paths(paths)
        return bool(paths)

    def _add_opening(self) -> None:
        table, editor = self._window.action_table, self._window.editor
        new = partial(editor.open_if_agreed, Instance(), "Untitled", FOR_OWN_NETWORK)
        table.add(
            Action("new", "&New", "File", 0, new, (_Keys.New,), "file-outline"),
            Action("new-window", "New &Window", "File", 1, self._window.open_another, ("Ctrl+Shift+N",)),
            Action("open", "&Open…", "File", 2, self._open, (_Keys.Open,), "folder-open-outline"),
        )
        menu = table.menu("File/Open &Recent", 3)
        menu.aboutToShow.connect(partial(fill_recent, menu, self.open_paths))

    def _add_importing(self) -> None:
        self._window.action_table.add(
            Action("import", "&Import…", "File", 100, self._import, ("Ctrl+I",), "table-arrow-left"),
            Action("import-clipboard", "Import from Clip&board…", "File", 101, self._import_clipboard),
            Action("add-files", "A&dd to Network…", "File", 102, self._add),
            Action(
                "open-solution",
                "Open So&lution…",
                "File",
                103,
                self._open_solution,
                enabled=lambda: bool(self._document.instance.node_count),
            ),
        )

    def _add_saving(self) -> None:
        self._window.action_table.add(
            Action("save", "&Save", "File", 200, self.saving.save, (_Keys.Save,), "content-save-outline"),
            Action("save-as", "Save &As…", "File", 201, self.saving.save_as, ("Ctrl+Shift+S",)),
            Action("close", "&Close Window", "File", 900, self._window.close, ("Ctrl+W",)),
            Action("quit", "&Quit", "File", 901, _quit, ("Ctrl+Q",), role=QAction.MenuRole.QuitRole),
        )

    def _add_exports(self) -> None:
        def of_solution(writer: Writer[Solution]) -> str:
            return self._refusal(writer, editor.scene.current if editor.solving.has_work else None)

        def of_network(writer: Writer[Instance]) -> str:
            return self._refusal(writer, self._document.instance)

        table, editor = self._window.action_table, self._window.editor
        table.menu("File/Export", 300)
        for extension, solution_writer in SOLUTION_WRITERS.items():
            table.add(
                Action(
                    f"export-schedule{extension}",
                    f"{solution_writer.label} ({extension})…",
                    "File/Export/Schedule",
                    0,
                    partial(self.saving.export_solution, extension),
                    ("Ctrl+E",) if extension == ".csv" else (),
                    refusal=partial(of_solution, solution_writer),
                )
            )
        for extension, writer in INSTANCE_WRITERS.items():
            text, run = f"{writer.label} ({extension})…", partial(self.saving.export_network, extension)
            table.add(
                Action(
                    f"export-network{extension}",
                    text,
                    "File/Export/Network",
                    1,
                    run,
                    refusal=partial(of_network, writer),
                )
            )
        for menu in ("Schedule", "Network"):
            table.menu(f"File/Export/{menu}").setToolTipsVisible(True)

    def _open(self) -> None:
        self.open_paths(file_dialogs.ask_open_paths(self._window, "Open", _NETWORKS))

    def _import(self) -> None:
        if paths := file_dialogs.ask_open_paths(self._window, "Import", _NETWORKS):
            self.opening.ask_how(Request(paths=tuple(paths)))

    def _import_clipboard(self) -> None:
        text = QApplication.clipboard().text()
        if text.strip():
            self.opening.ask_how(Request(text=text))
        else:
            self._window.notices.error("The clipboard holds no text. Copy a table in a spreadsheet first.")

    def _add(self) -> None:
        if paths := file_dialogs.ask_open_paths(self._window, "Add to Network", _NETWORKS):
            self.opening.open(Request(paths=tuple(paths), base=self._document.instance))

    def _open_solution(self) -> None:
        if path := file_dialogs.ask_open_path(self._window, "Open Solution", _SOLUTIONS):
            self.opening.open_solution(path)

    def _hand_over(self) -> None:
        waiting, self._waiting = self._waiting, []
        for path in waiting:
            self._window.editor.requests.file_handlers[path.suffix.lower()](path)

    def _opened(self, opened: Opened) -> None:
        request, requests, loaded = opened.request, self._window.editor.requests, opened.loaded
        add_recent(request.paths)
        if not opened.instance.link_count and not opened.instance.packets:
            requests.offer_links.emit(loaded and loaded.suggested_links)
        answered = request.chosen or request.recipes[0] != Recipe() or opened.solution
        if opened.imported and not answered and not self._waiting:
            requests.offer_plan.emit(loaded)
        self._hand_over()

    def _refusal(self, writer: Writer[Any], thing: Instance | Solution | None) -> str:
        """Kept for as long as it is about the same thing, since it is asked at every change."""
        if thing is None:
            return "There is no solution of the present network"
        if isinstance(thing, Instance) and self._window.editor.scene.empty:
            return "There is no network yet"
        if self._refusals.get(writer, (None,))[0] is not thing:
            self._refusals[writer] = thing, writer.refusal(thing)
        return self._refusals[writer][1]


def _quit() -> None:
    """Each window asks about its own work, and the first that stays open ends the matter."""
    for window in QApplication.topLevelWidgets():
        if isinstance(window, Window) and window.isVisible() and not window.close():
            return
