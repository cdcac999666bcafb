"""Instances whose lengths grow exponentially, on which powers that depend only on length do badly."""

import math

import numpy as np

from sinrgui.generators.kind import Context
from sinrgui.generators.plane import node_names, polar
from sinrgui.model import Floats, InputError, Instance
from sinrgui.model.editing.edits import add_links

_MOST_DIGITS = 150  # the square of a distance must fit in a double


def _lengths(count: int, length: float, growth: float, links_each: int = 1) -> Floats:
    most = int((_MOST_DIGITS - math.log10(length)) / math.log10(growth)) + 1
    if count > most:
        cause = f"lengths would pass 1e{_MOST_DIGITS} m, where their squares overflow"
        raise InputError(f"{cause}: with growth {growth:g}, n can be at most {most * links_each:,}")
    return length * growth ** np.arange(count, dtype=float)


def chain(context: Context, n: int, direction: str, growth: float, length: float) -> Instance:
    links_each = 2 if direction == "both" else 1
    gaps = _lengths(math.ceil(n / links_each), length, growth, links_each)
    x = np.concatenate([[0], np.cumsum(gaps)])
    nodes = Instance(node_names(len(x)), np.column_stack([x, np.zeros(len(x))]))
    gap, second = np.divmod(np.arange(n), links_each)
    inward = second | (direction == "inward")
    return add_links(nodes, gap + inward, gap + 1 - inward)


def nested(context: Context, n: int, growth: float, length: float, turn: float) -> Instance:
    receivers = polar(_lengths(n, length, growth) / 2, math.radians(turn) * np.arange(n, dtype=float))
    return Instance.from_links(0 - receivers, receivers)
