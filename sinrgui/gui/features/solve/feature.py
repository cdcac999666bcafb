"""Goal, solver and channels on the toolbar; Solve, Live and Stop; and the solver's notes and failures."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QCheckBox, QComboBox, QMenu, QSpinBox, QWidget, QWidgetAction

from sinrgui.gui.features.solve.options_form import SolverOptions
from sinrgui.gui.features.solve.ways_out import ways_out
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.gui.widgets.text import ask, label, tip
from sinrgui.model import PROBLEMS, limits
from sinrgui.model.problems import Problem
from sinrgui.solvers import solvers


def _explained(problem: Problem) -> str:
    return tip(f"{problem.description}. In files and on the command line: {problem.name}")


class Solve:
    def __init__(self, window: Window) -> None:
        self._window, self._solving = window, window.editor.solving
        solving, table = self._solving, window.action_table
        table.add(
            Action("solve", "&Solve", "Solve", 0, solving.solve, ("F5", "Ctrl+R"), "play", "Solve now"),
            Action(
                "stop",
                "S&top",
                "Solve",
                1,
                window.status.stop_work,
                ("Ctrl+.",),
                "stop",
                enabled=lambda: bool(window.editor.activity),
            ),
            Action(
                "live",
                "&Live",
                "Solve",
                2,
                lambda: solving.set_live(not solving.live),
                ("Ctrl+L",),
                checked=lambda: solving.live,
            ),
        )
        self.problem, self.solver = QComboBox(), QComboBox()
        self.channels = QSpinBox(minimum=1, maximum=limits.CHANNELS.most)
        self.channels.setKeyboardTracking(False)
        self.channels.setToolTip(tip("Links on different channels do not interfere"))
        self.live = QCheckBox("Live")
        self.live.setToolTip("Solve again after every edit")
        for name, problem in PROBLEMS.items():
            self.problem.addItem(problem.goal, name)
            self.problem.setItemData(self.problem.count() - 1, _explained(problem), Qt.ItemDataRole.ToolTipRole)
        for box in (self.problem, self.solver):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.options = SolverOptions(solving)
        self._fill_toolbar()

        self.problem.activated.connect(lambda row: self._choose(problem=self.problem.itemData(row)))
        self.solver.textActivated.connect(lambda name: self._choose(solver=name))
        self.channels.valueChanged.connect(lambda count: solving.set_options(channels=count))
        self.live.clicked.connect(solving.set_live)
        solving.options_changed.connect(self._show_options)
        solving.changed.connect(self._show_messages)
        window.editor.document.changed.connect(self._show_pause)
        solving.may_drop_override = self._may_drop_override
        self._show_options()

    def _fill_toolbar(self) -> None:
        toolbar = self._window.toolbar
        fields: dict[str, QWidget] = {"Goal": self.problem, "Solver": self.solver, "Channels": self.channels}
        for name, field in fields.items():
            caption = label(name, muted=True)
            caption.setContentsMargins(8, 0, 4, 0)
            caption.setBuddy(field)
            field.setAccessibleName(name)
            toolbar.addWidget(caption)
            toolbar.addWidget(field)
        menu = QMenu(toolbar)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(self.options)
        menu.addAction(holder)
        table, about = self._window.action_table, "Robust powers, slots, seed, time limit and duplex"
        table.add(Action("options", "&Options…", "Solve", 3, partial(self._pop_up, menu), (), "tune-variant", about))
        table["options"].setIconText("Options")
        toolbar.add_gap(8)
        toolbar.addAction(table["options"])
        toolbar.minor.append(table["options"])
        toolbar.addSeparator()
        toolbar.addAction(self._window.action_table["solve"])
        toolbar.addWidget(self.live)

    def _pop_up(self, menu: QMenu) -> None:
        toolbar = self._window.toolbar
        place = toolbar.actionGeometry(self._window.action_table["options"]).bottomLeft()
        menu.popup(toolbar.mapToGlobal(place))

    def _choose(self, **changes: Any) -> None:
        self._solving.set_options(**changes)
        self._window.canvas.setFocus()  # or the next tool key would pick another entry

    def _show_options(self) -> None:
        options, table = self._solving.options, solvers()
        if [self.solver.itemText(row) for row in range(self.solver.count())] != list(table):
            self.solver.clear()
            self.solver.addItems(list(table))
        model = self.solver.model()
        assert isinstance(model, QStandardItemModel)
        for row, solver in enumerate(table.values()):
            refusal = solver.refusal(options.problem)
            model.item(row).setEnabled(not refusal)
            model.item(row).setToolTip(tip(refusal or solver.description))
        self.problem.setCurrentIndex(self.problem.findData(options.problem))
        self.problem.setToolTip(_explained(options.goal))
        self.solver.setCurrentText(options.solver)
        self.solver.setToolTip(tip(table[options.solver].description))
        self.channels.blockSignals(True)
        self.channels.setValue(options.channels)
        self.channels.blockSignals(False)
        self.live.setChecked(self._solving.live)

    def _show_pause(self) -> None:
        paused = self._window.editor.document.override is not None
        self.live.setText("Paused" if paused else "Live")
        self.live.setEnabled(not paused)

    def _show_messages(self) -> None:
        solving, notices = self._solving, self._window.notices
        if solving.error:
            notices.show("solver", solving.error, "warning", ways_out(self._window.editor))
        elif solving.current:
            notices.show("solver", solving.current.notes, once=True)
        elif not solving.worker.busy:
            notices.hide("solver")

    def _may_drop_override(self) -> bool:
        question = "Replace this solution with the solver's?"
        return ask(self._window, question, "You edited or opened it. Undo brings it back.", "Replace") is not None
