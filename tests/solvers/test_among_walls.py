"""Walls must mean to everything just what the same gains mean as a matrix, for which no shortcut is taken."""

import json
from itertools import product

import numpy as np
import pytest

import sinrgui
from sinrgui.analysis.report import report
from sinrgui.solvers import solvers
from tests import checker
from tests.networks import walled


def as_matrix(instance):
    nodes = np.arange(instance.node_count)
    gains_db = instance.space.gain_db(nodes[:, None], nodes)
    np.fill_diagonal(gains_db, 0)
    return instance.replace(gains_db=gains_db, walls=())


@pytest.mark.parametrize(
    ("solver", "problem"),
    [(name, each) for name, each in product(solvers(), ("capacity", "schedule")) if not solvers()[name].refusal(each)],
)
def test_every_solver_heeds_walls(solver, problem, tmp_path):
    instance = walled(3, 14)
    solution = sinrgui.solve(instance, problem, solver)
    sinrgui.save(instance, tmp_path / "walls.sinr")
    sinrgui.save(solution, tmp_path / "plan.json")
    assert not checker.faults(
        *(json.loads((tmp_path / name).read_text("utf-8")) for name in ("walls.sinr", "plan.json"))
    )
    if solver != "length-classes":  # whose classes are by metres
        assert solution.value == sinrgui.solve(as_matrix(instance), problem, solver).value


def test_shortcuts_for_many_links_are_not_taken_among_walls():
    instance = walled(4, 700, segments=6)
    solution, twin = (sinrgui.solve(each, "capacity") for each in (instance, as_matrix(instance)))
    assert solution.transmissions.item.tolist() == twin.transmissions.item.tolist()
    assert solution.verdict.sinr_db == pytest.approx(twin.verdict.sinr_db)


@pytest.mark.parametrize("rayleigh", [False, True])
@pytest.mark.filterwarnings("ignore:The solution is not valid")
def test_the_simulation_and_the_report_heed_walls(rayleigh):
    instance = walled(3, 14)
    solution = sinrgui.solve(instance, "schedule", "search")
    among, twin, in_the_open = (
        sinrgui.simulate(each, solution, rayleigh=rayleigh, frames=200).deliveries
        for each in (instance, as_matrix(instance), instance.replace(walls=()))
    )
    assert among.tolist() == twin.tolist() != in_the_open.tolist()
    assert report(instance).measure == pytest.approx(report(as_matrix(instance)).measure)
    assert report(instance).guarantee == "none"
