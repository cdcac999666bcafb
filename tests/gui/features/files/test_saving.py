import errno
import json
import os
import threading
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QProgressDialog

from sinrgui import formats
from sinrgui.analysis.manual_edits import take_out
from sinrgui.gui.app.launch import FIRST_EXAMPLE
from sinrgui.gui.features.files import saving
from sinrgui.gui.shell.file_dialogs import ask_save_path
from tests.gui.features.files.desk import links_in, open_files, pairs, saved, will_pick, will_say


def edited(user, path):
    """The file has two links, and the document three."""
    open_files(user, saved(path))
    user.document.edit("Add", pairs(3))
    return path


def test_save_asks_once_for_a_name_and_keeps_the_options(user, tmp_path, monkeypatch):
    user.document.edit("Add", pairs(2))
    user.solving.set_options(problem="schedule", channels=3)
    assert user.window.isWindowModified()
    suggested = will_pick(monkeypatch, tmp_path / "lab.v2")
    user.keys("Ctrl+S")
    user.settle()
    assert not user.window.isWindowModified()
    user.document.edit("Add", pairs(3))
    user.keys("Ctrl+S", "Ctrl+N")
    assert (len(suggested), user.instance.link_count, user.solving.options.channels) == (1, 0, 1)
    open_files(user, tmp_path / "lab.v2.sinr")
    assert (user.instance.link_count, user.solution.problem, user.solution.channels) == (3, "schedule", 3)


def test_save_includes_a_number_that_is_still_being_typed(user, tmp_path):
    open_files(user, path := saved(tmp_path / "a.sinr"))
    field = user.window.show_panel("Radio").widget().fields["alpha"]
    field.setFocus()
    user.keys("Ctrl+A", "4", "Ctrl+S")
    user.settle()
    assert formats.read([path]).instance.radio.alpha == 4


def test_unsaved_work_is_dropped_only_with_consent(user, tmp_path):
    path = edited(user, tmp_path / "a.sinr")
    asked = will_say(user, "Cancel", "Cancel", "Cancel", "Discard")
    user.choose("new")
    user.choose("quit")
    open_files(user, saved(tmp_path / "b.sinr", 5))
    assert user.window.isVisible()
    assert user.instance.link_count == 3
    user.choose("new")
    assert (len(asked), user.instance.link_count, links_in(path)) == (4, 0, 2)


def test_opening_the_same_file_after_saving_it_shows_what_was_saved(user, tmp_path):
    path = edited(user, tmp_path / "a.sinr")
    will_say(user, "Save")
    open_files(user, path)
    assert (user.instance.link_count, links_in(path)) == (3, 3)


def test_save_never_writes_an_imported_file_or_an_example(user, tmp_path, monkeypatch):
    table, renamed = saved(tmp_path / "links.csv"), saved(tmp_path / "a.sinr").rename(tmp_path / "a.json")
    suggested = will_pick(monkeypatch)
    for path in (table, renamed, FIRST_EXAMPLE):
        open_files(user, path)
        assert (user.document.name, user.document.path) == (path.name, None)
        user.choose("save")
    assert suggested == [str(tmp_path / name) for name in ("links.sinr", "a.sinr", "first-steps.sinr")]


def test_a_full_disk_leaves_the_old_file_whole_and_the_window_open(user, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = edited(user, tmp_path / "a.sinr")
    monkeypatch.setattr(os, "fsync", full)
    will_say(user, "Save")
    assert not user.window.close()
    assert "No space left" in user.notice("written")
    assert (user.document.modified, links_in(path), list(tmp_path.iterdir())) == (True, 2, [path])


def test_a_file_that_changed_on_disk_is_overwritten_only_with_consent(user, tmp_path):
    path = saved(edited(user, tmp_path / "a.sinr"), 7)
    asked = will_say(user, "Cancel", "Overwrite")
    for expected in (7, 3, 3):
        user.choose("save")
        user.settle()
        assert links_in(path) == expected
    assert "changed on disk" in asked[1]


def test_adding_the_extension_asks_before_overwriting(user, tmp_path, monkeypatch):
    (tmp_path / "plot.png").touch()
    will_pick(monkeypatch, tmp_path / "plot")
    ask, filters = partial(ask_save_path, user.window), "SVG (*.svg);;PNG (*.png)"
    will_say(user, "Cancel", "Replace")
    assert ask("Export", filters, "a.png") is None
    assert ask("Export", filters, "a.png") == tmp_path / "plot.png"
    assert ask("Export", filters, "a.svg") == tmp_path / "plot.svg"
    will_pick(monkeypatch, tmp_path / "plan.json")
    filters = "Ours (*.json);;Graph (*.node-link.json)"
    assert ask("Export", filters, "a.json") == tmp_path / "plan.json"
    assert ask("Export", filters, "a.node-link.json") == tmp_path / "plan.node-link.json"


def test_closing_waits_for_a_slow_save_and_then_asks_about_later_edits(user, tmp_path, monkeypatch):
    path, go = edited(user, tmp_path / "a.sinr"), threading.Event()
    write = saving.write_with_solution
    monkeypatch.setattr(saving, "write_with_solution", lambda *given: go.wait(20) and write(*given))
    user.choose("save")
    user.document.edit("Add", pairs(4))
    timer = QTimer(user.window, interval=10)
    timer.timeout.connect(lambda: isinstance(QApplication.activeModalWidget(), QProgressDialog) and go.set())
    timer.start()
    asked = will_say(user, "Cancel")
    assert not user.window.close()
    assert (go.is_set(), len(asked), links_in(path), user.document.modified) == (True, 1, 3, True)


def test_hand_edits_are_unsaved_work_and_come_back_from_the_file(user, tmp_path):
    open_files(user, path := saved(tmp_path / "a.sinr", 3))
    user.document.edit_solution("Take out", take_out(user.solution, [0]))
    assert user.window.isWindowModified()
    will_say(user, "Cancel", "Save")
    assert not user.editor.may_discard()
    user.choose("new")
    written = json.loads(path.read_text())["solution"]
    assert (written["value"], written["edited"], user.instance.link_count) == (2, True, 0)
    open_files(user, path)
    assert (user.solution.served.tolist(), user.solution.valid) == ([False, True, True], True)
    assert user.document.override.source == "hand"
    assert not user.window.isWindowModified()


def saved_with_solution(user, path, monkeypatch):
    user.open(pairs(3), solver="exact")
    will_pick(monkeypatch, path)
    user.choose("save")
    user.settle()
    return json.loads(path.read_text())


def test_a_saved_solution_is_shown_unsolved_and_its_bound_is_a_claim(user, tmp_path, monkeypatch):
    document = saved_with_solution(user, path := tmp_path / "a.sinr", monkeypatch)
    del document["solution"]["transmissions"][0]
    document["solution"] |= {"value": 2, "bound": 2}  # which is untrue, since all three fit
    path.write_text(json.dumps(document))
    open_files(user, path)
    assert (user.solution.value, user.document.override) == (2, None)
    assert "claims a bound of 2" in user.window.status.result.text()
    user.solving.set_options(channels=2)
    assert (user.solution.value, user.solution.bound) == (3, 3)
    user.keys("Ctrl+Z")
    assert user.solution.value == 2
    user.keys("F5")
    assert (user.solution.value, user.solution.optimal, user.solution.source) == (3, True, "solver")


def test_a_damaged_solution_costs_a_note(user, tmp_path, monkeypatch):
    document = saved_with_solution(user, path := tmp_path / "a.sinr", monkeypatch)
    document["solution"]["transmissions"][0]["link"] = "gone"
    path.write_text(json.dumps(document))
    open_files(user, path)
    assert "stored solution is damaged" in user.notice("opened")
    assert (user.solution.value, user.solution.source) == (3, "solver")


def test_a_failed_save_offers_another_place(user, tmp_path, monkeypatch):
    user.open(pairs(2))
    will_pick(monkeypatch, tmp_path / "missing" / "a.sinr")
    user.choose("save")
    user.settle()
    will_pick(monkeypatch, tmp_path / "a.sinr")
    user.heed("written", "Save As…")
    user.settle()
    assert (links_in(tmp_path / "a.sinr"), user.notice("written")) == (2, "")


def test_exports_that_cannot_work_are_grey_and_say_why(user):
    table = user.window.action_table
    assert not table["export-network.csv"].isEnabled()
    user.open(pairs(2))
    assert table["export-network.csv"].isEnabled()
    for name in ("export-network.geojson", "export-schedule.geojson"):
        assert not table[name].isEnabled()
        assert "latitude" in table[name].toolTip()


def test_exports_in_every_format_leave_the_document_as_it_is(user, tmp_path, monkeypatch):
    user.open(pairs(3).replace(origin=(50.0, 8.0)))
    for extension in formats.INSTANCE_WRITERS:
        will_pick(monkeypatch, tmp_path / "network")
        user.choose(f"export-network{extension}")
        user.settle()
        assert links_in(tmp_path / f"network{extension}") == 3
        assert all(note in user.notice("written") for note in formats.INSTANCE_WRITERS[extension].notes(pairs(3)))
    for extension, writer in formats.SOLUTION_WRITERS.items():
        will_pick(monkeypatch, tmp_path / "schedule")
        user.choose(f"export-schedule{extension}")
        user.settle()
        path = tmp_path / f"schedule{extension}"
        assert (
            formats.read_solution(path, user.instance).value == 3 if writer.reads_back else "slot" in path.read_text()
        )
    assert user.document.path is None
    user.solving.set_live(False)
    user.document.edit("Add", pairs(4))
    assert not user.window.action_table["export-schedule.csv"].isEnabled()
