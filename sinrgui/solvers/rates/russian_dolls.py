"""Proven bounds on the weighted sum of rates in one slot, by branch and bound over links, channels and steps.

Links that exclude each other, such as an access point's, form a unit. The optimum is found for one unit, then for two,
and so on, and each bounds what its units can add in all later searches. When that grows too costly, a new group of
units is begun: the optima of the groups add up to a bound, since leaving links out harms nobody.
"""

from collections.abc import Callable

import numpy as np

from sinrgui.model import Floats, Ints
from sinrgui.model.tolerances import ROUNDING_DB, SLACK_DB
from sinrgui.solvers.link_cells import OUT
from sinrgui.solvers.rates.airspace import Airspace, Slots
from sinrgui.solvers.rates.rate_cells import RateCells
from sinrgui.solvers.search.effort import Effort

_BATCH_ENTRIES = 20_000
_SHANNON_STEPS = 24
_LENIENCE_DB = 2 * SLACK_DB  # covers what the verifier allows in an SINR and in two powers
_CLOSE = 1e-9  # a branch must promise this share more than the best


class RateDolls:
    def __init__(self, air: Airspace, effort: Effort) -> None:
        self._air, self._effort, curve = air, effort, air.curve
        self._alone_mbps = curve.best_mbps(10 * np.log10((air.highest / air.noise).min(axis=0)) + _LENIENCE_DB)
        # Shannon's rates are rounded down to even steps, which loses less than a step for each unit.
        self._lost_mbps = float(self._alone_mbps.max()) / _SHANNON_STEPS if curve.shannon else 0.0
        mbps: Floats = (
            np.arange(1, _SHANNON_STEPS + 1, dtype=np.float64) * self._lost_mbps if curve.shannon else curve.mbps
        )
        self._mbps, self._targets_db = np.append(0, mbps), curve.threshold_db(mbps) + curve.margin_db

    def turns_bound(self, weights: Floats) -> float:
        """No more than this is the least weighted average rate, since the links of a unit must take turns."""
        time = weights / self._alone_mbps
        return 1 / max(float(time[unit].sum()) for unit in self._units(time / self._alone_mbps))

    def bound(self, weights: Floats, until: float, known: Floats, *, whole: bool = False) -> tuple[float, Slots | None]:
        """Work until that much of the effort is used. `known` are the rates of a good slot.

        With `whole`, all the work goes into one group. The slot is the first group's best, if it beats what is known.
        """
        units, bound, found = self._units(weights), 0.0, None
        while units:
            started, left = self._effort.used, len(units)

            def late(size: int, started: float = started, left: int = left) -> bool:
                return self._effort.used >= started + (until - started) * (1 if whole else min(1, 2 * size / left))

            value, slot = self._group(units, weights, known, late) if started < until else self._singly(units, weights)
            bound, found = bound + value, found or slot
        return bound, found

    def _units(self, weights: Floats) -> list[Ints]:
        """The most valuable first."""
        worth, units = weights * self._alone_mbps, []
        waiting = np.argsort(-worth, kind="stable")[: int((worth > 0).sum())]
        while len(waiting):
            unit, able = [waiting[0]], waiting[1:][self._air.exclusive[waiting[0], waiting[1:]]]
            while len(able):
                unit.append(able[0])
                able = able[1:][self._air.exclusive[able[0], able[1:]]]
            units.append(np.array(unit))
            waiting = waiting[1:] if len(unit) == 1 else waiting[~np.isin(waiting, unit)]
        return units

    def _singly(self, units: list[Ints], weights: Floats) -> tuple[float, None]:
        """Takes all units out, each at what its best link reaches alone."""
        firsts = [unit[0] for unit in units]
        units.clear()
        return float(weights[firsts] @ self._alone_mbps[firsts]), None

    def _group(
        self, units: list[Ints], weights: Floats, known: Floats, late: Callable[[int], bool]
    ) -> tuple[float, Slots | None]:
        """Takes out as many units as can be solved in time, and bounds them. Each is the nearest to those before."""
        group: list[Ints] = []
        optima, best, nearest = [0.0], None, np.zeros(len(self._air))
        while units:
            at = int(np.argmax(nearest[[unit[0] for unit in units]]))
            links = np.concatenate([units[at], *group])
            known_value = float(weights[links] @ (known[links] - self._lost_mbps).clip(0))
            search = _Search(
                RateCells(self._air[links], self._targets_db - _LENIENCE_DB, self._effort),
                weights[links, None] * self._mbps,
                [len(unit) for unit in (units[at], *group)],
                optima,
                max(optima[0], known_value),
            )
            if not search.run(lambda: bool(group) and late(len(group) + 1)):
                break
            group.insert(0, units.pop(at))
            optima.insert(0, search.value)
            best = (links, *search.best) if search.best else best
            nearest += np.exp(np.minimum(self._air.nearness[group[0]], 0) / 2).mean(axis=0)
        rounding = self._lost_mbps * sum(float(weights[unit].max()) for unit in group)
        return min(optima[0] + rounding, self._singly(group, weights)[0]), best and self._slot(*best)

    def _slot(self, links: Ints, channel: Ints, step: Ints) -> Slots:
        channels, steps = np.full((1, len(self._air)), OUT), np.zeros((1, len(self._air)), np.intp)
        channels[0, links], steps[0, links] = channel, step
        return RateCells(self._air, self._targets_db - ROUNDING_DB, self._effort).slots(channels, steps)


class _Search:
    """Finds the best slot in which the first unit sends, if it beats `value`. Depth first, a batch at a time.

    `worth[link, step]` is what a link adds. `optima[u]` is the optimum of the units after unit u.
    """

    def __init__(self, cells: RateCells, worth: Floats, sizes: list[int], optima: list[float], value: float) -> None:
        self._cells, self._worth, self._optima, self.value = cells, worth, np.array(optima), value
        self._starts, self._unit = np.cumsum([0, *sizes[:-1]]), np.repeat(np.arange(len(sizes)), sizes)
        self._exclusive = cells.air.exclusive.astype(np.float32)
        self.best: tuple[Ints, Ints] | None = None

    def run(self, late: Callable[[], bool]) -> bool:
        """Whether it came to its end."""
        air = self._cells.air
        batch = max(16, _BATCH_ENTRIES // (len(air) * air.channels))
        stack = [self._branches(np.full((1, len(air)), OUT), np.zeros((1, len(air)), np.intp), np.array([-1]))]
        while stack:
            if late():
                return False
            channels, steps, moves, promise = stack.pop()
            count = int(np.searchsorted(-promise, -self.value * (1 + _CLOSE)))
            if count > batch:
                stack.append((channels, steps, moves[:, batch:count], promise[batch:count]))
            if count:
                parent, chosen, link, step = moves[:, : min(count, batch)]
                channels, steps, rows = channels[parent], steps[parent], np.arange(len(parent))
                channels[rows, link], steps[rows, link] = chosen, step
                stack.append(self._branches(channels, steps, self._unit[link]))
        return True

    def _branches(self, channels: Ints, steps: Ints, last: Ints) -> tuple[Ints, Ints, Ints, Floats]:
        """The slots that work, and the moves that add a link of a later unit, the most promising first."""
        air, worth, unit = self._cells.air, self._worth, self._unit
        works, top = self._cells.reach(self._cells.split(channels, steps).reshape(-1, len(air)))
        works = np.logical_and.reduce(works.reshape(len(steps), -1), axis=1)
        top = top.reshape(len(steps), -1, len(air))[works]
        channels, steps, last, links = channels[works], steps[works], last[works], np.arange(len(air))
        values = worth[links, steps].sum(axis=1)
        if values.max(initial=0) > self.value:
            self.value, self.best = float(values.max()), (channels[values.argmax()], steps[values.argmax()])
        top *= ((unit > last[:, None]) & ((steps > 0).astype(np.float32) @ self._exclusive == 0))[:, None]

        # What the units after each can add: some of them one by one, and the rest by their optimum.
        singly = np.maximum.reduceat(worth[links, top.max(axis=1)], self._starts, axis=1)
        after = np.cumsum(singly[:, ::-1], axis=1)[:, ::-1] - singly
        after += np.minimum.accumulate((self._optima - after)[:, ::-1], axis=1)[:, ::-1]

        top[last < 0] *= unit == 0
        top *= (np.arange(air.channels) <= channels.max(axis=1)[:, None] + 1)[:, :, None]  # channels are all alike
        rest, needed = values[:, None] + after[:, unit], self.value * (1 + _CLOSE)
        parent, chosen, link = np.nonzero((top > 0) & (rest[:, None] + worth[links, top] > needed))
        promise = rest[parent, link, None] + worth[link, 1:]
        row, step = np.nonzero((promise > needed) & (np.arange(worth.shape[1] - 1) < top[parent, chosen, link, None]))
        order = np.argsort(-promise[row, step], kind="stable")
        row, step = row[order], step[order]
        return channels, steps, np.array([parent[row], chosen[row], link[row], step + 1]), promise[row, step]
