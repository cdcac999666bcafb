import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sinrgui.model import InputError, Options
from sinrgui.model.interference_measure import interference_measure, load
from sinrgui.solvers import run
from sinrgui.solvers.kesselheim.selection import threshold
from tests.solvers.kesselheim.packet_cases import SPACES, network, small_mesh

LINE = [[0, 0], [10, 0], [20, 0], [90, 0]]
both_problems = pytest.mark.parametrize("problem", ["multihop", "routing"])


@both_problems
@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.sampled_from(SPACES), st.integers(0, 999), st.integers(1, 3), st.booleans(), st.sampled_from([None, 0.5]))
def test_every_packet_hops_in_order_until_it_arrives(problem, space, seed, channels, single_radio, limit):
    instance = small_mesh(space, seed, single_radio=single_radio, max_power_mw=limit)
    solution = run(instance, Options(problem=problem, seed=seed, channels=channels))
    sent = solution.transmissions
    assert solution.valid
    for i, packet in enumerate(instance.packets):
        own = sent[sent.item == i]
        path = (packet.source, *own.receiver)
        assert (np.diff(own.slot) > 0).all()
        assert (*own.sender, packet.destination) == path
        assert problem == "routing" or path == packet.path
    assert solution.measures["W"] == pytest.approx(interference_measure(instance.space, solution.measured_hops))
    assert solution.measures["D"] == np.bincount(sent.item).max()


def test_a_lone_packet_takes_one_slot_per_hop():
    for path in ((0, 1), (0, 1, 2, 1, 3)):
        assert run(network(LINE, [], [(0, path[-1], path)]), Options(problem="multihop")).value == len(path) - 1


def test_the_trace_places_every_hop_in_the_round_of_its_delay():
    instance = small_mesh("coordinates", 0, nodes=25, packets=60)
    solution = run(instance, Options(problem="multihop", channels=2))
    trace, sent = solution.trace, solution.transmissions
    assert trace.most_delay == math.ceil(solution.measures["W"] / (3 * math.log(len(sent)))) > 1
    assert set(trace.delays) == set(range(1, trace.most_delay + 1))
    assert [each.first_slot for each in trace.rounds] == list(np.cumsum([1] + [r.slots for r in trace.rounds[:-1]]))
    placed = Counter()
    for each in trace.rounds:
        (only,) = each.placement.passes
        placed.update(only.links)
        assert (trace.delays[trace.packet[only.links]] + trace.position[only.links] == each.number).all()
        assert (sent.slot[only.links] == each.first_slot + only.cell // 2).all()
        hops = solution.budget[only.links]
        loads = np.triu(load(instance.space, hops[:, None], hops), 1)
        assert np.where(only.cell[:, None] == only.cell, loads, 0).sum(axis=0).max() <= threshold(instance)
    assert placed == Counter(range(len(sent)))


@both_problems
def test_a_seed_repeats_its_result(problem):
    instance = small_mesh("coordinates", 0, packets=40)
    first, again, other = (run(instance, Options(problem=problem, seed=s)).transmissions.slot for s in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_packets_that_cannot_travel_get_a_reason_and_the_others_arrive():
    journeys = [(0, 2, (0, 1, 2)), (0, 1, ()), (1, 3, (1, 2, 3)), (3, 3, ())]
    instance = network(LINE, [(0, 1), (1, 2), (2, 3)], journeys, max_power_mw=1)
    fixed, routed = (run(instance, Options(problem=problem)) for problem in ("multihop", "routing"))
    assert fixed.served.tolist() == [True, False, False, True]
    assert "no fixed path" in fixed.unserved["P2"]
    assert "from c to d is too long for the power limit" in fixed.unserved["P3"]
    assert routed.unserved == {"P3": "has no route: no usable links lead from b to d"}


@both_problems
def test_with_nothing_to_send_no_slot_is_used(problem):
    solution = run(network(LINE, [], [(0, 0, (0,)), (0, 1, ())]), Options(problem=problem))
    assert (solution.value, list(solution.unserved), solution.measures["W"]) == (0, ["P2"], 0)


@both_problems
def test_an_instance_without_packets_says_how_to_add_some(problem):
    with pytest.raises(InputError, match="--packets"):
        run(network(LINE, [(0, 1)], []), Options(problem=problem))
