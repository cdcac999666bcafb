"""What the local searches share: which powers to try, and how to choose among trials."""

import numpy as np

from sinrgui.model import Floats, Ints
from sinrgui.model.tolerances import TOLERANCE_DB

FORBIDDEN = 1e3  # a penalty for an overload that no gain in risk makes up for
_STEPS_DB = np.array([0, -1.5, 1.5, -5, 5, -16, 16])
_LEVEL_STEPS: Ints = np.array([0, -1, 1, -2, 2, -4, 4, -9, 9])


def powers_to_try(
    now_dbm: float, lowest_dbm: float, highest_dbm: float, levels_dbm: Floats, random: np.random.Generator
) -> Floats:
    """The present power first, and then some others that are allowed: all, if there are few."""
    if not len(levels_dbm):
        tried_dbm: Floats = np.minimum(np.maximum(now_dbm + _STEPS_DB * random.random(), lowest_dbm), highest_dbm)
        return tried_dbm
    now, count = levels_dbm.searchsorted((now_dbm - TOLERANCE_DB, highest_dbm + TOLERANCE_DB)).tolist()
    if count <= len(_LEVEL_STEPS):
        return levels_dbm[:count].take(np.arange(now, now + count), mode="wrap")
    return levels_dbm[:count].take(_LEVEL_STEPS + int(now), mode="clip")


def drawn(costs: Floats, temperature: float, random: np.random.Generator) -> int:
    """A position in the flattened costs, with a chance in proportion to exp(−cost / temperature)."""
    if temperature:
        costs = costs - temperature * random.gumbel(size=costs.shape)
    return int(costs.argmin())
