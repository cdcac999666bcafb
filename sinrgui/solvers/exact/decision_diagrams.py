"""Whether links of so much weight fit into the cells.

Links are decided from the last to the first, for a whole layer of partial choices at once. Choices that differ only
far behind leave nearly the same tables. Where a layer grows too wide, such states are merged into their entrywise
minimum, which can only admit more and so gives a bound; or one of them is kept, which gives solutions. Without a
width, nothing is lost and the layers are worked off piece by piece.

A merging search leaves a relaxed decision diagram, in which every true solution is a path. A later search that follows
it spends its width only on the few states that may still succeed.
"""

import dataclasses
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sinrgui.model import Floats, Ints, Monitor
from sinrgui.solvers.exact.pivot_tables import Pivots
from sinrgui.solvers.link_cells import OUT

#: For each link, by (state before its decision, whether it joins): the next state, and the most weight from there on.
Diagram = dict[int, tuple[Ints, Ints]]

_FAILS, _SUCCEEDS = -1, 0  # in a diagram, other states count from 1
_HOPELESS = -(1 << 60)
_LAYER_ENTRIES = 3_000_000  # a layer of this size takes some hundredths of a second
_PIECE_ENTRIES = 200_000
_FINEST = 1024  # at most this many steps of load tell states apart
_COARSER = 0.7
_GRADES = 2  # at least so many steps of missing weight to a mean link tell states apart


def steps_in(diagram: Diagram) -> int:
    """How many decisions lie on a way to success."""
    return sum(int(np.count_nonzero(gain >= 0)) for _, gain in diagram.values())


@dataclass(frozen=True, eq=False)
class _Layer:
    """Partial choices. `tables` has the axes (state, cell, direction, row, column), and `loads` (state, cell, link).

    `missing` is how much more weight each state must take, `cells` holds the cell of each link decided so far, and
    `place` is the state of the guiding diagram.
    """

    tables: Floats
    loads: Floats
    missing: Ints
    cells: Ints
    place: Ints

    def __len__(self) -> int:
        return len(self.missing)

    def __getitem__(self, states: Ints | slice) -> "_Layer":
        return _Layer(*(values[states] for values in vars(self).values()))

    @property
    def undecided(self) -> int:
        return int(self.loads.shape[2])


class LayeredSearch:
    """`most[m]` must be proven: no more weight of the first m links fits into the cells."""

    def __init__(self, pivots: Pivots, weights: Ints, cells: int, most: Ints, monitor: Monitor) -> None:
        self._pivots, self._cells, self._most, self._monitor = pivots, cells, most, monitor
        self._weights, self._stride, self._equal = weights, int(weights.mean()), weights.max() == 1
        self._salt = np.random.default_rng(0).integers(1 << 62, size=len(pivots) + cells)
        self._detail = float(_FINEST)

    def bound(self, least: int, count: int, width: int) -> int:
        """A proven bound on the first `count` links, but not below `least`."""
        layer = self._start(least + 1, count)
        while len(layer) and layer.undecided and least < self._most[count]:
            layer = self._decided(layer, None)[0]
            if (gained := 1 - int(layer.missing.min(initial=1))) > 0:
                least, layer = least + gained, dataclasses.replace(layer, missing=layer.missing + gained)
            layer = self._merged(layer, width)[0] if least < self._most[count] else layer
        return min(least, int(self._most[count]))

    def diagram(self, size: int, count: int, width: int, guide: Diagram | None = None) -> Diagram | None:
        """None proves that a weight of `size` does not fit. Only a diagram of one cell can be a guide."""
        layer, steps = self._start(size, count), []
        while len(layer) and layer.undecided:
            onward, missing = np.full((len(layer) + 1, 2), _FAILS), np.append(0, layer.missing)
            layer, parents, joined = self._decided(layer, guide)
            done = layer.missing <= 0
            if self._cells > 1 and done.any():
                return {}
            # With unequal weights, a merged state that misses nothing may stand for some that do.
            going = np.flatnonzero(~done | (layer.undecided > 0 and not self._equal))
            child = np.full(len(layer), _SUCCEEDS)
            layer, group = self._merged(layer if len(going) == len(layer) else layer[going], width)
            child[going] = group + 1
            onward[parents + 1, joined] = child
            steps.append((layer.undecided, onward, missing))
        diagram, most = {}, np.full(len(layer) + 2, _HOPELESS)  # the last entry stands for _FAILS
        for link, onward, missing in reversed(steps):
            most[_SUCCEEDS] = 0
            gain = most[onward] + (0, self._weights[link])
            diagram[link] = onward, np.where(gain >= missing[:, None], gain, _HOPELESS)
            most = np.append(diagram[link][1].max(axis=1), _HOPELESS)
        return (diagram if self._cells == 1 else {}) if most[1] >= 0 else None

    def choices(self, size: int, count: int, width: int | None, guide: Diagram | None = None) -> Iterator[Ints]:
        """Ways to fit a weight of `size` of the first `count` links, as their cells. A width may miss them all."""
        stack = [self._start(size, count)]
        while stack:
            layer = self._allowed(self._decided(stack.pop(), guide)[0])
            if (done := np.flatnonzero(layer.missing <= 0)).size:
                yield from self._pivots.passing(layer.cells[done[np.argsort(layer.missing[done], kind="stable")]])
                layer = layer[np.flatnonzero(layer.missing > 0)]
            if not len(layer) or not layer.undecided:
                continue
            if width is None:
                step = self._states_in(layer, _PIECE_ENTRIES)
                stack += [layer[start : start + step] for start in reversed(range(0, len(layer), step))]
            else:
                stack.append(self._thinned(layer, width))

    def _allowed(self, layer: _Layer) -> _Layer:
        """Of states that were never merged, those whose last decision the radio allows."""
        if (allowed := self._pivots.allowed) is None:
            return layer
        cell = layer.cells[:, layer.undecided]
        keep = cell == OUT
        cells = layer.cells[~keep]
        keep[~keep] = allowed.admit(cells == cell[~keep, None]) & ~allowed.known_to_fail(cells)
        return layer[np.flatnonzero(keep)]

    def _start(self, size: int, count: int) -> _Layer:
        empty = self._pivots.table[:, :count, : self._pivots.lead + count]
        tables = np.tile(empty, (1, self._cells, 1, 1, 1))
        return self._layer(tables, np.array([size]), np.full((1, len(self._pivots)), OUT), np.ones(1, np.intp))

    def _layer(self, tables: Floats, missing: Ints, cells: Ints, place: Ints) -> _Layer:
        return _Layer(tables, self._pivots.loads(tables, self._pivots.decided(tables)), missing, cells, place)

    def _states_in(self, layer: _Layer, entries: int) -> int:
        """How many states have children of so many entries together. Each may have a child for each cell."""
        return max(1, 2 * entries // (1 + layer.tables[:1].size * (self._cells + 1)))

    def _decided(self, layer: _Layer, guide: Diagram | None) -> tuple[_Layer, Ints, Ints]:
        """The hopeful states after the last undecided link is decided, with their parents and whether it joined."""
        self._monitor.check()
        pivots, link = self._pivots, layer.undecided - 1
        fits = layer.loads < 1
        # The links before any point give at most their doll, and those after it at most their weights.
        hopeful = np.zeros((len(layer), link + 1), np.intp)
        np.cumsum(np.flip(fits[:, :, :link].any(axis=1) * self._weights[:link], axis=1), axis=1, out=hopeful[:, 1:])
        short = layer.missing - (hopeful + self._most[link::-1]).min(axis=1)
        onward, allowed = np.ones((len(layer), 2), np.intp), short[:, None] <= (0, self._weights[link])
        if guide:
            onward, gain = (each[layer.place] for each in guide[link])
            allowed &= gain >= layer.missing[:, None]
        may_join = fits[:, :, link] & (allowed[:, 1] & (layer.missing <= self._most[link + 1]))[:, None]
        if self._cells > 1:
            differs = (layer.tables[:, 1:] != layer.tables[:, :-1]).any(axis=(2, 3, 4))
            if pivots.allowed is not None:  # equal tables may hide unequal members, so only empty cells are alike
                differs |= np.arange(self._cells - 1) <= layer.cells.max(axis=1)[:, None]
            may_join[:, 1:] &= differs
        joining, cell = np.nonzero(may_join)
        parents, grown = np.append(joining, np.flatnonzero(allowed[:, 0])), np.arange(len(joining))

        tables = pivots.without_last(layer.tables, parents)
        tables[grown, cell] = pivots.with_last(layer.tables[joining, cell])
        self._monitor.check()
        if self._cells > 1:
            pivots.bar(tables[: len(grown)], np.flatnonzero(pivots.sharing[link, :link]))
        joined, cells = np.zeros(len(parents), np.intp), layer.cells[parents]
        joined[grown], cells[grown, link] = 1, cell
        missing = layer.missing[parents] - joined * self._weights[link]
        return self._layer(tables, missing, cells, onward[parents, joined]), parents, joined

    def _merged(self, layer: _Layer, width: int) -> tuple[_Layer, Ints]:
        """A layer within the width, and where each state went."""
        width = min(width, self._states_in(layer, _LAYER_ENTRIES))
        if len(layer) <= width:
            return layer, np.arange(len(layer))
        order, starts, lined_up = self._alike(layer, width)
        sizes, first = np.diff(starts, append=len(order)), order[starts]
        tables = layer.tables[first[:, None], lined_up[first]]
        for rank in range(1, sizes.max()):
            self._monitor.check()
            larger = np.flatnonzero(sizes > rank)
            other = order[starts[larger] + rank]
            tables[larger] = np.minimum(tables[larger], layer.tables[other[:, None], lined_up[other]])
        group = np.empty_like(order)
        group[order] = np.repeat(np.arange(len(starts)), sizes)
        missing = np.minimum.reduceat(layer.missing[order], starts)
        return self._layer(tables, missing, layer.cells[first], layer.place[first]), group

    def _thinned(self, layer: _Layer, width: int) -> _Layer:
        """The least loaded state of each group."""
        width = min(width, self._states_in(layer, _LAYER_ENTRIES))
        if len(layer) <= width:
            return layer
        order, starts, _ = self._alike(layer, width)
        return layer[order[starts[:width]]]

    def _alike(self, layer: _Layer, width: int) -> tuple[Ints, Ints, Ints]:
        """Group the states by their rounded loads, as finely as the width allows.

        Gives the states group by group with the least loaded first, where each group starts, and an order of each
        state's cells that lines them up. A detail below 1 looks only at which links fit, for that share of the links.
        """
        loads = np.sqrt(np.minimum(layer.loads, 1))
        by_load = np.argsort(loads.sum(axis=(1, 2)))
        behind = layer.missing - layer.missing.min()
        self._detail = min(self._detail / _COARSER**2, _FINEST)
        while True:
            self._monitor.check()
            ignored = layer.undecided - int(layer.undecided * min(self._detail, 1))
            steps = (loads[:, :, ignored:] * max(1, int(self._detail))).astype(np.intp)
            keys = steps @ self._salt[: steps.shape[2]]
            key = np.sort(keys, axis=1) @ (self._salt[-self._cells :] | 1)
            grade = behind // max(1, int(self._stride / _GRADES / math.sqrt(max(self._detail, 1))))
            kind = layer.place * (grade.max() + 1) + grade
            order = by_load[np.lexsort((key[by_load], kind[by_load]))]
            starts = np.flatnonzero(np.append(True, np.diff(key[order]) | np.diff(kind[order])))
            if len(starts) <= width or not steps.size:
                return order, starts, np.argsort(keys, axis=1)
            self._detail *= _COARSER
