"""A form for the parameters of a generator, and its seed."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QSpinBox, QWidget

from sinrgui.generators import Kind, Parameter
from sinrgui.generators.kind import Value
from sinrgui.gui.widgets.number_field import NumberField
from sinrgui.gui.widgets.text import tip
from sinrgui.model.units import number_text


class ParameterForm(QWidget):
    """`values` always holds a checked value for each parameter, and follows the typing."""

    changed = Signal()

    def __init__(self, kind: Kind, *, with_seed: bool = False) -> None:
        super().__init__()
        self.values: dict[str, Value] = kind.values({})
        self.fields = {parameter.name: self._field(parameter) for parameter in kind.parameters}
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        for parameter in kind.parameters:
            field = self.fields[parameter.name]
            field.setAccessibleName(parameter.label)
            field.setToolTip(tip(parameter.help))
            form.addRow(parameter.label, field)
        self.seed = QSpinBox(maximum=2**31 - 1)
        self.seed.setAccessibleName("Seed")
        self.seed.setToolTip(tip("Another seed gives another network of this kind"))
        self.seed.valueChanged.connect(lambda: self.changed.emit())
        form.addRow("Seed", self.seed)
        form.setRowVisible(self.seed, with_seed and kind.random)

    def commit(self) -> bool:
        """Whether all that was typed makes sense."""
        return all(field.commit() for field in self.fields.values() if isinstance(field, NumberField))

    def _field(self, parameter: Parameter) -> QWidget:
        store = partial(self._store, parameter)
        if parameter.type is bool:
            box = QCheckBox()
            box.setChecked(bool(parameter.default))
            box.toggled.connect(lambda on: store(on))
            return box
        if parameter.type is str:
            choice = QComboBox()
            choice.addItems(parameter.choices)
            choice.setCurrentText(str(parameter.default))
            choice.currentTextChanged.connect(lambda text: store(text))
            return choice
        unit = parameter.unit if parameter.unit == "°" else f" {parameter.unit}".rstrip()
        field = NumberField(
            parameter.label,
            lambda text: float(parameter.checked(text.strip().removesuffix("°"))),
            lambda value: number_text(value, 7) + unit if value or parameter.name != "side" else "",
            empty="automatic" if parameter.name == "side" else None,
            key=parameter.name,
        )
        field.set_value(float(parameter.default))
        for signal in (field.committed, field.drafted):
            signal.connect(lambda value: store(value or 0))
        return field

    def _store(self, parameter: Parameter, value: object) -> None:
        checked = parameter.checked(value)
        if checked != self.values[parameter.name]:
            self.values[parameter.name] = checked
            self.changed.emit()
