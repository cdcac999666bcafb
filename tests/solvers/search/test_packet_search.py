from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from sinrgui.model import Monitor, Options, Packet
from sinrgui.model.limits import Limit
from sinrgui.solvers import run
from sinrgui.solvers.graphs.paths import journeys
from sinrgui.solvers.search import rivals
from sinrgui.solvers.search.corridors import Corridors
from tests.networks import on_a_line, relay, solved
from tests.solvers.packet_optimum import fewest_slots, random_packets

PROBLEMS = pytest.mark.parametrize("problem", ["multihop", "routing"])


def hops_of(solution):
    sent = solution.transmissions
    return set(zip(sent.item, sent.sender, sent.slot, sent.channel, strict=True))


@PROBLEMS
def test_a_few_packets_take_the_fewest_slots_under_every_option(problem):
    for seed in range(14):
        instance, options = random_packets(seed, problem)
        assert run(instance, options).value == fewest_slots(instance, options), seed


@PROBLEMS
def test_many_packets_are_never_slower_than_by_the_paper_from_any_start(problem, little_work):
    for seed in range(8):
        instance, options = random_packets(seed, problem, packets=12)
        start = run(*random_packets(seed + seed % 2, problem, packets=8))
        solution = run(instance, replace(options, start=start))
        assert solution.value <= run(instance, replace(options, solver="kesselheim")).value


def test_routes_avoid_the_relay_that_all_fewest_hops_share():
    # Four packets through node 1 keep its one radio busy for eight slots.
    road = on_a_line((0, 1), (1, 5), (0, 2), (2, 3), (3, 5), single_radio=True)
    road = road.replace(packets=[Packet(f"P{i}", 0, 4, (0, 1, 4)) for i in range(4)])
    assert solved(road, "multihop", solver="search", channels=4).value == 8
    routed = solved(road, "routing", solver="search", channels=4)
    assert routed.value == fewest_slots(road, routed.options) < 8


@PROBLEMS
def test_packets_that_cannot_travel_are_listed_with_the_reason(problem):
    road = on_a_line((0, 1), (5, 6)).replace(packets=[Packet("lost", 0, 3), Packet("home", 1, 1)])
    solution = solved(road, problem, solver="search")
    assert (solution.value, list(solution.unserved)) == (0, ["lost"])
    assert solution.unserved["lost"].startswith("has no")


@PROBLEMS
def test_the_first_answer_keeps_an_earlier_timetable(problem, little_work):
    instance, answers = relay(1, 16), []
    start = solved(instance, problem, channels=2)
    run(
        instance,
        Options(problem=problem, solver="search", channels=2, start=start),
        Monitor(on_solution=answers.append),
    )
    assert hops_of(answers[0]) == hops_of(start)


def test_the_paper_never_beats_the_bound_that_spares_running_it():
    for seed in range(20):
        instance, options = random_packets(seed, "routing", packets=8)
        corridors = Corridors(instance, journeys(instance, "routing").paths, routing=True)
        least = rivals.least_slots_of_the_paper(instance.space, corridors, options.channels, Monitor())
        assert 0 < least <= run(instance, replace(options, solver="kesselheim")).value


def test_routing_works_past_the_limits_of_the_papers_program(little_work, monkeypatch):
    monkeypatch.setattr("sinrgui.solvers.kesselheim.routing.NODES", Limit(2, "nodes"))
    monkeypatch.setattr(rivals, "least_slots_of_the_paper", lambda *_: 0)
    road = on_a_line(*pairwise(np.arange(9.0)), beta=50)
    solution = solved(road.replace(packets=[Packet(f"P{i}", 0, 8) for i in range(3)]), "routing", solver="search")
    assert solution.valid
    assert solution.served.all()
