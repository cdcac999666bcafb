from itertools import combinations, pairwise

import numpy as np
import pytest

from sinrgui.model import Monitor, Options, Packet
from sinrgui.model.measure import Hops
from sinrgui.solvers import bounds
from sinrgui.solvers.nearby_groups import nearby_groups
from tests.networks import on_a_line, plane
from tests.solvers.brute_force import optimum, random_case, works
from tests.solvers.packet_optimum import fewest_slots, random_packets


def bound(instance, problem, **options):
    return bounds.proven_bound(instance, Options(problem=problem, **options), Monitor())


def links_of(instance):
    return Hops.of_links(instance)


def test_conflicts_are_exactly_the_pairs_that_no_powers_serve():
    for seed in range(60):
        instance, options = random_case(seed, "capacity", "search")
        usable = instance.usable_links(duplex=options.duplex)
        table = bounds.conflicts(instance.space, links_of(instance)[usable], duplex=options.duplex)
        for i, j in combinations(range(len(usable)), 2):
            assert table[i, j] == table[j, i] != works(instance, usable[[i, j]], options.duplex), seed


@pytest.mark.parametrize("group", [3, 1_000])
def test_no_bound_cuts_off_the_optimum_for_links(group, monkeypatch):
    monkeypatch.setattr(bounds, "_GROUP", group)
    for seed in range(group, group + 40):
        instance, options = random_case(seed, "capacity", "search")
        assert bounds.proven_bound(instance, options, Monitor()) >= optimum(instance, options), seed
        instance, options = random_case(seed, "schedule", "search")
        assert bounds.proven_bound(instance, options, Monitor()) <= optimum(instance, options), seed


@pytest.mark.parametrize("problem", ["multihop", "routing"])
def test_no_bound_cuts_off_the_optimum_for_packets(problem):
    for seed in range(50, 70):
        instance, options = random_packets(seed, problem)
        assert bounds.proven_bound(instance, options, Monitor()) <= fewest_slots(instance, options), seed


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
    assert bound(road, "routing") == 3 + 3
    assert bound(road, "multihop") >= 2 + 2 * 3


def test_nearby_groups_hold_every_link_once_and_keep_distant_groups_apart():
    instance = plane(0, 64)
    instance = instance.replace(positions=instance.positions + np.tile([[0], [0], [1e4], [1e4]], (32, 1)))
    found = nearby_groups(instance.space, links_of(instance), 16, Monitor())
    assert sorted(np.concatenate(found)) == list(range(64))
    assert all(len(group) <= 16 and len(set(group % 2)) == 1 for group in found)
