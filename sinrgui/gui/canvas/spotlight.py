"""What stands out while the rest is dimmed."""

from dataclasses import dataclass

import numpy as np

from sinrgui.gui.state.focus import Selection
from sinrgui.gui.state.scene import Scene
from sinrgui.model import Bools, Ints


@dataclass(frozen=True, eq=False)
class Spotlight:
    """For each node, link and transmission, whether it keeps its full colour. `chosen` nodes are selected."""

    nodes: Bools
    links: Bools
    rows: Bools
    chosen: Bools

    def __or__(self, other: "Spotlight") -> "Spotlight":
        return Spotlight(
            self.nodes | other.nodes, self.links | other.links, self.rows | other.rows, self.chosen | other.chosen
        )


def concerned(scene: Scene, rows: Ints, chosen: Selection) -> Bools:
    """Which of the transmissions belong to the chosen nodes, links and packets."""
    found, instance = np.zeros(len(rows), bool), scene.instance
    if scene.solution is None:
        return found
    sent, packets = scene.solution.transmissions, scene.solution.options.moves_packets
    if len(items := chosen.packets if packets else chosen.links):
        found |= np.isin(sent.item[rows], items)
    if len(chosen.nodes):
        found |= np.isin(sent.sender[rows], chosen.nodes) | np.isin(sent.receiver[rows], chosen.nodes)
    if packets and len(chosen.links):
        pairs = instance.senders[chosen.links] * instance.node_count + instance.receivers[chosen.links]
        found |= np.isin(sent.sender[rows] * instance.node_count + sent.receiver[rows], pairs)
    return found


def on_selection(scene: Scene, chosen: Selection) -> Spotlight:
    """The selection, with the links of its nodes."""
    instance = scene.instance
    nodes = np.zeros(instance.node_count, bool)
    nodes[chosen.nodes] = True
    links = nodes[instance.senders] | nodes[instance.receivers]
    links[chosen.links] = True
    return _with_ends(scene, nodes, links, concerned(scene, np.arange(len(scene.violated)), chosen))


def on_transmissions(scene: Scene, rows: Ints) -> Spotlight:
    lit = np.zeros(len(scene.violated), bool)
    lit[rows] = True
    links = np.zeros(scene.instance.link_count, bool)
    if scene.solution is not None and not scene.solution.options.moves_packets:
        links[scene.solution.transmissions.item[rows]] = True
    return _with_ends(scene, np.zeros(scene.instance.node_count, bool), links, lit)


def _with_ends(scene: Scene, nodes: Bools, links: Bools, rows: Bools) -> Spotlight:
    chosen, nodes = nodes, nodes.copy()
    nodes[scene.instance.senders[links]] = nodes[scene.instance.receivers[links]] = True
    if scene.solution is not None:
        sent = scene.solution.transmissions
        nodes[sent.sender[rows]] = nodes[sent.receiver[rows]] = True
    return Spotlight(nodes, links, rows, chosen)
