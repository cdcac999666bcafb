"""Search over the steps of a rate table, with exact power control: ruin a neighbourhood, refill it, and anneal."""

import numpy as np

from sinrgui.model import Bools, Floats, Ints
from sinrgui.model.tolerances import ROUNDING_DB
from sinrgui.solvers.link_cells import OUT
from sinrgui.solvers.rates.airspace import Airspace, Slots
from sinrgui.solvers.rates.rate_cells import RateCells
from sinrgui.solvers.search.effort import Effort

_MOVES_PER_STEP = 12
_HOTTEST = 0.15  # of what an average link on the air is worth


class StepAnnealing:
    """Each slot of a batch is a chain of its own, and makes one move in each round.

    `best` has the best state that each has been in.
    """

    def __init__(self, air: Airspace, effort: Effort, random: np.random.Generator) -> None:
        self._air, self._effort, self._random = air, effort, random
        self._cells = RateCells(air, air.curve.thresholds_db + air.curve.margin_db - ROUNDING_DB, effort)
        self._mbps = np.append(0, air.curve.mbps)
        self._exclusive = air.exclusive.astype(np.float32)

    def start(self, slots: Slots, weights: Floats) -> None:
        count, air = len(slots), self._air
        self._weights = weights
        self._step = np.searchsorted(self._mbps, air.mbps(slots))
        self._channel = np.where(self._step > 0, slots.channel, OUT)
        self.values = self._mbps[self._step] @ weights
        self._best = self._channel.copy(), self._step.copy()
        self._kept, self._kept_values = (self._channel.copy(), self._step.copy()), self.values.copy()
        self._top = np.zeros((count, air.channels, len(air)), np.intp)
        self._ceiling = np.full(self._top.shape, len(self._mbps))  # what has been tried in vain since the last ruin
        self._stale = np.ones((count, air.channels), bool)
        self._liking = np.ones(self._step.shape)
        self._modesty = np.zeros(count)
        self._last = np.full((3, count), OUT)  # the link that rose last, its channel, and its step before

    @property
    def best(self) -> Slots:
        return self._cells.slots(*self._best)

    def step(self, heat: float) -> None:
        """`heat` falls from 1 to 0 over a run."""
        for _ in range(_MOVES_PER_STEP):
            chains, channels = np.nonzero(self._stale)
            steps = np.where(self._channel[chains] == channels[:, None], self._step[chains], 0)
            works, self._top[chains, channels] = self._cells.reach(steps)
            self._stale[:] = False
            failed = np.zeros(len(self._step), bool)
            failed[chains[~works]] = True
            self._retreat(np.flatnonzero(failed))
            full = self._fill(np.flatnonzero(~failed))
            self._judge(full, heat)
            self._ruin(full)
            if self._effort.used >= 1:
                break

    def _retreat(self, chains: Ints) -> None:
        """The last move went a step too far."""
        link, channel, before = self._last[:, chains]
        lost = chains[link == OUT]  # a start whose powers only just worked
        self._step[lost] = np.maximum(self._step[lost] - 1, 0)
        self._stale[lost] = True
        chains, link, channel, before = (each[link != OUT] for each in (chains, link, channel, before))
        self._step[chains, link] = self._ceiling[chains, channel, link] = self._step[chains, link] - 1
        self._stale[chains, channel] = True
        self._last[0, chains[self._step[chains, link] <= before]] = OUT
        self._channel[self._step == 0] = OUT

    def _fill(self, chains: Ints) -> Ints:
        """In each chain, a link joins or rises. Returns the chains in which none can."""
        step, channel, random = self._step[chains], self._channel[chains], self._random
        top = np.minimum(self._top[chains], self._ceiling[chains])
        idle = (step > 0).astype(np.float32) @ self._exclusive == 0
        allowed = idle[:, None] | (channel[:, None] == np.arange(self._air.channels)[:, None])
        gain = (self._mbps[top] - self._mbps[step][:, None]) * (self._weights * self._liking[chains])[:, None] * allowed
        if self._air.channels > 1:
            gain *= random.uniform(0.8, 1, gain.shape)
        gain = gain.reshape(len(chains), top.shape[1] * top.shape[2])
        rows = np.flatnonzero(gain.max(axis=1) > 0)
        chosen, link = np.divmod(gain[rows].argmax(axis=1), len(self._air))
        moving, before, most = chains[rows], step[rows, link], top[rows, chosen, link]
        # Who takes less than it could leaves room for others, and may still rise after them.
        spared = (random.random(len(rows)) * self._modesty[moving] * (most - before)).astype(np.intp)
        self._step[moving, link], self._channel[moving, link] = most - spared, chosen
        self._liking[moving, link] = random.lognormal(-1, 0.5, len(rows))
        self._stale[moving, chosen], self._last[:, moving] = True, (link, chosen, before)
        return np.delete(chains, rows)

    def _judge(self, chains: Ints, heat: float) -> None:
        values = self._mbps[self._step[chains]] @ self._weights
        self._keep(chains, values, values > self.values[chains], self._best, self.values)
        temperature = heat * _HOTTEST * values / np.maximum((self._step[chains] > 0).sum(axis=1), 1)
        accepted = values >= self._kept_values[chains] - temperature * self._random.exponential(size=len(chains))
        self._keep(chains, values, accepted, self._kept, self._kept_values)

    def _keep(self, chains: Ints, values: Floats, which: Bools, states: tuple[Ints, Ints], into: Floats) -> None:
        rows = chains[which]
        states[0][rows], states[1][rows], into[rows] = self._channel[rows], self._step[rows], values[which]

    def _ruin(self, chains: Ints) -> None:
        """From the state that was kept: silence the links nearest to a random one, and slow the next few down."""
        random, count, rows = self._random, len(chains), np.arange(len(chains))
        channel, step = (each[chains] for each in self._kept)
        seed = random.integers(len(self._air), size=count)
        near = np.where(step > 0, self._air.nearness[seed] + random.gumbel(0, 2, step.shape), -np.inf)
        if self._air.channels > 1:
            spared = (channel != random.integers(self._air.channels, size=(count, 1))) & (
                random.random((count, 1)) < 0.5
            )
            near[spared & ~self._air.exclusive[seed]] = -np.inf
        rank = np.argsort(np.argsort(-near, axis=1), axis=1)
        silenced = random.integers(4, size=(count, 1))
        slowed = (rank < silenced + random.integers(1, 4, size=(count, 1))) * random.integers(4, size=step.shape)
        step = np.where((rank < silenced) | self._air.exclusive[seed], 0, np.maximum(step - slowed, 0))
        before = self._cells.split(self._channel[chains], self._step[chains])
        self._stale[chains] = (self._cells.split(channel, step) != before).any(axis=2)
        self._channel[chains], self._step[chains] = np.where(step > 0, channel, OUT), step
        self._liking[chains] = random.lognormal(0, 0.4, step.shape)
        self._liking[chains, seed] = 100
        self._modesty[chains] = random.random(len(rows))
        self._ceiling[chains], self._last[0, chains] = len(self._mbps), OUT
