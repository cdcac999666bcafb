"""Rules that make links and packets, such as `mst:sink` and `random:20`."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from sinrgui.generators.neighbours import AllPairs, Neighbours, Pairs
from sinrgui.model import InputError, Instance, Ints, Monitor, attributes, limits
from sinrgui.model.arrays import groups
from sinrgui.model.editing.edits import add_links, add_packets, delete
from sinrgui.model.options import whole_number
from sinrgui.model.phrases import some_nodes
from sinrgui.model.units import counted, db_text, metres_text, parse_db, parse_metres
from sinrgui.solvers.graphs.paths import PATH_HOPS, LinkGraph, Path, fewest_hops_between, traced

LINK_RULES = "nearest, mst[:ROOT], range:R or gain:DB"
PACKET_RULES = "collect[:SINK] or random:M"
_ALL_PAIRS_NODES = 1_000  # up to here, looking at all pairs is quicker than importing SciPy

Made = tuple[Instance, tuple[str, ...]]


def split_rule(rule: str) -> tuple[str, str]:
    """A rule's name, and what follows the colon."""
    name, _, argument = rule.partition(":")
    return name.strip().lower(), argument


@contextmanager
def _blaming(kind: str, rule: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, place=f"{kind} rule {rule!r:.60}") from None


def make_links(instance: Instance, rule: str, monitor: Monitor | None = None) -> Made:
    """Add the links of a rule that are not there yet. Gives the new instance and notes for the user."""
    with _blaming("link", rule):
        (name, argument), on, count = split_rule(rule), _nodes_on(instance), instance.node_count
        if name == "mst" and len(on):
            _node(instance, argument)
        active = instance if len(on) == count else delete(instance, nodes=np.setdiff1d(np.arange(count), on))
        pairs, notes = _pairs(active, name, argument, monitor or Monitor())
        senders, receivers = on[pairs[0]], on[pairs[1]]
        new = ~np.isin(senders * count + receivers, instance.senders * count + instance.receivers)
        if not new.all():
            notes.append(f"The rule found {counted(int((~new).sum()), 'link')} already there.")
        senders, receivers = senders[new], receivers[new]
        if weak := int((~instance.usable(senders, receivers)).sum()):
            notes.append(f"The power limit is too low for {counted(weak, 'new link')}.")
        return add_links(instance, senders, receivers), tuple(notes)


def connecting_range(instance: Instance, monitor: Monitor) -> float:
    """The least range that joins all the nodes that can be joined, rounded up to two digits."""
    tree, space = make_links(delete(instance, links=np.arange(instance.link_count)), "mst", monitor)[0], instance.space
    gains_db = tree.budget.gain_db
    joined = np.isfinite(gains_db)
    if not joined.any():
        return 10.0
    if space.in_metres:
        metres = tree.lengths[joined].max()
    else:  # a range then stands for the radio's gain over it
        metres = space.reach(gains_db[joined].min() - space.plain_gain_db(1))
    if not 1e-300 < metres < 1e300:
        return 10.0
    step = 10.0 ** (math.floor(math.log10(metres)) - 1)
    return float(math.ceil(metres / step - 1e-9) * step)


def _nodes_on(instance: Instance) -> Ints:
    return np.flatnonzero(attributes.filled(instance.node_attributes, "off", instance.node_count, 0) == 0)


def _pairs(instance: Instance, name: str, argument: str, monitor: Monitor) -> tuple[Pairs, list[str]]:
    if name not in ("nearest", "mst", "range", "gain") or (name == "nearest" and argument):
        raise InputError(f"write {LINK_RULES}")
    if instance.node_count < 2:
        raise InputError("it needs at least two nodes")
    if name == "nearest":
        pairs = _neighbours(instance, monitor).nearest()
        alone = np.setdiff1d(np.arange(instance.node_count), pairs[0], assume_unique=True)
        return pairs, [f"No neighbour can be reached from {_listed(instance, alone)}."] if len(alone) else []
    if name == "mst":
        root = _node(instance, argument)
        pairs = _neighbours(instance, monitor).tree(root)
        roots = np.setdiff1d(np.arange(instance.node_count), pairs[0], assume_unique=True)
        forest = f"Not every node can reach {instance.node_ids[root]}, so the links form {len(roots):,} trees"
        return pairs, [f"{forest}, pointing to {_listed(instance, roots)}."] if len(roots) > 1 else []
    if not argument.strip():
        raise InputError("it needs a number, as in range:25 or gain:-85")
    distance, notes = _range(instance, argument) if name == "range" else (instance.space.reach(parse_db(argument)), [])
    pairs = _neighbours(instance, monitor, by_gain=name == "gain").within(distance)
    alone = np.flatnonzero(np.bincount(np.concatenate(pairs), minlength=instance.node_count) == 0)
    if len(alone) == instance.node_count:
        notes.append("No two nodes are close enough for this rule, so it made no links.")
    elif len(alone):
        notes.append(f"No neighbour is close enough to {_listed(instance, alone)}.")
    return pairs, notes


def _neighbours(instance: Instance, monitor: Monitor, *, by_gain: bool = True) -> Neighbours:
    if instance.has_matrix or instance.node_count <= _ALL_PAIRS_NODES or (by_gain and not instance.space.is_plain):
        return AllPairs(instance, monitor, by_gain=by_gain)
    from sinrgui.generators.kd_neighbours import KdNeighbours

    return KdNeighbours(instance, monitor)


def _range(instance: Instance, argument: str) -> tuple[float, list[str]]:
    metres = parse_metres(argument)
    if metres <= 0:
        raise InputError("the range must be more than 0")
    if instance.space.in_metres:
        return metres, []
    gain_db = instance.space.plain_gain_db(metres)
    note = f"Gains have no distances: {metres_text(metres)} stands for the radio's gain there, {db_text(gain_db)}."
    return instance.space.reach(gain_db), [note]


def _node(instance: Instance, name: str) -> int:
    """The node of this name, or the first one that is on if no name is given."""
    on = _nodes_on(instance)
    for spelling in (name, name.strip()):
        if spelling in instance.node_index:
            if instance.node_index[spelling] not in on:
                raise InputError(f"node {spelling!r:.40} is off")
            return instance.node_index[spelling]
    if name.strip():
        raise InputError(
            f"there is no node {name!r:.40}; there are {_listed(instance, np.arange(instance.node_count))}"
        )
    return int(on[0]) if len(on) else 0


def _listed(instance: Instance, nodes: Ints) -> str:
    return some_nodes(instance.node_ids, nodes, 5)


def make_packets(instance: Instance, rule: str, seed: int = 0, monitor: Monitor | None = None) -> Made:
    """Add the packets of a rule, on paths of fewest hops. Gives the new instance and notes for the user."""
    name, argument = split_rule(rule)
    with _blaming("packet", rule):
        if name not in ("collect", "random"):
            raise InputError(f"write {PACKET_RULES}")
        if name == "collect":
            return _collect(instance, _node(instance, argument), monitor)
        digits = argument.strip()
        if not (digits.isdecimal() and len(digits) < 20 and int(digits) > 0):
            raise InputError("it needs a whole number of packets from 1 up, as in random:20")
        return random_packets(instance, int(digits), seeded(seed), monitor or Monitor()), ()


def seeded(seed: int) -> np.random.Generator:
    return np.random.default_rng(whole_number("seed", seed, 0))


def _usable_links(instance: Instance) -> Ints:
    usable = instance.route_links()
    if not instance.link_count:
        raise InputError(f"packets need links, and there are none. Draw some, or use --links {LINK_RULES}")
    if not len(usable):
        cause = instance.budget.why_unusable(0, instance.node_ids, False)
        raise InputError(f"packets need usable links, and there are none: {instance.link_ids[0]} {cause}")
    return usable


def _collect(instance: Instance, sink: int, monitor: Monitor | None) -> Made:
    _usable_links(instance)
    pairs = [(node, sink) for node in _nodes_on(instance).tolist() if node != sink]
    limits.PACKETS.check(len(instance.packets) + len(pairs))
    journeys = [(*pair, path) for pair, path in zip(pairs, fewest_hops_between(instance, pairs, monitor), strict=True)]
    cut_off = np.array([source for source, _, path in journeys if not path], np.intp)
    note = f"No usable links lead to {instance.node_ids[sink]} from {_listed(instance, cut_off)}: no path was given."
    return add_packets(instance, journeys), (note,) if len(cut_off) else ()


def random_packets(instance: Instance, count: int, random: np.random.Generator, monitor: Monitor) -> Instance:
    """Add packets, each from a node that has a usable link to any other that it can reach."""
    limits.PACKETS.check(len(instance.packets) + count)
    usable = _usable_links(instance)
    graph = LinkGraph(instance.node_count, instance.senders[usable], instance.receivers[usable])
    sources = random.choice(np.unique(instance.senders[usable]), count)
    paths: list[Path] = [()] * count
    done = hops = 0
    for rows in groups(sources):
        source = int(sources[rows[0]])
        reached, before = graph.search(source)
        for row, destination in zip(rows.tolist(), random.choice(reached[1:], len(rows)).tolist(), strict=True):
            monitor.progress("Making packets", done / count)
            paths[row] = traced(before, source, destination)
            done, hops = done + 1, hops + len(paths[row]) - 1
            PATH_HOPS.check(hops)
    return add_packets(instance, [(path[0], path[-1], path) for path in paths])
