"""Insert → Packets."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QSpinBox

from sinrgui.generators.rules import Made, make_packets
from sinrgui.gui.features.rules.dialog import RuleDialog
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.worker import Worker
from sinrgui.model import Instance, Monitor, limits
from sinrgui.model.units import counted

_RULES = {
    "collect": ("Collect at a sink", "One packet from every other node to the sink, on a path of fewest hops."),
    "random": ("At random", "Packets between random nodes that links join, on paths of fewest hops."),
}


class PacketRuleDialog(RuleDialog):
    def __init__(self, window: Window, worker: Worker) -> None:
        super().__init__(window, worker, "Insert Packets", _RULES)
        self.count = QSpinBox(minimum=1, maximum=limits.PACKETS.most, value=20)
        self.seed = QSpinBox(maximum=2**31 - 1)
        self.seed.setToolTip("The same seed gives the same packets")
        self.add_field("collect", "Sink", self.node)
        self.add_field("random", "Packets", self.count)
        self.add_field("random", "Seed", self.seed)
        self.replace.setText(f"Replace the {counted(len(self.instance.packets), 'packet')}")
        self.replace.setVisible(bool(self.instance.packets))
        self.count.valueChanged.connect(self.refresh)
        self.seed.valueChanged.connect(self.refresh)
        self.choices["collect"].setChecked(True)
        self.refresh()

    def work(self) -> Callable[[Monitor], Made]:
        rule = f"{self.rule}:{self.node.text() if self.rule == 'collect' else self.count.value()}"
        instance = self.instance.replace(packets=()) if self.replace.isChecked() else self.instance
        return partial(make_packets, instance, rule, self.seed.value())

    def describe(self, made: Instance) -> str:
        count = len(made.packets) - (0 if self.replace.isChecked() else len(self.instance.packets))
        return counted(count, "packet") if count > 0 else ""

    def insert(self, made: Instance) -> None:
        self._window.editor.document.edit("Insert packets", made)
        self._window.editor.turn_to_packets()
