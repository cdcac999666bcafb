import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from sinrgui.gui.features.fit.feature import Fitting
from sinrgui.gui.state.editor import with_picture
from sinrgui.model.editing import edits
from tests.surveys import building, measured


def dialog_of(user):
    user.choose("fit-model")
    user.settle()
    return user.window.feature(Fitting).dialog


def test_an_outlier_shows_its_pair_and_apply_makes_a_model(user):
    survey = measured(building(count=30), spread_db=2)
    gains_db = survey.gains_db.copy()
    gains_db[4, 9] -= 40
    user.open(survey.replace(gains_db=gains_db))
    assert "Fit a Model…" in user.window.notices.shown["fit"].buttons
    dialog = dialog_of(user)
    found, plot = dialog.found, dialog.plot
    plot.widget.grab()
    user.click(plot.place_of(np.abs(found.residuals_db).argmax()), on=plot.widget)
    assert dialog.pair.text().startswith("n4 → n9")
    assert user.focus.selection.nodes.tolist() == [4, 9]
    QTest.keyClick(plot.widget, Qt.Key.Key_Right)
    assert not dialog.pair.text().startswith("n4 → n9")

    dialog.apply.click()
    assert not user.instance.has_matrix
    assert (user.instance.radio.alpha, user.instance.radio.fading_db) == pytest.approx((3, found.spread_db), rel=0.05)
    assert not user.notice("fit")
    user.choose("undo")
    assert user.instance.has_matrix


def test_the_fit_follows_edits(user):
    user.open(measured(building(count=30)))
    dialog = dialog_of(user)
    user.document.edit("Delete", edits.delete(user.instance, nodes=[0]))
    assert not dialog.apply.isEnabled()
    user.settle()
    assert (dialog.found.pairs, dialog.apply.isEnabled()) == (29 * 28, True)


@pytest.mark.parametrize("lacking", ["measurements", "positions"])
def test_it_says_what_is_missing(user, lacking):
    site = building(count=8)
    user.open(site if lacking == "measurements" else with_picture(measured(site).replace(positions=np.empty((0, 2)))))
    dialog = dialog_of(user)
    assert lacking in dialog.message.text().partition(":")[0]
    assert (dialog.add.isVisible(), dialog.apply.isEnabled()) == (True, False)
