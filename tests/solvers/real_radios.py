"""Small random instances with margins, minima, levels, one power to a node and own attributes, and their optima.

Shares no code with the solvers or with `link_budget`.
"""

from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
from scipy.optimize import linprog

from tests.solvers.brute_force import disjoint, random_case

KINDS = ("margin", "minimum", "levels", "per-node", "nodes", "levels per-node", "mixture")


def with_real_radio(instance, kind, seed):
    random = np.random.default_rng(seed)
    if kind == "mixture":
        kind = " ".join(each for each in (*KINDS[:5], "beta") if random.random() < 0.6)
    radio = instance.radio
    top_mw = radio.max_power_mw or radio.beta * 1e-9 * random.uniform(12, 40) ** radio.alpha
    changes, nodes, links = {"power_per_node": "per-node" in kind}, {}, {}

    def some(values):
        return np.where(random.random(len(values)) < 0.5, values, np.nan)

    if "margin" in kind:
        changes["margin_db"] = random.uniform(0, 6)
    if "minimum" in kind:
        changes["min_power_mw"] = top_mw * 10 ** random.uniform(-1.5, -0.1)
        changes["max_power_mw"] = top_mw if random.random() < 0.8 else radio.max_power_mw
    if "levels" in kind:
        changes["power_levels_dbm"] = tuple(
            10 * np.log10(top_mw) - np.append(0, random.uniform(0, 20, random.integers(4)))
        )
    if "nodes" in kind:
        count = instance.node_count
        nodes["noise_mw"] = some(random.choice([0, 3e-10, 4e-9], count))
        nodes["max_power_mw"] = some(top_mw * 10 ** random.uniform(-1, 0.5, count))
        nodes["antenna_dbi"] = some(random.uniform(-4, 8, count))
    if "beta" in kind:
        links["beta"] = some(random.uniform(0.5, 6, instance.link_count))
    return instance.replace(radio=replace(radio, **changes), node_attributes=nodes, link_attributes=links)


def real_case(seed, kind, problem, solver, most_links=7):
    instance, options = random_case(seed, problem, solver, most_links)
    if "per-node" in kind or kind == "mixture":  # every other link leaves from the sender of the one before
        senders = instance.senders.copy()
        senders[1::2] = senders[:-1:2]
        instance = instance.replace(senders=senders)
    return with_real_radio(instance, kind, seed), options


def plan_works(instance, cells, duplex):
    """Whether some allowed powers make all these cells of links work."""
    radio = instance.radio

    def column(attributes, name, count, shared):
        own = attributes.get(name, np.full(count, np.nan))
        return np.where(np.isnan(own), shared, own)

    noise = column(instance.node_attributes, "noise_mw", instance.node_count, radio.noise_mw)
    limit = column(instance.node_attributes, "max_power_mw", instance.node_count, radio.max_power_mw or np.inf)
    beta = column(instance.link_attributes, "beta", instance.link_count, radio.beta) * 10 ** (radio.margin_db / 10)
    if not all(disjoint(instance, cell) for cell in cells):
        return False
    rows = [(2 * at + way, link) for at, cell in enumerate(cells) for link in cell for way in range(1 + duplex)]
    cell, link = np.array(rows).T
    ends = instance.senders[link], instance.receivers[link]
    senders, receivers = np.where(cell % 2, ends[::-1], ends)
    gain = np.where(cell[:, None] == cell, 10 ** (instance.space.gain_db(senders, receivers[:, None]) / 10), 0)
    own = gain.diagonal()
    if not (np.isfinite(gain).all() and own.all()):
        return False
    coupling, floor = (beta[link] / own)[:, None] * (gain - np.diag(own)), beta[link] * noise[receivers] / own
    owner = senders if radio.power_per_node else np.arange(len(link))
    owns, lowest = owner[:, None] == np.unique(owner), radio.min_power_mw or 0
    if radio.power_levels_dbm:
        levels = np.array([*(10 ** (level / 10) for level in sorted(radio.power_levels_dbm)), np.inf])
        powers = np.zeros(len(link))
        while True:
            needed = owns @ (owns * np.maximum(coupling @ powers + floor, lowest)[:, None]).max(axis=0)
            before, powers = powers, levels[np.searchsorted(levels, needed)]
            if not (np.isfinite(powers) & (powers <= limit[senders] * (1 + 1e-9))).all():
                return False
            if (powers == before).all():
                return True
    # Where nothing keeps a power above 0, a tiny noise stands in.
    unit = max(floor.max(), lowest) or min(1, limit[senders].min())
    least = np.maximum(floor / unit, 1e-6 * (floor == 0) * (lowest == 0)) * 1e3
    highest = np.where(owns, limit[senders, None], np.inf).min(axis=0)
    if (highest < lowest).any():
        return False
    bounds = [(1e3 * lowest / unit, 1e3 * top / unit) for top in highest]
    return linprog(np.ones(owns.shape[1]), (coupling - np.eye(len(link))) @ owns, -least, bounds=bounds).status == 0


def real_optimum(instance, options):
    """Links go one by one into every cell. A plan that fails cannot be mended by adding to it."""
    cell_works = cache(lambda cell: plan_works(instance, [cell], options.duplex))
    plan = cache(lambda cells: plan_works(instance, list(cells), options.duplex))
    usable, channels = [link for link in range(instance.link_count) if cell_works((link,))], options.channels

    by_slot = instance.radio.single_radio or "demand" in instance.link_attributes

    def fits(links, cells):
        if not links:
            return True
        tried = set()
        for at, cell in enumerate(cells):
            slot = cells[at - at % channels :][:channels]
            if (kind := (cell, tuple(sorted(slot)) if by_slot else ())) in tried or links[0] in sum(slot, ()):
                continue
            tried.add(kind)
            grown = (*cells[:at], (*cell, links[0]), *cells[at + 1 :])
            if (
                (not instance.radio.single_radio or disjoint(instance, (links[0], *sum(slot, ()))))
                and cell_works(grown[at])
                and (not instance.radio.power_per_node or plan(frozenset(filter(None, grown))))
                and fits(links[1:], grown)
            ):
                return True
        return False

    if options.problem == "capacity":
        weights = instance.link_attributes.get("weight", np.ones(instance.link_count))
        sets = [links for size in range(len(usable) + 1) for links in combinations(usable, size)]
        worth = {links: sum(np.nan_to_num(weights[list(links)], nan=1)) for links in sets}
        return next(
            worth[links] for links in sorted(sets, key=worth.get, reverse=True) if fits(links, ((),) * channels)
        )
    demands = np.nan_to_num(instance.link_attributes.get("demand", np.ones(instance.link_count)), nan=1)
    wanted = [link for link in usable for _ in range(int(demands[link]))]
    return next(slots for slots in range(len(wanted) + 1) if fits(wanted, ((),) * (slots * channels)))
