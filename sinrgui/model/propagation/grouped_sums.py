"""Σ (reach / distance)^α over very many sources, with far ones taken in groups, and a proven bound on the error.

The sources lie in a tree of boxes, as in Barnes and Hut's method. A box with weight w = Σ reach^α counts as one source
at its centroid, which cancels the first-order terms of Taylor's formula. If its sources have the variance σ² and lie
within ρ of the centroid, then at a distance d the remainder is at most α (α + 1) / 2 · w σ² / (d − ρ)^(α + 2).
"""

import math
from functools import reduce
from typing import NamedTuple, Self

import numpy as np

from sinrgui.model.arrays import Floats, Ints
from sinrgui.model.progress import Progress
from sinrgui.model.propagation.power_sums import SUM_ERROR, faded, raised

GROUPED_FROM = 4_096  # sources from which groups can be faster than the plain sum
ROUGH_ERROR = 1e-3  # no rough sum is further from the true one than this fraction
_TARGETS = 1_024  # that go down the tree together
_BOX_COST = 12  # plain terms that take as long as one box
_USUAL_BOXES = 16  # a sum's error bound is about this many times what one box may add
_ROUNDING = 1e-5  # a centroid is off by 1e-16 of the coordinates, which matters only this close to it
_WIDEST = 1e15  # reaches within this factor of the coordinates keep all powers of α in a double's range
_NOWHERE = 1e9


class Bounded(NamedTuple):
    """The true sums lie within `error` of `total`."""

    total: Floats
    error: Floats


class _Level:
    """The boxes of one size, each the parent of four. `table` has the columns that a target needs of them."""

    def __init__(self, low: Floats, high: Floats, size: int) -> None:
        self.size, self.centre, self.half = size, (low + high) / 2, (high - low) / 2
        self.moments = np.zeros((len(low) + 3, low.shape[1]))  # about the centre: w δ, w δ², w, and the count
        self.table = np.zeros((low.shape[1] // 4, len(low) + 4, 4))
        self.table[:, : len(low)] = _NOWHERE

    def add(self, at: Ints, points: Floats, weights: Floats, alpha: float) -> None:
        """`at` are the new sources' positions in the tree, ascending."""
        box, axes = at // self.size, len(points)
        offset = points - self.centre.take(box, axis=1)
        terms = np.vstack([weights * offset, weights * (offset * offset).sum(axis=0), weights, np.ones(len(at))])
        starts = np.flatnonzero(np.diff(box, prepend=-1))
        box = box[starts]
        self.moments[:, box] = moments = self.moments.take(box, axis=1) + np.add.reduceat(terms, starts, axis=1)
        weight, count = moments[-2:]
        mean, mean_square = moments[:axes] / weight, moments[axes] / weight
        variance = np.maximum(mean_square * (1 + 1e-12) - (mean * mean).sum(axis=0), 0) * (count > 1)
        radius = np.sqrt(((self.half.take(box, axis=1) + np.abs(mean)) ** 2).sum(axis=0)) * (count > 1)
        # Taking this off the squared distance adds the second-order term of a round cloud, and stays within the bound.
        softening = np.minimum(max(alpha + 2 - axes, 0) / axes * variance, radius**2)
        roughness = (alpha * (alpha + 1) / 2 * weight * variance) ** (1 / (alpha + 2))
        columns = (
            *(self.centre.take(box, axis=1) + mean),
            weight,
            softening,
            radius + _ROUNDING * (self.size > 1),
            roughness,
        )
        self.table[box // 4, :, box % 4] = np.array(columns).T


class GroupedSum:
    """Sources at known places, which are silent until they are added. Points have a row per axis."""

    def __init__(self, places: Floats, sources: Ints, alpha: float) -> None:
        self._alpha, self._count = alpha, 0
        self._unit = 2.0 ** math.ceil(math.log2(np.abs(places).max() or 1))  # dividing by it is exact
        self._places = places / self._unit
        self._points = self._places.take(sources, axis=1)
        order = _tree_order(self._points)
        self._position = np.empty(len(sources), np.intp)
        self._position[order] = np.arange(len(order))
        low = high = self._points.take(order, axis=1)
        self._levels: list[_Level] = []
        while low.shape[1] >= 4:
            self._levels.insert(0, _Level(low, high, 4 ** len(self._levels)))
            low, high = (
                reduce(pick, (ends[:, i::4] for i in range(4)))
                for pick, ends in ((np.minimum, low), (np.maximum, high))
            )

    @classmethod
    def of(cls, places: Floats, sources: Ints, alpha: float) -> Self | None:
        return cls(places, sources, alpha) if alpha <= 12 and len(sources) >= max(GROUPED_FROM, 4) else None

    def takes(self, reach: Floats) -> bool:
        return bool(((reach > self._unit / _WIDEST) & (reach < self._unit * _WIDEST)).all())

    def add(self, rows: Ints, reach: Floats) -> None:
        """Switch on sources by their position among all. It must take their reach."""
        self._count += len(rows)
        order = np.argsort(self._position[rows])
        rows, weights = rows[order], (reach[order] / self._unit) ** self._alpha
        at, points = self._position[rows], self._points.take(rows, axis=1)
        for level in self._levels:
            level.add(at, points, weights, self._alpha)

    def within(self, targets: Ints, error: Floats, monitor: Progress, skip: Ints | None = None) -> Bounded:
        """The sums at some nodes, each with about that error. `skip` leaves one source out of each sum.

        Where a plain sum would be faster, the error is infinite.
        """
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            total, bound, per_box = np.zeros(len(targets)), np.full(len(targets), np.inf), error / _USUAL_BOXES
            for start in range(0, len(targets), _TARGETS):
                monitor.check()
                rows = slice(start, start + _TARGETS)
                own = None if skip is None else self._position[skip[rows]]
                if (found := self._descend(self._places.take(targets[rows], axis=1), per_box[rows], own)) is None:
                    break
                total[rows], bound[rows] = found.total, found.error + SUM_ERROR * found.total
        return Bounded(total, bound)

    def rough(self, targets: Ints, monitor: Progress, skip: Ints | None = None) -> Floats:
        """The sums to ROUGH_ERROR, and NaN for those that are left to the plain sum."""
        guess = self.within(targets, np.full(len(targets), np.inf), monitor, skip).total
        total = np.full(len(targets), np.nan)
        for share in (1, 1 / 16):
            rows = np.flatnonzero(np.isnan(total) & (guess > 0) & (guess < np.inf))
            found = self.within(
                targets[rows], share * ROUGH_ERROR * guess[rows], monitor, None if skip is None else skip[rows]
            )
            total[rows] = np.where(found.error < ROUGH_ERROR * (found.total - found.error), found.total, np.nan)
            guess[rows] = found.total
        return total

    def _descend(self, points: Floats, per_box: Floats, own: Ints | None) -> Bounded | None:
        """A box is opened unless its remainder is at most `per_box`."""
        alpha, count, tops = self._alpha, points.shape[1], len(self._levels[0].table)
        total, shares, budget = np.zeros(count), np.zeros(count), count * max(self._count // _BOX_COST, 256)
        strictness = per_box ** (-1 / (alpha + 2))
        target, parent = np.repeat(np.arange(count), tops), np.tile(np.arange(tops), count)
        for level in self._levels:
            if (budget := budget - 4 * len(target)) < 0:
                return None
            *centroid, weight, softening, radius, roughness = level.table.take(parent, axis=0).transpose(1, 2, 0).copy()
            squares = sum(np.square(axis - at.take(target)) for axis, at in zip(centroid, points, strict=True))
            gap = np.sqrt(squares) - radius
            roughness *= strictness.take(target)
            opened = roughness >= gap if level.size > 1 else np.zeros(gap.shape, bool)
            if own is not None:
                box = own[target] // level.size
                mine = np.flatnonzero(box // 4 == parent)
                opened[box[mine] % 4, mine] = True
            closed, aside = ~opened, opened * _NOWHERE  # arithmetic is faster than a mask
            terms = weight * closed * faded(squares - softening + aside, alpha)
            total += np.bincount(target, terms.sum(axis=0), count)
            if level.size > 1:
                share = np.square(roughness * closed / (gap + aside))  # remainder / per_box is this ratio^(α + 2)
                shares += np.bincount(target, raised(share, min(2, alpha / 2 + 1)).sum(axis=0), count)
                pair = np.flatnonzero(opened)
                child = pair // len(target)
                pair -= child * len(target)
                target, parent = target.take(pair), 4 * parent.take(pair) + child
        return Bounded(total, np.where(per_box < np.inf, shares * per_box, np.inf))


def _tree_order(points: Floats) -> Ints:
    """The points, some twice to fill a power of two, halved again and again across the longest side."""
    order = np.resize(np.arange(points.shape[1]), 1 << (points.shape[1] - 1).bit_length())
    size = len(order)
    while size > 4:
        boxes = points.take(order, axis=1).reshape(len(points), -1, size)
        sample = np.ascontiguousarray(boxes[:, :, :: max(1, size // 16)].transpose(2, 0, 1))
        along = boxes[np.ptp(sample, axis=0).argmax(axis=0), np.arange(boxes.shape[1])]
        order = np.take_along_axis(order.reshape(-1, size), np.argpartition(along, size // 2, axis=1), axis=1).ravel()
        size //= 2
    return order
