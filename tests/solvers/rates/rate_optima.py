"""Small instances with rates, and their optima by trying everything. Shares no code with the solvers."""

import json
from functools import cache
from itertools import product

import numpy as np
from scipy.optimize import linprog

from sinrgui.formats import native
from sinrgui.formats.native import solution_file
from tests import checker, radios
from tests.networks import gains, mesh, plane, shadowed, with_radio

TABLE = ((0, 6.0), (8, 15.0), (17, 27.5))
PLAIN = {"free": {}, "limit": {"max_power_mw": 0.05}, "no noise": {"noise_mw": 0}}
KINDS = (*PLAIN, *(kind for kind in radios.KINDS if not radios.KINDS[kind][0].get("power_per_node")))


def faults(solution):
    """What the independent checker finds in the two files."""
    return checker.faults(json.loads(native.dumps(solution.instance)), json.loads(solution_file.dumps(solution)))


def case(seed, kind, count=4):
    """An instance and options. The space, shared nodes, weights, single radios, channels and duplex all vary."""
    random = np.random.default_rng(seed)
    make = (plane, shadowed, lambda seed, count, side: mesh(seed, count + 1, side))[seed % 3]
    instance = make(seed, count, random.choice([15, 30, 60]))
    instance = with_radio(instance, **PLAIN[kind]) if kind in PLAIN else radios.real(instance, kind, seed)
    instance = with_radio(instance, rates=TABLE, single_radio=bool(random.random() < 0.5))
    if random.random() < 0.6:
        weights = random.uniform(0.3, 3, instance.link_count)
        instance = instance.replace(link_attributes={**instance.link_attributes, "weight": weights})
    return instance, {"channels": int(random.choice([1, 1, 2])), "duplex": bool(random.random() < 0.3)}


def all_slots(instance, channels, duplex):
    """The links' rates in every slot that works."""
    count, (needs_db, mbps) = instance.link_count, np.array([(np.nan, 0), *TABLE]).T
    ends, heard = np.column_stack([instance.senders, instance.receivers]), gains(instance)
    off = instance.link_attributes.get("off", np.zeros(count)) == 1
    off |= (instance.node_attributes.get("off", np.zeros(instance.node_count)) == 1)[ends].any(axis=1)
    off |= (heard[*ends.T] == 0) | (duplex & (heard[*ends.T[::-1]] == 0))

    @cache
    def works(steps):
        on = [link for link in range(count) if steps[link]]
        if not on:
            return True
        if off[on].any() or not all(works((*steps[:at], steps[at] - 1, *steps[at + 1 :])) for at in on):
            return False
        asked = instance.replace(link_attributes={"beta": 10 ** (needs_db[list(steps)] / 10)})
        return radios.least_powers_mw(asked, [on], duplex) is not None

    cells = [np.array(steps) for steps in product(range(len(mbps)), repeat=count) if works(steps)]
    slots = {(0,) * count}
    for _ in range(channels):
        slots = {tuple(slot + cell) for slot in slots for cell in cells if not np.dot(slot, cell)}
    if instance.radio.single_radio:
        slots = {slot for slot in slots if len(set(ends[np.array(slot) > 0].flat)) == 2 * np.count_nonzero(slot)}
    return mbps[np.array(sorted(slots))]


def optima(instance, channels, duplex):
    """Of throughput and of fairness."""
    slots = all_slots(instance, channels, duplex)
    weights = np.nan_to_num(instance.link_attributes.get("weight", np.ones(instance.link_count)), nan=1)
    usable = slots.any(axis=0)
    if not usable.any():
        return {"throughput": 0, "fairness": 0}
    rows = np.vstack([np.column_stack([weights, -slots.T])[usable], np.append(0, np.ones(len(slots)))])
    fair = linprog(-np.eye(1 + len(slots))[0], rows, np.append(np.zeros(usable.sum()), 1))
    return {"throughput": (slots @ weights).max(), "fairness": -fair.fun}
