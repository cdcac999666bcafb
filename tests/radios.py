"""Instances with real radios, and what they ask written out plainly."""

from itertools import product

import numpy as np
from scipy.optimize import linprog

from tests.networks import gains, with_radio

LEVELS = (-45, -35, -27, -20)
#: Changes of the radio, and the attributes that a third of the nodes or links get.
KINDS = {
    "margin": ({"margin_db": 3}, ()),
    "minimum": ({"min_power_mw": 1e-3, "max_power_mw": 0.02}, ()),
    "minimum, no noise": ({"min_power_mw": 1e-3, "max_power_mw": 0.005, "noise_mw": 0}, ()),
    "levels": ({"power_levels_dbm": LEVELS}, ()),
    "levels, no noise": ({"power_levels_dbm": LEVELS[2:], "noise_mw": 0}, ()),
    "own values": ({}, ("antenna_dbi", "noise_mw", "max_power_mw", "beta", "off")),
    "node powers": ({"power_per_node": True, "max_power_mw": 0.05}, ()),
    "node powers, no noise": ({"power_per_node": True, "noise_mw": 0}, ()),
    "all": (
        {"power_levels_dbm": LEVELS, "min_power_mw": 1e-4, "power_per_node": True, "margin_db": 1},
        ("antenna_dbi", "noise_mw", "max_power_mw", "beta", "off"),
    ),
}


def real(instance, kind, seed=0):
    changes, names = KINDS[kind]
    random = np.random.default_rng(seed)

    def some(count, values, share=0.3):
        return np.where(random.random(count) < share, random.choice(values, count), np.nan)

    nodes, links = instance.node_count, instance.link_count
    by_node = {
        "antenna_dbi": some(nodes, [-3, 2, 9]),
        "noise_mw": some(nodes, [0, 1e-7, 1e-5]),
        "max_power_mw": some(nodes, [1e-5, 3e-3, 1]),
        "off": some(nodes, [1], 0.05),
    }
    by_link = {"beta": some(links, [0.5, 8]), "off": some(links, [1], 0.05)}
    return with_radio(instance, **changes).replace(
        node_attributes={name: by_node[name] for name in names if name in by_node},
        link_attributes={name: by_link[name] for name in names if name in by_link},
    )


def _own(columns, name, count, shared):
    values = columns.get(name, np.full(count, np.nan))
    return np.where(np.isnan(values), shared, values)


def least_powers_mw(instance, cells, duplex=False):
    """For cells of usable links, the least power of each in turn, and then of each answer; None if none will do.

    With levels, every combination is tried. Without, it is the linear program.
    """
    radio, count = instance.radio, instance.node_count
    antenna = 10 ** (_own(instance.node_attributes, "antenna_dbi", count, 0) / 10)
    gain = gains(instance) * (np.outer(antenna, antenna) if instance.gains_db is None else 1)
    noise = _own(instance.node_attributes, "noise_mw", count, radio.noise_mw)
    limit = _own(instance.node_attributes, "max_power_mw", count, radio.max_power_mw or np.inf)
    beta = _own(instance.link_attributes, "beta", instance.link_count, radio.beta) * 10 ** (radio.margin_db / 10)
    ends = np.column_stack([instance.senders, instance.receivers])
    if any(len(set(ends[cell].ravel())) < 2 * len(cell) for cell in cells):
        return None
    rows = [
        ((number, way), beta[link], *ends[link][::way])
        for way in (1, -1)[: 1 + duplex]
        for number, cell in enumerate(cells)
        for link in cell
    ]
    senders = np.array([sender for _, _, sender, _ in rows])
    dial = np.unique(senders, return_inverse=True)[1] if radio.power_per_node else np.arange(len(rows))
    table, floor = np.zeros((len(rows), dial.max() + 1)), np.zeros(len(rows))
    for i, (cell, target, sender, receiver) in enumerate(rows):
        floor[i] = target * noise[receiver] / gain[sender, receiver]
        for j, (other, _, rival, _) in enumerate(rows):
            if other == cell:
                table[i, dial[j]] = -1 if i == j else target * gain[rival, receiver] / gain[sender, receiver]
    least, most = radio.min_power_mw or 0, limit[senders[np.unique(dial, return_index=True)[1]]]
    if radio.power_levels_dbm:
        levels = 10 ** (np.array(radio.power_levels_dbm) / 10)
        tried = np.array(list(product(levels[levels >= least], repeat=len(most))))
        working = tried[(tried @ table.T + floor <= 0).all(axis=1) & (tried <= most * (1 + 1e-9)).all(axis=1)]
        return working.min(axis=0)[dial] if len(working) else None
    unit, least = 1e-5, least or (0 if floor.any() else 1e-5)
    bounds = [(least / unit, each / unit) for each in most]
    found = linprog(np.ones(len(most)), table, -floor / unit, bounds=bounds)
    return found.x[dial] * unit if found.success else None
