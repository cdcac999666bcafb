"""From an imported file to a plan."""

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from sinrgui import Instance, Radio, formats
from sinrgui.formats import Loaded
from sinrgui.gui.features.files.feature import Files
from sinrgui.gui.features.plan.answers import fitting_answers
from sinrgui.gui.state.radio_choice import last_radio
from sinrgui.model import Monitor
from sinrgui.model.problems import MULTIHOP
from tests.gui.chains import chain


def imported(user, tmp_path):
    """Four nodes in a row, 5 m apart."""
    (path := tmp_path / "motes.csv").write_text("id,x,y\na,0,0\nb,5,0\nc,10,0\nd,15,0\n")
    user.window.feature(Files).open_paths([path])
    user.settle()
    return QApplication.activeModalWidget()


def test_enter_gives_a_tree_on_a_real_chip_in_one_undo_step(user, tmp_path):
    sheet = imported(user, tmp_path)
    assert sheet.outcome.text().startswith("3 links in")
    assert sheet.preview.scene.solution.valid
    sheet.ok.setFocus()
    user.keys("Return")
    options = user.solution.options
    assert (options.problem, options.solver, options.powers, options.channels) == ("schedule", "search", "robust", 4)
    assert (user.instance.radio, user.instance.receivers.tolist()) == (Radio.preset("cc2420"), [0, 1, 2])
    assert (QApplication.activeModalWidget(), user.document.history.count()) == (None, 1)


def test_the_preview_follows_the_answers_and_the_radio_is_remembered(user, tmp_path):
    sheet = imported(user, tmp_path)
    sheet.form.radio.setCurrentText("Nordic nRF52840")
    sheet.form.goals[MULTIHOP].click()
    sheet.form.set_sink("nobody")
    user.settle()
    assert ("no node 'nobody'" in sheet.remarks.text(), sheet.ok.isEnabled()) == (True, False)
    user.click(sheet.preview.view.point(15, 0), on=sheet.preview)
    sheet.accept()
    assert {packet.destination for packet in user.solution.instance.packets} == {3}
    assert (user.solution.valid, last_radio()) == (True, "Nordic nRF52840")


def test_a_closed_sheet_takes_no_part_in_the_next_document(user, tmp_path):
    imported(user, tmp_path).accept()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    user.open(chain())
    assert (user.solution.valid, user.document.modified) == (True, False)


def test_skip_leaves_the_file_as_it_was_read(user, tmp_path):
    imported(user, tmp_path).reject()
    assert (user.instance.link_count, user.instance.radio, user.document.modified) == (0, Radio(), False)
    assert "no links yet" in user.notice("links")


def test_a_saved_file_asks_nothing_and_keeps_the_papers_solver_and_a_new_one_has_search(user, tmp_path):
    formats.write_instance(chain(), tmp_path / "a.sinr")
    user.window.feature(Files).open_paths([tmp_path / "a.sinr"])
    assert (user.solution.solver, QApplication.activeModalWidget()) == ("kesselheim", None)
    user.choose("new")
    assert user.solving.options.solver == "search"


@pytest.mark.parametrize(
    ("told", "metres", "radio"),
    [
        ({"formats": ("K7",)}, 5, "Atmel AT86RF231"),
        ({"formats": ("meshviewer",)}, 5, "Wi-Fi 6, outdoors"),
        ({"own_radio": True}, 5, None),
        ({}, 5, "TI CC2650"),
        ({}, 2_000, "Wi-Fi 6, outdoors"),  # 139 dB are lost, and the mote can bear 105
        ({}, 1e6, "Default"),
    ],
)
def test_the_radio_fits_the_file(told, metres, radio):
    instance = Instance.from_links([[0, 0]], [[metres, 0]])
    assert fitting_answers(instance, Loaded(instance, **told), "TI CC2650", Monitor()).radio == radio


def test_an_unreal_power_gets_a_remark_that_offers_a_radio(user):
    user.open(Instance.from_links([[0, 0]], [[2_000, 0]]), solver="search")  # −90 + 3 + 139 dBm
    assert "above 36" in user.notice("unreal")
    user.heed("unreal", "Use Wi-Fi 6, outdoors")
    assert user.solution.transmissions.power_dbm.max() <= 20
    assert not user.notice("unreal")


def test_a_node_on_two_channels_gets_a_remark(user):
    user.open(chain(3), solver="search", channels=2)
    assert "several channels at once" in user.notice("unreal")
    user.heed("unreal", "Use TI CC2420")
    assert (user.solution.value, user.notice("unreal")) == (1, "")
