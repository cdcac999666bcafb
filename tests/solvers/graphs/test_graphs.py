"""Matchings and bottlenecks against NetworkX."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from sinrgui.model import Monitor
from sinrgui.solvers.graphs.bottlenecks import unavoidable
from sinrgui.solvers.graphs.matching import maximum_matching


def random_links(seed, most_nodes):
    random = np.random.default_rng(seed)
    nodes = int(random.integers(3, most_nodes))
    ends = random.integers(0, nodes, (int(nodes * random.uniform(0.8, 2.2)), 2))
    return ends[ends[:, 0] != ends[:, 1]]


def test_a_matching_is_as_large_as_any():
    for seed in range(300):
        ends = random_links(seed, 70)
        chosen = maximum_matching(*ends.T, Monitor())
        assert len(np.unique(ends[chosen])) == 2 * len(chosen)
        assert len(chosen) == len(nx.max_weight_matching(nx.Graph(ends.tolist()), maxcardinality=True)), seed


@pytest.mark.parametrize("two_way", [0, 0.7, 1])
def test_a_node_or_hop_is_unavoidable_if_no_route_is_left_without_it(two_way):
    for seed in range(40):
        ends = random_links(seed, 16)
        ends = np.concatenate([ends, ends[: int(two_way * len(ends)), ::-1]])
        graph = nx.DiGraph(ends.tolist())
        paths = [tuple(p) for _, found in nx.all_pairs_shortest_path(graph) for p in found.values() if len(p) > 1][::4]

        def cut(path, nodes=(), hops=(), graph=graph):
            if {path[0], path[-1]} & set(nodes):
                return True
            return not nx.has_path(nx.restricted_view(graph, nodes, hops), path[0], path[-1])

        expected = [[cut(p, [a]), cut(p, [b]), cut(p, hops=[(a, b)])] for p in paths for a, b in pairwise(p)]
        assert np.transpose(unavoidable(*ends.T, paths, Monitor())).tolist() == expected, seed
