from itertools import combinations, pairwise

import numpy as np
import pytest

from sinrgui.model import Monitor, Options, Packet
from sinrgui.solvers.bounds import cheap_bounds
from sinrgui.solvers.bounds.routing_bound import routing_bounds
from sinrgui.solvers.graphs.nearby_groups import nearby_groups
from sinrgui.solvers.graphs.paths import fewest_hops_between, journeys
from tests.networks import on_a_line, plane
from tests.solvers.brute_force import optimum, random_case, works
from tests.solvers.packet_optimum import fewest_slots, random_packets


def bound(instance, problem, **options):
    return cheap_bounds.proven_bound(instance, Options(problem=problem, **options), Monitor())


def test_conflicts_are_exactly_the_pairs_that_no_powers_serve():
    for seed in range(60):
        instance, options = random_case(seed, "capacity", "search")
        usable = instance.usable_links(duplex=options.duplex)
        table = cheap_bounds.conflicts(instance.budget[usable], duplex=options.duplex)
        for i, j in combinations(range(len(usable)), 2):
            assert table[i, j] == table[j, i] != works(instance, usable[[i, j]], options.duplex), seed


@pytest.mark.parametrize("group", [3, 1_000])
def test_no_bound_cuts_off_the_optimum_for_links(group, monkeypatch):
    monkeypatch.setattr(cheap_bounds, "_GROUP", group)
    for seed in range(group, group + 40):
        instance, options = random_case(seed, "capacity", "search")
        assert cheap_bounds.proven_bound(instance, options, Monitor()) >= optimum(instance, options), seed
        instance, options = random_case(seed, "schedule", "search")
        assert cheap_bounds.proven_bound(instance, options, Monitor()) <= optimum(instance, options), seed


@pytest.mark.parametrize("problem", ["multihop", "routing"])
def test_no_bound_cuts_off_the_optimum_for_packets(problem):
    for seed in range(50, 70):
        instance, options = random_packets(seed, problem)
        assert cheap_bounds.proven_bound(instance, options, Monitor()) <= fewest_slots(instance, options), seed


def test_the_flow_over_cliques_cuts_off_no_optimum_and_reaches_some():
    reached = 0
    for seed in range(50, 62):
        instance, options = random_packets(seed, "routing")
        if paths := journeys(instance, "routing").paths.values():
            least, best = max(map(len, paths)) - 1, fewest_slots(instance, options)
            proven = max(routing_bounds(instance, paths, options, least, 1e6, Monitor()), default=least)
            assert proven <= best, seed
            reached += least < proven == best
    assert reached > 1


def test_links_at_one_node_go_one_to_a_channel_or_with_a_single_radio_one_to_a_slot():
    spokes = [(x, 0) for x in range(1, 8)]
    assert bound(on_a_line(*spokes), "capacity", channels=3) == 3
    assert bound(on_a_line(*spokes), "schedule", channels=3) == 3
    assert bound(on_a_line(*spokes, single_radio=True), "capacity", channels=3) == 1
    assert bound(on_a_line(*spokes, single_radio=True), "schedule", channels=3) == 7


def test_a_pair_at_exactly_beta_is_no_conflict_without_noise():
    # Each receiver is twice as far from the other sender as from its own, so both SINRs are 2³.
    assert bound(on_a_line((0, 1), (3, 2), beta=8, noise_mw=0), "capacity") == 2
    assert bound(on_a_line((0, 1), (3, 2), beta=8.001, noise_mw=0), "capacity") == 1


def test_a_queue_at_the_destination_starts_only_when_the_first_packet_can_arrive():
    road = on_a_line(*pairwise(range(5))).replace(packets=[Packet(f"P{i}", 0, 4, (0, 1, 2, 3, 4)) for i in range(3)])
    assert bound(road, "routing") == bound(road, "multihop") >= 2 + 2 * 3
    two_roads = on_a_line(*pairwise(range(5)), *pairwise((0, 1.5, 2.5, 3.5, 4)))
    assert bound(two_roads.replace(packets=[Packet(f"P{i}", 0, 7) for i in range(3)]), "routing") == 3 + 3


def test_nearby_groups_hold_every_link_once_and_keep_distant_groups_apart():
    instance = plane(0, 64)
    instance = instance.replace(positions=instance.positions + np.tile([[0], [0], [1e4], [1e4]], (32, 1)))
    found = nearby_groups(instance.space, instance.budget, 16, Monitor())
    assert sorted(np.concatenate(found)) == list(range(64))
    assert all(len(group) <= 16 and len(set(group % 2)) == 1 for group in found)


@pytest.mark.parametrize("channels", [1, 8])
def test_on_a_tree_routing_has_the_bound_of_its_only_paths(channels):
    parents = [0, 1, 1, 2, 2, 3, 3]
    tree = on_a_line(*((node + 1, parent) for node, parent in enumerate(parents)), single_radio=True)
    paths = fewest_hops_between(tree, [(node, 0) for node in range(1, 8)])
    tree = tree.replace(packets=[Packet(f"P{path[0]}", path[0], 0, path) for path in paths])
    # Node 1 receives six packets and sends seven.
    assert bound(tree, "routing", channels=channels) == bound(tree, "multihop", channels=channels) >= 13


def test_odd_rings_of_single_radios_each_leave_a_node_idle():
    rings = on_a_line(*((start + i, start + (i + 1) % 5) for start in (0, 100) for i in range(5)), single_radio=True)
    assert (bound(rings, "capacity", channels=8), bound(rings, "schedule", channels=8)) == (4, 3)
