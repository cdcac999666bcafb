"""Bare numbers and errors in the window's fields."""

import pytest
from PySide6.QtTest import QTest

from sinrgui.generators import KINDS
from sinrgui.gui.widgets.number_field import NumberField
from sinrgui.gui.widgets.parameter_form import ParameterForm
from sinrgui.model import Radio
from tests.gui.features.files.desk import pairs


def radio_field(user, name, **radio):
    user.open(pairs(2).replace(radio=Radio(**radio)))
    return user.window.show_panel("Radio").widget().fields[name]


@pytest.mark.parametrize(
    ("name", "before", "typed", "after"),
    [
        ("max_power_mw", 1, "20", 100),
        ("max_power_mw", None, "10", 10),
        ("max_power_mw", 1, "20 mW", 20),
        ("noise_mw", 1e-9, "-95", 10**-9.5),
        ("noise_mw", 1e-9, "0 mW", 0),
        ("noise_mw", 0, "1e-8", 1e-8),  # it shows 0 mW
        ("beta", 10**0.5, "20", 100),  # it shows 5 dB
        ("beta", 2, "20", 20),
        ("reference_loss_db", 40, "46,5", 46.5),
    ],
)
def test_a_bare_number_takes_the_unit_on_show(user, name, before, typed, after):
    user.type_into(radio_field(user, name, **{name: before}), typed)
    assert getattr(user.instance.radio, name) == pytest.approx(after, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("name", "typed", "said"),
    [("noise_mw", "-1 mW", "Noise N"), ("max_power_mw", "loud", "Max power: 'loud' is not a number")],
)
def test_an_error_names_the_field_by_its_caption(user, name, typed, said):
    field = radio_field(user, name)
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, typed)
    assert not field.commit()
    assert field.rejection.startswith(said)
    assert name not in field.rejection


def test_the_fields_of_every_generator_take_bare_numbers_and_name_their_captions(qtbot):
    for kind in KINDS.values():
        form = ParameterForm(kind)
        for parameter in kind.parameters:
            if isinstance(field := form.fields[parameter.name], NumberField):
                for typed in (str(parameter.default), "-1e200", "?"):
                    field.selectAll()
                    QTest.keyClicks(field, typed)
                    assert field.commit() == (typed == str(parameter.default))
                    assert field.rejection.startswith(parameter.label) or typed == str(parameter.default)
                assert form.values[parameter.name] == parameter.default
        form.deleteLater()
