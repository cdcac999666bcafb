"""The walls' loss between all pairs of points, by a sweep around each point.

Seen from a point a, the points b that follow it in order of (x, y) fill a half-plane, and are sorted by slope. A corner
changes sides of the line a–b just once along that order, at its own slope. So a running XOR of one bit per segment says
whose ends the line parts, 64 segments at a time. Where two slopes are too close to call, the rule itself decides.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sinrgui.model.arrays import Bools, Floats, Ints, blocks, groups
from sinrgui.model.progress import Progress
from sinrgui.model.propagation.crossings import Segments, path_losses_db, side, sides_of

_Words = NDArray[np.uint64]
_CLOSE = 1e-14  # slopes further apart than this fraction compare as the rule's products do


def pair_losses_db(points: Floats, segments: Segments, monitor: Progress) -> Floats:
    """A symmetric matrix."""
    count = len(points)
    table, order = np.zeros((count, count)), np.lexsort((points[:, 1], points[:, 0]))
    ranked = points[order]
    sweep = _Sweep(ranked, segments) if _is_tame(points) and _is_tame(segments.ends) else None
    for first in range(count - 1):
        if first % 16 == 0:
            monitor.progress("Tracing walls", 1 - (1 - first / count) ** 2)
        later = order[first + 1 :]
        row = sweep.row(first) if sweep else path_losses_db(ranked[first], ranked[first + 1 :], segments)
        table[order[first], later] = table[later, order[first]] = row
    return table


def _is_tame(coordinates: Floats) -> bool:
    """Whether products and quotients of differences can neither overflow nor underflow."""
    sizes = np.abs(coordinates)
    return bool(((sizes < 1e100) & ((sizes > 1e-100) | (sizes == 0))).all())


def _layout(losses_db: Floats) -> tuple[Ints, int, Callable[[_Words], Floats]]:
    """A bit for each segment, the number of words, and how to add up the losses of the bits that are set."""
    classes = groups(np.unique(losses_db, return_inverse=True)[1])
    words = [-(-len(same) // 64) for same in classes]
    dense = max(1, -(-len(losses_db) // 64))
    if 0 < sum(words) <= 3 * dense + 8:  # few materials: each word holds one, and its bits are counted
        bits = np.empty(len(losses_db), np.intp)
        for same, start in zip(classes, np.cumsum(words) - words, strict=True):
            bits[same] = 64 * start + np.arange(len(same))
        word_db = np.repeat([losses_db[same[0]] for same in classes], words)
        return bits, sum(words), lambda found: np.bitwise_count(found).astype(float) @ word_db
    by_byte = np.pad(losses_db, (0, 64 * dense - len(losses_db))).reshape(-1, 8)
    sums_db = (by_byte @ (np.arange(256) >> np.arange(8)[:, None] & 1)).ravel()
    offsets = 256 * np.arange(len(by_byte))
    return np.arange(len(losses_db)), dense, lambda found: sums_db.take(found.view(np.uint8) + offsets).sum(axis=1)


class _Sweep:
    """The points are in order of (x, y)."""

    def __init__(self, points: Floats, segments: Segments) -> None:
        self._x, self._y = np.ascontiguousarray(points.T)
        self._bits, self._words, self._added = _layout(segments.loss_db)
        self._left, self._right = np.empty((2, len(points), self._words), np.uint64)
        for rows in blocks(len(points), len(segments)):
            sides = sides_of(points[rows], segments)
            self._left[rows], self._right[rows] = self._packed(sides > 0), self._packed(sides < 0)
        self._corner_x, self._corner_y = np.ascontiguousarray(segments.ends.reshape(-1, 2).T)
        self._word = (self._bits // 64).repeat(2)
        self._mask = np.uint64(1) << (self._bits % 64).astype(np.uint64).repeat(2)

    def _packed(self, flags: Bools) -> _Words:
        spread = np.zeros((len(flags), 64 * self._words), bool)
        spread[:, self._bits] = flags
        return np.packbits(spread, axis=1, bitorder="little").view(np.uint64)

    def row(self, first: int) -> Floats:
        """The losses from one point to all that follow it."""
        x, y = self._x[first], self._y[first]
        ahead = self._corner_x >= x  # such a corner starts on the left, and any other on the right
        with np.errstate(divide="ignore", invalid="ignore"):
            slopes = (self._y[first + 1 :] - y) / np.abs(self._x[first + 1 :] - x)
            turns = (self._corner_y - y) / (self._corner_x - x + 0.0)
        turns[np.isnan(turns)] = -np.inf  # a corner on the point itself is never to the left
        order = np.argsort(slopes)
        slopes, later = slopes[order], order + first + 1
        wider, narrower = turns * (1 + _CLOSE), turns * (1 - _CLOSE)
        low = np.searchsorted(slopes, np.minimum(wider, narrower))
        tied = np.flatnonzero(np.append(slopes, np.nan)[low] <= np.maximum(wider, narrower))
        high = np.searchsorted(slopes, np.maximum(wider, narrower)[tied], side="right")
        # Along an axis a tie is exact, and the corner is then not to the left.
        exact = wider[tied] == narrower[tied]
        low[tied] = np.where(exact & ~ahead[tied], high, low[tied])

        parted = np.zeros((len(later) + 1, self._words), np.uint64)
        np.bitwise_xor.at(parted.ravel(), low * self._words + self._word, self._mask)
        parted[0] ^= self._packed((ahead[::2] != ahead[1::2])[None])[0]
        parted = np.bitwise_xor.accumulate(parted[:-1], axis=0)
        if not exact.all():
            self._settle(parted, first, later, tied[~exact], low[tied[~exact]], high[~exact])
        parted &= (
            self._left.take(later, axis=0) & self._right[first] | self._right.take(later, axis=0) & self._left[first]
        )
        losses_db = np.empty(len(later))
        losses_db[order] = self._added(parted)
        return losses_db

    def _settle(self, parted: _Words, first: int, later: Ints, corners: Ints, low: Ints, high: Ints) -> None:
        """Correct the close calls, which were all taken as past their corner."""
        counts = high - low
        corners, ranks = corners.repeat(counts), np.arange(counts.sum()) + (high - np.cumsum(counts)).repeat(counts)
        origin, ends = (self._x[first], self._y[first]), (self._x[later[ranks]], self._y[later[ranks]])
        left = side(*origin, *ends, self._corner_x[corners], self._corner_y[corners]) > 0
        wrong = left == (self._corner_x[corners] >= self._x[first])
        corners, ranks = corners[wrong], ranks[wrong]
        np.bitwise_xor.at(parted.ravel(), ranks * self._words + self._word[corners], self._mask[corners])
