from dataclasses import replace

import numpy as np
import pytest

from sinrgui.model import Cancelled, InputError, Instance, Monitor, Options
from sinrgui.solvers import run, search
from sinrgui.solvers.search import incumbent, iterative_powers
from tests.networks import least_powers_mw, on_a_line, plane, solved
from tests.solvers.brute_force import optimum, random_case, works
from tests.solvers.real_radios import KINDS, real_case

PROBLEMS = pytest.mark.parametrize("problem", ["capacity", "schedule"])


def cells_by_id(solution):
    sent = solution.transmissions
    return {
        solution.item_ids[i]: (slot, channel)
        for i, slot, channel in zip(sent.item, sent.slot, sent.channel, strict=True)
    }


def assert_minimal_powers(solution, tolerance):
    sent = solution.transmissions
    for rows in sent.cells():
        least_mw = least_powers_mw(solution.instance, sent.sender[rows], sent.receiver[rows])
        assert 10 ** (sent.power_dbm[rows] / 10) == pytest.approx(least_mw, rel=tolerance)


@PROBLEMS
def test_small_instances_come_out_optimal_under_every_option(problem):
    for seed in range(40):
        instance, options = random_case(seed, problem, "search")
        assert run(instance, options).value == optimum(instance, options), seed


def test_two_links_that_need_unlike_powers_share_a_slot():
    solution = solved(on_a_line((0, 7), (4, 5), beta=3, noise_mw=1e-5), solver="search")
    assert (solution.value, solution.optimal) == (2, True)


def test_lengths_over_hundreds_of_orders_of_magnitude_alternate_in_two_slots():
    chain = on_a_line(*((2.0**i, 2.0 ** (i + 1)) for i in range(300)), alpha=4, beta=1)
    assert solved(chain, "schedule", solver="search").value == 2


@PROBLEMS
def test_no_usable_link_gives_an_empty_optimal_solution(problem):
    for instance in (Instance(), on_a_line((0, 1000), max_power_mw=1e-3)):
        solution = solved(instance, problem, solver="search")
        assert (solution.value, solution.optimal) == (0, True)


@PROBLEMS
def test_powers_are_those_of_the_linear_program(problem, little_work):
    assert_minimal_powers(solved(plane(1, 40), problem, solver="search"), 1e-5)


def test_no_link_that_is_left_out_would_fit(little_work):
    instance = plane(2, 40, side=60, max_power_mw=0.05)
    solution = solved(instance, solver="search")
    assert "does not fit" in solution.left_out
    assert 0 < solution.value < 40
    for link in np.flatnonzero(~solution.served):
        assert not works(instance, [*solution.transmissions.item, link], duplex=False)


@PROBLEMS
def test_a_seed_repeats_however_often_solutions_are_reported(problem, little_work, monkeypatch):
    instance = plane(3, 60, side=40)
    first = solved(instance, problem, solver="search", channels=2, seed=5)
    monkeypatch.setattr(incumbent, "_QUIET_SECONDS", 1e9)
    assert cells_by_id(solved(instance, problem, solver="search", channels=2, seed=5)) == cells_by_id(first)


def test_a_stop_keeps_a_solution_that_was_not_reported_yet(monkeypatch):
    instance, options = plane(3, 60, side=25), Options(problem="schedule", solver="search", time_limit=1e6)
    monkeypatch.setattr(incumbent, "_QUIET_SECONDS", 1e9)
    monitor, offer, offered = Monitor(), incumbent.Incumbent.offer, []

    def stop_at_the_first_improvement(best, plan):
        offer(best, plan)
        offered.append(best.value)
        if best.value < offered[0]:
            monitor.stop()

    monkeypatch.setattr(incumbent.Incumbent, "offer", stop_at_the_first_improvement)
    monkeypatch.setattr("sinrgui.model.monitor.Grace.SECONDS", 60)
    solution = run(instance, options, monitor)
    assert solution.valid
    assert solution.value == offered[-1] < offered[0]


def test_a_cancelled_search_reports_nothing_more():
    reported = []
    monitor = Monitor(on_solution=lambda solution: (reported.append(solution), monitor.cancel()))
    with pytest.raises(Cancelled):
        run(plane(3, 60, side=25), Options(solver="search", time_limit=1e6), monitor)
    assert len(reported) == 1


@PROBLEMS
def test_the_first_answer_keeps_links_of_the_same_id_in_their_cells(problem, little_work):
    instance = plane(4, 50, side=50)
    start, answers = solved(instance, problem, solver="search", channels=2), []
    reordered = instance.replace(
        link_ids=instance.link_ids[::-1], senders=instance.senders[::-1], receivers=instance.receivers[::-1]
    )
    options = Options(problem=problem, solver="search", channels=2, seed=9, start=start)
    run(reordered, options, Monitor(on_solution=answers.append))
    assert cells_by_id(answers[0]) == cells_by_id(start)


@PROBLEMS
def test_a_start_from_quite_another_instance_does_no_harm(problem, little_work):
    for seed in range(12):
        start = run(*random_case(seed + 100, problem, "search", most_links=20))
        instance, options = random_case(seed, problem, "search", most_links=20)
        assert not run(instance, replace(options, solver="kesselheim")).beats(
            run(instance, replace(options, start=start))
        )


@PROBLEMS
def test_patch_by_patch_is_valid_and_never_worse_than_the_paper(problem, small_patches):
    for seed in range(10):
        instance, options = random_case(seed, problem, "search", most_links=30)
        solution = run(instance, options)
        assert solution.valid
        assert not run(instance, replace(options, solver="kesselheim")).beats(solution)


def test_patch_by_patch_doubles_the_papers_count_at_minimal_powers(small_patches):
    instance = plane(5, 120, side=200)
    solution = solved(instance, solver="search")
    assert solution.value >= 2 * solved(instance).value
    assert_minimal_powers(solution, 1e-4)


def test_too_many_links_are_refused_with_the_limit():
    ends = np.zeros((search.LINKS.most + 1, 2))
    with pytest.raises(InputError, match="limit of 50,000 links"):
        solved(Instance.from_links(ends, ends + 1), solver="search")


def test_cells_that_get_no_powers_give_way_to_the_papers_solution(monkeypatch):
    monkeypatch.setattr(iterative_powers, "minimal_powers_dbm", lambda *_, **__: None)
    instance = on_a_line((0, 7), (4, 5), beta=3)
    solution = solved(instance, solver="search")
    assert (solution.valid, solution.value, solution.bound) == (True, 1, 2)


@pytest.mark.parametrize("kind", KINDS)
def test_patch_by_patch_heeds_real_radios(kind, small_patches, monkeypatch):
    for name in ("offer_the_papers", "offer_the_baselines", "the_papers"):
        monkeypatch.setattr(search, name, lambda *_: None)
    instance, options = real_case(1, kind, "schedule", "search", most_links=24)
    assert run(instance, options).served.sum() == len(instance.usable_links(duplex=options.duplex))
