"""Small random instances with every option, and their optima by trying everything. Shares no code with the solvers."""

from functools import cache
from itertools import combinations

import numpy as np

from sinrgui.model import Instance, Options, Radio


def random_case(seed, problem, solver, most_links=8):
    """An instance and options. Spaces, shared nodes, unusable links, noise, limits and duplex all vary."""
    random = np.random.default_rng(seed)
    count = int(random.integers(most_links // 2, most_links + 1))
    starts = random.uniform(0, random.choice([15, 40, 80]), (count, 2))
    positions = np.concatenate([starts, starts + random.normal(0, 6, (count, 2))])
    senders, receivers = np.arange(count), np.arange(count, 2 * count)
    for ends in (senders, receivers):
        moved = random.random(count) < random.choice([0, 0.3])
        ends[moved] = random.integers(0, 2 * count, moved.sum())
    radio = Radio(
        alpha=random.choice([2, 3, 4.5]),
        beta=random.choice([0.3, 1.1, 2, 8]),
        noise_mw=random.choice([0, 1e-9, 1e-9]),
        reference_loss_db=0,
        single_radio=bool(random.random() < 0.4),
    )
    if random.random() < 0.5:
        radio = Radio(**{**vars(radio), "max_power_mw": radio.beta * 1e-9 * random.uniform(9, 25) ** radio.alpha})
    metres = np.linalg.norm(positions[:, None] - positions, axis=2) * random.lognormal(0, 0.3, (2 * count, 2 * count))
    metres[random.random(metres.shape) < 0.05] = np.inf
    spaces = [{}, {"distances": metres}, {"gains_db": -10 * radio.alpha * np.log10(metres + 0.1)}]
    instance = Instance(
        tuple(f"n{i}" for i in range(2 * count)),
        positions,
        tuple(f"L{i}" for i in range(count)),
        senders,
        receivers,
        radio=radio,
        **spaces[random.integers(3)],
    )
    channels, duplex = int(random.choice([1, 1, 2, 3])), bool(random.random() < 0.3)
    return instance, Options(problem=problem, solver=solver, channels=channels, duplex=duplex)


def disjoint(instance, links):
    return len({*instance.senders[list(links)], *instance.receivers[list(links)]}) == 2 * len(links)


def works(instance, links, duplex, exponent=None):
    """Whether the links work in one cell: at any powers, or at powers proportional to loss^exponent."""
    if not disjoint(instance, links):
        return False
    ends = instance.senders[list(links)], instance.receivers[list(links)]
    return all(_works_one_way(instance, *way, exponent) for way in ([ends, ends[::-1]] if duplex else [ends]))


def _works_one_way(instance, senders, receivers, exponent):
    radio = instance.radio
    gain = 10 ** (instance.space.gain_db(senders, receivers[:, None]) / 10)
    own = gain.diagonal()
    if not (np.isfinite(gain).all() and own.all()):
        return False
    coupling, floor = radio.beta * (gain - np.diag(own)) / own[:, None], radio.beta * radio.noise_mw / own
    if exponent is None:
        if np.abs(np.linalg.eigvals(coupling)).max() >= 1:
            return False
        powers = np.linalg.solve(np.eye(len(own)) - coupling, floor)
    else:
        shape = own**-exponent
        room = shape - coupling @ shape
        if room.min() <= 0:
            return False
        powers = shape * (floor / room).max()
    return powers.max() <= (radio.max_power_mw or np.inf)


def admissible_sets(instance, duplex):
    """Every admissible set of links, the empty one included."""
    found = {frozenset()}
    for size in range(1, instance.link_count + 1):
        for links in map(frozenset, combinations(range(instance.link_count), size)):
            if all(links - {link} in found for link in links) and works(instance, links, duplex):
                found.add(links)
    return found


def optimum(instance, options, weights=None):
    cells = admissible_sets(instance, options.duplex)
    slots = cells
    for _ in range(options.channels - 1):
        slots = {first | second for first in slots for second in cells}
    if instance.radio.single_radio:
        slots = {links for links in slots if disjoint(instance, links)}
    if options.problem == "capacity":
        return max(len(links) if weights is None else weights[list(links)].sum() for links in slots)

    @cache
    def fewest(links):
        first = min(links, default=None)
        return 1 + min(fewest(links - slot) for slot in slots if first in slot and slot <= links) if links else 0

    return fewest(frozenset().union(*cells))
