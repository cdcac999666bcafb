"""Weights and demands in every solver. `run` raises if a solution is invalid or beats its own bound."""

from dataclasses import replace

import numpy as np
import pytest

from sinrgui.generators import generate
from sinrgui.model import InputError, Instance, Options, Radio, Solution, Transmissions
from sinrgui.solvers import run, search
from sinrgui.solvers.registry import Solver
from sinrgui.solvers.search import effort
from tests.networks import on_a_line, solved
from tests.solvers.brute_force import random_case
from tests.solvers.real_radios import real_case, real_optimum
from tests.solvers.weak_search import worst_answer

OTHERS = ["kesselheim", "uniform", "sqrt", "linear", "length-classes"]


@pytest.fixture(autouse=True)
def little_work(monkeypatch):
    monkeypatch.setattr(effort, "_FULL_WORK", 20_000)


def case(seed, problem):
    random, most_links = np.random.default_rng(seed), 8 if problem == "capacity" else 4
    instance, options = random_case(seed, problem, "search", most_links)
    if seed % 3 == 2:
        instance, options = real_case(seed, "mixture", problem, "search", most_links)
    count = instance.link_count
    weights = [random.integers(1, 9, count), random.integers(1, 40, count) / 10, random.lognormal(0, 2, count)]
    weights += [random.uniform(1, 2, count) * 1e-9, random.uniform(1, 2, count) * 1e30]
    own = {"weight": weights[seed % 5], "demand": random.integers(1, 4, count)}
    return instance.replace(link_attributes={**instance.link_attributes, **own}), options


def check(seed, problem, monkeypatch):
    instance, options = case(seed, problem)
    best, found = real_optimum(instance, options), run(instance, options)
    assert not options.goal.breaks(best, found.bound), seed
    assert not options.goal.breaks(found.value, best), seed
    assert not any(run(instance, replace(options, solver=name)).beats(found) for name in OTHERS), seed
    with monkeypatch.context() as patch:
        patch.setattr(search, "solve", worst_answer)
        proven = run(instance, replace(options, solver="exact"))
    assert (proven.value, proven.optimal) == (pytest.approx(best, rel=1e-6), True), seed


@pytest.mark.parametrize("problem", ["capacity", "schedule"])
def test_exact_proves_the_optimum_unaided_and_the_others_stay_within_it(problem, monkeypatch):
    for seed in range(12):
        check(seed, problem, monkeypatch)


@pytest.mark.parametrize("solver", ["search", "exact", *OTHERS[1:]])
def test_one_heavy_link_outweighs_the_two_that_it_blocks(solver):
    path = Instance(tuple("abcd"), [[0, 0], [1, 0], [90, 0], [91, 0]], tuple("123"), [0, 1, 2], [1, 2, 3])
    values = [solved(path.replace(link_attributes={"weight": [1, w, 1]}), solver=solver).value for w in (1.5, 2.5)]
    assert values == [2, 2.5]


def test_the_papers_algorithm_says_that_it_ignores_weights():
    assert "ignores weights" in solved(on_a_line((0, 1)).replace(link_attributes={"weight": [2]})).notes[0]


def pentagon(demand):
    """Any two links that share no node fit one slot, so no clique shows that five links need 2.5 slots a round."""
    gains_db = np.full((5, 5), -200.0)
    gains_db[range(5), [1, 2, 3, 4, 0]] = -40
    ids = tuple("abcde")
    instance = Instance(ids, link_ids=ids, senders=range(5), receivers=[1, 2, 3, 4, 0], gains_db=gains_db)
    return instance.replace(link_attributes={"demand": [demand] * 5})


@pytest.mark.parametrize("unaided", [False, True])
def test_large_demands_are_proven_by_prices(unaided, monkeypatch):
    if unaided:
        monkeypatch.setattr(search, "solve", worst_answer)
    solution = solved(pentagon(101 if unaided else 401), "schedule", solver="exact")
    assert (solution.value, solution.optimal) == (253 if unaided else 1003, True)


@pytest.mark.parametrize("solver", ["search", "exact", *OTHERS])
def test_more_channels_do_not_let_a_link_send_twice_in_a_slot(solver):
    instance = on_a_line((0, 1), (500, 501)).replace(link_attributes={"demand": [5, 2]})
    assert solved(instance, "schedule", solver=solver, channels=3).value == 5


@pytest.mark.parametrize("solver", ["search", "exact", *OTHERS])
def test_demands_past_the_limit_are_refused_at_once(solver):
    instance = on_a_line((0, 1), (5, 6)).replace(link_attributes={"demand": [50_000, 1]})
    with pytest.raises(InputError, match="50,001 is over the limit of 50,000 transmissions"):
        solved(instance, "schedule", solver=solver)
    assert solved(instance, solver=solver).valid


@pytest.mark.parametrize("single_radio", [False, True])
def test_a_robust_plan_keeps_the_demands(single_radio):
    radio = Radio(max_power_mw=1, single_radio=single_radio)
    instance = generate("pairs", n=6, side=40, max_length=10).replace(
        radio=radio, link_attributes={"demand": [3, 1, 2] * 2}
    )
    plain = solved(instance, "schedule", solver="search", channels=3, powers="robust")
    spread = solved(instance, "schedule", solver="search", channels=3, slots=6)
    assert spread.slots > plain.slots
    assert np.bincount(spread.transmissions.item).tolist() == [3, 1, 2] * 2
    assert spread.verdict.margin_db > plain.verdict.margin_db


@pytest.mark.parametrize("problem", ["capacity", "schedule"])
def test_patches_heed_both(problem, monkeypatch):
    monkeypatch.setattr(search, "TABLE_LINKS", 10)
    own = {"weight": np.arange(1, 201) % 7 + 1, "demand": np.arange(200) % 2 + 1}
    instance = generate("pairs", n=200).replace(link_attributes=own)
    assert solved(instance, problem, solver="search", channels=2).beats(
        solved(instance, problem, solver="sqrt", channels=2)
    )


def test_a_start_is_kept_with_all_its_twins():
    first = solved(pentagon(3), "schedule", solver="search", seed=1)
    again = solved(pentagon(3), "schedule", solver="search", seed=2, start=first)
    assert (again.transmissions.slot == first.transmissions.slot).all()


def test_the_bound_of_a_plug_in_that_counts_links_is_no_proof_under_weights():
    def one_link(instance, options, monitor):
        monitor.bounded(1)
        return Solution(instance, options, Transmissions.of_links(instance, [0], 0), bound=1)

    instance, plug_in = on_a_line((0, 1), (1.5, 0.5)), Solver("mine", "", one_link, built_in=False)
    assert run(instance, Options(), solver=plug_in).optimal
    weighted = run(instance.replace(link_attributes={"weight": [1, 5]}), Options(), solver=plug_in)
    assert (weighted.valid, weighted.bound, weighted.optimal) == (True, None, False)
