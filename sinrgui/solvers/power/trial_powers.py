"""The steps of `power_iteration` for many would-be cells at once, which is how solvers try levels and minima."""

from collections.abc import Callable

import numpy as np

from sinrgui.model import Bools, Floats, Ints, LinkBudget
from sinrgui.model.arrays import DB
from sinrgui.model.tolerances import ROUNDING_DB

_ROUNDING = 1 + ROUNDING_DB / DB / 2


def narrows(links: LinkBudget) -> bool:
    """Whether levels or a minimum can rule out a cell that works with free powers. A minimum alone is just scale."""
    return links.nodes.limited and not links.nodes.continuous


def raise_powers(
    links: LinkBudget,
    demand: Callable[[Ints], Floats],
    powers: Floats,
    ceiling: Floats,
    unit_dbm: Floats,
    *,
    rounds: int,
    overshoot: float = 0.0,
) -> tuple[Bools, Bools]:
    """Raise `powers` in place. Gives the cells that then work, and those that passed a ceiling, as any powers would.

    The arrays are by (cell, seat), and linear in units of `unit_dbm`. `demand(cells)` is their F p + u. Levels end by
    themselves; other powers get so many rounds, and overshoot by a share in order to settle.
    """
    loudest = links[[int(links.highest_dbm.argmax())]]
    stepped = bool(len(links.nodes.levels_dbm))
    works, fails, rising = np.zeros(len(powers), bool), np.zeros(len(powers), bool), np.arange(len(powers))
    while len(rising) and (stepped or (rounds := rounds - 1) >= 0):
        needed = demand(rising) / _ROUNDING
        over = np.asarray((needed > ceiling[rising]).any(axis=1))
        short = (needed > powers[rising]) & ~over[:, None]
        going = np.asarray(short.any(axis=1))
        fails[rising], works[rising] = over, ~(over | going)
        row, seat = short.nonzero()
        at, raised = (rising[row], seat), needed[row, seat] * (1 + overshoot)
        if stepped:  # the second term makes sure of a rise where a level is short only by rounding
            raised = np.exp((loudest.raised_dbm(DB * np.log(needed[row, seat]) + unit_dbm[at]) - unit_dbm[at]) / DB)
            raised = np.maximum(raised, needed[row, seat])
        powers[at], rising = np.minimum(raised, ceiling[at]), rising[going]
    return works, fails
