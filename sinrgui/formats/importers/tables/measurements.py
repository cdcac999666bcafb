"""From measured values to a matrix of distances or gains. Matrices and lists of pairs share this."""

from collections.abc import Sequence

import numpy as np

from sinrgui.formats.importers.numbers import numbers
from sinrgui.formats.importers.part import Part
from sinrgui.formats.importers.tables.length_units import lengths_m
from sinrgui.formats.importers.vocabulary import MILLIWATTS
from sinrgui.formats.loaded import Ambiguous
from sinrgui.model import Bools, Floats, InputError
from sinrgui.model.phrases import first_few
from sinrgui.model.units import counted, db_text, to_db

FLOOR_MARGIN_DB = 1.0


def no_reading(rssi_dbm: Floats) -> Bools:
    """Drivers report 0 when they have none, or what no radio could hear, such as 127, 255 or −999."""
    found: Bools = np.isfinite(rssi_dbm) & ((rssi_dbm == 0) | (rssi_dbm >= 100) | (rssi_dbm <= -200))
    return found


def measured(cells: Sequence[str], holds: str, decimal: str, unit: str | None) -> Floats:
    """Metres or decibels; NaN for what is no number."""
    if holds == "rssi" and unit in MILLIWATTS:
        power_mw = numbers(cells, decimal, {name: mw / MILLIWATTS[unit] for name, mw in MILLIWATTS.items()})
        levels: Floats = 10 * np.log10(np.where(power_mw > 0, power_mw, np.nan)) + to_db(MILLIWATTS[unit])
        return levels
    if holds != "distances":
        return numbers(cells, decimal, {"db": 1.0, "dbm": 1.0})
    values, plain = lengths_m(cells, decimal, unit), unit in (None, "m")
    if not plain and (values < 0).any():
        values[numbers(cells, decimal) == -1] = -1
    return values


def measured_part(ids: Sequence[str], values: Floats, holds: str, tx_power_dbm: float | None) -> Part:
    """`values` is NaN where nothing was measured, and is used up."""
    np.fill_diagonal(values, np.nan)
    if np.isnan(values).all():
        raise InputError("there is no value for any pair of different nodes")
    part = Part(node_ids=ids, heeded={"distances": {"unit"}, "rssi": {"tx_power_dbm"}}.get(holds, set()))
    if holds == "distances":
        part.distances = _distances(ids, values, part.notes)
        return part
    values = as_gains_db(values, holds, tx_power_dbm, part.notes)
    if (values == np.inf).any():
        raise InputError(f"the gain {_first_pair(ids, values == np.inf)} is infinite")
    if positive := _count(values >= 0):
        part.notes.append(f"The gain is 0 dB or more for {counted(positive, 'pair')}. Check --as and --tx-power.")
    _add_floor(part, values)
    return part


def blank_placeholders(values: Floats, holds: str) -> list[str]:
    """In a matrix, 0 stands where nothing was heard."""
    blank = no_reading(values) if holds == "rssi" else (values == 0) & (holds != "distances")
    which = first_few(f"{value:g}" for value in np.unique(values[blank]))
    values[blank] = np.nan
    return [f"{which} was taken to mean never heard, in {_count(blank):,} of the cells."] if which else []


def as_gains_db(values: Floats, holds: str, tx_power_dbm: float | None, notes: list[str]) -> Floats:
    """`values` is used up."""
    if holds == "gains" and np.nanmin(values) >= 0 and 0 < np.nanmax(values) < 1:
        with np.errstate(divide="ignore"):
            values = 10 * np.log10(values)
        notes.append("The gains all lie between 0 and 1, so they were taken as ratios, not as decibels.")
    elif holds == "rssi" and np.nanmin(values) > 0 and np.nanmax(values) < 1:
        values = 10 * np.log10(values)
        notes.append("The received powers all lie between 0 and 1, so they were taken as milliwatts, not as dBm.")
    if holds == "losses":
        np.negative(values, out=values)
    if holds == "rssi":
        values -= tx_power_dbm or 0
        if tx_power_dbm is None:
            notes.append("The transmit power is not given and was taken as 0 dBm. Set it with --tx-power.")
    return values


def _count(where: Bools) -> int:
    return int(np.count_nonzero(where))


def _first_pair(ids: Sequence[str], where: Bools) -> str:
    sender, receiver = divmod(int(where.argmax()), len(ids))
    return f"from {ids[sender]!r} to {ids[receiver]!r}"


def _distances(ids: Sequence[str], values: Floats, notes: list[str]) -> Floats:
    if marked := _count(values == -1):
        values[values == -1] = np.inf
        notes.append(f"−1 was taken as unreachable, for {counted(marked, 'pair')}.")
    if (values < 0).any():
        cause = f"the distance {_first_pair(ids, values < 0)} is negative: for decibels, set --as gains or --as rssi"
        raise Ambiguous(cause, "holds", ("gains", "rssi"))
    np.fill_diagonal(values, 0)
    missing = np.isnan(values)
    if missing.any():
        values[missing] = values.T[missing]
        unknown = np.isnan(values)
        values[unknown] = np.inf
        if mirrored := _count(missing) - _count(unknown):
            notes.append(f"For {counted(mirrored, 'pair')} given one way only, the way back was taken to be as long.")
        if unknown.any():
            notes.append(f"Taken as unreachable, for want of a distance: {counted(_count(unknown), 'pair')}.")
    return values


def _add_floor(part: Part, gains_db: Floats) -> None:
    """A pair that was never heard still interferes, just below what could be heard."""
    np.fill_diagonal(gains_db, np.inf)
    unheard = np.isnan(gains_db)
    if unheard.any():
        weakest = float(gains_db.min(where=np.isfinite(gains_db), initial=np.inf))
        if weakest == np.inf:
            raise InputError("no pair of nodes has a finite gain")
        part.unheard_gain_db = gains_db[unheard] = weakest - FLOOR_MARGIN_DB
        share = f"{_count(unheard):,} of {counted(gains_db.size - len(gains_db), 'pair')}"
        part.notes.append(
            f"Never heard: {share}. They interfere with a gain of {db_text(part.unheard_gain_db)}, "
            "just under the weakest measured, and get no links."
        )
    np.fill_diagonal(gains_db, 0)
    part.gains_db = gains_db
