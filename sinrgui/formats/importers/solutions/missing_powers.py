"""Powers for a solution that gives none, or only some."""

import numpy as np

from sinrgui.model import Floats, LinkBudget, Monitor, Solution, Transmissions
from sinrgui.model.units import counted
from sinrgui.solvers.power.power_control import least_powers_dbm, minimal_powers_dbm, plan_layout, with_powers
from sinrgui.solvers.power.power_iteration import settled_powers_dbm

_HEADROOM_DB = 20.0


def complete_powers(solution: Solution, monitor: Monitor) -> tuple[Transmissions, list[str]]:
    """Replace each NaN by the least power that works in its cell, and say so. Given powers are kept."""
    sent, (links, layout) = solution.transmissions, plan_layout(solution)
    powers_dbm = solution.powers_dbm.ravel()
    missing, filled, hopeless = int(np.isnan(powers_dbm).sum()), 0, []
    if links.nodes.power_per_node and missing and links.usable().all():
        held_dbm = np.where(np.isnan(powers_dbm), layout.largest(np.nan_to_num(powers_dbm, nan=-np.inf)), powers_dbm)
        held_dbm[held_dbm == -np.inf] = np.nan
        if np.isnan(held_dbm).all():
            joint = least_powers_dbm(links, layout, monitor)
        else:
            joint = settled_powers_dbm(links, layout, held_dbm=held_dbm, monitor=monitor)
        if joint is not None:
            powers_dbm, filled = joint, missing
    for rows in (rows for rows in layout.cells if np.isnan(powers_dbm[rows]).any()):
        monitor.progress("Finding powers")
        given = powers_dbm[rows]
        found = _least(links[rows], given, monitor)
        if found is None:
            hopeless.append(f"slot {sent.slot[rows[0] % len(sent)]}, channel {sent.channel[rows[0] % len(sent)]}")
            found = _stand_ins(links[rows])
        else:
            filled += int(np.isnan(given).sum())
        powers_dbm[rows] = np.where(np.isnan(given), found, given)
    notes = [f"Where the table gives no power, the least that works was taken ({filled:,} in all)."] if filled else []
    if hopeless:
        cells = list(dict.fromkeys(hopeless))
        notes.append(
            f"No powers were found that make all links work in {counted(len(cells), 'place')} ({'; '.join(cells[:3])}"
            f"{'; …' if cells[3:] else ''}). The missing ones there are stand-ins, and the shortfalls depend on them."
        )
    return with_powers(solution, powers_dbm), notes


def _least(links: LinkBudget, given: Floats, monitor: Monitor) -> Floats | None:
    if not links.usable().all() or np.isinf(given).any():
        return None
    if np.isnan(given).all():
        return minimal_powers_dbm(links, monitor)
    return settled_powers_dbm(links, held_dbm=given, monitor=monitor)


def _stand_ins(links: LinkBudget) -> Floats:
    """Powers at which all signals arrive equally strong and well above the noise, so that interference shows."""
    wanted_dbm = links.factor_db + links.noise_dbm + _HEADROOM_DB if links.nodes.noisy else -100 - links.gain_db
    powers_dbm = links.capped_dbm(np.where(np.isfinite(wanted_dbm), wanted_dbm, 0))
    return np.where(np.isfinite(powers_dbm), powers_dbm, 0)
