"""What each receiver hears, frame by frame.

A factor for every pair of a crowded cell would cost n² random numbers a frame. Only the near interferers of a receiver
get one. The far ones get a factor for each sender, which all receivers share, so that their sum is a product of
matrices. To any one receiver all factors are still independent: each transmission's chance is exactly the model's.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sinrgui.model import Bools, Floats, Ints, Solution
from sinrgui.model.arrays import blocks, groups
from sinrgui.model.limits import Limit
from sinrgui.model.progress import Progress
from sinrgui.model.tolerances import TOLERANCE_DB
from sinrgui.simulation.fading import Fading, as_factor

PAIRS = Limit(25_000_000, "pairs of transmissions that share a slot and channel, in a simulation")
#: In place of a culprit's row: the attempt succeeded; it would have failed even alone; there was nothing to send.
DELIVERED, NOISE, SILENT = -1, -2, -3
_BATCH_FACTORS = 1 << 19


@dataclass(frozen=True, eq=False)
class FarField:
    """Of one crowded cell: what its `listeners` hear of each of its `sources`, with 0 for the near ones."""

    listeners: Ints
    sources: Ints
    levels: Floats


@dataclass(frozen=True, eq=False)
class Frames:
    """Some frames on the air. Levels are relative to each listener's base signal over its threshold.

    `room` is the interference that each listener can bear, and `near` what it hears of each near interferer.
    `far` has the factors of each far field's sources, and `interference` is the sum when everyone sends.
    """

    room: Floats
    near: Floats
    far: list[Floats]
    interference: Floats


class Air:
    """A listener is the receiving end of one of the transmissions `rows`. With duplex, their reverse ends follow.

    `near` holds each listener's near interferers, as rows of the solution, padded with its own row.
    """

    def __init__(self, solution: Solution, fading: Fading, monitor: Progress, rows: Ints | None = None) -> None:
        sent = solution.transmissions
        self.rows = np.arange(len(sent)) if rows is None else rows
        self.fading, self._space = fading, solution.instance.space
        ways = solution.budget.directions(solution.duplex)
        self.way_count = len(ways)
        cells = sent.cells()
        sizes = np.array([len(cell) for cell in cells], np.intp)
        members, starts = np.concatenate([*cells, self.rows[:0]]), np.cumsum(sizes) - sizes
        cell_of = np.empty(len(sent), np.intp)
        cell_of[members] = np.repeat(np.arange(len(cells)), sizes)
        PAIRS.check(int(sizes[cell_of[self.rows]].sum()) * len(ways))

        own = np.tile(self.rows, len(ways))
        way, cell = np.repeat(np.arange(len(ways)), len(self.rows)), cell_of[own]
        self._senders = np.stack([each.senders for each in ways])
        self._powers_dbm = solution.powers_dbm
        self._receivers = np.stack([each.receivers for each in ways])[way, own]
        signal_dbm = self._heard_dbm(way, own, self._receivers)
        self._audible = np.isfinite(signal_dbm)
        self._unit_dbm = np.where(self._audible, signal_dbm - solution.budget.threshold_db[own] + TOLERANCE_DB, 0.0)
        self._noise = as_factor(np.stack([each.noise_dbm for each in ways])[way, own] - self._unit_dbm)

        width = min(fading.near_count, int(sizes.max(initial=1)) - 1)
        PAIRS.check(len(own) * width)
        self.near = np.repeat(own[:, None], width, axis=1)
        self._near_levels = np.zeros(self.near.shape)
        self.far_fields: list[FarField] = []
        self._last_on_air: tuple[Collection[int], Bools] = (), np.empty(0, bool)
        # Small cells of one size are worked out together, and a crowded one by itself.
        for listeners in groups(np.where(sizes[cell] > width + 1, -1 - cell * len(ways) - way, sizes[cell])):
            size = int(sizes[cell[listeners[0]]])
            far = np.empty((len(listeners), size)) if size > width + 1 else None
            for part in blocks(len(listeners), size) if size > 1 else ():
                monitor.check()
                some = listeners[part]
                sources = members[starts[cell[some], None] + np.arange(size)]
                rest = self._take_near(some, way[some, None], sources, sources == own[some, None])
                if far is not None:
                    far[part] = rest
            if far is not None:
                self.far_fields.append(FarField(listeners, cells[cell[listeners[0]]], far))
        pairs = self._senders[way[:, None], np.column_stack([own, self.near])]
        self._sample = fading.sampler(pairs, self._receivers, cell)

    def _heard_dbm(self, way: Ints, rows: Ints, receivers: Ints) -> Floats:
        gain_db = self.fading.base_gain_db(self._space, self._senders[way, rows], receivers)
        heard_dbm: Floats = self._powers_dbm[way, rows] + gain_db
        return heard_dbm

    def _take_near(self, listeners: Ints, way: Ints, sources: Ints, is_own: Bools) -> Floats:
        """Note the near interferers of some listeners, and return the levels of the rest."""
        receivers = self._receivers[listeners, None]
        heard_dbm = self._heard_dbm(way, sources, receivers)
        nearness = np.maximum(self.fading.nearness(heard_dbm, self._senders[way, sources], receivers), -1e300)
        count = min(self.near.shape[1], sources.shape[1] - 1)
        nearest = np.argpartition(np.where(is_own, np.inf, -nearness), count - 1, axis=1)[:, :count]
        levels = np.where(is_own, 0.0, as_factor(heard_dbm - self._unit_dbm[listeners, None]))
        self.near[listeners, :count] = np.take_along_axis(sources, nearest, axis=1)
        self._near_levels[listeners, :count] = np.take_along_axis(levels, nearest, axis=1)
        np.put_along_axis(levels, nearest, 0.0, axis=1)
        return levels

    def batches(self, frames: int, random: np.random.Generator, monitor: Progress) -> Iterator[Frames]:
        """So many frames, a few at a time."""
        step = max(1, min(1_000, _BATCH_FACTORS // (self.near.size + len(self.near) + 1)))
        for done in range(0, frames, step):
            monitor.progress("Simulating", done / frames)
            count = min(step, frames - done)
            factors = self._sample(random, count)
            near = factors[..., 1:] * self._near_levels
            far = [self.fading.factors(random, (count, len(field.sources))) for field in self.far_fields]
            interference = near.sum(axis=2)
            for field, shared in zip(self.far_fields, far, strict=True):
                # Not BLAS, whose idle threads would spin between the batches for longer than this takes.
                interference[:, field.listeners] += np.einsum("fs,ls->fl", shared, field.levels)
            yield Frames(np.where(self._audible, factors[..., 0] - self._noise, -1.0), near, far, interference)

    def outcomes(self, frames: Frames) -> Ints:
        """When everyone sends: for each frame and each of `rows`, DELIVERED, NOISE, or the loudest interferer's row."""
        found = np.where(frames.room < 0, NOISE, DELIVERED)
        frame, listener = np.nonzero((frames.interference > frames.room) & (found == DELIVERED))
        if len(frame):
            found[frame, listener] = self.near[listener, frames.near[frame, listener].argmax(axis=1)]
        forward, backward = found[:, : len(self.rows)], found[:, len(self.rows) :]
        if self.way_count == 1:
            return forward
        return np.where((forward == DELIVERED) | (backward == NOISE), backward, forward)

    def outcome_among(self, frames: Frames, frame: int, row: int, sending: Collection[int]) -> int:
        """When only the rows `sending` are on the air: the outcome of one that would succeed alone."""
        for listener in range(row, len(self.near), len(self.rows)) if len(sending) > 1 else ():
            near = zip(frames.near[frame, listener].tolist(), self.near[listener].tolist(), strict=True)
            heard = {other: level for level, other in near if other in sending}
            total = sum(heard.values())
            if listener in self._far_places:
                number, place = self._far_places[listener]
                field = self.far_fields[number]
                total += field.levels[place] @ (frames.far[number][frame] * self._on_air(sending)[field.sources])
            if total > frames.room[frame, listener]:
                others = heard.keys() - {row}
                return max(others, key=heard.__getitem__) if others else self._loudest_far(listener, sending)
        return DELIVERED

    def _loudest_far(self, listener: int, sending: Collection[int]) -> int:
        number, place = self._far_places[listener]
        field = self.far_fields[number]
        return int(field.sources[(field.levels[place] * self._on_air(sending)[field.sources]).argmax()])

    def _on_air(self, sending: Collection[int]) -> Bools:
        """Kept, since every failure of a slot asks."""
        if self._last_on_air[0] is not sending:
            on_air = np.zeros(len(self.rows), bool)
            on_air[list(sending)] = True
            self._last_on_air = sending, on_air
        return self._last_on_air[1]

    @cached_property
    def _far_places(self) -> dict[int, tuple[int, int]]:
        fields = enumerate(field.listeners.tolist() for field in self.far_fields)
        return {listener: (number, place) for number, some in fields for place, listener in enumerate(some)}
