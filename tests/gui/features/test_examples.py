"""The gallery. What each example claims is checked in tests/test_lessons.py."""

import pytest
from PySide6.QtWidgets import QApplication

from sinrgui.formats import read
from sinrgui.gui.features.examples.feature import Examples
from sinrgui.gui.features.presentation.feature import Presentation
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
    shown = user.window.show_panel("Inspector")
    shown.refresh_now()
    assert BY_NAME[path.stem].description in [entry.text for entry in shown.sheet.entries]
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


def test_a_presentation_shows_the_description_whenever_nothing_is_selected(user):
    user.window.feature(Examples).open(EXAMPLES[0])
    user.choose("present")
    caption = user.window.feature(Presentation).caption
    for links, start in (([], "Coloured links"), ([6], "L7 is left out"), ([], "Coloured links")):
        user.focus.select(links=links)
        user.settle()
        assert caption.text().startswith(start)


def test_the_next_example_asks_about_an_edit_but_not_about_a_change_of_solver(user, monkeypatch):
    examples = user.window.feature(Examples)
    examples.open(EXAMPLES[0])
    monkeypatch.setattr(user.window.editor, "may_discard", lambda: False)
    user.solving.set_options(solver="uniform")
    examples.open(EXAMPLES[1])
    assert user.instance.title == "Nested links"
    user.document.edit("Move", user.instance.replace(positions=user.instance.positions + 1))
    examples.open(EXAMPLES[0])
    assert user.instance.title == "Nested links"
