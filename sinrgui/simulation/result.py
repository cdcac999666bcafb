"""What a simulation found."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sinrgui.model import Floats, Ints, Solution


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """Arrays have an entry for each transmission of `solution`, unless their name starts with `item`.

    `culprits` has the row of the transmission that was most often the loudest when an attempt failed. It is negative
    if nothing failed, or if more attempts would have failed even alone. `recording` has the outcomes of the first
    frames, as `air` numbers them. `item_end_to_end` is the share of frames in which all hops of a packet succeeded.
    """

    solution: Solution
    fading: str
    frames: int
    seed: int
    attempts: Ints
    successes: Ints
    culprits: Ints
    recording: Ints
    item_end_to_end: Floats | None = None
    notes: tuple[str, ...] = ()

    @property
    def delivery(self) -> float:
        """The share of attempts whose SINR reached the threshold; NaN if there were none."""
        return float(_shares(self.successes.sum(), self.attempts.sum()))

    @cached_property
    def deliveries(self) -> Floats:
        return _shares(self.successes, self.attempts)

    @cached_property
    def item_deliveries(self) -> Floats:
        """For each link or packet, over all its transmissions; NaN for one that made no attempt."""
        items, count = self.solution.transmissions.item, len(self.solution.item_ids)
        return _shares(np.bincount(items, self.successes, count), np.bincount(items, self.attempts, count))

    @property
    def end_to_end(self) -> float | None:
        """The mean of `item_end_to_end` over the packets that are sent; None for links."""
        if self.item_end_to_end is None or np.isnan(self.item_end_to_end).all():
            return None
        return float(np.nanmean(self.item_end_to_end))

    def worst_first(self) -> Ints:
        return np.argsort(self.deliveries, kind="stable")

    def __repr__(self) -> str:
        return f"<Simulation of {self.frames} frames under {self.fading}: delivery {self.delivery:.3f}>"


def _shares(parts: Ints | Floats, wholes: Ints | Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.true_divide(parts, wholes)
