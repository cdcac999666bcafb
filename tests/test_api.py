import re
import shlex
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import sinrgui
from sinrgui import InputError, Instance, Radio
from sinrgui.cli import main
from tests.formats.importers.samples import workbook
from tests.plugins import own_solver_table  # noqa: F401

DOCS = Path(__file__).parents[1] / "docs"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_code_in_the_manual_runs_and_its_solver_is_valid():
    first, plug_in = blocks("python.md", "python")
    exec(first, {})
    exec(plug_in, {})
    assert len(plug_in.splitlines()) <= 20
    # All three links have the same receiver, so each needs a channel of its own.
    star = Instance(tuple("abcd"), [[0, 0], [1, 0], [0, 2], [3, 3]], tuple("xyz"), [1, 2, 3], [0, 0, 0])
    solutions = [sinrgui.solve(star, solver="greedy", channels=channels) for channels in (1, 2, 4)]
    assert [(solution.valid, solution.value) for solution in solutions] == [(True, 1), (True, 2), (True, 3)]


@pytest.mark.parametrize("page", ["command-line.md", "experiments.md"])
def test_the_commands_in_the_manual_succeed(page):
    lines = "".join(blocks(page, "sh")).splitlines()
    assert {main(shlex.split(line)[1:]) for line in lines} == {0}


def test_the_sweep_in_the_manual_runs():
    names = {}
    exec(blocks("experiments.md", "python")[0], names)
    assert [row.status for row in names["rows"]] == ["ok"] * 6


def test_the_files_in_the_manual_load():
    instance, *solutions = blocks("files.md", "(?:json|csv)")
    Path("yard.sinr").write_text(instance)
    for value, text in enumerate(solutions, 1):
        Path("solution").write_text(text)
        solution = sinrgui.load_solution("solution", sinrgui.load("yard.sinr"))
        assert (solution.valid, solution.value) == (True, value)


def test_load_joins_files_applies_rules_and_warns_of_what_it_assumed():
    Path("a.csv").write_text("name,across,up\na,0,0\n")
    Path("b.csv").write_text("name,across,up\nb,3,4\n")
    instance = sinrgui.load("a.csv", Path("b.csv"), columns={"x": "across", "y": 3}, unit="km", links="mst")
    assert instance.lengths.tolist() == [5000]
    Path("c.txt").write_text("a 0 0\nb 3 4\n")
    with pytest.warns(UserWarning, match="no header"):
        sinrgui.load("c.txt")


def test_minimal_powers_are_those_of_arithmetic():
    instance = Instance.from_links([[0, 0], [1, 0], [5, 5]], [[-1, 0], [2, 0], [5, 5]], radio=Radio(2, 2, 2.5, 0))
    assert sinrgui.minimal_powers_dbm(instance, [0, 1]) == pytest.approx([10, 10])  # p = 2 · (2.5 + p/4)
    assert sinrgui.minimal_powers_dbm(instance, [0, 2]) is None


def test_show_hands_over_to_the_editor(monkeypatch):
    shown = []
    monkeypatch.setitem(sys.modules, "sinrgui.gui.app.launch", SimpleNamespace(show=lambda *given: shown.append(given)))
    sinrgui.show(Instance())
    assert shown == [(Instance(), None)]


@pytest.mark.parametrize(
    "call",
    [
        lambda: sinrgui.solve("lab.sinr"),
        lambda: sinrgui.solve(Instance(), channels=0),
        lambda: sinrgui.save("lab.sinr", Instance()),
        lambda: sinrgui.load(None),
        lambda: sinrgui.load("absent.sinr"),
        lambda: sinrgui.verify(sinrgui.solve(sinrgui.Instance()), sinrgui.Instance()),
    ],
)
def test_bad_arguments_raise_an_input_error(call):
    with pytest.raises(InputError):
        call()


@pytest.mark.parametrize("keywords", [{"links": 5}, {"unit": 1000}, {"columns": ["x"]}, {"tx_power_dbm": "4"}])
def test_an_option_of_the_wrong_type_raises_an_input_error(keywords, tmp_path):
    (tmp_path / "nodes.csv").write_text("x,y\n0,0\n3,4\n")
    with pytest.raises(InputError, match="expected"):
        sinrgui.load(tmp_path / "nodes.csv", **keywords)


def test_a_sheet_can_be_chosen_by_its_number(tmp_path):
    (tmp_path / "floors.xlsx").write_bytes(workbook(one=[["x", "y"], [1, 2]], two=[["x", "y"], [3, 4]]))
    assert sinrgui.load(tmp_path / "floors.xlsx", sheet=2).positions.tolist() == [[3, 4]]
