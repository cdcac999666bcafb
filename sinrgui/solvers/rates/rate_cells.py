"""Exact power control for many cells at once, whose links each stand on a step of a rate table.

Step 0 is silence, and step s needs the s-th threshold. NumPy's cost for a call is shared by the whole batch.
"""

from dataclasses import dataclass

import numpy as np

from sinrgui.model import Bools, Floats, Ints
from sinrgui.solvers.link_cells import OUT
from sinrgui.solvers.rates.airspace import Airspace, Slots
from sinrgui.solvers.search.effort import Effort

_TIE = 1 + 1e-12
_AMPLE = 1e30  # times the power that a link has, or needs alone: where no limit holds it, it gains nothing from more


@dataclass(frozen=True, eq=False)
class _Cells:
    """The members of each cell, padded with silent links to one width, with F, u and the limits of their powers."""

    member: Ints
    table: Floats
    floor: Floats
    lowest: Floats
    highest: Floats
    target: Floats


class RateCells:
    """`thresholds_db` include the margin."""

    def __init__(self, air: Airspace, thresholds_db: Floats, effort: Effort) -> None:
        self.air, self._effort = air, effort
        self._targets = np.append(0, 10 ** (thresholds_db / 10))
        self._caused = np.ascontiguousarray(air.coupling.transpose(0, 2, 1))

    def slots(self, channel: Ints, step: Ints) -> Slots:
        """Slots at their least powers. A cell that has none falls silent."""
        count, channels = len(step), self.air.channels
        cells = self._cells(self.split(channel, step).reshape(count * channels, -1))
        works, least = self._least_powers(cells)
        power = np.zeros((self.air.ways, count * channels, len(self.air)))
        power[:, np.arange(len(works))[:, None], cells.member] = np.where(works[:, None], least, 0)
        power = power.reshape(self.air.ways, count, channels, -1).sum(axis=2)
        return Slots(np.where(power[0] > 0, channel, OUT), power)

    def split(self, channel: Ints, step: Ints) -> Ints:
        """The steps of each slot, channel by channel."""
        return np.where(channel[:, None] == np.arange(self.air.channels)[:, None], step[:, None], 0)

    def reach(self, steps: Ints) -> tuple[Bools, Ints]:
        """Whether each cell works and, if so, for each link a step that it cannot pass while the others keep theirs.

        The step can be reached if powers are continuous and have no minimum, and otherwise most often.
        """
        cells = self._cells(steps)
        works, least = self._least_powers(cells)
        top = np.zeros(steps.shape, np.intp)
        if not works.all():
            cells, least = _taken(cells, works), least[:, works]
        with np.errstate(all="ignore"):
            top[works] = np.searchsorted(self._targets[1:], self._highest_sinr(cells, least), "right")
        blocked = self.air.rivals[cells.member] & (cells.target > 0)[:, :, None]
        top[works] *= ~blocked.any(axis=1) | (steps[works] > 0)
        return works, top

    def _cells(self, steps: Ints) -> _Cells:
        air, width = self.air, max(1, int((steps > 0).sum(axis=1).max(initial=0)))
        self._effort.spend(600 + air.ways * len(steps) * (6 + width * (0.1 * width + 0.04 * len(air))))
        member = np.argsort(steps == 0, axis=1, kind="stable")[:, :width]
        target = self._targets[np.take_along_axis(steps, member, axis=1)]
        on = target > 0
        table = air.coupling[:, member[:, :, None], member[:, None]] * (target[:, :, None] * on[:, None])
        limits = air.lowest[:, member] * on, np.where(on, air.highest[:, member], np.inf)
        return _Cells(member, table, air.noise[:, member] * target, *limits, target)

    def _least_powers(self, cells: _Cells) -> tuple[Bools, Floats]:
        """Whether each cell works, and its least powers. They only rise on the way, so passing a limit is final."""
        with np.errstate(all="ignore"):
            works, power = self._above_the_minimum(cells)
            return self._on_levels(cells, works, power) if len(self.air.levels) else (works, power)

    def _above_the_minimum(self, cells: _Cells) -> tuple[Bools, Floats]:
        """The links that need more than the minimum solve a linear system, until no more join them."""
        power = np.maximum(cells.lowest, cells.floor)
        for _ in range(4):  # which finds most of them at less cost
            power = np.maximum(power, _product(cells.table, power) + cells.floor)
        free, works = power > cells.lowest, np.asarray((power <= cells.highest).all(axis=(0, 2)))
        rows = np.flatnonzero(works)
        while len(rows):
            self._effort.spend(150 + 0.1 * self.air.ways * len(rows) * cells.member.shape[1] ** 2)
            table, floor, loose = cells.table[:, rows], cells.floor[:, rows], free[:, rows]
            right = np.where(loose, floor, cells.lowest[:, rows])
            found = _solved(table * loose[..., None], right[..., None])[..., 0]
            fits = (found >= power[:, rows] * (1 - 1e-6)) & (found <= cells.highest[:, rows] * _TIE) & (found < 1e300)
            joining = ~loose & (_product(table, found) + floor > found)
            power[:, rows], free[:, rows], works[rows] = found, loose | joining, fits.all(axis=(0, 2))
            rows = rows[works[rows] & joining.any(axis=(0, 2))]
        return works, np.clip(power, cells.lowest, cells.highest) * (cells.target > 0)

    def _on_levels(self, cells: _Cells, works: Bools, power: Floats) -> tuple[Bools, Floats]:
        """p ← ⌈F p + u⌉, from powers that are no more than it ends at."""
        levels, rows = np.concatenate([[0], self.air.levels, [np.inf]]), np.flatnonzero(works)
        marks, power = levels[:-1] * _TIE, power.copy()
        while len(rows):
            table, floor, found = cells.table[:, rows], cells.floor[:, rows], power[:, rows]
            self._effort.spend(90 + 0.01 * table.size)
            for _ in range(4):
                had, found = found, levels[np.searchsorted(marks, np.maximum(found, _product(table, found) + floor))]
            power[:, rows], works[rows] = found, ((found <= cells.highest[:, rows]) & (found < np.inf)).all(axis=(0, 2))
            rows = rows[works[rows] & (found != had).any(axis=(0, 2))]
        return works, power

    def _highest_sinr(self, cells: _Cells, least: Floats) -> Floats:
        """The members' powers are a convex function of a link's power x, and its SINR rises with x.

        Without a minimum they are `base` + `slope` · x, which is never more than they are with one. That bounds x
        from above, and the interference at that x from below. A member is treated as if it had left.
        """
        air, member, least, highest = self.air, cells.member, least[..., None], cells.highest[..., None]
        rows, places = np.nonzero(cells.target > 0)
        own = (slice(None), rows, places, member[rows, places])
        caused = air.coupling[:, member] * cells.target[..., None]
        solved = _solved(cells.table, np.concatenate([cells.floor[..., None], caused], axis=3))
        base, slope = solved[..., :1], np.maximum(solved[..., 1:], 0)
        echo, had = np.ones((air.ways, len(member), len(air))), np.zeros((air.ways, len(member), len(air)))
        echo[:, rows, own[3]] += slope[own]
        had[:, rows, own[3]] = base[:, rows, places, 0]
        slope /= echo[:, :, None]
        slope[own] = 0
        ample = _AMPLE * np.maximum(air.noise[:, None], np.maximum(least.max(axis=2), air.lowest[:, None]))
        power = np.minimum(air.highest[:, None], ample)
        power = np.fmin(power, had + np.fmin.reduce((highest - base) / slope, axis=2) * (1 + 1e-9))
        theirs = np.maximum(least, base + slope * (power - had)[:, :, None])
        theirs[own] = 0
        if air.lowest.any():
            theirs = np.maximum(least, cells.table @ theirs + cells.floor[..., None] + caused * power[:, :, None])
            theirs[own] = 0
            cut = np.maximum((theirs / highest).max(axis=2), 1)
            if len(air.levels):
                cut = power / np.append(0, air.levels)[np.searchsorted(air.levels, power / cut * (1 + 1e-9), "right")]
            power, theirs = power / cut, np.maximum(least, theirs / cut[:, :, None])
        heard = air.noise[:, None] + np.einsum("dckn,dckn->dcn", self._caused[:, member], theirs)
        sinr: Floats = np.where(power >= air.lowest[:, None] * (1 - 1e-9), power / heard, 0).min(axis=0)
        return sinr


def _taken(cells: _Cells, rows: Bools) -> _Cells:
    table, floor, lowest, highest = (each[:, rows] for each in (cells.table, cells.floor, cells.lowest, cells.highest))
    return _Cells(cells.member[rows], table, floor, lowest, highest, cells.target[rows])


def _product(table: Floats, power: Floats) -> Floats:
    product: Floats = (table @ power[..., None])[..., 0]
    return product


def _solved(table: Floats, right: Floats) -> Floats:
    """(I − F)⁻¹ · right. One singular system would spoil the batch, so it is moved off the edge."""
    system = np.eye(table.shape[-1]) - table
    try:  # for many columns, NumPy inverts and multiplies faster than it solves
        solution = np.linalg.solve(system, right) if right.shape[-1] == 1 else np.linalg.inv(system) @ right
        return solution.astype(float, copy=False)
    except np.linalg.LinAlgError:
        return _solved(table * (1 - 1e-13), right)
