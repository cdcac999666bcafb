"""The options that are changed too seldom for the toolbar."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QWidget

from sinrgui.gui.state.solving import Solving
from sinrgui.gui.widgets.number_field import NumberField
from sinrgui.gui.widgets.option_fields import parse_seed, time_limit_field
from sinrgui.gui.widgets.text import tip
from sinrgui.model.options import POWERS
from sinrgui.solvers import find_solver


class SolverOptions(QWidget):
    def __init__(self, solving: Solving) -> None:
        super().__init__()
        self._solving = solving
        self.powers = QComboBox()
        self.powers.addItems(POWERS)
        self.powers.setAccessibleName("Powers")
        self.powers.setToolTip(tip("For kesselheim: the paper's recursive powers, or the least that work"))
        self.duplex = QCheckBox("Duplex")
        self.duplex.setToolTip(
            tip("Each cell must also work backwards, with all receivers answering at once. For capacity and schedule.")
        )
        self.seed = NumberField("Seed", parse_seed, str)
        self.seed.setToolTip(tip("The same seed gives the same result"))
        self.time_limit = time_limit_field()
        form = QFormLayout(self)
        form.addRow("Powers", self.powers)
        form.addRow("Seed", self.seed)
        form.addRow("Time limit", self.time_limit)
        form.addRow("", self.duplex)
        self.powers.textActivated.connect(lambda powers: solving.set_options(powers=powers))
        self.duplex.clicked.connect(lambda duplex: solving.set_options(duplex=duplex))
        self.seed.committed.connect(lambda seed: solving.set_options(seed=seed))
        self.time_limit.committed.connect(lambda seconds: solving.set_options(time_limit=seconds))
        solving.options_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        options = self._solving.options
        solver = find_solver(options.solver)
        self.powers.setCurrentText(options.powers)
        self.powers.setEnabled(options.solver == "kesselheim" or not solver.built_in)
        self.duplex.setChecked(options.duplex)
        self.duplex.setEnabled(not options.moves_packets)
        self.seed.set_value(options.seed)
        self.time_limit.set_value(options.time_limit)
        self.time_limit.setEnabled(solver.anytime or not solver.built_in)
