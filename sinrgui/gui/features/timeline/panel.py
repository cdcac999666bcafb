"""The Timeline panel: the controls of playback beside the tabs, and the timeline."""

import math
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QGridLayout, QHBoxLayout, QSizePolicy, QToolButton, QWidget

from sinrgui.gui.canvas.charts.chart_view import SpanBar
from sinrgui.gui.canvas.charts.timeline_lanes import KINDS, kinds_for
from sinrgui.gui.features.timeline.playback import SPEEDS, Playback
from sinrgui.gui.features.timeline.timeline_view import TimelineView
from sinrgui.gui.shell.docks import Panel
from sinrgui.gui.shell.window import Window
from sinrgui.gui.widgets.appearance import appearance, icon, icon_size
from sinrgui.gui.widgets.text import ElidedLabel, label, tip
from sinrgui.model.problems import link_problem

_TRANSPORT = ("first-slot", "previous-slot", "play", "next-slot", "last-slot")
_MOST_ROWS = 4  # of marks in one lane
_ZOOM_TIP = "The wheel zooms too. Shift+wheel scrolls across, Ctrl+wheel down, and the middle button pans."


class TimelinePanel(Panel):
    def __init__(self, window: Window, playback: Playback) -> None:
        super().__init__(window.editor)
        self._playback, self.view = playback, TimelineView(window.editor, playback)
        self._icons: dict[QToolButton, str] = {}
        self.buttons = {name: self._action_button(window.action_table[name]) for name in _TRANSPORT}
        self.show_all = self._action_button(window.action_table["all-slots"], with_text=True)
        self.reseed = self._action_button(window.action_table["reseed"], with_text=True)
        self.speed, self.rows, self.hint = QComboBox(), QComboBox(), ElidedLabel(muted=True)
        self.speed.addItems([f"{speed:g} slot{'' if speed == 1 else 's'}/s" for speed in SPEEDS])
        self.speed.setAccessibleName("Speed")
        self.speed.setToolTip("How fast the schedule plays ({ and })")
        self.rows.setAccessibleName("Rows")
        self.rows.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._zooms = [
            self._button("Zoom out", "magnify-minus-outline", lambda: self.view.zoom(1 / 2)),
            self._button("Zoom in", "magnify-plus-outline", lambda: self.view.zoom(2)),
            self._button("Fit the timeline", "fit-to-screen-outline", lambda: self.view.set_spans(None, None)),
        ]
        self._arrange()
        self.speed.activated.connect(self._choose_speed)
        self.rows.textActivated.connect(self._choose_rows)
        self.view.laid_out.connect(self._show_zoom, Qt.ConnectionType.QueuedConnection)
        playback.changed.connect(self._show_playing)
        appearance().changed.connect(self._set_icons)
        self._set_icons()

    def refresh(self) -> None:
        self.view.refresh()
        chart, stepping = self.view.chart, self._playback.slots > 0
        for control in (*self.buttons.values(), self.speed):
            control.setVisible(stepping)
        self.show_all.setVisible(self.show_all.isEnabled())
        self.reseed.setVisible(self.reseed.isEnabled())
        self.rows.setEnabled(chart is not None)
        kinds = [kind for kind in KINDS if kind in kinds_for(chart.solution)] if chart else [KINDS[0]]
        if kinds != [self.rows.itemText(i) for i in range(self.rows.count())]:
            self.rows.clear()
            self.rows.addItems(kinds)
        self.rows.setCurrentText(chart.lanes.kind if chart else KINDS[0])
        self.hint.setText(self._hint())
        self._show_playing()
        self._show_zoom()

    def needed_height(self) -> int | None:
        """A row of marks for each lane, and more where its fullest slot would not fit side by side."""
        chart, line = self.view.chart, self.fontMetrics().height()
        if chart is None:
            return self.height() if self.editor.scene.awaited else 3 * line
        side_by_side = max(1, int(chart.area.width() / chart.slots / (2.6 * line))) if chart.times.even else 1
        rows = min(math.ceil(chart.lanes.crowds.max() / side_by_side), _MOST_ROWS) * chart.lanes.count
        if self.view.kind is None and chart.solution.options.moves_packets:  # which get their rows if there is room
            rows = max(rows, len(chart.solution.item_ids))
        return math.ceil((1.4 * rows + 3.6) * line)

    def _hint(self) -> str:
        chart = self.view.chart
        if chart is None:
            return ""
        if not chart.lanes.single:
            return "Click a slot to show it" if self.editor.focus.slot is None else ""
        if chart.lanes.out_lane is None:
            other = link_problem(one_slot=False, rates=chart.solution.goal.has_rates)
            return f"This goal has one slot. “{other.goal}” serves every link."
        return "One slot. Drag a link to another row to try it there."

    def _show_playing(self) -> None:
        self.speed.setCurrentIndex(SPEEDS.index(self._playback.speed))

    def _show_zoom(self) -> None:
        chart = self.view.chart if self.isVisible() else None
        axes = (chart.x, chart.y) if chart else ()
        out, closer, fit = self._zooms
        closer.setEnabled(any(axis.scale < axis.most_scale * 0.99 for axis in axes))
        for button in (out, fit):
            button.setEnabled(any(axis.span != axis.whole for axis in axes))

    def _set_icons(self) -> None:
        for button, name in self._icons.items():
            button.setIcon(icon(name))
        for button in (*self._icons, *self.buttons.values()):
            button.setIconSize(icon_size(16))

    def _choose_speed(self, index: int) -> None:
        self._playback.set_speed(SPEEDS[index])
        self.view.setFocus()

    def _choose_rows(self, kind: str) -> None:
        self.view.set_kind(kind)
        self.view.setFocus()
        self.refresh()

    def _action_button(self, action: QAction, *, with_text: bool = False) -> QToolButton:
        button = QToolButton(autoRaise=not with_text)
        if with_text:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        button.setDefaultAction(action)
        button.setAccessibleName(action.text().replace("&", ""))
        return button

    def _button(self, name: str, icon_name: str, run: Callable[[], None]) -> QToolButton:
        button = QToolButton(autoRaise=True)
        button.setAccessibleName(name)
        button.setToolTip(tip(f"{name}. {_ZOOM_TIP}"))
        button.clicked.connect(lambda: run())
        self._icons[button] = icon_name
        return button

    def _arrange(self) -> None:
        caption = label("Rows", muted=True)
        caption.setBuddy(self.rows)
        groups: list[list[QWidget]] = [[*self.buttons.values()], [self.speed], [self.show_all], [self.hint]]
        groups += [[self.reseed], [caption], [self.rows], [*self._zooms]]
        self.beside_tabs = QWidget(self)
        row = QHBoxLayout(self.beside_tabs)
        row.setContentsMargins(16, 1, 4, 1)
        row.setSpacing(6)
        for group in groups:
            close = QHBoxLayout()
            close.setSpacing(0)
            for widget in group:
                close.addWidget(widget)
            row.addLayout(close, self.hint in group)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addWidget(self.view, 0, 0)
        grid.addWidget(SpanBar(self.view, Qt.Orientation.Vertical), 0, 1)
        grid.addWidget(SpanBar(self.view, Qt.Orientation.Horizontal), 1, 0)
        grid.setRowStretch(0, 1)
        grid.setColumnStretch(0, 1)
