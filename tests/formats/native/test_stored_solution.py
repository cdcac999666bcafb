import json

import pytest

import sinrgui
from sinrgui import formats
from sinrgui.cli import main
from sinrgui.formats.solution_reading import restored_solution
from sinrgui.formats.writing import write_with_solution
from sinrgui.model import InputError, Instance, Monitor

TWO = Instance.from_links([[0, 0], [100, 0]], [[1, 0], [101, 0]])


@pytest.fixture
def path(tmp_path):
    write_with_solution(TWO, sinrgui.solve(TWO, solver="exact"), tmp_path / "a.sinr")
    return tmp_path / "a.sinr"


def opened(path):
    loaded = formats.read([path])
    solution, notes = restored_solution(loaded.stored, loaded.instance, Monitor())
    assert loaded.instance.link_ids == TWO.link_ids
    return solution, " ".join((*loaded.notes, *notes))


def test_it_comes_back_verified_in_a_file_that_older_releases_open(path):
    solution, notes = opened(path)
    assert (solution.value, solution.valid, solution.source, notes) == (2, True, "file", "")
    assert json.loads(path.read_text())["version"] == 1


def test_it_may_stand_before_the_network(path):
    document = json.loads(path.read_text())
    path.write_text(json.dumps({"solution": document.pop("solution"), **document}))
    assert opened(path)[0].value == 2


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"slot": 1', '"slot": NaN'),
        ('"slot": 1', '"slot": 1, "slot": 1'),
        ('"slot": 1', '"slot": "one"'),
        ('"slot": 1', '"slot": 1 1'),
        ('"slot": 1', '"slot": 1' + "0" * 5000),
        ('"capacity"', '"other"'),
        ('"solution": {', '"solution": [{'),
        ('"sinrgui-solution"', "3"),
    ],
    ids=range(8),
)
def test_damage_costs_a_note_and_not_the_network(path, old, new):
    path.write_text(path.read_text().replace(old, new))
    solution, notes = opened(path)
    assert solution is None
    assert "stored solution is damaged" in notes


def test_a_file_cut_short_within_the_solution_keeps_its_network(path):
    text = path.read_text()
    for end in range(text.index('"solution":') + 12, len(text) - 4, 37):
        path.write_text(text[:end])
        assert "stored solution is damaged" in opened(path)[1]


def test_damage_that_hides_a_part_of_the_network_is_refused(path):
    document = json.loads(path.read_text())
    links = document.pop("links")
    path.write_text(json.dumps({**document, "links": links}).replace('"slot": 1', '"slot": {'))
    with pytest.raises(InputError, match="not valid JSON"):
        formats.read([path])


def test_a_false_claim_is_dropped_on_opening_and_is_a_violation_to_check(path, capsys):
    assert main(["check", str(path)]) == 0
    path.write_text(path.read_text().replace('"bound": 2', '"bound": 1'))
    solution, notes = opened(path)
    assert (solution.valid, solution.bound) == (True, None)
    assert "beats the bound" in notes
    assert main(["check", str(path)]) == 1


def test_check_needs_a_solution_and_solve_ignores_it(path, capsys):
    path.write_text(path.read_text().replace('"capacity"', '"other"'))
    assert (main(["solve", str(path)]), capsys.readouterr().err) == (0, "")
    assert main(["check", str(path)]) == 2
    formats.write_instance(TWO, path)
    assert main(["check", str(path)]) == 2
    assert "keeps no solution" in capsys.readouterr().err
