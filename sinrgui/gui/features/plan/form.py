"""The questions of the sheet."""

import math

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QButtonGroup, QComboBox, QFormLayout, QLineEdit, QRadioButton, QSpinBox, QWidget

from sinrgui.generators.rules import split_rule
from sinrgui.gui.features.plan.answers import Answers, usual_channels
from sinrgui.gui.shell.preset_box import PresetBox, about_radio
from sinrgui.gui.state import default_goals
from sinrgui.gui.state.radio_choice import radio_named
from sinrgui.gui.widgets.number_field import NumberField
from sinrgui.gui.widgets.text import label, tip
from sinrgui.model import Instance, limits
from sinrgui.model.units import counted, parse_db, parse_metres

_OWN_RADIO = "As the file says"
_RULES = {
    "mst": "As a tree that leads to a sink",
    "nearest": "Each to its nearest neighbour",
    "range": "All that are within a range",
    "gain": "All that hear each other well",
}


class PlanForm(QWidget):
    changed = Signal()

    def __init__(self, instance: Instance, *, own_radio: bool) -> None:
        super().__init__()
        self._instance, self._usual_channels = instance, 1
        self.radio, self.links, self._about_radio = PresetBox(), QComboBox(), label(wrap=True, muted=True)
        if own_radio:
            self.radio.insertItem(0, _OWN_RADIO)
        if instance.link_count or instance.packets:
            self.links.addItem(f"With the file's {counted(instance.link_count, 'link')}", None)
        for rule, words in _RULES.items():
            if rule != ("gain" if instance.space.in_metres else "range"):
                self.links.addItem(words, rule)
        self.links.setAccessibleName("How to connect the nodes")
        self.numbers = {"range": NumberField("Range", parse_metres), "gain": NumberField("Least gain", parse_db)}
        self.sink, self.channels = QLineEdit(), QSpinBox(minimum=1, maximum=limits.CHANNELS.most)
        self.sink.setToolTip(tip("Type the name of a node, or click it in the picture"))
        self.channels.setToolTip(tip("Links on different channels do not interfere"))
        self.goals = {goal: QRadioButton(goal.goal) for goal in default_goals.AFTER_IMPORT}
        self._about_goal = label(wrap=True, muted=True)
        self._lay_out()
        group = QButtonGroup(self)
        for button in self.goals.values():
            group.addButton(button)
        self.radio.activated.connect(self._follow_radio)
        typed = (field.textEdited for field in (self.sink, *self.numbers.values()))
        picked = (self.radio.activated, self.links.activated, group.buttonClicked, self.channels.valueChanged)
        for signal in (*typed, *picked):
            signal.connect(lambda _: self._follow())

    @property
    def answers(self) -> Answers:
        radio, rule = self.radio.currentText(), self.links.currentData()
        links = f"{rule}:{self.numbers[rule].text()}" if rule in self.numbers else rule
        goal = next(goal for goal, button in self.goals.items() if button.isChecked())
        return Answers(None if radio == _OWN_RADIO else radio, links, goal, self.sink.text(), self.channels.value())

    @property
    def needs_sink(self) -> bool:
        answers = self.answers
        return answers.links == "mst" or (answers.goal.moves_packets and not self._instance.packets)

    def show_answers(self, answers: Answers, range_m: float) -> None:
        """`range_m` is where the fields of the rules start."""
        self.radio.setCurrentText(answers.radio or _OWN_RADIO)
        self._follow_radio()
        self.numbers["range"].set_value(range_m)
        self.numbers["gain"].set_value(math.floor(self._instance.space.plain_gain_db(range_m)))
        rule, number = split_rule(answers.links or "")
        self.links.setCurrentIndex(max(0, self.links.findData(rule)) if rule else 0)
        if number and rule in self.numbers:
            self.numbers[rule].setText(number)
        self.goals[answers.goal].setChecked(True)
        self.set_sink(answers.sink)

    def set_sink(self, name: str) -> None:
        self.sink.setText(name)
        self._follow()

    def _follow_radio(self) -> None:
        """The channels go with the radio, until the user has a number of their own."""
        untouched = self.channels.value() == self._usual_channels
        self._usual_channels = usual_channels(self.radio.currentText())
        with QSignalBlocker(self.channels):
            self.channels.setValue(self._usual_channels if untouched else self.channels.value())

    def _offer_rates(self) -> None:
        """The goals in Mb/s are for a radio that has rates."""
        title, own = self.answers.radio, self._instance.radio
        radio = radio_named(title, own) if title else own
        rated = bool(radio.rates) or (not title and "bandwidth_mhz" in self._instance.keys_in_use)
        if self.answers.goal.has_rates and not rated:
            self.goals[default_goals.FOR_NEEDED_LINKS].setChecked(True)
        for goal, button in self.goals.items():
            self._form.setRowVisible(button, rated or not goal.has_rates)

    def _follow(self) -> None:
        self._offer_rates()
        answers = self.answers
        for rule, field in self.numbers.items():
            self._form.setRowVisible(field, rule == self.links.currentData())
        self._form.setRowVisible(self.sink, self.needs_sink)
        self._about_radio.setText(about_radio(answers.radio) if answers.radio else "The file names its radio")
        collects = answers.goal.moves_packets and not self._instance.packets
        self._about_goal.setText("Bring a packet from each node to the sink" if collects else answers.goal.description)
        self.changed.emit()

    def _lay_out(self) -> None:
        self._form = form = QFormLayout(self, verticalSpacing=6)
        form.setContentsMargins(0, 0, 0, 0)
        self._ask("Which radio do the nodes have?", self.radio, self._about_radio)
        form.addRow("Channels", self.channels)
        self._ask("How are they connected?", self.links)
        form.addRow("Range (m)", self.numbers["range"])
        form.addRow("Least gain (dB)", self.numbers["gain"])
        form.addRow("Sink", self.sink)
        self._ask("What is the goal?", *self.goals.values(), self._about_goal)
        self.sink.setAccessibleName("Sink")
        self.channels.setAccessibleName("Channels")

    def _ask(self, question: str, *widgets: QWidget) -> None:
        heading = label(question, bold=True)
        heading.setContentsMargins(0, self.fontMetrics().height() if self._form.rowCount() else 0, 0, 0)
        for widget in (heading, *widgets):
            self._form.addRow(widget)
