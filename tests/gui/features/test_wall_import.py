import ezdxf
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sinrgui import Instance
from sinrgui.gui.features.files.feature import Files
from sinrgui.gui.shell import file_dialogs


@pytest.fixture
def floor(tmp_path):
    """A room of 400 × 200 inches that claims to be in millimetres, and a pane of glass."""
    drawing = ezdxf.new(units=ezdxf.units.MM)
    for d in (-3, 3):
        corners = [(-d, -d), (400 + d, -d), (400 + d, 200 + d), (-d, 200 + d)]
        drawing.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": "A-WALL"})
    drawing.modelspace().add_line((200, 0), (200, 200), {"layer": "A-GLAZ"})
    drawing.saveas(tmp_path / "floor.dxf")
    return tmp_path / "floor.dxf"


def opened(user, path):
    user.window.feature(Files).open_paths([path])
    user.settle()
    return QApplication.activeModalWidget()


def tick(user, dialog, row):
    layers = dialog.layers
    user.click(layers.visualItemRect(layers.topLevelItem(row)).topLeft() + QPoint(10, 12), on=layers.viewport())
    user.settle()


def test_a_drawing_is_added_with_its_layers_and_materials_in_one_undo_step(user, floor):
    user.open(Instance.from_links([[1, 1]], [[9, 1]]))
    dialog = opened(user, floor)
    assert dialog.unit.currentText() == "inches: 10.3 m × 5.23 m"
    assert "says millimetres" in dialog.warning.text()
    tick(user, dialog, 1)
    QTest.keyClicks(dialog.layers.material_box(0), "brick")
    user.settle()
    QTest.mouseClick(dialog.take, Qt.MouseButton.LeftButton)
    assert [(wall.material, round(wall.length_m, 2)) for wall in user.instance.walls] == [
        ("brick", 30.48),
        ("glass", 5.08),
    ]
    assert user.instance.link_count == 1
    user.choose("undo")
    assert not user.instance.walls


def test_a_unit_that_makes_no_building_is_pointed_out_and_nothing_ticked_imports_nothing(user, floor):
    dialog = opened(user, floor)
    QTest.keyClicks(dialog.unit, "mill")
    user.settle()
    assert "odd size" in dialog.warning.text()
    tick(user, dialog, 0)
    assert not dialog.take.isEnabled()
    dialog.reject()
    assert not user.instance.walls


def test_a_table_keeps_its_losses_and_a_bad_file_is_named(user, tmp_path, monkeypatch):
    path = tmp_path / "walls.csv"
    monkeypatch.setattr(file_dialogs.QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    path.write_text("x1,y1,x2,y2,loss\n0,0,9,near,5\n")
    user.choose("import-walls")
    user.settle()
    assert "walls.csv: line 2" in user.notice("error")
    path.write_text("x1,y1,x2,y2,loss\n0,0,9,0,5\n")
    user.choose("import-walls")
    user.settle()
    QApplication.activeModalWidget().take.click()
    assert [wall.loss_db for wall in user.instance.walls] == [5]


def test_a_drawing_opened_alone_is_solved_like_any_network_of_ones_own(user, floor):
    QTest.mouseClick(opened(user, floor).take, Qt.MouseButton.LeftButton)
    assert user.instance.walls and user.window.editor.solving.options.solver == "search"
