import time

import numpy as np
import pytest

from sinrgui.analysis.manual_edits import take_out
from sinrgui.formats import native
from sinrgui.gui.features.files.recovery import Recovery
from sinrgui.gui.features.files.recovery_snapshot import MANIFEST, UnsavedWork, read_snapshot
from sinrgui.gui.features.files.recovery_store import RecoveryStore, left_behind
from sinrgui.gui.state.preference_store import recovery_folder
from sinrgui.model import InputError, Monitor, Packet, Radio
from tests.gui.features.files.desk import open_files, pairs, saved, start_python, will_say

# Drags a node upwards without ever letting go, and prints where it is.
DRAGGING = """
from PySide6.QtCore import QTimer
from sinrgui.gui.app.application import application, open_window, run_until_closed
from tests.gui.features.files.desk import pairs
from tests.gui.user import User

application()
user = User(open_window(), None)
user.open(pairs(2))
place = user.pixel((101, 0))
user.press(place)

def drag():
    place.setY(place.y() - 1)
    user.move(place)
    print(user.instance.positions[3, 1])

timer = QTimer(interval=100)
timer.timeout.connect(drag)
timer.start()
run_until_closed()
"""


def press(user, button):
    user.heed("recovery", button)
    user.settle()


def leave_behind(work):
    store = RecoveryStore()
    store.put(work)
    store.release()
    return store.folder


def test_a_kill_in_a_long_drag_loses_at_most_two_seconds(user):
    recovery, seen = user.window.feature(Recovery), []
    with start_python(DRAGGING) as editor:
        try:
            while not seen or seen[-1][0] < seen[0][0] + 2.5:
                if height := float(editor.stdout.readline()):
                    seen.append((time.monotonic(), height))
            assert not recovery.offer(), "the work of a running editor is its own"
        finally:
            editor.kill()
    assert recovery.offer()
    press(user, "Recover")
    assert user.instance.positions[3, 1] >= max(height for when, height in seen if when < seen[-1][0] - 2)
    assert (user.document.name, user.document.modified, left_behind()) == ("Untitled", True, {})


def test_file_options_and_hand_edits_are_recovered(new_user, tmp_path):
    first, second, path = new_user(), new_user(), saved(tmp_path / "a.sinr", 3)
    open_files(first, path)
    first.solving.set_options(channels=2)
    first.document.edit_solution("Take out", take_out(first.solution, [0]))
    first.document.edit("Add", pairs(4))
    first.window.feature(Recovery).interrupt()
    saved(path, 9)
    second.choose("recover")
    press(second, "Recover")
    assert (second.document.path, second.instance.link_count) == (path, 4)
    assert (second.solution.source, second.solution.value, second.solution.channels) == ("hand", 2, 2)
    asked = will_say(second, "Cancel")
    second.choose("save")
    assert "changed on disk" in asked[0]


def test_only_a_confirmed_discard_destroys_what_was_left_behind(new_user):
    folder = leave_behind(UnsavedWork(pairs(2), "mine"))
    first, second = new_user(), new_user()
    first.choose("recover")
    first.window.notices.dismiss("recovery")
    first.window.close()
    second.choose("recover")
    will_say(second, "Cancel", "Discard")
    press(second, "Discard…")
    assert list(left_behind()) == [folder]
    press(second, "Discard…")
    assert not list(recovery_folder().iterdir())


def test_saving_and_discarding_leave_nothing_to_recover(user, tmp_path, qtbot):
    open_files(user, saved(tmp_path / "a.sinr"))
    for count, end in ((3, "save"), (4, "close")):
        user.document.edit("Add", pairs(count))
        qtbot.waitUntil(lambda: any(recovery_folder().glob(f"*/{MANIFEST}")))
        if end == "close":
            will_say(user, "Discard")
        user.choose(end)
        qtbot.waitUntil(lambda: not any(recovery_folder().iterdir()))


def test_a_folder_that_cannot_be_written_is_reported(user, qtbot):
    recovery_folder().touch()
    user.document.edit("Add", pairs(2))
    qtbot.waitUntil(lambda: "save often" in user.notice("unprotected"))


def test_a_snapshot_holds_every_part_of_an_instance_and_rewrites_only_what_changed():
    gains = np.where(np.eye(4), -np.inf, -60.5)
    packets = (Packet("P1", 0, 3, (0, 1, 3)), Packet("Ü", 1, 2))
    instance = pairs(2).replace(gains_db=gains, packets=packets, origin=(50.0, 8.0), title="T", settings={"seed": 3})
    store = RecoveryStore()
    store.put(UnsavedWork(instance, "a"))
    before = set(store.folder.iterdir())
    store.put(UnsavedWork(moved := instance.replace(positions=instance.positions + 0.1), "a"))
    assert [path.name.split("-")[0] for path in set(store.folder.iterdir()) - before] == ["positions"]
    assert native.dumps(read_snapshot(store.folder, Monitor()).instance) == native.dumps(moved)
    store.clear()


@pytest.mark.parametrize("pattern", [MANIFEST, "positions*", "node_ids*"])
def test_damaged_work_is_refused_and_kept(pattern):
    folder = leave_behind(UnsavedWork(pairs(2), "mine"))
    next(folder.glob(pattern)).write_text("[1")
    with pytest.raises(InputError, match="cannot be recovered"):
        read_snapshot(folder, Monitor())
    assert list(left_behind()) == [folder]


@pytest.mark.parametrize("source", ["solver", "file", "hand"])
def test_a_recovered_solution_keeps_its_origin(user, source):
    user.open(pairs(2))
    leave_behind(UnsavedWork(pairs(3), "mine", solution=user.solution.replace(source=source)))
    (folder,) = left_behind()
    assert read_snapshot(folder, Monitor()).solution.source == source


def test_attributes_are_recovered():
    instance = pairs(2).replace(radio=Radio(power_levels_dbm=(-5, 0)), link_attributes={"beta": [float("nan"), 4]})
    assert read_snapshot(leave_behind(UnsavedWork(instance, "mine")), Monitor()).instance == instance
