"""What stands in a measured instance for gains and positions that are not known. Its settings keep track of both."""

import numpy as np

from sinrgui.model.arrays import Bools, Floats
from sinrgui.model.instance import Instance

#: The gain that the matrix has for pairs that never heard each other.
UNHEARD = "unheard_gain_db"
#: The places [x, y] that nodes without a position were given, only to be drawn.
MADE_UP = "made_up_positions"


def unheard_gain_db(instance: Instance) -> float:
    """Minus infinite if no gain stands for pairs that were never heard."""
    level = instance.settings.get(UNHEARD)
    known = not instance.space.in_metres and isinstance(level, int | float) and abs(level) < 1e300
    return float(instance.settings[UNHEARD]) if known else -np.inf


def drawn_at(instance: Instance, positions: Floats) -> Instance:
    """The instance with these positions, of which those that it lacked are made up."""
    lacking = ~has_position(instance) & (instance.gains_db is not None)
    marks = {MADE_UP: positions[lacking, :2].tolist()} if lacking.any() else {}
    return instance.replace(positions=positions, settings={**instance.settings, **marks})


def has_position(instance: Instance) -> Bools:
    """A node that was moved from its made-up place has one."""
    try:
        made_up = np.array(instance.settings.get(MADE_UP, []), float).reshape(-1, 2)
    except (TypeError, ValueError, OverflowError):
        made_up = np.empty((0, 2))
    own, marked = (np.ascontiguousarray(each[:, :2]).view(complex).ravel() for each in (instance.positions, made_up))
    known: Bools = np.isfinite(instance.positions).all(axis=1) & ~np.isin(own, marked)
    return known
