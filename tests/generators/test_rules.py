from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from sinrgui.generators.kd_neighbours import KdNeighbours
from sinrgui.generators.neighbours import AllPairs
from sinrgui.generators.recipe import Recipe
from sinrgui.generators.rules import make_links, make_packets
from sinrgui.model import Cancelled, InputError, Instance, Monitor

INF = np.inf


def at(positions):
    positions = np.array(positions, float)
    if positions.ndim == 1:
        positions = np.column_stack([positions, np.zeros(len(positions))])
    return Instance(node_ids=tuple(f"n{i}" for i in range(len(positions))), positions=positions)


def links(instance, rule):
    made = make_links(instance, rule)[0]
    return list(zip(made.senders.tolist(), made.receivers.tolist(), strict=True))


def test_rules_on_a_line():
    line = at([0, 1, 3, 7])
    assert links(line, "nearest") == [(0, 1), (1, 0), (2, 1), (3, 2)]
    assert links(line, "mst") == [(1, 0), (2, 1), (3, 2)]
    assert links(line, "mst:n2") == [(0, 1), (1, 2), (3, 2)]
    assert links(line, "range:2") == links(line, "range:200cm") == [(0, 1), (1, 0), (1, 2), (2, 1)]


def test_a_gain_on_coordinates_is_a_range():
    assert links(at([0, 10, 21]), "gain:-70") == [(0, 1), (1, 0)]  # 40 dB + 30 dB · log10(10 m)


def test_nodes_on_one_spot_link_to_another_spot():
    twins = at([0, 0, 5])
    assert links(twins, "nearest") == [(0, 2), (1, 2), (2, 0)]
    assert links(twins, "mst") == [(1, 2), (2, 0)]
    assert links(twins, "range:9") == [(0, 2), (1, 2), (2, 0), (2, 1)]


def test_gains_use_the_strongest_pair_in_the_links_direction():
    gains = Instance(node_ids=tuple("abc"), gains_db=np.array([[0, -60, -50], [-70, 0, -INF], [-90, -55, 0]]))
    assert links(gains, "nearest") == [(0, 2), (1, 0), (2, 1)]
    assert links(gains, "mst") == [(1, 0), (2, 1)]
    assert links(gains, "gain:-60") == [(0, 1), (0, 2), (2, 1)]
    assert links(gains, "range:10") == links(gains, "gain:-70") == [(0, 1), (0, 2), (1, 0), (2, 1)]
    assert (1, 2) not in links(gains, "gain:-1e9")


@pytest.mark.parametrize("rule", ["nearest", "mst", "gain:-200", "range:1e9"])
def test_a_pair_that_was_never_heard_gets_no_link(rule):
    gains_db = np.array([[0, -60, -110], [-60, 0, -110], [-110, -110, 0]])
    made, notes = make_links(Instance(tuple("abc"), gains_db=gains_db, settings={"unheard_gain_db": -110}), rule)
    assert {*made.senders, *made.receivers} == {0, 1}
    assert "c)" in notes[-1]


def test_a_disconnected_matrix_gives_a_forest_and_says_so():
    distances = np.array([[0, 1, INF, INF], [1, 0, INF, INF], [INF, INF, 0, 2], [INF, INF, 2, 0]])
    islands = Instance(node_ids=tuple("abcd"), distances=distances)
    assert links(islands, "mst") == [(1, 0), (3, 2)]
    assert "2 trees" in make_links(islands, "mst")[1][0]


def test_existing_links_are_kept_and_not_repeated():
    tree = make_links(at([0, 1, 3]), "mst")[0]
    assert links(tree, "range:2") == [(1, 0), (2, 1), (0, 1), (1, 2)]


def layouts():
    random = np.random.default_rng(1)
    yield random.random((120, 2)) * 9
    yield random.random((120, 3)) * 9
    yield random.integers(0, 7, (120, 2))
    yield np.repeat(random.random((6, 2)) * 500, 20, axis=0) + random.random((120, 2))
    yield random.random(120) * 50


@pytest.mark.parametrize("positions", list(layouts()))
@pytest.mark.parametrize("scale", [1, 1e200])
def test_trees_of_spots_agree_with_all_pairs_and_with_networkx(positions, scale):
    instance = at(positions * scale)
    fast, slow = KdNeighbours(instance, Monitor()), AllPairs(instance, Monitor())
    length = instance.space.distance
    assert length(*fast.nearest()) == pytest.approx(length(*slow.nearest()))
    assert np.array_equal(fast.within(2 * scale), slow.within(2 * scale))
    nodes = np.arange(120)
    least = nx.minimum_spanning_tree(nx.from_numpy_array(length(nodes[:, None], nodes))).size("weight")
    for senders, receivers in (fast.tree(7), slow.tree(7)):
        assert length(senders, receivers).sum() == pytest.approx(least)
        assert nx.ancestors(nx.DiGraph(zip(senders, receivers, strict=True)), 7) == set(range(120)) - {7}


@pytest.mark.parametrize("positions", [np.arange(900), np.arange(20_000), np.arange(20_000) % 2])
def test_too_many_links_are_refused(positions):
    with pytest.raises(InputError, match="limit of 200,000 links"):
        make_links(at(positions), "range:1e6")


@pytest.mark.parametrize(
    ("rule", "cause"),
    [("ring", "write nearest"), ("range", "needs a number"), ("range:-1", "more than 0"), ("mst:x", "no node 'x'")],
)
def test_a_bad_link_rule_is_named_with_its_fault(rule, cause):
    with pytest.raises(InputError, match=f"link rule '{rule}': .*{cause}"):
        make_links(at([0, 1]), rule)


def test_a_rule_can_be_cancelled():
    monitor = Monitor()
    monitor.cancel()
    with pytest.raises(Cancelled):
        make_links(at([0, 1]), "mst", monitor)


def test_collect_sends_from_every_other_node_and_reports_those_cut_off():
    made, notes = make_packets(make_links(at([0, 1, 2, 9]), "range:1")[0], "collect:n2")
    assert [(p.source, p.destination, p.path) for p in made.packets] == [(0, 2, (0, 1, 2)), (1, 2, (1, 2)), (3, 2, ())]
    assert "1 node (n3)" in notes[0]


def test_random_packets_follow_links_and_repeat_with_the_seed():
    tree = make_links(at(np.arange(9)), "mst")[0]
    made = make_packets(tree, "random:30", seed=4)[0]
    assert len(made.packets) == 30
    assert all(len(p.path) > 1 and all(a - b == 1 for a, b in pairwise(p.path)) for p in made.packets)
    assert made == make_packets(tree, "random:30", seed=4)[0] != make_packets(tree, "random:30", seed=5)[0]


@pytest.mark.parametrize(
    ("rule", "cause"), [("flood", "write collect"), ("random:2.5", "whole number"), ("random:10001", "limit")]
)
def test_a_bad_packet_rule_is_refused(rule, cause):
    with pytest.raises(InputError, match=cause):
        make_packets(make_links(at([0, 1]), "mst")[0], rule)


def test_packets_without_links_say_how_to_make_some():
    with pytest.raises(InputError, match="--links"):
        make_packets(at([0, 1]), "collect")


def test_a_recipe_sets_the_radio_first_and_collects_at_the_root():
    made, notes = Recipe({"max_power_mw": 1e-3}, "mst:n1", "collect").apply(at([0, 1, 50]))
    assert [p.path for p in made.packets] == [(0, 1), ()]  # 49 m need 2 · 1e-9 · 1e4 · 49³ = 2.4 mW
    assert "power limit" in notes[0]
    with pytest.raises(InputError, match="no 'gamma'"):
        Recipe({"gamma": 1}).apply(made)


def in_a_row(*places, **node_attributes):
    return Instance(tuple("abcd"), np.array([[x, 0.0] for x in places]), node_attributes=node_attributes)


def named_links(instance, rule):
    made = make_links(instance, rule)[0]
    return {made.node_ids[s] + made.node_ids[r] for s, r in zip(made.senders, made.receivers, strict=True)}


def test_an_antenna_counts_for_nearest_and_gain_but_not_for_a_range_in_metres():
    row = in_a_row(0, 10, 100, 105, antenna_dbi=[0, 0, 0, 40])  # a hears d at −60.6 dB, and b at −70 dB
    assert named_links(row, "nearest") == {"ad", "bd", "cd", "dc"}
    assert named_links(row, "gain:-60") == {"bd", "db", "cd", "dc"}
    assert named_links(row, "range:10") == {"ab", "ba", "cd", "dc"}


def test_rules_pass_over_nodes_that_are_off():
    row = in_a_row(0, 10, 20, 30, off=[1, 0, 1, 0])
    assert named_links(row, "mst") == {"db"}
    collected, notes = make_packets(make_links(row, "mst")[0], "collect")
    assert ([packet.path for packet in collected.packets], notes) == ([(3, 1)], ())
    with pytest.raises(InputError, match="node 'c' is off"):
        make_links(row, "mst:c")
