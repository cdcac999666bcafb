"""Architects draw both faces of a wall. Here lines that run side by side become one, along their middle.

Lines are gathered into bands, the closest first, for as long as a band stays straight and no thicker than a wall.
Lines that continue each other join a band too, so a face that another wall interrupts leaves no gap.
"""

import math
from dataclasses import dataclass

import numpy as np

from sinrgui.model import Bools, Floats, InputError, Ints, Monitor
from sinrgui.model.arrays import groups
from sinrgui.model.limits import Limit

LINES = Limit(20_000, "lines to make walls of")
THICKEST_M = 0.62
TOUCH_M = 0.002
_MOST_PAIRS = 1_000_000
_PARALLEL = math.sin(math.radians(6))
_BEND = math.sin(math.radians(0.2)), math.sin(math.radians(35))  # between two chords of a curve


@dataclass(frozen=True, eq=False)
class Lines:
    """Ends are complex numbers, x + iy in metres. A single line has no thickness."""

    start: np.ndarray
    end: np.ndarray
    thickness: Floats

    def __len__(self) -> int:
        return len(self.thickness)

    def __getitem__(self, which: Ints | Bools) -> "Lines":
        return Lines(self.start[which], self.end[which], self.thickness[which])

    @classmethod
    def of(cls, ends: Floats) -> "Lines":
        return cls(ends[:, 0] + 1j * ends[:, 1], ends[:, 2] + 1j * ends[:, 3], np.zeros(len(ends)))

    @property
    def length(self) -> Floats:
        length: Floats = np.abs(self.end - self.start)
        return length

    @property
    def heading(self) -> np.ndarray:
        return np.asarray((self.end - self.start) / self.length)

    def seen(self, points: np.ndarray) -> np.ndarray:
        """How far a point is along each line (real), and to its left (imaginary)."""
        return np.asarray((points - self.start) / self.heading)

    def holds(self, points: np.ndarray, aside: Floats | float = 0) -> Bools:
        """Whether a point lies within each wall, or no further than `aside` from a face."""
        seen, slack = self.seen(points), self.thickness / 2 + 10 * TOUCH_M
        inside: Bools = (abs(seen.imag) <= slack + aside) & (seen.real >= -slack) & (seen.real <= self.length + slack)
        return inside

    def neighbours(self, monitor: Monitor) -> tuple[Ints, Ints]:
        """The pairs that may come within a wall's thickness of each other, with the longer line first."""
        low, high = (
            pick(*(np.array([end.real, end.imag]) for end in (self.start, self.end)))
            for pick in (np.minimum, np.maximum)
        )
        order = np.argsort(low[0])
        low, high = low[:, order], high[:, order] + THICKEST_M
        partners, count = [], 0
        for at, stop in enumerate(np.searchsorted(low[0], high[0], side="right").tolist()):
            monitor.check()
            near = (low[1, at + 1 : stop] <= high[1, at]) & (high[1, at + 1 : stop] >= low[1, at])
            partners.append(np.flatnonzero(near) + at + 1)
            if (count := count + len(partners[-1])) > _MOST_PAIRS:
                raise InputError("the lines lie too densely to be walls: check the unit, and leave out hatching")
        one, other = order.repeat([len(each) for each in partners]), order[np.concatenate([order[:0], *partners])]
        swap = self.length[one] < self.length[other]
        return np.where(swap, other, one), np.where(swap, one, other)


def centre_lines(lines: Lines, monitor: Monitor) -> Lines:
    """One line for each band, without the short ones that close a wall's end."""
    lines = lines[lines.length > TOUCH_M]
    if not len(lines):
        return lines
    middles = [_middle(lines[members]) for members in _bands(lines, monitor)]
    start, end, thickness = map(np.array, zip(*middles, strict=True))
    walls = Lines(start, end, thickness)
    return walls[~_trimmings(walls, monitor)]


def _bends(lines: Lines, one: Ints, other: Ints) -> np.ndarray:
    """For a chord of a curve, a vector towards the inside of the curve; for any other line 0."""
    bends = np.zeros(len(lines), complex)
    own, theirs = np.concatenate([one, other]), np.concatenate([other, one])
    mine, next_to = lines[own], lines[theirs]
    for joint, outward in ((mine.start, -mine.heading), (mine.end, mine.heading)):
        for meeting, onward in ((next_to.start, next_to.heading), (next_to.end, -next_to.heading)):
            turn = onward / outward
            gentle = (turn.real > 0) & (abs(turn.imag) > _BEND[0]) & (abs(turn.imag) < _BEND[1])
            chord = gentle & (abs(joint - meeting) <= TOUCH_M)
            np.add.at(bends, own[chord], (1j * outward * np.sign(turn.imag))[chord])
    return bends


def _bands(lines: Lines, monitor: Monitor) -> list[Ints]:
    one, other = lines.neighbours(monitor)
    bends, longer, shorter = _bends(lines, one, other), lines[one], lines[other]
    first, last = longer.seen(shorter.start), longer.seen(shorter.end)
    apart = np.maximum(abs(first.imag), abs(last.imag))
    reach = np.clip([first.real, last.real], -2 * TOUCH_M, longer.length + 2 * TOUCH_M)
    overlap = abs(reach[0] - reach[1])
    # The faces of a wall overlap by more than its thickness, unlike the two sides of a door. Chords are excused.
    concentric = (bends[one] * bends[other].conj()).real > 0
    faces = (apart <= THICKEST_M) & ((overlap >= 0.99 * apart) | (concentric & (overlap > shorter.length / 3)))
    beside = np.where(apart <= TOUCH_M, overlap > 0, faces & (overlap > 5 * TOUCH_M))
    pairs = np.flatnonzero(beside & (abs((shorter.heading / longer.heading).imag) <= _PARALLEL))
    pairs = pairs[np.argsort(apart[pairs], kind="stable")]

    length, heading = lines.length, lines.heading
    band, members = list(range(len(lines))), [[at] for at in range(len(lines))]  # named for its longest line
    for a, b in zip(one[pairs].tolist(), other[pairs].tolist(), strict=True):
        if band[a] == band[b]:
            continue
        monitor.check()
        spine, rest = sorted((band[a], band[b]), key=lambda at: -length[at])
        both = members[spine] + members[rest]
        offsets = (np.concatenate([lines.start[both], lines.end[both]]) / heading[spine]).imag
        if np.ptp(offsets) <= THICKEST_M and abs((heading[both] / heading[spine]).imag).max() <= _PARALLEL:
            for at in members[rest]:
                band[at] = spine
            members[spine] = both
    return groups(np.array(band))


def _middle(band: Lines) -> tuple[complex, complex, float]:
    """Ends and thickness. Short lines, such as a pilaster's, do not move the middle."""
    if len(band) == 1:
        return band.start[0], band.end[0], 0.0
    spine = band[band.length.argmax(axis=0, keepdims=True)]
    seen = spine.seen(np.array([band.start, band.end]))
    offsets = seen.imag.mean(axis=0)
    faces = np.quantile(offsets, [0.15, 0.85], weights=band.length, method="inverted_cdf")
    start, end = spine.start + spine.heading * (np.array([seen.real.min(), seen.real.max()]) + 1j * faces.mean())
    thickness = 2 * abs(offsets - faces.mean()).max()
    return start, end, thickness if thickness > 2 * TOUCH_M else 0.0


def _trimmings(walls: Lines, monitor: Monitor) -> Bools:
    """Single lines that lie within double walls, or are short and hang on one."""
    one, other = walls.neighbours(monitor)
    line, host = np.concatenate([one, other]), np.concatenate([other, one])
    line, host = (each[walls.thickness[line] == 0] for each in (line, host))
    held = np.array([walls[host].holds(ends[line]) for ends in (walls.start, walls.end)])
    double, dropped = walls.thickness > 0, np.zeros(len(walls), bool)
    covered, hosts = np.zeros((5, len(walls)), bool), walls[host]
    for row, share in enumerate(np.linspace(0, 1, len(covered))):
        points = (walls.start + share * (walls.end - walls.start))[line]
        covered[row, line[double[host] & hosts.holds(points, THICKEST_M / 3)]] = True  # a curve's bands stray a little
    dropped |= covered.all(axis=0)
    hanging = held.any(axis=0) & (walls.length[line] <= THICKEST_M)
    for _ in range(2):  # a stub has two sides, and then an end
        dropped[line[hanging & (double | dropped)[host]]] = True
    return dropped
