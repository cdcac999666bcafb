"""Problem, solver and channels on the toolbar; Solve, Live and Stop; and the solver's notes and failures."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QCheckBox, QComboBox, QMenu, QSpinBox, QToolButton, QWidget, QWidgetAction

from sinrgui.gui.features.solve.options_form import SolverOptions
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.gui.widgets.text import ask, label, tip
from sinrgui.model import PROBLEMS, limits
from sinrgui.solvers import solvers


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
            self.problem.addItem(name)
            self.problem.setItemData(self.problem.count() - 1, tip(problem.description), Qt.ItemDataRole.ToolTipRole)
        self.solver.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.options = SolverOptions(solving)
        self._fill_toolbar()

        self.problem.textActivated.connect(lambda name: self._choose(problem=name))
        self.solver.textActivated.connect(lambda name: self._choose(solver=name))
        self.channels.valueChanged.connect(lambda count: solving.set_options(channels=count))
        self.live.clicked.connect(solving.set_live)
        solving.options_changed.connect(self._show_options)
        solving.changed.connect(self._show_messages)
        window.editor.document.changed.connect(self._show_pause)
        solving.may_discard_hand = self._may_discard_hand
        self._show_options()

    def _fill_toolbar(self) -> None:
        toolbar = self._window.toolbar
        fields: dict[str, QWidget] = {"Problem": self.problem, "Solver": self.solver, "Channels": self.channels}
        for name, field in fields.items():
            caption = label(name, muted=True)
            caption.setContentsMargins(8, 0, 4, 0)
            caption.setBuddy(field)
            field.setAccessibleName(name)
            toolbar.addWidget(caption)
            toolbar.addWidget(field)
        more = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        more.setText("Options ")
        more.setToolTip("Robust powers, slots, seed, time limit and duplex")
        menu = QMenu(more)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(self.options)
        menu.addAction(holder)
        more.setMenu(menu)
        self._window.action_table.add(Action("options", "&Options…", "Solve", 3, more.showMenu))
        toolbar.addWidget(more)
        toolbar.addSeparator()
        toolbar.addAction(self._window.action_table["solve"])
        toolbar.addWidget(self.live)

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
        self.problem.setCurrentText(options.problem)
        self.problem.setToolTip(tip(options.goal.description))
        self.solver.setCurrentText(options.solver)
        self.solver.setToolTip(tip(table[options.solver].description))
        self.channels.blockSignals(True)
        self.channels.setValue(options.channels)
        self.channels.blockSignals(False)
        self.live.setChecked(self._solving.live)

    def _show_pause(self) -> None:
        paused = self._window.editor.document.hand is not None
        self.live.setText("Paused" if paused else "Live")
        self.live.setEnabled(not paused)

    def _show_messages(self) -> None:
        solving, notices = self._solving, self._window.notices
        if solving.error:
            notices.show("solver", solving.error, "warning")
        elif solving.current:
            notices.show("solver", " ".join(solving.current.notes), once=True)
        elif not solving.worker.busy:
            notices.hide("solver")

    def _may_discard_hand(self) -> bool:
        question = "Replace this solution with the solver's?"
        return ask(self._window, question, "You edited or opened it. Undo brings it back.", "Replace") is not None
