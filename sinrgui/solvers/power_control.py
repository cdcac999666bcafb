"""Power control for a given set of links in one cell.

With F[i, j] = β · g(s_j → r_i) / g(s_i → r_i) and u[i] = βN / g(s_i → r_i), the links work at powers p exactly
when p ≥ F p + u. All sets given to this module consist of usable links.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from sinrgui.model import Floats, Ints, Monitor, Space
from sinrgui.model.arrays import DB, add_db

HAIR = 1e-9  # β is raised by this fraction, so that the powers survive rounding
DENSE_LINKS = 2_000  # above this, a dense solve is too slow to interrupt, and the powers are iterated
_LIMIT_SLACK_DB = 1e-7  # the hair must not push a link that needs exactly the limit over it
_MOST_ROUNDS = 200


def shares_node(senders: Ints, receivers: Ints) -> bool:
    return len(np.unique(np.concatenate([senders, receivers]))) < 2 * len(senders)


def coupling_db(space: Space, senders: Ints, receivers: Ints) -> tuple[Floats, Floats]:
    """F and u, in decibels."""
    radio = space.radio
    gain_db = space.gain_db(senders, receivers[:, None])
    own_db = gain_db.diagonal().copy()
    gain_db += radio.beta_db - own_db[:, None]
    np.fill_diagonal(gain_db, -np.inf)
    return gain_db, radio.beta_db + radio.noise_dbm - own_db


def without_noise(space: Space, powers_dbm: Floats) -> Floats:
    """With N = 0 only ratios matter: the strongest sender gets 0 dBm, or the limit if that is lower."""
    scaled: Floats = powers_dbm - powers_dbm.max() + min(0.0, space.radio.max_power_dbm)
    return scaled


def minimal_powers_dbm(space: Space, senders: Ints, receivers: Ints, monitor: Monitor | None = None) -> Floats | None:
    """The least powers at which the links work together, or None if the set is not admissible.

    With N = 0 there are no least powers, and those with the largest common margin are given.
    Above DENSE_LINKS, None also stands for a set so close to the edge that the iteration does not settle.
    """
    if not len(senders):
        return np.empty(0)
    if shares_node(senders, receivers):
        return None
    if len(senders) > DENSE_LINKS:
        powers_dbm = _iterated(space, senders, receivers, monitor)
    else:
        powers_dbm = _solved(space, senders, receivers, monitor)
    if powers_dbm is None:
        return None
    if not space.radio.noise_mw:
        return without_noise(space, powers_dbm)
    limit_dbm = space.radio.max_power_dbm
    return np.minimum(powers_dbm, limit_dbm) if powers_dbm.max() <= limit_dbm + _LIMIT_SLACK_DB else None


def cell_powers_dbm(
    space: Space, senders: Ints, receivers: Ints, *, duplex: bool = False, monitor: Monitor | None = None
) -> tuple[Floats, Floats | None] | None:
    """The minimal powers forwards and, with `duplex`, backwards; None if either direction is not admissible."""
    forward = minimal_powers_dbm(space, senders, receivers, monitor)
    if forward is None or not duplex:
        return None if forward is None else (forward, None)
    reverse = minimal_powers_dbm(space, receivers, senders, monitor)
    return None if reverse is None else (forward, reverse)


def power_iteration(
    space: Space,
    senders: Ints,
    receivers: Ints,
    *,
    capped: bool = False,
    margin_db: float = 0.0,
    monitor: Monitor | None = None,
) -> Iterator[Floats]:
    """The endless sequence p ← F p + u in dBm, from p = u. With `capped`, no power goes over the limit.

    With N = 0, powers proportional to the square root of the loss stand in for u.
    """
    radio, own = space.radio, np.arange(len(senders))
    needed_db = radio.beta_db + margin_db - space.gain_db(senders, receivers)
    floor_dbm = needed_db + radio.noise_dbm if radio.noise_mw else needed_db / 2
    powers_dbm = floor_dbm
    while True:
        if capped and radio.noise_mw:
            powers_dbm = np.minimum(powers_dbm, radio.max_power_dbm)
        yield powers_dbm
        if not np.isfinite(powers_dbm).all():
            return  # a sender sits on another link's receiver
        powers_dbm = add_db(needed_db + space.received_dbm(senders, powers_dbm, receivers, own, monitor), floor_dbm)


def _iterated(space: Space, senders: Ints, receivers: Ints, monitor: Monitor | None) -> Floats | None:
    """Aims a little high, so that a step smaller than the excess proves that the powers work."""
    margin_db = 1e-4
    steps = power_iteration(space, senders, receivers, margin_db=margin_db, monitor=monitor)
    before = next(steps)
    limit_dbm = space.radio.max_power_dbm if space.radio.noise_mw else np.inf
    for after in islice(steps, _MOST_ROUNDS):
        if (after - before).max() <= margin_db:
            return before
        if not after.max() < limit_dbm:
            return None
        before = after
    return None


def _solved(space: Space, senders: Ints, receivers: Ints, monitor: Monitor | None) -> Floats | None:
    table_db, floor_dbm = coupling_db(space, senders, receivers)
    if np.isposinf(table_db).any() or (table_db + table_db.T).max() > DB * HAIR:
        return None
    noisy = bool(space.radio.noise_mw)
    if not noisy:
        floor_dbm = -space.gain_db(senders, receivers) / 2
    scale_db = _rough_powers_dbm(table_db, floor_dbm, monitor)
    if scale_db is None:
        return None
    table = np.exp((table_db + scale_db - scale_db[:, None]) / DB)
    if noisy:
        powers = _positive_solution(table, 1 / (1 + HAIR), np.exp((floor_dbm - scale_db) / DB))
        if powers is not None:
            powers = (table @ powers + np.exp((floor_dbm - scale_db) / DB)) * (1 + HAIR)
    else:
        powers = _perron_vector(table, monitor)
    return None if powers is None else scale_db + DB * np.log(powers)


def _rough_powers_dbm(table_db: Floats, floor_dbm: Floats, monitor: Monitor | None) -> Floats | None:
    """Powers that beat each link's loudest interferer, to within 10 dB. In their units F has no huge entries.

    These are longest paths, so more rounds than links mean a cycle of links that drown each other.
    """
    powers_dbm = floor_dbm
    for _ in range(len(floor_dbm) + 1):
        if monitor:
            monitor.check()
        raised_dbm: Floats = np.maximum(floor_dbm, (table_db + powers_dbm).max(axis=1))
        if (raised_dbm - powers_dbm).max() < 10:
            return raised_dbm
        powers_dbm = raised_dbm
    return None


def _positive_solution(table: Floats, shift: float, right: Floats) -> Floats | None:
    """The solution of (shift · I − F) p = right if it is positive, which it is when shift exceeds F's radius."""
    system = -table
    np.fill_diagonal(system, shift)
    try:
        solution = np.linalg.solve(system, right).astype(float)
    except np.linalg.LinAlgError:
        return None
    return solution if ((solution > 0) & (solution < 1e300)).all() else None


def _perron_vector(table: Floats, monitor: Monitor | None) -> Floats | None:
    """Noda's iteration: inverse iteration that stays positive and never lowers the smallest margin.

    A radius of exactly 1 is admissible, since SINR = β works, so the first shift lies just above it.
    """
    powers = _positive_solution(table, 1 + 1e-12, np.ones(len(table)))
    for _ in range(12):
        if powers is None:
            break
        if monitor:
            monitor.check()
        ratios = table @ powers / powers
        if ratios.min() >= ratios.max() * (1 - 1e-9):
            break
        better = _positive_solution(table, float(ratios.max()) * (1 + 1e-12), powers)
        # Groups that do not hear each other have no common Perron vector, and would drift apart for nothing.
        if better is None or (table @ better / better).max() > ratios.max() * (1 - 1e-6):
            break
        powers = better / better.max()
    return powers
