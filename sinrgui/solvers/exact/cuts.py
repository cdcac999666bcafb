"""Inequalities "at most `rank` of these links share a cell", found where fractional amounts of links break them."""

import dataclasses

import numpy as np

from sinrgui.model import Bools, Floats, Ints
from sinrgui.solvers.exact.pivot_tables import Pivots

Cut = tuple[tuple[int, ...], int]  # the links and their rank

_BROKEN_BY = 0.02


def clique_cuts(conflicts: Bools, amounts: Floats, seeds: Ints) -> set[Cut]:
    """Links that all exclude each other, grown greedily from each seed."""
    each = np.arange(len(seeds))
    chosen, free = seeds[:, None] == np.arange(len(amounts)), conflicts[seeds]
    appeal = amounts + 1e-3
    while free.any():
        best = (free * appeal).argmax(axis=1)
        chosen[each, best] |= free[each, best]
        free &= conflicts[best]
    return {(tuple(np.flatnonzero(row).tolist()), 1) for row in chosen[chosen @ amounts > 1 + _BROKEN_BY]}


def rank_cuts(pivots: Pivots, amounts: Floats, seeds: Ints, size: int, random: np.random.Generator) -> set[Cut]:
    """In a region of `size` links around each seed, the subset whose amounts exceed its rank most."""
    regions = _regions(pivots.closeness, amounts, seeds, min(size, len(pivots)), random)
    ranks = _ranks(pivots.rough, regions)
    excess = np.zeros(ranks.shape, np.float32)
    for bit, links in enumerate(regions.T):  # the small bonus takes in every link that costs no rank
        np.add(excess[: 1 << bit], amounts[links].astype(np.float32) + 1e-4, out=excess[1 << bit : 2 << bit])
    excess -= ranks
    excess /= ranks + np.float32(0.5)
    found = set()
    for region, subset, rank in zip(regions, excess.argmax(axis=0), ranks.T, strict=True):
        links = np.sort(region[subset >> np.arange(len(region)) & 1 == 1])
        if amounts[links].sum() > rank[subset] + _BROKEN_BY:
            found.add((tuple(links.tolist()), int(rank[subset])))
    return found


def _regions(closeness: Floats, amounts: Floats, seeds: Ints, size: int, random: np.random.Generator) -> Ints:
    """For each seed, links that are close to it and to each other, and preferably in use."""
    weights, each = amounts + 0.03 * amounts.max(), np.arange(len(seeds))
    pull = np.full((len(seeds), len(amounts)), 1e-12)
    appeal = weights * random.uniform(0.7, 1, pull.shape)
    members = [seeds]
    for step in range(size - 1):
        pull += closeness[members[-1]] * (weights[members[-1], None] * 0.8**step)
        appeal[each, members[-1]] = -1
        members.append((pull * appeal).argmax(axis=1))
    return np.array(members).T


def _ranks(pivots: Pivots, regions: Ints) -> Ints:
    """By (subset as bits, region): the most of its links that fit one cell."""
    count, size = regions.shape
    columns = np.column_stack([np.zeros((count, pivots.lead), np.intp), regions + pivots.lead])
    tables = pivots.table[:, regions[:, :, None], columns[:, None]].swapaxes(0, 1)
    fitting = np.arange(count)  # subset · count + region
    for link in reversed(range(size)):
        ceiling = None if pivots.ceiling is None else pivots.ceiling[:, regions].swapaxes(0, 1)[fitting % count]
        loads = dataclasses.replace(pivots, ceiling=ceiling).loads(tables, pivots.decided(tables))
        joining = np.flatnonzero(loads[:, link] < 1)
        rest = pivots.without_last(tables, np.arange(len(tables)))
        tables = np.concatenate([rest, pivots.with_last(tables[joining])])
        fitting = np.append(fitting, fitting[joining] + (count << link))
    ranks = np.zeros(count << size, np.int8)
    ranks[fitting] = np.bitwise_count(fitting // count)
    for link in range(size):
        without, within = ranks.reshape(-1, 2, count << link).swapaxes(0, 1)
        np.maximum(within, without, out=within)
    return ranks.reshape(-1, count)
