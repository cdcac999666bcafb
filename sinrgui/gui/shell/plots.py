"""pyqtgraph plots in the theme. pyqtgraph is slow to import, so that waits until a plot is shown."""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import Any

from PySide6 import QtCore, QtGui, QtWidgets

from sinrgui.gui.state.editor import Editor
from sinrgui.gui.widgets.appearance import appearance, theme


class PlotMaker:
    """Imports pyqtgraph in the background, and calls `ready` when that is done."""

    def __init__(self, editor: Editor, ready: Callable[[], None]) -> None:
        self._worker, self._ready = editor.new_worker(), ready
        self._pyqtgraph: ModuleType | None = None

    def new_plot(self, name: str, bottom: str = "", left: str = "") -> Any:
        """A PlotWidget with no menu or zoom, which follows the appearance, or None until `ready` has been called.

        Axis titles are rich text: escape users' words.
        """
        if self._pyqtgraph is None:
            self._load()
            return None
        plot = self._pyqtgraph.PlotWidget(enableMenu=False)
        plot.setAccessibleName(name)
        plot.hideButtons()
        plot.setMouseEnabled(False, False)
        plot.setAntialiasing(True)
        for side, title in (("bottom", bottom), ("left", left)):
            plot.getAxis(side).enableAutoSIPrefix(False)
            if title:
                plot.setLabel(side, title)
        _Restyler(plot)
        return plot

    def _load(self) -> None:
        if self._worker.busy:
            return
        # PySide makes each class at its first use, and pyqtgraph uses all: two threads must not race to make one.
        for module in (QtCore, QtGui, QtWidgets):
            for name in dir(module):
                getattr(module, name)
        self._worker.submit(lambda _: import_module("pyqtgraph"), self._loaded)

    def _loaded(self, module: ModuleType) -> None:
        self._pyqtgraph = module
        self._ready()


class _Restyler(QtCore.QObject):
    """A child of the plot, so that its connection ends with the plot."""

    def __init__(self, plot: Any) -> None:
        super().__init__(plot)
        appearance().changed.connect(self._restyle)
        self._restyle()

    def _restyle(self) -> None:
        plot: Any = self.parent()
        plot.setBackground(theme().paper)
        for side in ("bottom", "left"):
            plot.getAxis(side).setPen(theme().idle)
            plot.getAxis(side).setTextPen(theme().muted)
