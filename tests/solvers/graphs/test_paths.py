import networkx as nx
import numpy as np
import pytest

from sinrgui.generators import generate
from sinrgui.model import Instance, Radio
from sinrgui.model.editing.edits import add_links, delete
from sinrgui.solvers.graphs.paths import fewest_hops, fewest_hops_between


@pytest.mark.parametrize("pairs", [[(3, node) for node in range(25)], [(node, 3) for node in range(25)]])
def test_paths_have_as_few_hops_as_networkx_finds(pairs):
    mesh = generate("mesh", n=25)
    mesh = delete(mesh, links=np.arange(0, mesh.link_count, 3))
    graph = nx.DiGraph(zip(mesh.senders.tolist(), mesh.receivers.tolist(), strict=True))
    graph.add_nodes_from(range(25))
    for pair, path in zip(pairs, fewest_hops_between(mesh, pairs), strict=True):
        assert len(path) == (len(nx.shortest_path(graph, *pair)) if nx.has_path(graph, *pair) else 0)
        assert not path or ((path[0], path[-1]) == pair and nx.is_path(graph, path))


def test_paths_keep_to_usable_links_and_their_direction():
    line = add_links(Instance(tuple("abc"), np.array([[0, 0], [10, 0], [20, 0]])), [0, 1, 0], [1, 2, 2])
    assert fewest_hops(line, 0, 2) == (0, 2)
    assert fewest_hops(line.replace(radio=Radio(max_power_mw=0.1)), 0, 2) == (0, 1, 2)  # 20 m need 0.16 mW
    assert fewest_hops(line, 2, 0) == ()
    assert fewest_hops(line, 1, 1) == (1,)
