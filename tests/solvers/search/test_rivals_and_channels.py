from dataclasses import replace
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from sinrgui.model import Cancelled, Monitor, Options
from sinrgui.solvers import run
from sinrgui.solvers.search import effort, patch_search, rivals
from tests.networks import mesh, on_a_line, plane, relay, solved

PROBLEMS = pytest.mark.parametrize("problem", ["capacity", "schedule"])
BASELINES = ["uniform", "sqrt", "linear", "length-classes"]


@pytest.fixture
def no_time(monkeypatch):
    """The time limit is long enough for any baseline, but the search finds it used up."""
    monkeypatch.setattr(effort.Effort, "used", 1)
    return {"time_limit": 1e6}


def total_mw(solution):
    return (10 ** (solution.transmissions.power_dbm / 10)).sum()


def matching_size(instance):
    return len(nx.max_weight_matching(nx.Graph(list(zip(instance.senders, instance.receivers, strict=True))), True))


@PROBLEMS
@pytest.mark.parametrize("large", [False, True])
def test_no_baseline_beats_a_search_that_is_out_of_time(problem, large, no_time, request):
    if large:
        request.getfixturevalue("small_patches")
    for seed in range(3):
        instance = plane(seed, 80, side=60)
        found = solved(instance, problem, solver="search", **no_time)
        assert not any(solved(instance, problem, solver=name).beats(found) for name in BASELINES)


def test_a_baseline_is_given_up_once_its_pace_shows_that_it_will_be_late(monkeypatch):
    pace = rivals._Pace(Monitor(), 100)
    monkeypatch.setattr(rivals, "perf_counter", lambda: pace.started + 30)
    pace.progress("", 0.3)
    with pytest.raises(Cancelled):
        pace.progress("", 0.1)


def test_a_hurried_search_shortens_the_baselines_schedule_step_by_step(small_patches, monkeypatch):
    monkeypatch.setattr(effort.Effort, "seconds_left", 0)
    monkeypatch.setattr(effort, "_FULL_WORK", 1_000_000)
    monkeypatch.setattr(patch_search.PatchSearch, "_over", property(lambda search: len(values) > 3))
    monkeypatch.setattr("sinrgui.solvers.search.patches._CORE", 60)
    instance, values = plane(1, 100, side=40), []
    baseline = min(solved(instance, "schedule", solver=name).value for name in BASELINES)
    monitor = Monitor(on_solution=lambda solution: solution.value < baseline and values.append(solution.value))
    assert run(instance, Options(problem="schedule", solver="search"), monitor).value < baseline
    assert values[0] >= baseline - 4
    assert len(values) > 1


@pytest.mark.parametrize("large", [False, True])
def test_with_single_radios_more_channels_serve_more_up_to_a_maximum_matching(large, little_work, request):
    if large:
        request.getfixturevalue("small_patches")
    for seed in range(3):
        instance = mesh(seed, 90, single_radio=True)
        found = [solved(instance, solver="search", channels=channels) for channels in (1, 2, 8)]
        assert all(fewer.value <= more.value for fewer, more in pairwise(found))
        assert (found[-1].value, found[-1].optimal) == (matching_size(instance), True)


@pytest.mark.parametrize("solver", ["search", "exact"])
@pytest.mark.parametrize("radio", [{}, {"noise_mw": 0}, {"max_power_mw": 1}])
def test_two_close_pairs_are_each_split_between_the_channels(solver, radio):
    instance = on_a_line((0, 1), (4, 3), (100, 101), (104, 103), **radio)
    sent = solved(instance, solver=solver, channels=2).transmissions
    channel = sent.channel[np.argsort(sent.item)]
    assert channel[0] != channel[1]
    assert channel[2] != channel[3]


@pytest.mark.parametrize("problem", ["capacity", "schedule", "multihop", "routing"])
def test_no_channel_is_empty_while_another_of_its_slot_is_shared(problem, little_work):
    instance = relay(2, 20, beta=0.5)
    sent = solved(instance, problem, solver="search", channels=5).transmissions
    for slot in np.unique(sent.slot):
        channels = sent.channel[sent.slot == slot]
        assert len(set(channels)) == min(5, len(channels))


def test_a_second_channel_is_put_to_use_after_a_start_on_one(little_work):
    instance = plane(3, 9, side=300)
    start = solved(instance, solver="search")
    found = run(instance, replace(start.options, channels=2, start=start))
    assert start.value == found.value == 9
    assert total_mw(found) < min(total_mw(start), total_mw(solved(instance, solver="uniform", channels=2)))


def test_a_crowded_slot_of_many_links_is_spread_group_by_group(little_work, monkeypatch):
    monkeypatch.setattr("sinrgui.solvers.search.channel_balance._GROUP", 10)
    found = solved(plane(0, 60, side=3000), solver="search", channels=2)
    assert np.bincount(found.transmissions.channel - 1, minlength=2).min() >= 15
