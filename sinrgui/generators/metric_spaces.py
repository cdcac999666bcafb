"""Metrics that are not fading, as distance matrices with positions for drawing."""

import math

import numpy as np

from sinrgui.generators.kind import Context, check_lengths
from sinrgui.generators.plane import node_names, polar
from sinrgui.model import Floats, Instance, Ints
from sinrgui.model.editing.edits import add_links


def star(context: Context, n: int, min_length: float, max_length: float) -> Instance:
    """Each link joins the tips of two neighbouring spokes, each half its length."""
    check_lengths(min_length, max_length)
    lengths = np.sort(np.exp(context.random.uniform(math.log(min_length), math.log(max_length), n)))
    radii = np.concatenate([np.repeat(lengths / 2, 2), [0]])
    distances = radii[:, None] + radii
    np.fill_diagonal(distances, 0)
    positions = polar(radii, np.arange(2 * n + 1) * math.pi / n)
    links = Instance.from_links(positions[:-1:2], positions[1::2])
    return links.replace(node_ids=(*links.node_ids, "hub"), positions=positions, distances=distances)


def tree(context: Context, n: int, branching: int, min_length: float, max_length: float) -> Instance:
    """The tree is filled level by level, and each of its edges is a link towards the root."""
    check_lengths(min_length, max_length)
    children, parents = np.arange(1, n + 1), np.arange(n) // branching
    distances = np.zeros((n + 1, n + 1))
    for child, parent, length in zip(children, parents, context.random.uniform(min_length, max_length, n), strict=True):
        context.monitor.check()
        distances[child, :child] = distances[:child, child] = distances[parent, :child] + length
    distances.flags.writeable = False  # spares the instance a copy
    nodes = Instance(node_names(n + 1), polar(distances[0], _angles(parents)), distances=distances)
    return add_links(nodes, children, parents)


def _angles(parents: Ints) -> Floats:
    """The middle of each node's wedge, which is as wide as its share of the leaves. Node i + 1 has `parents[i]`."""
    edges = list(enumerate(parents.tolist(), 1))
    leaves = np.ones(len(edges) + 1)
    leaves[parents] = 0
    for child, parent in reversed(edges):
        leaves[parent] += leaves[child]
    start, taken = np.zeros((2, len(leaves)))
    for child, parent in edges:
        start[child] = start[parent] + taken[parent]
        taken[parent] += leaves[child]
    angles: Floats = math.tau * (start + leaves / 2) / leaves[0]
    return angles
