"""The gallery. What each example claims is checked in tests/test_lessons.py."""

import pytest
from PySide6.QtWidgets import QApplication

from sinrgui.formats import read
from sinrgui.gui.features.examples.feature import Examples
from sinrgui.model.bundled import EXAMPLES

BY_NAME = {path.stem: read([path]).instance for path in EXAMPLES}


def test_every_bundled_example_is_in_the_gallery():
    assert set(EXAMPLES[0].parent.iterdir()) == set(EXAMPLES)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_opens_solved_with_its_settings_and_description(user, path):
    settings = BY_NAME[path.stem].settings
    user.window.feature(Examples).open(path)
    assert user.solution.valid
    assert (user.solution.problem, user.solution.solver) == (settings["problem"], settings["solver"])
    assert all(user.canvas.layer(name).on for name in settings.get("layers", []))
    assert user.notice("description") == BY_NAME[path.stem].description
    assert user.document.path is None
    user.canvas.repaint()


def test_the_gallery_opens_the_chosen_example(user):
    user.choose("examples")
    gallery = QApplication.activeModalWidget()
    gallery.list.setCurrentRow(2)
    assert "twice as long" in gallery.description.text()
    gallery.accept()
    assert user.solution.instance.title == "Exponential chain"


def test_an_example_shows_the_inspector_after_one_that_showed_the_report(user):
    dock, titles = user.window.docks["right"], []
    for name in ("star-metric", "first-steps"):
        user.window.feature(Examples).open(EXAMPLES[0].with_stem(name))
        titles.append(dock.current.title)
    assert titles == ["Report", "Inspector"]


def test_an_example_opens_no_dock_in_a_presentation(user):
    user.keys("F11")
    user.window.feature(Examples).open(EXAMPLES[0].with_stem("star-metric"))
    assert not user.window.docks["right"].isVisible()
