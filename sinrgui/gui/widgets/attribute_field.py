"""The control for an attribute of the radio, a node or a link, made from its line in `model.attributes`."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox

from sinrgui.gui.widgets.number_field import NumberField
from sinrgui.gui.widgets.text import tip
from sinrgui.model.attributes import Attribute
from sinrgui.model.quantities import SWITCH


class SwitchField(QCheckBox):
    """A check box that is set and followed as a NumberField is."""

    committed = Signal(object)

    def __init__(self, caption: str) -> None:
        super().__init__(caption)
        self.clicked.connect(lambda on: self.committed.emit(on))

    def set_value(self, on: bool) -> None:
        self.setChecked(on)


def attribute_field(attribute: Attribute, check: Callable[[Any], object] = lambda _: None) -> NumberField | SwitchField:
    """`check` raises InputError for a typed value that contradicts others."""

    def parse(text: str) -> Any:
        value = attribute.parse(text, attribute.caption)
        check(value)
        return value

    caption, empty, unit = attribute.caption, attribute.absent or None, attribute.quantity.shown_unit
    switch = attribute.quantity is SWITCH
    field = SwitchField(caption) if switch else NumberField(caption, parse, attribute.show, empty=empty, unit=unit)
    field.setToolTip(tip(attribute.help))
    return field
