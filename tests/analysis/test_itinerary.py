import numpy as np

from sinrgui.analysis.itinerary import Itinerary
from sinrgui.generators.rules import make_links, make_packets
from sinrgui.model import Instance, Options
from sinrgui.model.editing import edits
from sinrgui.solvers import run


def test_packets_are_where_a_walk_through_the_slots_puts_them():
    nodes = edits.add_nodes(Instance(), np.random.default_rng(1).uniform(0, 30, (15, 2)))
    instance = make_packets(make_links(nodes, "range:14")[0], "random:12")[0]
    instance = edits.add_packets(instance, [(3, 3, (3,)), (0, 1, ())])  # one is there already, one has no path
    solution = run(instance, Options(problem="multihop", channels=2))
    sent, itinerary = solution.transmissions, Itinerary(solution)
    node = [packet.source for packet in instance.packets]
    for slot in range(1, solution.slots + 2):
        moment, hops = itinerary.during(slot), np.flatnonzero(sent.slot == slot)
        arrived = {i for i, packet in enumerate(instance.packets) if node[i] == packet.destination}
        assert moment.node.tolist() == node
        assert set(moment.delivered) == arrived
        assert set(moment.waiting) == set(range(14)) - arrived - set(sent.item[hops])
        for row in hops:
            node[sent.item[row]] = sent.receiver[row]
    assert moment.waiting.tolist() == [13]
