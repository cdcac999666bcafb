"""The protocols without a centre, against the inequality written out and the laws of chance."""

import json
import math
from pathlib import Path
from random import Random

import numpy as np
import pytest

import sinrgui
from sinrgui.model import InputError, Monitor, SolverError
from sinrgui.solvers import registry
from sinrgui.solvers.protocols import contention, medium, no_regret
from sinrgui.solvers.protocols.history import NOBODY, history_of
from tests.checker.rules import faults
from tests.networks import heard, mesh, on_a_line, plane, shadowed, sinr, solved, walled, with_radio
from tests.radios import KINDS, real

BOTH = pytest.mark.parametrize(("problem", "solver"), [("schedule", "contention"), ("capacity", "no-regret")])
NETWORKS = {kind: real(mesh(1, 12), kind) for kind in KINDS} | {
    "walls": walled(0, 12),
    "matrix": shadowed(0, 12),
    "single radio": mesh(2, 12, single_radio=True),
}
HUB = on_a_line((1, 0), (-1, 0))


@pytest.fixture(autouse=True)
def _brief(monkeypatch):
    monkeypatch.setattr(no_regret, "ROUNDS", 60)


@BOTH
@pytest.mark.parametrize("name", NETWORKS)
def test_the_checker_accepts_it_on_any_radio(problem, solver, name, tmp_path):
    instance, paths = NETWORKS[name], (tmp_path / "a.sinr", tmp_path / "a.json")
    sinrgui.save(instance, paths[0])
    for options in ({"channels": 2}, {"duplex": True}):
        solution = solved(instance, problem, solver=solver, **options)
        sinrgui.save(solution, paths[1])
        assert faults(*(json.loads(path.read_text("utf-8")) for path in paths)) == []
        assert bool(solution.value) == bool(len(instance.usable_links(duplex=solution.duplex)))


@BOTH
@pytest.mark.parametrize("tabled", [0, 100])
def test_an_attempt_fails_just_when_its_sinr_is_short_and_blames_the_loudest(problem, solver, tabled, monkeypatch):
    monkeypatch.setattr(medium, "_MOST_TABLED", tabled)
    instance = plane(0, 20, side=60, max_power_mw=0.05)
    history = history_of(solved(instance, problem, solver=solver))
    assert not all(each.through.all() for each in history.rounds)
    for number, each in enumerate(history.rounds):
        if len(links := history.links[each.rows]):
            sent = instance, instance.senders[links], instance.receivers[links], history.powers_dbm[0, each.rows]
            assert each.through.tolist() == (sinr(*sent) >= instance.radio.beta).tolist()
            loudest = np.where(each.through, NOBODY, heard(*sent)[1].argmax(axis=1))
            assert history.culprits(number, Monitor()).tolist() == loudest.tolist()


@pytest.mark.parametrize(("single_radio", "most"), [(True, 1), (False, 2)])
def test_a_node_serves_one_link_on_a_channel_or_with_a_single_radio_in_a_slot(single_radio, most):
    assert solved(with_radio(HUB, single_radio=single_radio), solver="no-regret", channels=2).value == most


@BOTH
def test_the_seed_alone_decides(problem, solver):
    runs = [history_of(solved(plane(0), problem, solver=solver, seed=seed)) for seed in (1, 1, 2)]
    first, again, other = ([each.rows.tolist() for each in run.rounds] for run in runs)
    assert first == again != other


def test_contention_meets_a_demand_in_about_four_times_as_many_slots_and_counts_the_wasted():
    lone = on_a_line((0, 10)).replace(link_attributes={"demand": [200]})
    solution = solved(lone, "schedule", solver="contention", seed=1)  # one seed in 16 has a phase without success
    assert len(solution.transmissions) == 200
    assert solution.value == len(history_of(solution)) == pytest.approx(800, abs=4 * math.sqrt(200 * 12))
    assert f"{solution.value - 200} of the {solution.value} slots" in solution.notes[0]


def test_a_contender_halves_its_probability_only_after_a_phase_without_success():
    link, seen = contention.Contender(2, 100, 1, Random(0)), []
    for outcome in [False] * 19 + [True] + [None] * (36 + 37):  # phases of ⌈4 ln 100⌉ and ⌈8 ln 100⌉ slots
        seen.append(link.probability)
        link.learn(outcome)
    assert (seen, link.probability, link.demand) == ([1 / 4] * 19 + [1 / 8] * 74, 1 / 16, 1)


def test_contention_gives_up_with_a_reason(monkeypatch):
    monkeypatch.setattr(contention, "MOST_SLOTS", 1)
    with pytest.raises(SolverError, match=r"gave up .* still waiting, such as L"):
        solved(HUB, "schedule", solver="contention")


def test_of_two_rivals_the_heavier_learns_to_send_and_the_other_to_keep_quiet():
    for weights in ([1, 9], [9, 1]):
        solution = solved(HUB.replace(link_attributes={"weight": weights}), solver="no-regret")
        assert solution.value == 9
        assert (history_of(solution).rounds[-1].some_probabilities > 0.5).tolist() == [each == 9 for each in weights]


@BOTH
def test_no_links_need_no_rounds_and_too_many_are_refused(problem, solver):
    assert solved(HUB.replace(link_attributes={"off": [1, 1]}), problem, solver=solver).value == 0
    with pytest.raises(InputError, match="limit of 10,000"):
        solved(plane(0, medium.LINKS.most + 1), problem, solver=solver)


@pytest.mark.parametrize(("module", "problem"), [(contention, "schedule"), (no_regret, "capacity")])
def test_a_copy_of_the_file_is_a_plug_in_whose_rounds_can_be_watched(module, problem, monkeypatch):
    copy = {}
    exec(Path(module.__file__).read_text("utf-8"), copy)
    monkeypatch.setattr(registry, "_table", dict(registry.solvers()))
    sinrgui.register_solver("mine", copy["solve"], problems=[problem])
    solution = sinrgui.solve(plane(0), problem, "mine")
    assert solution.valid
    assert len(history_of(solution))
