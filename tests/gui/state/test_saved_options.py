"""Problem, solver and channels are saved in the file, so they are part of the document."""

import pytest

from sinrgui import formats
from sinrgui.model import Options
from tests.gui.features.files.desk import open_files, pairs, saved, will_say


@pytest.mark.parametrize("change", [{"problem": "schedule"}, {"solver": "uniform"}, {"channels": 3}, {"seed": 7}])
def test_a_change_of_option_is_unsaved_work_and_one_undo_step(user, tmp_path, change):
    open_files(user, saved(tmp_path / "a.sinr"))
    user.solving.set_options(**change)
    assert user.window.isWindowModified()
    user.keys("Ctrl+Z")
    assert (user.solution.options, user.window.isWindowModified()) == (Options(), False)
    user.keys("Ctrl+Shift+Z", "Ctrl+S")
    assert (user.solution.options, user.window.isWindowModified()) == (Options(**change), False)
    assert formats.read([tmp_path / "a.sinr"]).instance.settings.items() >= change.items()


def test_a_problem_that_an_edit_calls_for_is_undone_with_that_edit(user):
    user.open(pairs(1))
    user.keys("P")
    user.drag((0, 0), (1, 0))
    assert user.solution.problem == "multihop"
    user.keys("Ctrl+Z")
    assert (user.solution.problem, user.instance.packets, user.document.modified) == ("capacity", (), False)


def test_one_undo_brings_back_the_options_and_the_hand_edit_that_they_replaced(user):
    user.open(pairs(2))
    user.focus.select(links=[0])
    user.choose("take-out")
    will_say(user, "Replace")
    user.solving.set_options(channels=2)
    assert user.solution.value == 2
    user.choose("undo")
    assert (user.solution.value, user.solving.options.channels) == (1, 1)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        (
            {"solver": "gone"},
            "The file asks for the solver “gone”, which is not installed, so kesselheim runs instead.",
        ),
        ({"channels": 0}, "The file's setting channels = 0 cannot be used, so it is 1."),
        ({"seed": "x"}, "The file's setting seed = 'x' cannot be used, so it is 0."),
        ({"solver": "search", "channels": 2}, ""),
    ],
)
def test_a_setting_that_cannot_be_used_is_told(user, tmp_path, settings, said):
    formats.write_instance(pairs(2).replace(settings=settings), tmp_path / "a.sinr")
    open_files(user, tmp_path / "a.sinr")
    assert user.notice("settings") == said
