import numpy as np
import pytest
from openpyxl import Workbook
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from sinrgui import formats
from sinrgui.analysis.manual_edits import set_power
from sinrgui.gui.features.files.feature import Files
from sinrgui.gui.features.files.import_dialog import ImportDialog
from sinrgui.gui.state.reader_messages import without_flags
from tests.gui.features.files.desk import open_files, pairs, saved, will_pick
from tests.gui.user import LEFT, NONE

NODES = "id,x,y\na,0,0\nb,3,4\nc,9,0\n"
LINKS = "sender,receiver\na,b\nb,c\n"
NEGATIVE = ",a,b,c\na,,-60,-70\nb,-60,,-65\nc,-70,-65,\n"


@pytest.fixture
def write(tmp_path):
    def write(name, text, encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding)
        return tmp_path / name

    return write


def dialog_of(user):
    user.settle()
    dialog = QApplication.activeModalWidget()
    assert isinstance(dialog, ImportDialog)
    return dialog


def pick(user, box, data):
    box.setCurrentIndex(box.findData(data))
    box.activated.emit(box.currentIndex())
    user.settle()


def test_bad_input_leaves_the_document_as_it_was(user, write, tmp_path):
    user.document.edit("Add", before := pairs(2))
    bad = (
        write("cut.sinr", '{"format": "sinrgui-instance", "ver'),
        write("page.csv", "<html><body>404"),
        tmp_path / "no",
    )
    for path in bad:
        open_files(user, path)
        assert path.name in user.notice("error")
        assert user.instance is before


def test_dropped_files_make_one_network_and_come_back_from_the_recent_menu(user, write):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(write("R&D.csv", NODES)), QUrl.fromLocalFile(write("links.csv", LINKS))])
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(user.canvas, kind(QPointF(9, 9), Qt.DropAction.CopyAction, data, LEFT, NONE))
    user.settle()
    assert user.instance.lengths[0] == 5
    user.choose("new")
    menu = user.window.action_table.menu("File/Open &Recent")
    menu.aboutToShow.emit()
    assert "R&&D.csv + links.csv" in menu.actions()[0].text()
    menu.actions()[0].trigger()
    user.settle()
    assert user.instance.link_count == 2


def test_nodes_alone_offer_links_and_added_files_are_one_undo_step(user, write, monkeypatch):
    open_files(user, write("nodes.csv", NODES))
    assert "no links" in user.notice("links")
    will_pick(monkeypatch, write("links.csv", LINKS), write("more.csv", "id,x,y\nd,1,1\n"))
    user.choose("add-files")
    user.settle()
    assert (user.instance.node_count, user.instance.link_count) == (4, 2)
    assert user.notice("opened").startswith("Added 1 node and 2 links.")
    user.keys("Ctrl+Z")
    assert not user.notice("opened")
    assert (user.instance.node_count, user.document.modified) == (3, False)


def test_a_pasted_table_is_added_and_one_imported_from_the_clipboard_is_unsaved(user):
    for text in (NODES, LINKS):
        user.window.feature(Files).import_text(text.replace(",", "\t"))
        user.settle()
    assert (user.instance.link_count, user.document.history.count()) == (2, 2)
    user.open(pairs(1))
    QApplication.clipboard().setText(NODES)
    user.choose("import-clipboard")
    dialog_of(user).ok.click()
    assert (user.instance.node_ids, user.document.modified) == (("a", "b", "c"), True)


def test_a_negative_matrix_asks_what_it_holds(user, write):
    open_files(user, write("heard.csv", NEGATIVE))
    dialog = dialog_of(user)
    assert not dialog.ok.isEnabled()
    next(answer for answer in dialog.answers if "RSSI" in answer.text()).click()
    user.settle()
    user.type_into(dialog.form.power, "5")
    user.settle()
    assert dialog.picture.scene.instance.node_count == 3
    dialog.ok.click()
    assert user.instance.gains_db[0, 1] == -60 - 5


def test_columns_unit_and_encoding_can_be_corrected(user, write):
    open_files(user, write("odd.csv", "Name;x;Foo;Bar\nДом;1,5;2;7\nСад;3;4;8\n", "cp1251"))
    dialog = dialog_of(user)
    pick(user, dialog.form.boxes["encoding"], "cp1251")
    pick(user, dialog.table.roles[2], "y")
    pick(user, dialog.table.roles[3], "y")
    pick(user, dialog.form.boxes["unit"], "km")
    assert [box.currentData() for box in dialog.table.roles] == ["id", "x", "", "y"]
    dialog.ok.click()
    assert user.instance.node_ids == ("Дом", "Сад")
    assert np.array_equal(user.instance.positions, [[1500, 7000], [3000, 8000]])


def test_the_dialog_turns_to_the_file_in_doubt_and_asks_for_its_sheet(user, write, tmp_path):
    book = Workbook()
    for title, far in (("old", 1), ("new", 2)):
        sheet = book.create_sheet(title)
        for row in (("id", "x", "y"), ("a", 0, 0), ("b", far, 0), ("c", 9, 9)):
            sheet.append(row)
    book.save(tmp_path / "plan.xlsx")
    open_files(user, write("links.csv", LINKS), tmp_path / "plan.xlsx")
    dialog = dialog_of(user)
    assert dialog.file.currentText() == "plan.xlsx"
    pick(user, dialog.form.boxes["sheet"], "new")
    dialog.ok.click()
    assert user.instance.lengths[0] == 2


def test_a_note_leads_to_the_dialog_instead_of_naming_a_flag(user, write):
    open_files(user, write("m.csv", NEGATIVE.replace("-", "")))
    assert user.notice("opened") == "The matrix was taken as distances."
    user.heed("opened", "Import Options…")
    dialog = dialog_of(user)
    pick(user, dialog.form.boxes["holds"], "losses")
    dialog.ok.click()
    assert user.instance.gains_db[0, 1] == -60


def test_advice_for_the_command_line_is_cut_but_never_the_whole_message():
    assert without_flags("it is negative: set --as gains") == "it is negative."
    assert without_flags("It is odd. Use --column. Or, if not: say so with --as") == "It is odd."
    assert without_flags("--unit is unknown") == "--unit is unknown"
    assert without_flags("The node a--as was left out.") == "The node a--as was left out."


def test_a_solution_is_read_over_the_open_network_with_its_violations(user, tmp_path, monkeypatch):
    network = saved(tmp_path / "a.sinr")
    open_files(user, network)
    good, bad = tmp_path / "good.csv", tmp_path / "bad.json"
    formats.write_solution(user.solution, good)
    formats.write_solution(set_power(user.solution, 0, -200), bad)
    open_files(user, bad)
    assert (user.solution.source, user.solution.valid, user.document.path) == ("file", False, network)
    will_pick(monkeypatch, good)
    user.choose("open-solution")
    assert (user.solution.source, user.solution.valid) == ("file", True)
    user.choose("new")
    open_files(user, bad, network)
    assert (user.solution.valid, user.document.path) == (False, network)


@pytest.mark.parametrize("extension", [name for name, each in formats.SOLUTION_WRITERS.items() if each.reads_back])
def test_open_takes_every_schedule_that_the_window_exports(user, tmp_path, extension):
    user.open(pairs(3), problem="schedule", channels=2)
    formats.write_solution(user.solution, tmp_path / f"schedule{extension}")
    open_files(user, tmp_path / f"schedule{extension}")
    assert (user.notice("error"), user.solution.source, user.solution.valid) == ("", "file", True)
    assert user.instance.link_count == 3
