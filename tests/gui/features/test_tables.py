import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sinrgui.model import Instance, attributes
from sinrgui.model.editing import edits
from sinrgui.model.quantities import NUMBER, SWITCH

THREE = Instance.from_links([(0, 0), (300, 50), (0, 12)], [(10, 0), (320, 50), (15, 12)])


@pytest.fixture
def tables(user):
    user.open(THREE)
    return user.window.show_panel("Tables")


def column(panel, title):
    return [each.title for each in panel.model.listing.columns].index(title)


def shown(panel, title):
    return [panel.model.index(row, column(panel, title)).data() for row in range(panel.model.rowCount())]


def type_into_cell(user, view, row, number, text):
    view.setFocus()
    view.setCurrentIndex(view.model().index(row, number))
    view.edit(view.currentIndex())
    user.type_into(QApplication.focusWidget(), text)
    user.settle()


def test_result_columns_show_the_solution(user, tables):
    assert shown(tables, "Ch") == ["1", "1", "–"]
    assert shown(tables, "Result")[2].startswith("out: bears too much load")
    assert shown(tables, "SINR (dB)")[0] == f"{user.solution.verdict.sinr_db[0]:.1f}"


def test_selection_is_in_step_both_ways_after_sorting(user, tables):
    header = tables.view.horizontalHeader()
    header.setSortIndicator(column(tables, "Length (m)"), Qt.SortOrder.DescendingOrder)
    assert shown(tables, "Link") == ["L2", "L3", "L1"]
    user.click(tables.view.visualRect(tables.model.index(1, 0)).center(), on=tables.view.viewport())
    assert user.focus.selection.links.tolist() == [2]
    user.click((310, 50))
    user.settle()
    assert [index.row() for index in tables.view.selectionModel().selectedRows()] == [0]


def test_names_sort_by_their_numbers(user, tables):
    user.open(THREE.replace(link_ids=("L10", "L9", "l1")))
    header = tables.view.horizontalHeader()
    user.click(QPoint(12, header.height() // 2), on=header.viewport())
    assert shown(tables, "Link") == ["l1", "L9", "L10"]


def test_exact_coordinates_and_names_can_be_typed(user, tables):
    tables.kind.setCurrentText("Nodes")
    type_into_cell(user, tables.view, 1, column(tables, "x (m)"), "12,0625")
    type_into_cell(user, tables.view, 1, column(tables, "z (m)"), "2")
    type_into_cell(user, tables.view, 1, 0, "<b>door</b>")
    assert user.instance.positions[1].tolist() == [12.0625, 0, 2]
    assert user.instance.node_ids[1] == "<b>door</b>"
    assert "&lt;b&gt;" in tables.model.index(1, 0).data(Qt.ItemDataRole.ToolTipRole)


@pytest.mark.parametrize(("title", "typed", "cause"), [("Link", "L2", "already"), ("To", "nowhere", "no node")])
def test_a_bad_entry_is_explained_and_changes_nothing(user, tables, title, typed, cause):
    type_into_cell(user, tables.view, 0, column(tables, title), typed)
    assert cause in user.notice("error")
    assert user.instance is THREE


def test_a_packets_path_can_be_typed_and_the_packet_deleted(user, tables):
    user.open(edits.add_packets(THREE, [(0, 1, (0, 1))]))
    tables.kind.setCurrentText("Packets")
    type_into_cell(user, tables.view, 0, column(tables, "Path"), "s1 > s3 > r3")
    assert (user.instance.packets[0].path, user.instance.packets[0].destination) == ((0, 4, 5), 5)
    assert shown(tables, "Arrives") == ["2"]
    user.keys("Del")
    assert not user.instance.packets


def test_find_goes_to_a_node_by_its_name(user):
    user.open(THREE)
    user.keys("Ctrl+F")
    user.type_into(QApplication.focusWidget(), "r2")
    assert user.focus.selection.nodes.tolist() == [3]


def test_f2_renames_what_is_selected_on_the_canvas(user):
    user.open(THREE)
    user.click((320, 50))
    user.keys("F2")
    user.type_into(QApplication.focusWidget(), "sink")
    user.settle()
    assert user.instance.node_ids[3] == "sink"


def test_rows_are_copied_for_a_spreadsheet_with_formulas_disarmed(user, tables):
    user.open(THREE.replace(link_ids=("=1+1", "L2", "L3")))
    tables.view.setFocus()
    user.keys("Ctrl+A", "Ctrl+C")
    user.settle()
    rows = [line.split("\t") for line in QGuiApplication.clipboard().text().splitlines()]
    assert [row[0] for row in rows] == ["Link", "'=1+1", "L2", "L3"]
    assert [row[rows[0].index("Length (m)")] for row in rows[1:]] == ["10", "20", "15"]


def test_a_matrix_cell_changes_the_length_and_a_drag_does_not(user):
    distances = np.array([[0, 5, 9], [5, 0, 7], [9, 7, 0.0]])
    user.open(Instance(("a", "b", "c"), np.array([[0, 0], [5, 0], [5, 7.0]]), ("L1",), [0], [1], distances=distances))
    user.drag((5, 0), (3, 3))
    assert user.instance.positions[1] == pytest.approx([3, 3], abs=0.1)
    assert user.instance.lengths.tolist() == [5]
    assert "moves only the picture" in user.window.status.hint.text()
    matrix = user.window.show_panel("Matrix")
    type_into_cell(user, matrix.view, 0, 1, "2,5")
    assert user.instance.distances[[0, 1], [1, 0]].tolist() == [2.5, 2.5]
    QTest.mouseClick(matrix.both_ways, Qt.MouseButton.LeftButton, pos=QPoint(6, 8))
    type_into_cell(user, matrix.view, 0, 1, "")
    assert user.instance.distances[[0, 1], [1, 0]].tolist() == [np.inf, 2.5]
    assert user.solution.value == 0


@pytest.mark.parametrize("owner", ["node", "link"])
def test_every_attribute_has_a_column_that_edits_it(user, tables, owner):
    tables.kind.setCurrentText(f"{owner.title()}s")
    for name, attribute in attributes.OF[owner].items():
        unit = attribute.quantity.shown_unit
        title = f"{attribute.caption} ({unit})" if unit else attribute.caption
        cell = tables.model.index(1, column(tables, title))
        if attribute.quantity is SWITCH:
            tables.view.scrollTo(cell)
            user.click(tables.view.visualRect(cell).topLeft() + QPoint(9, 9), on=tables.view.viewport())
            user.settle()
            assert cell.data(Qt.ItemDataRole.CheckStateRole) == Qt.CheckState.Checked
            assert getattr(user.instance, f"{owner}_attributes")[name][1] == 1
        else:
            type_into_cell(user, tables.view, 1, cell.column(), "20")
            assert shown(tables, title)[1] == "20"
            assert getattr(user.instance, f"{owner}_attributes")[name][1] == (100 if unit == "dBm" else 20)
            type_into_cell(user, tables.view, 1, cell.column(), "")
            assert name not in getattr(user.instance, f"{owner}_attributes")


def test_a_new_line_in_attributes_is_a_new_column(user, monkeypatch):
    monkeypatch.setitem(attributes.LINK, "cost", attributes.Attribute("cost", "Cost", NUMBER, "A trial", default=7.0))
    user.open(THREE)
    panel = user.window.show_panel("Tables")
    type_into_cell(user, panel.view, 0, column(panel, "Cost"), "2,5")
    assert shown(panel, "Cost") == ["2.5", "7", "7"]
