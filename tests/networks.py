"""Small seeded instances in every kind of space, and the SINR model written out plainly to judge them by."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.optimize import linprog
from scipy.spatial.distance import cdist

from sinrgui.model import Instance, Options, Packet, Radio, Wall
from sinrgui.solvers import run

RADIO = Radio(alpha=3, beta=2, noise_mw=1e-6, reference_loss_db=0)


def solved(instance, problem="capacity", **options):
    return run(instance, Options(problem=problem, **options))


def with_radio(instance, **changes):
    return instance.replace(radio=replace(instance.radio, **changes))


def on_a_line(*links, **radio):
    """Links from x to x′. Ends on one spot are one node."""
    spots = sorted({x for link in links for x in link})
    return Instance(
        node_ids=tuple(f"at{x:g}" for x in spots),
        positions=np.array([[x, 0.0] for x in spots]),
        link_ids=tuple(f"L{i + 1}" for i in range(len(links))),
        senders=[spots.index(sender) for sender, _ in links],
        receivers=[spots.index(receiver) for _, receiver in links],
        radio=replace(RADIO, **radio),
    )


def plane(seed, count=20, side=150, dimensions=2, **radio):
    random = np.random.default_rng(seed)
    senders, step = random.uniform(0, side, (count, dimensions)), random.normal(size=(count, dimensions))
    step *= np.exp(random.uniform(0, 3, (count, 1))) / np.linalg.norm(step, axis=1, keepdims=True)
    return Instance.from_links(senders, senders + step, radio=replace(RADIO, **radio))


def mesh(seed, count=20, side=150, **radio):
    """Links between near nodes, so that many share one."""
    random = np.random.default_rng(seed)
    points = random.uniform(0, side, (count, 2))
    return _linked(cdist(points, points), random, radio, positions=points)


def tree(seed, count=20, **radio):
    random = np.random.default_rng(seed)
    metres = np.zeros((2 * count, 2 * count))
    for node in range(1, 2 * count):
        metres[node, :node] = metres[:node, node] = metres[random.integers(node), :node] + 10 ** random.uniform(0, 2.5)
    return _linked(metres, random, radio, distances=metres)


def star(seed, count=20, **radio):
    """Links at the ends of rays."""
    random = np.random.default_rng(seed)
    ray = np.repeat(np.arange(count), 2)
    out = np.repeat(random.uniform(20, 200, count), 2) + np.exp(random.uniform(0, 3.5, 2 * count))
    metres = np.where(ray == ray[:, None], abs(out - out[:, None]), out + out[:, None])
    return plane(seed, count, **radio).replace(distances=metres, positions=np.empty((0, 2)))


def shadowed(seed, count=20, side=150, spread_db=12, **radio):
    """Asymmetric gains, of which some are missing."""
    random, flat = np.random.default_rng(seed), plane(seed, count, side, **radio)
    metres = cdist(flat.positions, flat.positions) + np.eye(2 * count)
    gains_db = -10 * flat.radio.alpha * np.log10(metres) + random.normal(0, spread_db, metres.shape)
    gains_db[random.random(metres.shape) < 0.05] = -np.inf
    return flat.replace(gains_db=gains_db, positions=np.empty((0, 2)))


def relay(seed, count=12, **radio):
    """Nodes along a road, with packets that travel three hops."""
    spots = np.cumsum(np.random.default_rng(seed).uniform(1, 30, count)).tolist()
    line = on_a_line(*pairwise(spots), **radio)
    return line.replace(packets=[Packet(f"P{i}", i, i + 3, tuple(range(i, i + 4))) for i in range(count - 3)])


def _linked(metres, random, radio, **space):
    count = len(metres)
    return Instance(
        node_ids=tuple(f"n{i}" for i in range(count)),
        link_ids=tuple(f"L{i + 1}" for i in range(count)),
        senders=np.arange(count),
        receivers=np.argsort(metres, axis=1)[np.arange(count), random.integers(1, 3, count)],
        radio=replace(RADIO, **radio),
        **space,
    )


def gains(instance):
    """The linear gain between any two nodes."""
    radio = instance.radio
    if instance.gains_db is not None:
        table = 10 ** (instance.gains_db / 10)
    else:
        metres = cdist(instance.positions, instance.positions) if instance.distances is None else instance.distances
        with np.errstate(divide="ignore"):
            table = 10 ** (-radio.reference_loss_db / 10) / metres**radio.alpha
    np.fill_diagonal(table, np.inf)
    return table


def heard(instance, senders, receivers, powers_dbm):
    """The signals, and the interference at each receiver (row) from each sender (column)."""
    table = (10 ** (np.asarray(powers_dbm)[:, None] / 10) * gains(instance)[np.ix_(senders, receivers)]).T
    signals = table.diagonal().copy()
    np.fill_diagonal(table, 0)
    return signals, table


def sinr(instance, senders, receivers, powers_dbm):
    signals, table = heard(instance, senders, receivers, powers_dbm)
    with np.errstate(divide="ignore"):
        return signals / (table.sum(axis=1) + instance.radio.noise_mw)


def coupling(instance, senders, receivers):
    """F and u, or None where a node is shared or a gain rules the links out."""
    signals, table = heard(instance, senders, receivers, np.zeros(len(senders)))
    if len({*senders, *receivers}) < 2 * len(senders) or not (np.isfinite(table).all() and signals.min() > 0):
        return None
    radio = instance.radio
    return radio.beta * table / signals[:, None], radio.beta * radio.noise_mw / signals


def least_powers_mw(instance, senders, receivers):
    """The paper's linear program, in units of each link's power when alone. It needs noise."""
    table, floor = coupling(instance, senders, receivers)
    limit = instance.radio.max_power_mw
    rows = table * floor / floor[:, None] - np.eye(len(floor))
    found = linprog(np.ones(len(floor)), rows, -np.ones(len(floor)), bounds=[(0, limit and limit / u) for u in floor])
    return found.x * floor if found.success else None


def admissible(instance, links, duplex=False):
    """By the spectral radius, and then the power limit."""
    links = list(links)
    ends = instance.senders[links], instance.receivers[links]
    for senders, receivers in [ends, ends[::-1]][: 1 + duplex] if links else []:
        found = coupling(instance, senders, receivers)
        if found is None or abs(np.linalg.eigvals(found[0])).max() >= 1:
            return False
        if np.linalg.solve(np.eye(len(links)) - found[0], found[1]).max() > (instance.radio.max_power_mw or np.inf):
            return False
    return True


#: A maker of instances and the solver's options, for each feature that changes what works.
CASES = {
    "plane": (plane, {}),
    "3-D": (lambda seed: plane(seed, side=60, dimensions=3), {}),
    "shared nodes": (mesh, {"channels": 2}),
    "single radio": (lambda seed: mesh(seed, single_radio=True), {"channels": 2}),
    "no noise": (lambda seed: plane(seed, side=60, noise_mw=0), {}),
    "low beta": (lambda seed: mesh(seed, beta=0.3), {}),
    "power limit": (lambda seed: plane(seed, side=100, max_power_mw=0.004), {}),
    "duplex": (lambda seed: plane(seed, side=60), {"duplex": True}),
    "tree": (lambda seed: tree(seed, 10), {}),
    "gains": (lambda seed: shadowed(seed, side=60), {}),
    "duplex gains": (lambda seed: shadowed(seed, max_power_mw=0.1), {"duplex": True, "channels": 2}),
}


def walled(seed, count, segments=40, **radio):
    """Links in the plane, among walls that run every way."""
    instance, random = plane(seed, count, **radio), np.random.default_rng(seed)
    corners = random.uniform(instance.positions.min(), instance.positions.max(), (segments // 2, 3, 2))
    walls = [Wall(f"W{i}", points.tolist(), random.choice([0.7, 3, 7]), "brick") for i, points in enumerate(corners)]
    return instance.replace(walls=walls)
