"""What is to be simulated: the fading, the frames and the load."""

import re
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QSlider, QWidget

from sinrgui.formats import Trace, read_trace
from sinrgui.gui.shell.file_dialogs import ask_open_path
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.reader_messages import without_flags
from sinrgui.gui.widgets.number_field import NumberField
from sinrgui.gui.widgets.text import tip
from sinrgui.model import Monitor, Solution
from sinrgui.model.quantities import DECIBELS
from sinrgui.model.units import parse_db, parse_number
from sinrgui.simulation import DEFAULT_FRAMES, Fading, Rayleigh, Replay, Shadowing
from sinrgui.simulation.run import MOST_LOAD, check_request

_SHADOWING, _RAYLEIGH, _TRACE = range(3)
_USUAL_LOAD = 0.3
_TRACES = "Traces (*.k7 *.k7.gz *.csv *.csv.gz *.txt);;All files (*)"


@dataclass(frozen=True)
class Conditions:
    """With no `trace` and no `rayleigh`, it is shadowing; with no `sigma_db`, the radio's."""

    frames: int
    seed: int
    sigma_db: float | None
    rayleigh: bool
    trace: Trace | None

    def fading(self, solution: Solution, monitor: Monitor) -> Fading:
        if self.trace is not None:
            return Replay(self.trace, solution.instance, monitor)
        if self.rayleigh:
            return Rayleigh()
        return Shadowing(solution.instance.radio.fading_db if self.sigma_db is None else self.sigma_db)


def _parse_frames(text: str) -> int:
    frames = parse_number(re.sub(r"\s*frames?\s*$", "", text))
    check_request(int(frames) if frames.is_integer() else frames, 0, None)  # type: ignore[arg-type]
    return int(frames)


def _parse_load(text: str) -> float:
    check_request(1, 0, parse_number(text))
    return parse_number(text)


class Controls(QWidget):
    changed = Signal()

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor, self._reader = editor, editor.new_worker("Reading the trace")
        self._trace: Trace | None = None
        self._mode = _SHADOWING
        self.mode = QComboBox()
        self.mode.addItems(["Shadowing", "Rayleigh", "Trace…"])
        self.mode.setAccessibleName("Fading")
        self.mode.setToolTip(tip("How each gain varies: normally in dB, exponentially, or as a K7 trace measured it"))
        self.sigma = NumberField("Shadowing", lambda text: Shadowing(parse_db(text)).sigma_db, DECIBELS.show, empty="")
        self.sigma.setToolTip(tip("The standard deviation of each gain. Empty means the radio's, and 0 no fading"))
        self.frames = NumberField("Frames", _parse_frames, lambda count: f"{count} frame{'s' * (count != 1)}")
        self.frames.setToolTip(tip("How often the plan repeats"))
        self.frames.set_value(DEFAULT_FRAMES)
        self.traffic = QCheckBox("Load")
        self.traffic.setToolTip(tip("Packets arrive at random, queue at each hop, and are sent again after a loss"))
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(1, 120)  # in hundredths
        self.slider.setAccessibleName("Load")
        self.slider.setMinimumWidth(60)
        self.load_field = NumberField("Load", _parse_load)
        for each in (self.slider, self.load_field):
            each.setToolTip(tip("The load: the packets that each link, or each packet's path, gets in a frame"))
        self._arrange()
        self._start_over()
        self.mode.activated.connect(self._choose)
        self.slider.valueChanged.connect(lambda hundredths: self._set_load(hundredths / 100))
        self.load_field.committed.connect(self._set_load)
        for signal in (self.sigma.committed, self.frames.committed, self.traffic.toggled):
            signal.connect(lambda _: self._announce())
        editor.document.replaced.connect(self._start_over)

    def _arrange(self) -> None:
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(4)
        for field, digits in ((self.sigma, 7), (self.frames, 13), (self.load_field, 6)):
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * digits)
        for widget in (self.mode, self.sigma, self.frames, self.traffic, self.slider, self.load_field):
            row.addWidget(widget, 100 * (widget is self.slider))
        row.addStretch(1)

    @property
    def conditions(self) -> Conditions:
        trace = self._trace if self._mode == _TRACE else None
        seed = self._editor.solving.options.seed
        return Conditions(self.frames.value, seed, self.sigma.value, self._mode == _RAYLEIGH, trace)

    @property
    def load(self) -> float | None:
        wanted = self.traffic.isChecked() and not self._editor.solving.options.goal.has_rates
        return self.load_field.value if wanted else None

    def refresh(self, stable_load: float = 0) -> None:
        """The slider reaches past the largest stable load."""
        self.mode.setCurrentIndex(self._mode)
        self.sigma.setVisible(self._mode == _SHADOWING)
        self.traffic.setVisible(not self._editor.solving.options.goal.has_rates)
        for each in (self.slider, self.load_field):
            each.setVisible(self.load is not None)
        self.sigma.setPlaceholderText(DECIBELS.show(self._editor.document.instance.radio.fading_db))
        if stable_load and not self.slider.isSliderDown():
            with QSignalBlocker(self.slider):
                self.slider.setMaximum(max(10, round(170 * stable_load)))
                self.slider.setValue(round(100 * self.load_field.value))

    def _announce(self) -> None:
        self.refresh()
        self.changed.emit()

    def _set_load(self, load: float) -> None:
        self.load_field.set_value(load)
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(100 * load))
        self._announce()

    def _choose(self, mode: int) -> None:
        if mode != _TRACE:
            self._reader.cancel()
            self._mode = mode
        elif path := ask_open_path(self.window(), "Replay a Trace", _TRACES):
            self._reader.submit(partial(_read, path), self._use_trace)
        self._announce()

    def _use_trace(self, trace: Trace) -> None:
        self._trace, self._mode = trace, _TRACE
        self._announce()

    def _start_over(self) -> None:
        """A trace belongs to one site. A file may ask for a load among its settings."""
        self._reader.cancel()
        load = self._editor.document.instance.settings.get("load")
        asked = float(load) if isinstance(load, int | float) and 0 <= load <= MOST_LOAD else None
        self.traffic.setChecked(asked is not None)
        self._set_load(_USUAL_LOAD if asked is None else asked)
        self._trace, self._mode = None, _SHADOWING if self._mode == _TRACE else self._mode
        self._announce()


def _read(path: Path, monitor: Monitor) -> Trace:
    trace = read_trace(path, monitor=monitor)
    return replace(trace, notes=tuple(map(without_flags, trace.notes)))
