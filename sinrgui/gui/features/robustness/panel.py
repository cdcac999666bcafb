"""The Robustness panel: what each further slot buys in delivery, and the choice of a plan."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from sinrgui.gui.features.robustness.curve import Curve
from sinrgui.gui.features.robustness.relevance import applies
from sinrgui.gui.shell.docks import Panel
from sinrgui.gui.shell.plots import PlotMaker
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.widgets.appearance import theme
from sinrgui.gui.widgets.text import colour_text, label, tip
from sinrgui.model.units import db_text

if TYPE_CHECKING:
    from sinrgui.gui.features.robustness.plot import DeliveryPlot


class RobustnessPanel(Panel):
    """While it is on show and Live is on, it computes its points whenever the solver rests."""

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.curve = Curve(editor, self)
        self.plot: DeliveryPlot | None = None
        self.robust_key, self.plain_key, self.shown_key = label("●  robust plan"), label(), label("◯  on screen")
        self.robust_key.setToolTip(tip("The slots, channels and powers that make delivery most likely"))
        self.plain_key.setToolTip(tip("The solver's own solution, which takes no account of fading"))
        self.advice = label(wrap=True, muted=True)
        self.button = QPushButton()
        self.button.clicked.connect(self._start_or_stop)
        side = QWidget()
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("x") * 32)
        column = QVBoxLayout(side)
        column.setSpacing(3)
        column.setContentsMargins(6, 6, 6, 6)
        for each in (self.robust_key, self.plain_key, self.shown_key, self.advice):
            column.addWidget(each)
        column.addWidget(self.button, alignment=Qt.AlignmentFlag.AlignLeft)
        column.addStretch()
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.addWidget(side, alignment=Qt.AlignmentFlag.AlignRight)
        self._maker = PlotMaker(editor, self.refresh_soon)
        for signal in (self.curve.changed, editor.solving.worker.changed, editor.solving.options_changed):
            signal.connect(self.refresh_soon)

    def refresh(self) -> None:
        curve, solving = self.curve, self.editor.solving
        if not curve.current and applies(self.editor) and solving.live and not solving.worker.busy:
            if QGuiApplication.mouseButtons():
                self.refresh_soon()  # the drag is not over
            else:
                curve.compute()
        busy, current = curve.worker.busy, curve.current
        self.plain_key.setText(f"◆  {solving.options.solver} alone")
        colour_text(self.robust_key, theme().accent)
        colour_text(self.plain_key, theme().warning)
        self.advice.setText(self._advice())
        self.button.setText("Stop" if busy else "Compute")
        self.button.setVisible(current if busy else not curve.complete if current else not solving.live)
        if self.plot or self._add_plot():
            assert self.plot is not None
            self.plot.show(curve.points, self._shown(), stale=not current)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh_soon()

    def _advice(self) -> str:
        curve, fading = self.curve, db_text(self.editor.document.instance.radio.fading_db)
        if not applies(self.editor):
            return "This needs a problem with slots, and something to send."
        if curve.current and curve.error:
            return f"No plans: {curve.error}"
        if not curve.current and not self.editor.solving.live:
            return "Live is off, so the plot waits."
        return f"With fading of {fading}. Click a point to use its plan."

    def _shown(self) -> int | None:
        """The point that was adopted, or that the same options have given again."""
        solution, override = self.editor.solving.current, self.editor.document.override
        if solution is None or override is not None or not self.curve.current:
            return None
        plans = (point.plan for point in self.curve.points)
        same = (
            (plan.slots, plan.options.slots, plan.options.robust)
            == (solution.slots, solution.options.slots, solution.options.robust)
            for plan in plans
        )
        return next((row for row, found in enumerate(same) if found), None)

    def _add_plot(self) -> bool:
        widget = self._maker.new_plot("Expected delivery against slots", "slots", "delivery")
        if widget is None:
            return False
        from sinrgui.gui.features.robustness.plot import DeliveryPlot

        self.plot = DeliveryPlot(widget)
        self.plot.chosen.connect(self._adopt)
        self._row.insertWidget(0, widget, 1)
        return True

    def _adopt(self, row: int) -> None:
        if self.curve.current and row < len(self.curve.points):
            plan = self.curve.points[row].plan
            name = f"Use the plan for {plan.options.slots:,} slots" if plan.options.slots else ""
            self.editor.solving.present(plan, name)

    def _start_or_stop(self) -> None:
        if self.curve.worker.busy:
            self.curve.worker.stop()
        else:
            self.curve.compute()
