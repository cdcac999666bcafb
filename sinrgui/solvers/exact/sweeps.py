"""A bound on the weight that fits one cell, from a single sweep over the links, in time linear in their number.

Each state is a partial choice, with its weight and its pivot table over a window of the next links. A link enters the
window as if nobody were on the air, and states are merged into their entrywise minimum and their larger weight. Both
can only admit more. Which states are merged decides how good the bound is, but not whether it holds.
"""

import numpy as np
from numpy.typing import NDArray

from sinrgui.model import Floats, Ints, Monitor
from sinrgui.solvers.exact.pivot_tables import Pivots

Singles = NDArray[np.float32]

_DOWN = 1 - 1e-5  # each term is lowered by more than single precision can raise a sum of a few hundred
_FAINT, _LOUD = 1e-12, 1e12  # entries are rounded down to these ends, so that products stay in range
_LOADS = np.array([0.003, 0.01, 0.02, 0.04, 0.07, 0.11, 0.17, 0.25, 0.35, 0.5, 0.7, 1], np.float32)
_LOSSES = np.diff(_LOADS**0.7, prepend=0).astype(np.float32)  # of a link's promise, as its echo passes each load
_PATIENCE = 2.5  # a state that is so many mean weights behind the best matters e times less
_EROSION = 0.04  # what any merge is taken to give away, unseen in the echoes


def sweep(
    pivots: Pivots, links: Ints, weights: Floats, amounts: Floats, width: int, window: int, monitor: Monitor
) -> Floats:
    """For each m from 1 up, a bound on the first m of these links. It heeds one direction and no power limit.

    `amounts` guess how likely each link is to be chosen. There are at most `width` states.
    """
    count, window, mean = len(links), min(window, len(links)), weights.mean()
    table = pivots.table[0][np.ix_(links, links + pivots.lead)]
    table = np.pad(np.where(table < _FAINT, 0, np.minimum(table, _LOUD)) * _DOWN, (0, window)).astype(np.float32)
    promise = np.pad(weights / mean * (0.12 + 0.25 * amounts), (0, window)).astype(np.float32)
    tables, seated = np.empty((2 * width, window, window), np.float32), np.arange(window)
    tables[0], echoes = table[:window, :window], tables.reshape(len(tables), -1)[:, :: window + 1]
    states, gained, most = np.zeros(1, np.intp), np.zeros(1), np.empty(count)
    for link, weight in enumerate(weights.tolist()):
        monitor.check()
        seat = link % window
        joins = echoes[states, seat] < 1
        vacant = np.flatnonzero(np.bincount(states, minlength=len(tables)) == 0)[: joins.sum()]
        tables[vacant] = _pivoted(tables[states[joins]], seat)
        states, gained = np.append(states, vacant), np.append(gained, gained[joins] + weight)
        most[link], seated[seat] = gained.max(), link + window
        tables[states, seat], tables[states, :, seat] = table[link + window, seated], table[seated, link + window]
        if len(states) > width:
            into = _partners(echoes[states], promise[seated], gained / mean, width)
            gone = into != np.arange(len(into))
            for one, other in zip(states[into[gone]].tolist(), states[gone].tolist(), strict=True):
                np.minimum(tables[one], tables[other], out=tables[one])
            np.maximum.at(gained, into[gone], gained[gone])
            states, gained = states[~gone], gained[~gone]
    return most


def _pivoted(tables: Singles, seat: int) -> Singles:
    """Entries stay below the window times `_LOUD` squared."""
    row = np.minimum(tables[:, seat], _LOUD) * (_DOWN / (1 - tables[:, seat, seat, None]))
    tables += np.einsum("si,sj->sij", np.minimum(tables[:, :, seat], _LOUD), np.minimum(row, _LOUD))
    return tables


def _partners(echoes: Singles, promise: Singles, gained: Floats, width: int) -> Ints:
    """For each state, the one that it is merged into, so that `width` remain.

    A state's prospect is its weight less the promise of the links that it burdens. Merges are chosen that raise the
    better of two prospects least, and a rise matters less far behind the best.
    """
    burdens = (echoes[:, None] >= _LOADS[:, None]).reshape(len(echoes), -1).astype(np.float32)
    losses = (_LOSSES[:, None] * promise).ravel() / np.float32(_PATIENCE)
    weights = ((gained - gained.max()) / _PATIENCE).astype(np.float32)
    prospects = weights - burdens @ losses
    order = np.argsort(-prospects)
    burdens, weights, prospects = burdens[order], weights[order] - prospects.max(), prospects[order] - prospects.max()
    harm = np.maximum(weights[:, None], weights) + np.float32(_EROSION / _PATIENCE)
    harm -= (burdens * losses) @ burdens.T
    np.exp(harm, out=harm)
    harm -= np.exp(prospects)
    np.copyto(harm, np.inf, where=~np.tri(len(order), k=-1, dtype=bool))
    root, partner = np.arange(len(order)), harm.argmin(axis=1)
    gone = np.argsort(harm[root, partner], kind="stable")[: len(order) - width]
    root[gone] = partner[gone]
    while (root != root[root]).any():
        root = root[root]
    into = np.empty_like(root)
    into[order] = order[root]
    return into
