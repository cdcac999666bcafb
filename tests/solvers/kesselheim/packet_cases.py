"""Small instances with packets, in all three spaces."""

import numpy as np

from sinrgui.generators import generate
from sinrgui.generators.rules import make_packets
from sinrgui.model import Instance, Radio
from sinrgui.model.editing.edits import add_links, add_packets

SPACES = ("coordinates", "distances", "gains")


def small_mesh(space, seed, nodes=9, packets=5, **radio):
    mesh = generate("mesh", n=nodes, range=40, side=60, packet_count=0, seed=seed, base=Instance(radio=Radio(**radio)))
    if space == "distances":
        mesh = mesh.replace(distances=np.abs(mesh.positions[:, None] - mesh.positions).sum(axis=2))
    if space == "gains":
        mesh = generate("shadowing", base=mesh, seed=seed, sigma=10, symmetric=False)
    return make_packets(mesh, f"random:{packets}", seed)[0]


def network(positions, links, journeys, **radio):
    nodes = Instance(tuple("abcdefghijklmnopqrstuvwxyz"[: len(positions)]), np.array(positions), radio=Radio(**radio))
    return add_packets(add_links(nodes, *np.reshape(links, (-1, 2)).T), journeys)
