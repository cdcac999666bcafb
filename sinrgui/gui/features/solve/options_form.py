"""The options that are changed too seldom for the toolbar."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QWidget

from sinrgui.gui.state.solving import Solving
from sinrgui.gui.widgets.number_field import NumberField
from sinrgui.gui.widgets.option_fields import parse_seed, time_limit_field
from sinrgui.gui.widgets.text import tip
from sinrgui.model import InputError, Options
from sinrgui.model.options import POWERS
from sinrgui.solvers import find_solver

_POWERS_TIP = (
    "Robust powers make delivery most likely under fading, and come with any number of slots. "
    "kesselheim also offers the paper's recursive powers, and the minimal ones that work"
)
_RATE_POWERS_TIP = "The rates are the same either way: those that the links get at the loudest powers"


def _parse_slots(text: str) -> int:
    if not text.strip().isdecimal() or len(text) > 30 or not int(text):
        raise InputError(f"{text!r} is not a whole number from 1 up")
    return int(text)


class SolverOptions(QWidget):
    def __init__(self, solving: Solving) -> None:
        super().__init__()
        self._solving = solving
        self.powers = QComboBox()
        self.powers.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.powers.setAccessibleName("Powers")
        self.slots = NumberField("Slots", _parse_slots, str, empty="fewest")
        self.slots.setToolTip(
            tip("Use up to so many slots, and choose the slots, channels and powers that make delivery most likely")
        )
        self.duplex = QCheckBox("Duplex")
        self.duplex.setToolTip(tip("Each slot must also work backwards, with all receivers answering at once"))
        self.seed = NumberField("Seed", parse_seed, str)
        self.seed.setToolTip(tip("The same seed gives the same result"))
        self.time_limit = time_limit_field()
        self._form = form = QFormLayout(self)
        form.addRow("Powers", self.powers)
        form.addRow("Slots", self.slots)
        form.addRow("Seed", self.seed)
        form.addRow("Time limit", self.time_limit)
        form.addRow("", self.duplex)
        self.powers.activated.connect(lambda row: solving.set_options(powers=self.powers.itemData(row)))
        self.slots.committed.connect(lambda slots: solving.set_options(slots=slots))
        self.duplex.clicked.connect(lambda duplex: solving.set_options(duplex=duplex))
        self.seed.committed.connect(lambda seed: solving.set_options(seed=seed))
        self.time_limit.committed.connect(lambda seconds: solving.set_options(time_limit=seconds))
        solving.options_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        options = self._solving.options
        solver = find_solver(options.solver)
        offers_both = (self._solving.follows_paper and not options.goal.has_rates) or not solver.built_in
        choices = (
            {name: name for name in POWERS} if offers_both else {"the solver's": Options.powers, "robust": "robust"}
        )
        if offers_both and options.goal.has_rates:
            choices = {"loudest": Options.powers, "least for the rates": "minimal"}
        self.powers.setToolTip(tip(_POWERS_TIP if options.goal.has_thresholds else _RATE_POWERS_TIP))
        self.powers.clear()
        for text, name in choices.items():
            if name != "robust" or options.goal.has_thresholds:
                self.powers.addItem(text, name)
        self.powers.setCurrentIndex(max(0, self.powers.findData("robust" if options.robust else options.powers)))
        self._form.setRowVisible(self.powers, options.slots is None and self.powers.count() > 1)
        self.slots.set_value(options.slots)
        self._form.setRowVisible(self.slots, options.goal.counts_slots)
        self.duplex.setChecked(options.duplex)
        self._form.setRowVisible(self.duplex, not options.moves_packets)
        self.seed.set_value(options.seed)
        self.time_limit.set_value(options.time_limit)
        self._form.setRowVisible(self.time_limit, solver.anytime or not solver.built_in)
