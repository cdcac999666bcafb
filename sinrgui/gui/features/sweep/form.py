"""The fields that make a sweep's plan."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QGridLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from sinrgui.experiments import Plan, parse_settings, sweepable
from sinrgui.experiments.swept_parameters import RUNS
from sinrgui.generators import KINDS
from sinrgui.generators.recipe import Recipe
from sinrgui.generators.rules import LINK_RULES, PACKET_RULES
from sinrgui.gui.shell.file_dialogs import ask_open_paths
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.saved_options import changed_options
from sinrgui.gui.widgets.option_fields import time_limit_field
from sinrgui.gui.widgets.parameter_form import ParameterForm
from sinrgui.gui.widgets.text import label, tip
from sinrgui.model import PROBLEMS, InputError, Options, Radio, limits
from sinrgui.model.units import counted, number_text
from sinrgui.solvers import solvers

_SUGGESTED = {
    "n": "20:100:20",
    "alpha": "2:5:0.5",
    "beta": "0dB,3dB,6dB,10dB",
    "noise_mw": "-100dBm,-90dBm,-80dBm",
    "max_power_mw": "-20dBm,-10dBm,0dBm,10dBm",
    "reference_loss_db": "30:50:10",
    "margin_db": "0:9:3",
    "min_power_mw": "-30dBm,-20dBm,-10dBm",
    "channels": "1:4",
    "time_limit": "0.5,1,2",
}
_TOLD_ELSEWHERE = {"problem", "solver", "channels", "seed", "time_limit", "powers", "duplex"}


def _heading(text: str) -> QLabel:
    heading = label(text, bold=True)
    heading.setContentsMargins(0, 6, 0, 0)
    return heading


class SweepForm(QWidget):
    changed = Signal()

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._solving = solving = editor.solving
        self.paths: tuple[Path, ...] = ()
        self._unticked = {name for name in solvers() if solvers()[name].built_in} - {"kesselheim", "search"}
        self.source, self.files = QComboBox(), QPushButton("Choose Files…", autoDefault=False)
        for kind in KINDS.values():
            self.source.addItem(f"Files, with {kind.label.lower()}" if kind.transforms else kind.label, kind.name)
        self.source.insertItem(sum(not kind.transforms for kind in KINDS.values()), "Files")
        self.source.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.forms = {name: ParameterForm(kind) for name, kind in KINDS.items()}
        self.links, self.packets = QLineEdit(placeholderText="their own"), QLineEdit(placeholderText="their own")
        self.own_radio = QCheckBox("Use the radio of the editor")
        self.own_radio.setToolTip(tip("Otherwise files keep their radio, and a generator has that of a new document"))
        self.parameter, self.values = QComboBox(), QLineEdit()
        self.seeds = QSpinBox(minimum=1, maximum=RUNS.most, value=5)
        self.problem, self.channels = QComboBox(), QSpinBox(minimum=1, maximum=limits.CHANNELS.most)
        for name, problem in PROBLEMS.items():
            self.problem.addItem(problem.goal, name)
        self.problem.setCurrentText(solving.options.goal.goal)
        self.channels.setValue(solving.options.channels)
        self.time_limit = time_limit_field()
        self.inherited = label(wrap=True, muted=True)
        self.solvers: dict[str, QCheckBox] = {}
        self._document = editor.document
        self._form, self._grid = QFormLayout(self), QGridLayout()
        self._lay_out()
        self.source.currentIndexChanged.connect(self._source_changed)
        self.parameter.currentIndexChanged.connect(self._suggest_values)
        self.problem.currentIndexChanged.connect(self._problem_changed)
        self.own_radio.setChecked(solving.options.goal.has_rates)
        self.own_radio.toggled.connect(self.changed)
        self.files.clicked.connect(self._ask_files)
        self.values.textChanged.connect(self.changed)
        self.seeds.valueChanged.connect(self.changed)
        solving.options_changed.connect(self._show_inherited)
        self._source_changed()

    def _lay_out(self) -> None:
        form, stack = self._form, QVBoxLayout()
        form.setVerticalSpacing(5)
        for each in self.forms.values():
            stack.addWidget(each)
        form.setContentsMargins(0, 0, 8, 0)
        form.addRow(label("Instances", bold=True))
        self._add("Source", self.source, "A generator, or files that are one instance each")
        form.addRow("", self.files)
        self._add("Links", self.links, f"A rule that makes links: {LINK_RULES}")
        self._add("Packets", self.packets, f"A rule that makes packets: {PACKET_RULES}")
        form.addRow(stack)
        form.addRow(self.own_radio)
        form.addRow(_heading("Runs"))
        self._add("Vary", self.parameter, "The parameter along the horizontal axis")
        self._add("Values", self.values, "Between commas, with units if you like; or a range, as FIRST:LAST:STEP")
        self._add("Seeds", self.seeds, "How many times each run is repeated, with the seeds from 0 up")
        self._add("Goal", self.problem, "\n".join(f"{each.goal}: {each.description}" for each in PROBLEMS.values()))
        self._add("Channels", self.channels, "Links on different channels do not interfere")
        form.addRow("Time limit", self.time_limit)
        form.addRow(self.inherited)
        self._grid.setVerticalSpacing(1)
        form.addRow(_heading("Solvers"))
        form.addRow(self._grid)
        captions = [each for each in self.findChildren(QLabel) if each.buddy()]
        width = max(each.sizeHint().width() for each in captions)
        for caption in captions:  # the generators' forms line up with this one
            caption.setMinimumWidth(width)

    def _add(self, name: str, field: QWidget, about: str) -> None:
        field.setAccessibleName(name)
        field.setToolTip(tip(about))
        self._form.addRow(name, field)

    @property
    def generator(self) -> str | None:
        name: str | None = self.source.currentData()
        return name

    @property
    def varied(self) -> str | None:
        name: str | None = self.parameter.currentData()
        return name

    @property
    def _takes_files(self) -> bool:
        return self.generator is None or KINDS[self.generator].transforms

    @property
    def _moves_packets(self) -> bool:
        return PROBLEMS[self.problem.currentData()].moves_packets

    def _options(self) -> Options:
        """What has no field here is as in the editor, as far as the problem allows. What is varied has its default."""
        own = {
            "problem": self.problem.currentData(),
            "channels": self.channels.value(),
            "time_limit": self.time_limit.value,
        }
        own |= {name: getattr(Options, name) for name in (self.varied,) if name and hasattr(Options, name)}
        return dataclasses.replace(changed_options(self._solving.options, **own), start=None)

    def _show_inherited(self) -> None:
        options = self._options()
        powers = "loudest" if options.goal.has_rates and options.powers != "minimal" else options.powers
        words = [f"{powers} powers", "duplex" if options.duplex else "no duplex"]
        for each in dataclasses.fields(options):
            if each.name not in _TOLD_ELSEWHERE and getattr(options, each.name) != each.default:
                words.append(f"{each.name.replace('_', ' ')} {getattr(options, each.name)}")
        self.inherited.setText(f"As in the editor: {', '.join(words)}")

    def set_paths(self, paths: Sequence[Path]) -> None:
        self.paths = tuple(paths)
        self.files.setText(f"{counted(len(paths), 'file')}…")
        self.files.setToolTip(tip("\n".join(path.name for path in paths[:30])))
        self.changed.emit()

    def _ask_files(self) -> None:
        if paths := ask_open_paths(self, "Files of the Sweep", "All files (*);;sinrgui instances (*.sinr)"):
            self.set_paths(paths)

    def _problem_changed(self) -> None:
        """A generator's own radio has no rates."""
        if self.generator and self._options().goal.has_rates:
            self.own_radio.setChecked(True)
        self.refresh()

    def _check_rates(self) -> None:
        radio = self._document.instance.radio if self.own_radio.isChecked() else None if self._takes_files else Radio()
        if radio is None or radio.rates or not self._options().goal.has_rates or self.varied == "max_power_mw":
            return
        if radio.max_power_mw is None and not radio.power_levels_dbm:
            way = "set Max power or choose a Wi-Fi preset in its Radio tab"
            raise InputError(f"Shannon rates have no maximum without a power limit. Use the editor's radio, and {way}.")

    def _source_changed(self) -> None:
        before, first = self.varied, not self.parameter.count()
        self.parameter.blockSignals(True)
        self.parameter.clear()
        for name, swept in sweepable(self.generator).items():
            self.parameter.addItem(swept.caption, name)
        self.parameter.addItem("Nothing")
        kept = self.parameter.count() - 1 if before is None else self.parameter.findData(before)
        self.parameter.setCurrentIndex(0 if first else max(0, kept))
        self.parameter.blockSignals(False)
        if self.varied == before:
            self.refresh()
        else:
            self._suggest_values()

    def _suggest_values(self) -> None:
        name, own = self.varied or "", self.forms[self.generator].values if self.generator else {}
        present = float(own[name]) or 200 if name in own else 2  # an automatic side is 0
        text = _SUGGESTED.get(name) or ",".join(number_text(present * factor, 6) for factor in (1, 2, 3) if name)
        self.values.setText(text)
        self.refresh()

    def refresh(self) -> None:
        for name, form in self.forms.items():
            form.setVisible(name == self.generator)
            for parameter, field in form.fields.items():
                rows = form.layout()
                assert isinstance(rows, QFormLayout)
                rows.setRowVisible(field, parameter != self.varied)
        for widget, shown in (
            (self.files, self._takes_files),
            (self.links, self._takes_files),
            (self.packets, self._moves_packets),
            (self.values, self.varied is not None),
            (self.channels, self.varied != "channels"),
            (self.time_limit, self.varied != "time_limit"),
        ):
            self._form.setRowVisible(widget, shown)
        self._show_inherited()
        self.refresh_solvers()
        self.changed.emit()

    def refresh_solvers(self) -> None:
        for name, solver in solvers().items():
            if name not in self.solvers:
                box = QCheckBox(
                    self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, 105).replace("&", "&&")
                )
                box.clicked.connect(lambda on, name=name: self._tick(name, on))
                self._grid.addWidget(box, *divmod(len(self.solvers), 2))
                self.setTabOrder(next(reversed(self.solvers.values()), self.time_limit), box)
                self.solvers[name] = box
            refusal = solver.refusal(self.problem.currentData())
            self.solvers[name].setEnabled(not refusal)
            self.solvers[name].setChecked(not refusal and name not in self._unticked)
            self.solvers[name].setToolTip(tip(refusal or f"{name}: {solver.description}"))

    def _tick(self, name: str, on: bool) -> None:
        self._unticked = self._unticked - {name} if on else self._unticked | {name}
        self.changed.emit()

    def _settings(self) -> tuple[float, ...]:
        if self.varied is None:
            return ()
        # As elsewhere in the window, a bare power is in the dBm that the field shows.
        bare_unit = "dBm" if sweepable(self.generator)[self.varied].level_unit == "dBm" else ""
        try:
            return parse_settings(self.values.text(), self.varied, self.generator, bare_unit)
        except InputError as error:
            raise InputError(error.cause, place="Values") from None

    def _ticked(self) -> tuple[str, ...]:
        return tuple(name for name, box in self.solvers.items() if box.isChecked())

    def size_text(self) -> str:
        """Such as '5 values × 2 solvers × 5 seeds = 50 runs'. Raises InputError if the fields make no sweep yet."""
        factors = {"file": len(self.paths)} if self._takes_files else {}
        factors |= {"value": len(self._settings())} if self.varied else {}
        factors |= {"solver": len(self._ticked()), "seed": self.seeds.value()}
        if missing := next((noun for noun, count in factors.items() if not count), None):
            raise InputError(f"Choose at least one {missing}")
        self._check_rates()
        runs = math.prod(factors.values())
        RUNS.check(runs)
        return f"{' × '.join(counted(count, noun) for noun, count in factors.items())} = {counted(runs, 'run')}"

    def commit(self) -> bool:
        """Whether all the numbers that were typed make sense."""
        return self.time_limit.commit() and (self.generator is None or self.forms[self.generator].commit())

    def planner(self, radio: Radio) -> Callable[[], Plan]:
        """A plan checks each of its values as it is made, which is work for a worker."""
        fixed = dict(self.forms[self.generator].values) if self.generator else {}
        overrides = dataclasses.asdict(radio) if self.own_radio.isChecked() else {}
        for each in (fixed, overrides):
            each.pop(self.varied or "", None)  # or a run that is opened in the editor would keep it from resuming
        links = self.links.text().strip() if self._takes_files else ""
        packets = self.packets.text().strip() if self._moves_packets else ""
        return partial(
            Plan,
            generator=self.generator,
            generator_parameters=fixed,
            files=self.paths if self._takes_files else (),
            recipe=Recipe(radio=overrides, links=links or None, packets=packets or None),
            options=self._options(),
            parameter=self.varied,
            settings=self._settings(),
            solvers=self._ticked(),
            seeds=tuple(range(self.seeds.value())),
        )
