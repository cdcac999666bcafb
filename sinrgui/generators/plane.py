"""Everyday instances in the plane."""

import math

import numpy as np

from sinrgui.generators.kind import Context, check_lengths
from sinrgui.generators.rules import make_links, random_packets
from sinrgui.model import Floats, Instance
from sinrgui.model.editing.edits import add_links


def polar(radii: Floats, angles: Floats) -> Floats:
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])


def _square(context: Context, count: int, side: float, spacing: float) -> Floats:
    """Uniform points. With no side given, the square grows so that each point has `spacing` squared to itself."""
    return context.random.random((count, 2)) * (side or spacing * math.sqrt(count))


def _with_receivers(context: Context, senders: Floats, min_length: float, max_length: float) -> Instance:
    check_lengths(min_length, max_length)
    lengths = context.random.uniform(min_length, max_length, len(senders))
    return Instance.from_links(senders, senders + polar(lengths, context.random.uniform(0, math.tau, len(senders))))


def pairs(context: Context, n: int, side: float, min_length: float, max_length: float) -> Instance:
    return _with_receivers(context, _square(context, n, side, 2 * max_length), min_length, max_length)


def clusters(
    context: Context, n: int, clusters: int, spread: float, side: float, min_length: float, max_length: float
) -> Instance:
    centres = _square(context, clusters, side, 8 * spread)
    senders = centres[np.arange(n) % clusters] + context.random.normal(0, spread, (n, 2))
    return _with_receivers(context, senders, min_length, max_length)


def _rows(n: int, columns: int, spacing: float, length: float) -> Instance:
    senders = np.column_stack(np.divmod(np.arange(n), columns)[::-1]) * spacing
    return Instance.from_links(senders, senders + np.array([length, 0]))


def grid(context: Context, n: int, spacing: float, length: float) -> Instance:
    return _rows(n, math.isqrt(n - 1) + 1, spacing, length)


def line(context: Context, n: int, spacing: float, length: float) -> Instance:
    return _rows(n, n, spacing, length)


def mesh(context: Context, n: int, side: float, range: float, packet_count: int) -> Instance:
    """Each node lies in a tile of its own, as in a planned network. A spanning tree bridges gaps beyond the range."""
    columns = math.isqrt(n - 1) + 1
    tiles = np.column_stack(np.divmod(np.sort(context.random.choice(columns**2, n, replace=False)), columns))
    positions = (tiles + context.random.uniform(0.1, 0.9, (n, 2))) * (side / columns or range / 1.5)
    nodes = Instance(node_names(n), positions, radio=context.base.radio)
    tree = make_links(nodes, "mst", context.monitor)[0]
    connected = add_links(tree, tree.receivers, tree.senders)
    linked = make_links(connected, f"range:{range!r}", context.monitor)[0]
    return random_packets(linked, packet_count, context.random, context.monitor) if packet_count else linked


def node_names(count: int) -> tuple[str, ...]:
    return tuple(f"n{i}" for i in range(1, count + 1))
