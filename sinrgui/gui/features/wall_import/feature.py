"""Insert → Walls from File, which a DXF drawing that is opened or dropped leads to as well."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.file_dialogs import ask_open_path
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.saved_options import FOR_OWN_NETWORK
from sinrgui.model import Instance

if TYPE_CHECKING:
    from sinrgui.formats.wall_reading import Drawing, TracedWalls

_FILTERS = "Drawings and tables (*.dxf *.DXF *.csv *.tsv *.txt *.xlsx *.ods);;All files (*)"


class WallImport:
    def __init__(self, window: Window) -> None:
        self._window, self._editor = window, window.editor
        self._reader, self._tracer = window.editor.new_worker("Reading the drawing"), window.editor.new_worker()
        about = "Take walls from a DXF drawing, or from a table of x1, y1, x2 and y2"
        window.action_table.add(Action("import-walls", "Wa&lls from File…", "Insert", 211, self._ask, tip=about))
        window.editor.requests.file_handlers[".dxf"] = self.open

    def open(self, path: Path) -> None:
        from sinrgui.formats.wall_reading import read_drawing

        self._reader.submit(lambda monitor: read_drawing(path, monitor=monitor), self._show)

    def _ask(self) -> None:
        if path := ask_open_path(self._window, "Walls from File", _FILTERS):
            self.open(path)

    def _show(self, drawing: "Drawing") -> None:
        from sinrgui.gui.features.wall_import.dialog import WallImportDialog

        self._window.notices.hide("error")
        dialog = WallImportDialog(self._window, drawing, self._editor.document, self._tracer)
        dialog.chosen.connect(partial(self._take, drawing))
        dialog.open()

    def _take(self, drawing: "Drawing", traced: "TracedWalls", adding: bool) -> None:
        def then(before: Instance, _: Instance) -> None:
            self._window.notices.show("walls", [*drawing.notes, *traced.remarks_on(before)])
            self._window.canvas.fit()

        if adding:
            self._editor.editing.apply(f"Add walls of {drawing.name}", lambda old: traced.add_to(old)[0], then=then)
        elif self._editor.may_discard():
            self._editor.open(traced.add_to(Instance())[0], name=drawing.name, chosen=FOR_OWN_NETWORK)
            self._window.notices.show("walls", drawing.notes)
