import pytest

from sinrgui import Instance
from sinrgui.analysis.crossed_walls import crossing_text
from sinrgui.model import Wall


@pytest.mark.parametrize(
    ("walls", "text"),
    [
        ([], ""),
        ([("brick", 7), ("brick", 7)], "crosses 2 brick walls: 14 dB"),
        ([("", 2.5)], "crosses 1 wall: 2.5 dB"),
        ([("drywall", 3), ("", 1), ("metal", 25)], "crosses 1 metal wall, 1 drywall and 1 other wall: 29 dB"),
    ],
)
def test_walls_on_a_path_are_counted_by_material(walls, text):
    built = [Wall(f"W{x}", [[x, -1], [x, 1]], loss_db, material) for x, (material, loss_db) in enumerate(walls, 1)]
    instance = Instance.from_links([[0, 0]], [[9, 0]]).replace(walls=[*built, Wall("aside", [[1, 2], [1, 3]], 5)])
    assert crossing_text(instance, 0, 1) == text
