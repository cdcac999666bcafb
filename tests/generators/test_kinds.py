import networkx as nx
import numpy as np
import pytest

from sinrgui.generators import KINDS, generate
from sinrgui.model import InputError, Instance, Options, Radio
from sinrgui.solvers import run

NEW = [name for name, kind in KINDS.items() if not kind.transforms]


def served(instance, solver):
    return run(instance, Options(solver=solver)).value


@pytest.mark.parametrize("kind", KINDS)
def test_defaults_give_a_drawable_instance_that_solves_and_repeats(kind):
    base = generate("pairs", n=5, base=Instance(radio=Radio(alpha=4)))
    instance = generate(kind, seed=1, base=base)
    assert instance == generate(kind, seed=1, base=base)
    assert instance.radio.alpha == 4
    assert np.isfinite(instance.positions).all()
    assert run(instance, Options(problem="schedule")).served.all()


@pytest.mark.parametrize("kind", ["pairs", "clusters", "mesh", "star", "tree"])
def test_another_seed_gives_other_positions(kind):
    assert not np.array_equal(generate(kind, seed=1).positions, generate(kind, seed=2).positions)


@pytest.mark.parametrize("kind", NEW)
def test_n_is_the_size_from_the_smallest_up(kind):
    for n in (KINDS[kind].parameters[0].minimum, 7):
        instance = generate(kind, n=n)
        assert (instance.node_count if kind in ("mesh", "office") else instance.link_count) == n


@pytest.mark.parametrize("kind", ["pairs", "clusters", "star", "tree"])
def test_lengths_lie_in_the_given_range(kind):
    lengths = generate(kind, min_length=3, max_length=4).lengths
    assert 3 <= lengths.min() < lengths.max() <= 4


def test_a_grid_fills_row_by_row():
    grid = generate("grid", n=3, spacing=10, length=2)
    assert grid.positions.tolist() == [[0, 0], [2, 0], [10, 0], [12, 0], [0, 10], [2, 10]]


def test_a_chain_runs_in_either_direction_or_both():
    ends = {"outward": [[0, 1, 2], [1, 2, 3]], "inward": [[1, 2, 3], [0, 1, 2]], "both": [[0, 1, 1], [1, 0, 2]]}
    for direction, expected in ends.items():
        chain = generate("chain", n=3, direction=direction)
        assert [chain.senders.tolist(), chain.receivers.tolist()] == expected
    assert generate("chain", n=4).lengths.tolist() == [1, 2, 4, 8]


@pytest.mark.parametrize(
    ("kind", "parameters", "collapsing"),
    [("chain", {}, ["linear"]), ("chain", {"direction": "inward"}, ["uniform"]), ("nested", {}, ["uniform", "linear"])],
)
def test_fixed_powers_collapse_where_power_control_serves_a_constant_part(kind, parameters, collapsing):
    for n in (12, 60):
        instance = generate(kind, n=n, **parameters)
        assert {served(instance, solver) for solver in collapsing} == {1}
        assert served(instance, "kesselheim") >= n / 4


@pytest.mark.parametrize("kind", ["chain", "nested"])
def test_the_largest_exponential_instance_solves_and_a_larger_one_is_refused(kind):
    assert served(generate(kind, n=499, growth=2), "kesselheim") >= 99  # 2^498 < 1e150 < 2^499
    with pytest.raises(InputError, match="at most 499"):
        generate(kind, n=500, growth=2)


def test_a_mesh_is_connected_even_if_its_range_is_too_short():
    mesh = generate("mesh", n=30, side=1000, range=1, packet_count=5)
    graph = nx.DiGraph(zip(mesh.senders.tolist(), mesh.receivers.tolist(), strict=True))
    assert len(graph) == 30
    assert nx.is_strongly_connected(graph)
    assert [nx.is_path(graph, packet.path) for packet in mesh.packets] == [True] * 5


def test_star_distances_run_through_the_hub():
    star = generate("star", n=5)
    spokes = np.hypot(*star.positions.T)
    assert star.distances == pytest.approx((spokes[:, None] + spokes) * (1 - np.eye(11)))


def test_tree_distances_run_along_its_links():
    tree = generate("tree", n=20, branching=2)
    graph = nx.Graph()
    graph.add_weighted_edges_from(zip(tree.senders, tree.receivers, tree.lengths, strict=True))
    assert tree.distances == pytest.approx(nx.floyd_warshall_numpy(graph, range(21)))


@pytest.mark.parametrize("symmetric", [True, False])
def test_shadowing_adds_normal_errors_in_decibels(symmetric):
    base = generate("pairs")
    shadowed = generate("shadowing", base=base, sigma="8 dB", symmetric=symmetric)
    pairs = np.nonzero(1 - np.eye(100))
    errors = shadowed.space.gain_db(*pairs) - base.space.gain_db(*pairs)
    assert (errors.mean(), errors.std()) == pytest.approx((0, 8), abs=0.4)
    assert np.array_equal(shadowed.gains_db, shadowed.gains_db.T) == symmetric
    assert np.array_equal(shadowed.positions, base.positions)


def test_shadowing_leaves_unheard_pairs_unheard_and_nodes_on_one_spot_finite():
    gains_db = np.array([[0, -60, -110], [-60, 0, -np.inf], [-110, -110, 0]])
    measured = Instance(tuple("abc"), gains_db=gains_db, settings={"unheard_gain_db": -110})
    assert generate("shadowing", base=measured).gains_db[:2, 2].tolist() == [-110, -np.inf]
    assert generate("shadowing", base=Instance(tuple("ab"), np.zeros((2, 2))), sigma=0).gains_db[0, 1] == 0


@pytest.mark.parametrize(
    ("kind", "parameters", "cause"),
    [
        ("spiral", {}, "no generator 'spiral'"),
        ("pairs", {"m": 3}, "no parameter 'm'"),
        ("pairs", {"n": 2.5}, "whole number"),
        ("pairs", {"n": True}, "whole number"),
        ("pairs", {"n": 10**400}, "to 200,000"),
        ("pairs", {"side": np.nan}, "side must be a number"),
        ("pairs", {"side": "wide"}, "side: 'wide' is not a number"),
        ("pairs", {"seed": -1}, "seed must be"),
        ("pairs", {"min_length": 40}, "more than max_length"),
        ("chain", {"direction": "up"}, "one of outward"),
        ("shadowing", {}, "needs one with nodes"),
        ("shadowing", {"base": generate("line", n=2501)}, "5,000 nodes with a matrix"),
    ],
)
def test_bad_parameters_are_refused_by_name(kind, parameters, cause):
    with pytest.raises(InputError, match=cause):
        generate(kind, **parameters)


def test_shadowing_takes_the_antennas_into_the_gains_and_keeps_the_other_attributes():
    base = Instance.from_links([[0, 0]], [[10, 0]]).replace(node_attributes={"antenna_dbi": [3, 2], "noise_mw": [1, 2]})
    shadowed = generate("shadowing", base=base, sigma=0)
    assert (shadowed.gains_db[0, 1], list(shadowed.node_attributes)) == (pytest.approx(-70 + 5), ["noise_mw"])


@pytest.mark.parametrize("rooms", [1, 2, 7, 40])
def test_an_office_has_an_access_point_in_each_room_and_walls_between_them(rooms):
    floor = generate("office", n=3 * rooms, rooms=rooms, material="metal", topology="access-points")
    assert (floor.node_count, floor.link_count) == (3 * rooms, 2 * rooms)
    assert np.bincount(floor.senders).tolist() == [2] * rooms
    assert not any(len(floor.space.walls_between(*ends)) for ends in zip(floor.senders, floor.receivers, strict=True))
    assert all(len(floor.space.walls_between(0, other)) for other in range(1, rooms))
