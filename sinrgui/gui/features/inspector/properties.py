"""The fields that edit whatever is selected: its name, whether it is on, its place and its attributes."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QCheckBox, QGridLayout, QLineEdit, QVBoxLayout, QWidget

from sinrgui.gui.canvas.sketch import scaled_font
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.focus import Selection, indices_hold
from sinrgui.gui.widgets.appearance import theme
from sinrgui.gui.widgets.attribute_field import attribute_field
from sinrgui.gui.widgets.number_field import NumberField
from sinrgui.gui.widgets.text import ElidedLabel, tip
from sinrgui.model import Floats, Instance, attributes
from sinrgui.model.attributes import Attribute, Owner
from sinrgui.model.editing import item_edits
from sinrgui.model.units import counted, number_text, parse_metres

_COLUMNS = 3


class Subject:
    """The selection that the fields show. What is typed goes to it, even if a click has just changed it."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self.instance, self.selection = editor.document.instance, Selection()

    def follow(self) -> None:
        self.instance, self.selection = self._editor.document.instance, self._editor.focus.selection

    def idle(self, attribute: Attribute) -> bool:
        """Whether it plays no part in a plan with rates."""
        return self._editor.solving.options.goal.has_rates and attribute.name in attributes.BESIDE_RATES

    def name(self, *owners: Owner) -> str:
        only = self.selection.single
        if only:
            return str(getattr(self.instance, f"{only.kind}_ids")[only.number])
        return " and ".join(counted(count, owner) for owner in owners if (count := len(self.selection.of(owner))))

    def values(self, owner: Owner, attribute: Attribute) -> Floats:
        """NaN stands for the radio's value."""
        columns, count = getattr(self.instance, f"{owner}_attributes"), getattr(self.instance, f"{owner}_count")
        default = np.nan if attribute.absent else attribute.default
        return attributes.filled(columns, attribute.name, count, default)[self.selection.of(owner)]

    def edit(self, text: str, change: Callable[[Instance], Instance]) -> None:
        if indices_hold(self.instance, self._editor.document.instance):
            self._editor.editing.apply(text, change, then=lambda *_: self.follow())


class NameField(QLineEdit):
    """The inspector's title, which is the name of a single item and can then be typed over."""

    def __init__(self, subject: Subject) -> None:
        super().__init__()
        self._subject, self._title = subject, ""
        self.setAccessibleName("Name")
        self.editingFinished.connect(self._rename)

    def show_title(self, title: str) -> None:
        named = self._subject.selection.single is not None
        title = self._subject.name() if named else title
        if title != self._title or not self.isModified():
            self._title = title
            if title != self.text():
                self.setText(title)
                self.setCursorPosition(0)
        self.setReadOnly(not named)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus if named else Qt.FocusPolicy.NoFocus)
        self.setToolTip(tip(f"{title}\nClick to rename" if named else ""))
        font = f"font: bold {1.25 * QApplication.font().pointSizeF():g}pt"
        style = f"QLineEdit {{ {font}; color: {theme().ink}; background: transparent; border: 1px solid transparent; }}"
        style += f"QLineEdit:hover, QLineEdit:focus {{ border-color: {theme().border}; }}" if named else ""
        if style != self.styleSheet():
            self.setStyleSheet(style)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.setText(self._title)
        super().keyPressEvent(event)

    def _rename(self) -> None:
        name, only = self.text(), self._subject.selection.single
        if only and self.isModified():
            self.setText(self._title)  # the new name shows once it is accepted
            self._subject.edit(
                f"Rename {self._title}", lambda old: item_edits.rename(old, only.kind, only.number, name)
            )


class OnBox(QCheckBox):
    """The attribute `off`, the way round that people think of it."""

    def __init__(self, subject: Subject) -> None:
        super().__init__("On")
        self._subject = subject
        self.setToolTip(tip("What is switched off stays in the file and takes no part"))

    def refresh(self) -> None:
        off = np.concatenate([self._subject.values(owner, each["off"]) for owner, each in attributes.OF.items()]) > 0
        self.setVisible(len(off) > 0)
        states = Qt.CheckState
        self.setCheckState(states.Unchecked if off.all() else states.PartiallyChecked if off.any() else states.Checked)

    def nextCheckState(self) -> None:
        off, chosen = self.checkState() == Qt.CheckState.Checked, self._subject.selection

        def switched(instance: Instance) -> Instance:
            for owner in attributes.OF:
                instance = item_edits.set_attribute(instance, owner, chosen.of(owner), "off", off)
            return instance

        self._subject.edit(f"Switch {self._subject.name(*attributes.OF)} {'off' if off else 'on'}", switched)


class Properties(QWidget):
    """For several items, a field shows the value that they share, and typing gives it to all."""

    def __init__(self, subject: Subject, owner: Owner) -> None:
        super().__init__()
        self._subject, self._owner = subject, owner
        self._attributes = [each for each in attributes.OF[owner].values() if each.name != "off"]
        self._axes = "xyz" if owner == "node" else ""
        self.fields: dict[str, NumberField] = {}
        self._boxes: dict[str, QWidget] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(6)
        self._grid.setVerticalSpacing(3)
        for axis, name in enumerate(self._axes):
            field = NumberField(name, parse_metres, lambda metres: f"{number_text(metres, 6)} m", unit="m")
            field.setToolTip(tip(item_edits.AXES[axis]))
            self._add(name, field, partial(self._move, axis))
        for attribute in self._attributes:
            made = attribute_field(attribute)
            assert isinstance(made, NumberField)
            self._add(attribute.name, made, partial(self._set, attribute))

    def _add(self, name: str, field: NumberField, commit: Callable[[Any], None]) -> None:
        row, column = divmod(len(self.fields), _COLUMNS)
        self.fields[name], caption, box = field, ElidedLabel(muted=True), QWidget()
        self._boxes[name] = box
        caption.setText(field.accessibleName())
        caption.setToolTip(field.toolTip())
        caption.setFont(scaled_font(caption.font(), 0.92))
        field.committed.connect(commit)
        stack = QVBoxLayout(box)
        stack.setContentsMargins(0, 0, 0, 0)
        stack.setSpacing(1)
        stack.addWidget(caption)
        stack.addWidget(field)
        self._grid.addWidget(box, row, column)
        self._grid.setColumnStretch(column, 1)

    def refresh(self) -> None:
        instance, chosen = self._subject.instance, self._subject.selection.of(self._owner)
        self.setVisible(len(chosen) > 0)
        if not len(chosen):
            return
        for axis, name in enumerate(self._axes):
            self.fields[name].set_shared(item_edits.coordinate(instance, axis)[chosen])
        for attribute in self._attributes:
            self.fields[attribute.name].set_shared(self._subject.values(self._owner, attribute))
            self.fields[attribute.name].setEnabled(attribute.applies(instance.space.in_metres))
            self._boxes[attribute.name].setVisible(not self._subject.idle(attribute))

    def _move(self, axis: int, metres: float) -> None:
        nodes, text = self._subject.selection.nodes, f"Move {self._subject.name('node')}"
        self._subject.edit(text, lambda old: item_edits.set_coordinate(old, nodes, axis, metres))

    def _set(self, attribute: Attribute, value: Any) -> None:
        owner, chosen, caption = self._owner, self._subject.selection.of(self._owner), attribute.caption
        text = f"Change the {caption[0].lower()}{caption[1:]} of {self._subject.name(owner)}"
        self._subject.edit(text, lambda old: item_edits.set_attribute(old, owner, chosen, attribute.name, value))
