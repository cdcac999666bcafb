"""How gains vary from frame to frame."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real

import numpy as np

from sinrgui.model import Floats, InputError, Ints, Space
from sinrgui.model.arrays import DB
from sinrgui.model.units import number_text

#: Factors on some pairs' gains, for so many frames: frames × listeners × pairs.
Sampler = Callable[[np.random.Generator, int], Floats]

_MOST_DB = 1_000.0  # a factor stays within this, so that no product of a level and a factor overflows


def as_factor(levels_db: Floats) -> Floats:
    """Decibels as a ratio that is finite and never quite 0. `levels_db` is used up."""
    np.clip(levels_db, -_MOST_DB, _MOST_DB, out=levels_db)
    levels_db /= DB
    return np.exp(levels_db, out=levels_db)


class Fading(ABC):
    """In each frame, a pair's gain is its `base_gain_db` times a factor."""

    #: How many interferers of each receiver get a factor for that pair. The others get one for each sender.
    near_count = 16
    notes: tuple[str, ...] = ()

    @property
    @abstractmethod
    def description(self) -> str:
        """Such as 'shadowing of 4 dB'."""

    @abstractmethod
    def factors(self, random: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        """Independent factors, for pairs of which nothing more is known."""

    def base_gain_db(self, space: Space, senders: Ints, receivers: Ints) -> Floats:
        return space.gain_db(senders, receivers)

    def nearness(self, heard_dbm: Floats, senders: Ints, receivers: Ints) -> Floats:
        """The interferers for which this is highest are the near ones."""
        return heard_dbm

    def sampler(self, senders: Ints, receivers: Ints, cells: Ints) -> Sampler:
        """For a table of senders, with a receiver and a cell for each of its rows."""
        return lambda random, frames: self.factors(random, (frames, *senders.shape))


@dataclass(frozen=True)
class Shadowing(Fading):
    """Every gain gets its own normal term in dB."""

    sigma_db: float

    def __post_init__(self) -> None:
        if isinstance(self.sigma_db, bool) or not (isinstance(self.sigma_db, Real) and 0 <= self.sigma_db < 1e300):
            raise InputError(f"shadowing must be 0 dB or more, and finite, not {self.sigma_db!r:.40}")

    @property
    def description(self) -> str:
        return f"shadowing of {number_text(float(self.sigma_db))} dB" if self.sigma_db else "no fading"

    def factors(self, random: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return as_factor(random.normal(0, self.sigma_db, shape)) if self.sigma_db else np.ones(shape)


@dataclass(frozen=True)
class Rayleigh(Fading):
    """Every gain is multiplied by its own exponential variable of mean 1."""

    @property
    def description(self) -> str:
        return "Rayleigh fading"

    def factors(self, random: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return random.standard_exponential(shape)
