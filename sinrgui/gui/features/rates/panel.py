"""The Rates panel: a bar for each link's average rate."""

from PySide6.QtCore import QPointF, QSizeF, Qt
from PySide6.QtWidgets import QStackedLayout, QVBoxLayout, QWidget

from sinrgui.gui.canvas.charts.chart import described
from sinrgui.gui.canvas.charts.chart_view import ChartView, Gesture, SpanBar
from sinrgui.gui.canvas.charts.rate_bars import RateBars
from sinrgui.gui.shell.docks import Panel
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.focus import Item
from sinrgui.gui.widgets.appearance import theme
from sinrgui.gui.widgets.text import label
from sinrgui.model import PROBLEMS
from sinrgui.model.units import mbps_text


class RatesView(ChartView[RateBars]):
    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.setAccessibleName("Rates")

    def make_chart(self) -> RateBars:
        return RateBars(self.scene, QSizeF(self.size()), theme(), self.label_font, self.across)

    def hover(self, chart: RateBars, point: QPointF) -> Item | None:
        link = chart.link_at(point)
        return None if link is None else Item("link", link, chart.row_at(point))

    def callout(self, chart: RateBars, point: QPointF) -> list[tuple[str, bool]]:
        solution, link = chart.solution, chart.link_at(point)
        if (row := chart.row_at(point)) is not None:
            return described(solution, row)
        if link is None:
            return []
        said = (
            f"carries {mbps_text(solution.link_mbps[link])}" if solution.served[link] else solution.why_unserved(link)
        )
        return [(f"{solution.item_ids[link]} {said}", False)]

    def press(self, gesture: Gesture[RateBars]) -> None:
        item = self.hover(gesture.chart, gesture.start)
        self.editor.focus.select_item(item) if item else self.editor.focus.select()


class RatesPanel(Panel):
    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.view, chart = RatesView(editor), QWidget()
        column = QVBoxLayout(chart)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.view, 1)
        column.addWidget(SpanBar(self.view, Qt.Orientation.Horizontal))
        goals = " and ".join(f"“{each.goal}”" for each in PROBLEMS.values() if each.has_rates)
        advice = label(f"Links have rates under the goals {goals}.", muted=True)
        advice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(chart)
        self._pages.addWidget(advice)

    def refresh(self) -> None:
        solution = self.editor.scene.solution
        goal = (solution or self.editor.solving.options).goal
        self._pages.setCurrentIndex(0 if goal.has_rates else 1)
        self.view.refresh()
