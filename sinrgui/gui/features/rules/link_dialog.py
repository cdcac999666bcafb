"""Insert → Connect within range, with the other link rules beside it."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QSlider

from sinrgui.generators.rules import Made, connecting_range, make_links, split_rule
from sinrgui.gui.features.rules.dialog import RuleDialog
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.worker import Worker
from sinrgui.gui.widgets.number_field import NumberField
from sinrgui.model import InputError, Instance, Monitor
from sinrgui.model.editing import edits
from sinrgui.model.units import counted, number_text, parse_db, parse_metres

_RULES = {
    "range": ("Within range", "Links both ways between any two nodes that are no further apart than the range."),
    "gain": ("Above a gain", "A link wherever the receiver hears the sender with at least this gain."),
    "nearest": ("To the nearest neighbour", "One link from each node."),
    "mst": ("Spanning tree", "The shortest tree through all nodes, with its links pointing to the root."),
}
_STEPS_PER_DOUBLING = 20


def _without_links(instance: Instance) -> Instance:
    return edits.delete(instance, links=np.arange(instance.link_count))


def _linked(instance: Instance, rule: str, replace: bool, monitor: Monitor) -> Made:
    return make_links(_without_links(instance) if replace else instance, rule, monitor)


class LinkRuleDialog(RuleDialog):
    def __init__(self, window: Window, worker: Worker, suggested: str | None = None) -> None:
        super().__init__(window, worker, "Connect", _RULES)
        self._middle_m = 10.0
        self.preview.layers = [layer for layer in self.preview.layers if layer.name not in ("packets", "paths")]
        self.range = NumberField("Range in metres", parse_metres)
        self.gain = NumberField("Least gain in dB", parse_db)
        self._arguments: dict[str, QLineEdit] = {"range": self.range, "gain": self.gain, "mst": self.node}
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(-2 * _STEPS_PER_DOUBLING, 2 * _STEPS_PER_DOUBLING)
        self.slider.setAccessibleName("Range")
        self.add_field("range", "Range (m)", self.range)
        self.add_field("range", "", self.slider)
        self.add_field("gain", "Gain (dB)", self.gain)
        self.add_field("mst", "Root", self.node)
        self.replace.setText(f"Replace the {counted(self.instance.link_count, 'link')}")
        self.replace.setVisible(self.instance.link_count > 0)
        self.range.textEdited.connect(self._typed)
        self.gain.textEdited.connect(self.refresh)
        self.slider.valueChanged.connect(self._slid)

        name, argument = split_rule(suggested or ("range" if self.instance.space.in_metres else "gain"))
        self.choices.get(name, self.choices["range"]).setChecked(True)
        field = self._arguments.get(name)
        if field and argument:
            field.setText(argument)
        self.refresh()
        self.outcome.clear()
        self.setEnabled(False)
        worker.submit(partial(connecting_range, self.instance), self._start, failed=lambda _: self._start(10.0))

    def work(self) -> Callable[[Monitor], Made]:
        field = self._arguments.get(self.rule)
        if field and not field.text().strip():
            raise InputError(f"type the {field.accessibleName()[:1].lower()}{field.accessibleName()[1:]}")
        rule = f"{self.rule}:{field.text()}" if field else self.rule
        return partial(_linked, self.instance, rule, self.replace.isChecked())

    def describe(self, made: Instance) -> str:
        count = made.link_count - (0 if self.replace.isChecked() else self.instance.link_count)
        return counted(count, "link") if count > 0 else ""

    def insert(self, made: Instance) -> None:
        self._window.editor.document.edit("Connect nodes", made)

    def _start(self, metres: float) -> None:
        self._middle_m = metres
        gain_db = math.floor(self.instance.space.plain_gain_db(metres))
        for field, value in ((self.range, metres), (self.gain, gain_db)):
            if not field.text():
                field.set_value(value)
        self.setEnabled(True)
        self.choices[self.rule].setFocus()
        self._typed()

    def _typed(self) -> None:
        try:
            steps = _STEPS_PER_DOUBLING * (math.log2(parse_metres(self.range.text())) - math.log2(self._middle_m))
        except (InputError, ValueError):
            steps = self.slider.value()
        self.slider.blockSignals(True)
        self.slider.setValue(round(steps))
        self.slider.blockSignals(False)
        self.refresh()

    def _slid(self, steps: int) -> None:
        self.range.setText(number_text(self._middle_m * 2 ** (steps / _STEPS_PER_DOUBLING)))
        self.refresh()
