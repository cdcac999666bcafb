"""Measurements made up from a known truth."""

from dataclasses import replace

import numpy as np

import sinrgui
from sinrgui import Instance
from sinrgui.model import Wall

LOSSES_DB = {"brick": 10, "drywall": 3}


def building(seed=0, count=60):
    """Rooms of 8 m in a floor of 48 m × 32 m, with α = 3 and 40 dB at 1 m."""
    lines = [[[x, 0], [x, 32]] for x in range(8, 48, 8)] + [[[0, y], [48, y]] for y in (8, 16, 24)]
    materials = ["brick" if at in (2, 6) else "drywall" for at in range(len(lines))]
    walls = [Wall(f"W{at}", line, LOSSES_DB[materials[at]], materials[at]) for at, line in enumerate(lines)]
    positions = np.random.default_rng(seed).random((count, 2)) * (48, 32)
    return Instance([f"n{at}" for at in range(count)], positions, walls=walls)


def measured(site, *, spread_db=4, unheard=0, seed=0, symmetric=False):
    """The weakest share of the pairs is unheard. The walls get a loss of 3 dB, which gives nothing away."""
    nodes = np.arange(site.node_count)
    errors_db = np.random.default_rng([seed, 1]).normal(0, spread_db, (len(nodes), len(nodes)))
    errors_db = np.triu(errors_db) + np.triu(errors_db).T if symmetric else errors_db
    gains_db = site.space.gain_db(nodes[:, None], nodes) + errors_db
    np.fill_diagonal(gains_db, np.nan)
    gains_db[gains_db < np.nanquantile(gains_db, unheard)] = -np.inf
    np.fill_diagonal(gains_db, 0)
    return site.replace(gains_db=gains_db, walls=[replace(wall, loss_db=3) for wall in site.walls])


def write_survey(folder, survey):
    site, readings, ids = folder / "site.sinr", folder / "rssi.csv", survey.node_ids
    sinrgui.save(survey.replace(gains_db=None), site)
    rows = (f"{ids[a]},{ids[b]},{gain:.2f}\n" for (a, b), gain in np.ndenumerate(survey.gains_db) if -np.inf < gain < 0)
    readings.write_text("src,dst,rssi\n" + "".join(rows))
    return site, readings
