"""Powers for a solution that gives none, or only some."""

import numpy as np

from sinrgui.model import Floats, Instance, Ints, Monitor, Space, Transmissions
from sinrgui.model.arrays import add_db
from sinrgui.model.units import counted
from sinrgui.solvers.power_control import minimal_powers_dbm

_HEADROOM_DB = 20.0
_MARGIN_DB = 1e-7  # within the verifier's tolerance, so that a given power that just works goes on working
_MOST_ROUNDS = 1_000


def complete_powers(instance: Instance, sent: Transmissions, monitor: Monitor) -> tuple[Transmissions, list[str]]:
    """Replace each NaN by the least power that works in its cell, and say so. Given powers are kept."""
    directions = {"power_dbm": (sent.sender, sent.receiver), "reverse_power_dbm": (sent.receiver, sent.sender)}
    filled, hopeless = 0, []
    for column, (senders, receivers) in directions.items():
        if getattr(sent, column) is None:
            continue
        powers_dbm = getattr(sent, column).copy()
        for rows in (rows for rows in sent.cells() if np.isnan(powers_dbm[rows]).any()):
            monitor.progress("Finding powers")
            given = powers_dbm[rows]
            found = _least(instance, senders[rows], receivers[rows], given, monitor)
            if found is None:
                hopeless.append(f"slot {sent.slot[rows[0]]}, channel {sent.channel[rows[0]]}")
                found = _stand_ins(instance.space, senders[rows], receivers[rows])
            else:
                filled += int(np.isnan(given).sum())
            powers_dbm[rows] = np.where(np.isnan(given), found, given)
        sent = sent.replace(**{column: powers_dbm})
    notes = [f"Where the table gives no power, the least that works was taken ({filled:,} in all)."] if filled else []
    if hopeless:
        cells = list(dict.fromkeys(hopeless))
        notes.append(
            f"No powers were found that make all links work in {counted(len(cells), 'cell')} ({'; '.join(cells[:3])}"
            f"{'; …' if cells[3:] else ''}). The missing ones there are stand-ins, and the shortfalls depend on them."
        )
    return sent, notes


def _least(instance: Instance, senders: Ints, receivers: Ints, given: Floats, monitor: Monitor) -> Floats | None:
    if not instance.usable(senders, receivers).all():
        return None
    if np.isnan(given).all():
        return minimal_powers_dbm(instance.space, senders, receivers, monitor)
    return _beside_given(instance.space, senders, receivers, given, monitor)


def _beside_given(space: Space, senders: Ints, receivers: Ints, given: Floats, monitor: Monitor) -> Floats | None:
    """The power iteration from below, on the missing powers alone. It aims a little high, so that it can end."""
    radio, missing = space.radio, np.flatnonzero(np.isnan(given))
    if np.isinf(given).any():
        return None
    needed_db = radio.beta_db + _MARGIN_DB - space.gain_db(senders[missing], receivers[missing])
    powers_dbm = np.nan_to_num(given, nan=np.nanmin(given) - 300)
    for _ in range(_MOST_ROUNDS):
        heard_dbm = space.received_dbm(senders, powers_dbm, receivers[missing], missing, monitor)
        step_db = needed_db + add_db(heard_dbm, radio.noise_dbm) - powers_dbm[missing]
        if step_db.max() <= _MARGIN_DB:
            return powers_dbm
        powers_dbm[missing] += np.maximum(step_db, 0)
        if not powers_dbm[missing].max() < radio.max_power_dbm:
            break
    return None


def _stand_ins(space: Space, senders: Ints, receivers: Ints) -> Floats:
    """Powers at which all signals arrive equally strong and well above the noise, so that interference shows."""
    radio, gain_db = space.radio, space.gain_db(senders, receivers)
    arriving_dbm = radio.noise_dbm + radio.beta_db + _HEADROOM_DB if radio.noise_mw else -100.0
    powers_dbm: Floats = np.minimum(np.where(np.isfinite(gain_db), arriving_dbm - gain_db, 0), radio.max_power_dbm)
    return powers_dbm
