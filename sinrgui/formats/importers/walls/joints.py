"""Making the middle lines of walls meet, so that no path slips through a corner or is counted twice there."""

import cmath
from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from sinrgui.formats.importers.walls.double_lines import THICKEST_M, TOUCH_M, Lines
from sinrgui.model import Bools, Ints, Monitor
from sinrgui.model.building.walls import Point

_DIGITS = 6
_SHALLOW = 0.4  # the sine of an angle between two walls


def joined(walls: Lines, monitor: Monitor) -> Lines:
    """Ends that lie in another wall move onto its line."""
    one, other = walls.neighbours(monitor)
    ends = np.array([walls.start, walls.end])
    _run_on(walls, one, other, ends, _meet_across(walls, one, other, ends))
    return Lines(ends[0], ends[1], walls.thickness)


def _meet_across(walls: Lines, one: Ints, other: Ints, ends: np.ndarray) -> Bools:
    """At a corner or a T, an end moves to where the two lines cross. Tells which ends did."""
    steep = abs((walls.heading[one] / walls.heading[other]).imag) > _SHALLOW / 4
    one, other = one[steep], other[steep]
    longer, shorter = walls[one], walls[other]
    turn = shorter.heading / longer.heading
    crossing = shorter.start - shorter.heading * longer.seen(shorter.start).imag / turn.imag
    # How far from the crossing each of the two may end, and still touch the other.
    reaches = [
        (theirs.thickness + own.thickness * abs(turn.real)) / 2 / np.maximum(abs(turn.imag), _SHALLOW) + 5 * TOUCH_M
        for own, theirs in ((longer, shorter), (shorter, longer))
    ]
    meet = np.ones(len(one), bool)
    for lines, reach in zip((longer, shorter), reaches, strict=True):
        meet &= abs(lines.seen(crossing).real - lines.length / 2) <= lines.length / 2 + reach
    which, target = np.append(one, other), np.tile(crossing, 2)
    away = abs(ends[:, which] - target)
    side, away = away.argmin(axis=0), away.min(axis=0)
    rows = np.flatnonzero(np.tile(meet, 2) & (away <= np.concatenate(reaches)))
    for row in rows[np.argsort(-away[rows], kind="stable")].tolist():  # the nearest crossing comes last, and wins
        ends[side[row], which[row]] = target[row]
    met = np.zeros(ends.shape, bool)
    met[side[rows], which[rows]] = True
    return met


def _run_on(walls: Lines, one: Ints, other: Ints, ends: np.ndarray, met: Bools) -> None:
    """Where a wall carries on from another, as along a curve, their two ends become one. The closest go first."""
    longer, shorter, drawn = walls[one], walls[other], np.array([walls.start, walls.end])
    turn = shorter.heading / longer.heading
    onward = longer.seen((shorter.start + shorter.end) / 2).real > longer.length / 2
    sides = onward.astype(np.intp), (onward != (turn.real > 0)).astype(np.intp)
    first, second = drawn[sides[0], one], drawn[sides[1], other]
    aside = np.maximum(longer.thickness, shorter.thickness) / 2
    lapping = (abs(turn.imag) < _SHALLOW) & (longer.holds(second, aside) | shorter.holds(first, aside))
    lapping &= (longer.thickness + shorter.thickness > 0) & (abs(first - second) < (longer.length + shorter.length) / 2)
    lapping &= ~(met[sides[0], one] & met[sides[1], other] & (abs(turn.imag) < 0.005))  # a third wall bridges the step
    rows, taken = np.flatnonzero(lapping), np.zeros(ends.shape, bool)
    for row in rows[np.argsort(abs(first - second)[rows], kind="stable")].tolist():
        here, there = (sides[0][row], one[row]), (sides[1][row], other[row])
        if not (taken[here] or taken[there]):
            taken[here] = taken[there] = True
            ends[there] = ends[here]


def chains(walls: Lines, kinds: Sequence[Hashable]) -> list[tuple[int, tuple[Point, ...]]]:
    """Runs of corners, each with its first line. Lines of one kind are strung together where just two of them meet."""
    rounded = np.column_stack([walls.start, walls.end]).round(_DIGITS) + 0.0
    ends = [((start.real, start.imag), (end.real, end.imag)) for start, end in rounded.tolist()]
    left = {at for at, (start, end) in enumerate(ends) if start != end}
    meeting = defaultdict(list)
    for at in sorted(left):
        for corner in ends[at]:
            meeting[kinds[at], corner].append(at)
    found = []
    for first in sorted(left):
        if first not in left:
            continue
        left.remove(first)
        run = list(ends[first])
        for _ in range(2):
            while len(here := meeting[kinds[first], run[-1]]) == 2 and (onward := left.intersection(here)):
                left -= onward
                start, end = ends[onward.pop()]
                run.append(end if start == run[-1] else start)
            run.reverse()
        found += [(first, corners)] if len(corners := _without_spikes(run)) > 1 else []
    return found


def _without_spikes(run: Sequence[Point]) -> tuple[Point, ...]:
    """Where short pieces of a curve overlap, a run turns back on itself for a moment."""
    kept: list[complex] = []
    for corner in (complex(*each) for each in run):
        while len(kept) > 1:
            there, back = kept[-1] - kept[-2], kept[-1] - corner
            if not back or min(abs(there), abs(back)) > THICKEST_M or abs(cmath.phase(back / there)) > _SHALLOW:
                break
            kept.pop()
        kept += [corner] if corner not in kept[-1:] else []
    return tuple((corner.real, corner.imag) for corner in kept)
