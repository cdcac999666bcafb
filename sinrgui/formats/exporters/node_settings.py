"""The one power, in whole dBm, that firmware sets on each node."""

import dataclasses
import math

import numpy as np

from sinrgui.model import Floats, InputError, Monitor, Solution, verified
from sinrgui.model.tolerances import TOLERANCE_DB
from sinrgui.model.units import db_text
from sinrgui.solvers.power.power_control import at_minimal_powers

_LARGEST_DBM = 300
_HEADROOM_DB = 60  # how far above the plan's strongest power whole ones are sought


def node_powers_dbm(solution: Solution) -> tuple[Floats, str | None]:
    """Each node's power, and words on a node that has several.

    A node that only listens still acknowledges and advertises, so it is as loud as the loudest that sends to it.
    """
    sent, ids = solution.transmissions, solution.instance.node_ids
    nodes, powers_dbm = sent.sender, sent.power_dbm
    if solution.duplex and sent.reverse_power_dbm is not None:
        nodes, powers_dbm = np.append(nodes, sent.receiver), np.append(powers_dbm, sent.reverse_power_dbm)
    least, most, heard = np.full((3, len(ids)), np.nan)
    np.fmin.at(least, nodes, powers_dbm)
    np.fmax.at(most, nodes, powers_dbm)
    np.fmax.at(heard, sent.receiver, sent.power_dbm)
    several = None
    for node in np.flatnonzero(most - least > TOLERANCE_DB)[:1].tolist():
        span = f"{db_text(least[node], 'dBm')} to {db_text(most[node], 'dBm')}"
        several = f"node {ids[node]!r:.40} has several powers, from {span}"
    heard = np.fmin(heard, solution.instance.transceivers.highest_dbm)
    return np.where(np.isnan(most), np.where(np.isfinite(heard), heard, powers_dbm.max()), most), several


def settable(solution: Solution, monitor: Monitor) -> tuple[Solution, tuple[str, ...]]:
    """A valid solution with one power per node, at powers that can be set, and notes on what that took."""
    powers_dbm = node_powers_dbm(solution)[0]
    advice = "solve with a chip's levels, by --radio or --power-levels"
    if np.abs(powers_dbm).max() > _LARGEST_DBM:
        raise InputError(f"no radio sends at {db_text(max(powers_dbm, key=abs), 'dBm')}: {advice}")
    if np.abs(powers_dbm - powers_dbm.round()).max() <= TOLERANCE_DB:
        return solution, ()
    if solution.instance.radio.power_levels_dbm:
        return solution, ("Some levels are not whole dBm: power_dbm is rounded, and power_mbm is what was verified.",)
    sent = solution.transmissions
    whole = np.ceil(powers_dbm - TOLERANCE_DB)
    reverse_dbm = None if sent.reverse_power_dbm is None else whole[sent.receiver]
    raised = sent.replace(power_dbm=whole[sent.sender], reverse_power_dbm=reverse_dbm)
    if (changed := verified(solution.replace(transmissions=raised), monitor)).valid:
        return changed, ("Contiki-NG sets whole dBm, so the powers were rounded up, and verified again.",)
    levels = range(math.floor(powers_dbm.min()), math.ceil(powers_dbm.max()) + _HEADROOM_DB)
    radio = solution.instance.radio
    if any(radio.min_power_dbm <= level <= radio.max_power_dbm for level in levels):
        radio = dataclasses.replace(radio, power_levels_dbm=tuple(levels), power_per_node=True)
        least = at_minimal_powers(solution.replace(instance=solution.instance.replace(radio=radio)), monitor)
        if least is not None and (changed := verified(solution.replace(transmissions=least), monitor)).valid:
            return changed, ("Contiki-NG sets whole dBm, so the table has the least whole powers that work.",)
    raise InputError(f"Contiki-NG sets whole dBm, and no whole powers carry this plan: {advice}")
