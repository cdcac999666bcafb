"""Counting outcomes, in memory that does not grow with the frames."""

import numpy as np

from sinrgui.model import Ints
from sinrgui.simulation.air import DELIVERED, NOISE, SILENT, Air

_RECORDED_FRAMES, _RECORDED_OUTCOMES = 200, 1_000_000


class Tally:
    def __init__(self, air: Air, frames: int) -> None:
        count = len(air.rows)
        self.attempts, self.successes = np.zeros((2, count), np.intp)
        self.recording = np.empty(
            (min(frames, _RECORDED_FRAMES, 1 + _RECORDED_OUTCOMES // (count + 1)), count), np.intp
        )
        self._recorded = 0
        # Who can be blamed for each row, in one ascending list: first the noise, then its near interferers.
        self._stride = count - NOISE
        suspects = np.column_stack([np.full(count, NOISE), *np.split(air.near, air.way_count)])
        self._suspects = np.sort(self._key(air.rows[:, None], suspects), axis=1)
        self._blames = np.zeros(self._suspects.size, np.intp)

    def _key(self, rows: Ints, culprits: Ints) -> Ints:
        return rows * self._stride + culprits - NOISE

    def add(self, outcomes: Ints) -> None:
        """Frames × rows."""
        tried, delivered = outcomes != SILENT, outcomes == DELIVERED
        self.attempts += tried.sum(axis=0)
        self.successes += delivered.sum(axis=0)
        rows, frames = np.nonzero((tried & ~delivered).T)
        keys, suspects = self._key(rows, outcomes[frames, rows]), self._suspects.ravel()
        places = np.searchsorted(suspects, keys)
        self._blames += np.bincount(places[suspects.take(places, mode="clip") == keys], minlength=len(suspects))
        kept = outcomes[: len(self.recording) - self._recorded]
        self.recording[self._recorded : self._recorded + len(kept)] = kept
        self._recorded += len(kept)

    def culprits(self) -> Ints:
        usual = self._blames.reshape(self._suspects.shape).argmax(axis=1)
        culprits = self._suspects[np.arange(len(usual)), usual] % self._stride + NOISE
        return np.where(self.successes == self.attempts, DELIVERED, culprits)
