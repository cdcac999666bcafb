import math
from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from scipy.optimize import linprog

from sinrgui.generators import generate
from sinrgui.model import Cancelled, InputError, Monitor, Options, Radio
from sinrgui.model.editing.edits import add_links
from sinrgui.solvers import run
from sinrgui.solvers.kesselheim import column_generation, master_program
from tests.solvers.kesselheim.packet_cases import SPACES, network, small_mesh


def routed(instance, monitor=None, **options):
    return run(instance, Options(problem="routing", **options), monitor)


def literal_weights(instance):
    """w(ℓ, e) for every pair of nodes and every link, one number at a time."""
    nodes = np.arange(instance.node_count)
    d = instance.space.distance(nodes[:, None], nodes)

    def term(length, distance):
        return min(1, (length / distance) ** instance.radio.alpha) if distance else 1

    def w(s, r, tail, head):
        return term(d[s, r], d[s, head]) + term(d[s, r], d[tail, r]) if d[tail, head] >= d[s, r] * (1 - 1e-9) else 0

    edges = list(zip(instance.senders, instance.receivers, strict=True))
    return np.array([[w(*pair, *edge) for edge in edges] for pair in permutations(nodes, 2)])


def arc_form_optimum(instance):
    """One variable per packet and link, and z last."""
    packets, nodes = np.eye(len(instance.packets)), np.eye(instance.node_count)
    conservation = np.kron(packets, (nodes[instance.senders] - nodes[instance.receivers]).T)
    supply = np.concatenate([nodes[packet.source] - nodes[packet.destination] for packet in instance.packets])
    rows = np.vstack([np.kron(packets, np.ones(instance.link_count)), np.tile(literal_weights(instance), len(packets))])
    at_most_z, exactly = np.pad(rows, ((0, 0), (0, 1)), constant_values=-1), np.pad(conservation, ((0, 0), (0, 1)))
    return linprog([0] * rows.shape[1] + [1], at_most_z, np.zeros(len(rows)), exactly, supply).fun


def detour():
    """A direct link from a to b, and a way round of 12 short hops."""
    angles = np.linspace(0, math.pi, 13)[1:-1]
    positions = [[10, 0], [-10, 0], *(10 * np.column_stack([np.cos(angles), np.sin(angles)]))]
    way = [0, *range(2, 13), 1]
    return network(positions, [(0, 1), *np.column_stack([way[:-1], way[1:]])], [(0, 1, ())])


@pytest.mark.parametrize("space", SPACES)
@pytest.mark.parametrize(("seed", "packets"), [(0, 1), (1, 2), (2, 6), (3, 14)])
@pytest.mark.parametrize("dense_from", [10**9, -1])
def test_the_flow_attains_the_optimum_of_the_literal_program(space, seed, packets, dense_from, monkeypatch):
    monkeypatch.setattr(column_generation, "_DENSE_FROM", dense_from)
    instance = small_mesh(space, seed, packets=packets)
    solution = routed(instance)
    z_star, relaxation = solution.measures["z_star"], solution.trace.relaxation
    assert z_star == pytest.approx(arc_form_optimum(instance), rel=1e-6)
    flows = np.array([relaxation.link_flow(packet) for packet in range(packets)])
    assert relaxation.link_flow() == pytest.approx(flows.sum(axis=0))
    assert max(*flows.sum(axis=1), *literal_weights(instance) @ flows.sum(axis=0)) == pytest.approx(z_star, rel=1e-6)
    assert [sum(share.amount for share in shares) for shares in relaxation.shares.values()] == pytest.approx(
        [1] * packets
    )
    assert solution.measures["D"] <= 2 * z_star


def test_repeated_links_and_requests_count_as_they_should():
    instance = network([[0, 0], [5, 0]], [(0, 1), (0, 1)], [(0, 1, ())] * 3)
    solution = routed(instance)
    assert solution.measures["z_star"] == pytest.approx(6)  # three packets, and w(ℓ, ℓ) = 2
    assert solution.trace.relaxation.link_flow().tolist() == [3, 0]


def test_a_path_of_more_than_twice_z_star_hops_carries_flow_but_is_never_drawn():
    relaxation = routed(detour()).trace.relaxation
    assert [(len(share.path) - 1, share.dropped) for share in relaxation.shares[0]] == [(1, False), (12, True)]
    random = np.random.default_rng(0)
    assert {relaxation.draw(random)[0] for _ in range(300)} == {(0, 1)}


def test_over_many_seeds_paths_are_drawn_in_proportion_to_their_flow():
    relaxation = routed(small_mesh("coordinates", 2, nodes=16, packets=4)).trace.relaxation
    draws = [relaxation.draw(np.random.default_rng(seed)) for seed in range(2000)]
    assert any(0.1 < share.amount < 0.4 for shares in relaxation.shares.values() for share in shares)
    for packet, shares in relaxation.shares.items():
        kept = {share.path: share.amount for share in shares if len(share.path) - 1 <= 2 * relaxation.z_star}
        counts = Counter(draw[packet] for draw in draws)
        assert counts.keys() <= kept.keys()
        for path, amount in kept.items():
            assert counts[path] / 2000 == pytest.approx(amount / sum(kept.values()), abs=0.04)


def test_drawing_again_reuses_the_relaxation_and_equals_a_cold_run():
    instance = small_mesh("coordinates", 1, packets=12)
    first = routed(instance)
    warm, cold = routed(instance.replace(settings={"seed": 5}), seed=5, start=first), routed(instance, seed=5)
    assert warm.trace.relaxation is first.trace.relaxation
    assert warm.measures == cold.measures
    for column in ("item", "sender", "receiver", "slot", "power_dbm"):
        assert np.array_equal(getattr(warm.transmissions, column), getattr(cold.transmissions, column))
    for edited in (instance.replace(radio=Radio(alpha=5)), add_links(instance, 0, 8)):
        assert routed(edited, start=first).trace.relaxation is not first.trace.relaxation


def test_the_program_reports_progress_and_can_be_cancelled():
    seen = []

    def cancel_at_first_bounds(doing, fraction):
        seen.append(doing)
        if "z*" in doing:
            monitor.cancel()

    monitor = Monitor(cancel_at_first_bounds)
    with pytest.raises(Cancelled):
        routed(generate("mesh"), monitor)
    assert "z* lies between" in seen[-1]


def test_interrupting_highs_often_does_not_change_the_optimum(monkeypatch):
    instance = generate("mesh", packet_count=30)
    z_star = routed(instance).measures["z_star"]
    monkeypatch.setattr(master_program, "_WORK_PER_RUN", 1)
    assert routed(instance).measures["z_star"] == pytest.approx(z_star)


@pytest.mark.parametrize(
    ("size", "limit"),
    [({"n": 1001}, "1,000 nodes"), ({"n": 60, "side": 10}, "3,000 links"), ({"packet_count": 700}, "300 pairs")],
)
def test_too_large_a_program_is_refused_by_its_limit(size, limit):
    with pytest.raises(InputError, match=f"limit of {limit}"):
        routed(generate("mesh", **size))
