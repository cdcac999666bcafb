"""Which wall segments a path crosses: the rule itself, as plainly as arrays allow.

With the path's ends a, b in order of (x, y), it crosses the segment p–q when a and b lie strictly on opposite sides of
p–q, and exactly one of p and q lies strictly to the left of a–b. So gains are symmetric, a path through a joint counts
once, and a node on a wall is not behind it. Every faster way must give the same answer, rounding included.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from sinrgui.model.arrays import Bools, Floats, Ints, blocks

# Losses are whole multiples of this, so their sums are exact in any order, up to EXACT_SUM_DB.
_GRAIN_DB = 2.0**-34
EXACT_SUM_DB = 2.0**18


@dataclass(frozen=True, eq=False)
class Segments:
    """`ends` has a row (p.x, p.y, q.x, q.y) for each segment, and `wall` the index of the wall that it is part of."""

    ends: Floats
    loss_db: Floats
    wall: Ints

    @classmethod
    def of(cls, ends: Floats, loss_db: Floats, wall: Ints) -> Self:
        return cls(ends, np.round(loss_db / _GRAIN_DB) * _GRAIN_DB, wall)

    def __len__(self) -> int:
        return len(self.loss_db)

    def __getitem__(self, which: Bools | Ints | slice) -> "Segments":
        return Segments(self.ends[which], self.loss_db[which], self.wall[which])


def side(ax: Floats, ay: Floats, bx: Floats, by: Floats, px: Floats, py: Floats) -> Floats:
    """Positive where p is to the left of the line from a to b."""
    with np.errstate(over="ignore", invalid="ignore"):
        return (bx - ax) * (py - ay) - (by - ay) * (px - ax)


def sides_of(points: Floats, segments: Segments) -> Floats:
    """Where each point (rows) lies of each segment (columns)."""
    px, py, qx, qy = segments.ends.T
    return side(px, py, qx, qy, points[:, :1], points[:, 1:2])


def parts_ends(first: Floats, second: Floats, ends: Floats) -> Bools:
    """Whether a path's line has just one of a segment's ends on its left. All broadcast, but for the last axis."""
    (x1, y1), (x2, y2) = (first[..., 0], first[..., 1]), (second[..., 0], second[..., 1])
    swap = (x1 > x2) | ((x1 == x2) & (y1 > y2))
    path = np.where(swap, x2, x1), np.where(swap, y2, y1), np.where(swap, x1, x2), np.where(swap, y1, y2)
    parted: Bools = (side(*path, ends[..., 0], ends[..., 1]) > 0) != (side(*path, ends[..., 2], ends[..., 3]) > 0)
    return parted


def crossed(first: Floats, second: Floats, segments: Segments) -> Bools:
    """Whether each path (rows) crosses each segment (columns). One end may be the same for all."""
    apart: Bools = np.sign(sides_of(first, segments)) * np.sign(sides_of(second, segments)) < 0
    return apart & parts_ends(first[:, None], second[:, None], segments.ends)


def path_losses_db(first: Floats, second: Floats, segments: Segments) -> Floats:
    """What the walls take from each path. The ends broadcast, and have x and y first along their last axis."""
    first, second = np.broadcast_arrays(first[..., :2], second[..., :2])
    shape, first, second = first.shape[:-1], first.reshape(-1, 2), second.reshape(-1, 2)
    losses_db = np.empty(len(first))
    for rows in blocks(len(first), 2 * len(segments)):
        losses_db[rows] = crossed(first[rows], second[rows], segments) @ segments.loss_db
    return losses_db.reshape(shape)
