"""The rules for powers, and the SINR inequality itself."""

from collections.abc import Callable, Iterator

import numpy as np

from sinrgui.model.arrays import Bools, Floats, Ints, add_db, blocks
from sinrgui.model.monitor import Monitor
from sinrgui.model.propagation.rough_levels import ROUGH_DB, RoughLevels
from sinrgui.model.propagation.spaces import Space
from sinrgui.model.solution import Solution, Transmissions
from sinrgui.model.tolerances import TOLERANCE_DB
from sinrgui.model.units import db_text, number_text
from sinrgui.model.verdict import Violation
from sinrgui.model.verifier.naming import name_of, place_of
from sinrgui.model.verifier.requirements import Requirements

_SAMPLE = 32


def power_violations(
    solution: Solution, rules: Requirements, way: Transmissions, direction: str
) -> Iterator[Violation]:
    radio, powers_dbm = solution.instance.radio, way.power_dbm
    unjudged: Bools = np.isfinite(powers_dbm)
    for row in np.flatnonzero(~unjudged).tolist():
        yield Violation("power", f"{place_of(solution, row)}: the power{direction} is not a finite number", row)
    marks: list[tuple[str, Floats, np.ufunc]] = [("over the limit of", rules.limit_dbm[way.sender], np.positive)]
    if radio.min_power_mw:
        marks.append(("under the minimum of", np.full(len(way), radio.min_power_dbm), np.negative))
    if radio.power_levels_dbm:
        marks.append(("from the nearest level,", rules.nearest_level_dbm(powers_dbm), np.abs))
    for words, mark_dbm, wrong_way in marks:
        with np.errstate(invalid="ignore"):
            off_db = wrong_way(powers_dbm - mark_dbm)
        for row in np.flatnonzero(unjudged & (off_db > TOLERANCE_DB)).tolist():
            unjudged[row] = False
            cause = f"the power{direction} is {number_text(off_db[row])} dB {words} {db_text(mark_dbm[row], 'dBm')}"
            yield Violation("power", f"{place_of(solution, row)}: {cause}", row, short_db=float(off_db[row]))


def second_power_violations(solution: Solution, ways: list[Transmissions]) -> Iterator[Violation]:
    senders, powers_dbm = (np.concatenate([getattr(way, name) for way in ways]) for name in ("sender", "power_dbm"))
    _, firsts, which = np.unique(senders, return_index=True, return_inverse=True)
    with np.errstate(invalid="ignore"):
        differing = np.flatnonzero(np.abs(powers_dbm - powers_dbm[firsts[which]]) > TOLERANCE_DB)
    for use, first in zip(differing.tolist(), firsts[which[differing]].tolist(), strict=True):
        row, other = use % len(ways[0]), first % len(ways[0])
        here, there = (f"{number_text(powers_dbm[each], 8)} dBm" for each in (use, first))
        cause = f"node {solution.instance.node_ids[senders[use]]} may have one power, but has {here} here"
        yield Violation(
            "power", f"{place_of(solution, row)}: {cause} and {there} for {name_of(solution, other)}", row, other
        )


def judged_sinr_db(
    solution: Solution,
    rules: Requirements,
    way: Transmissions,
    threshold_db: Floats,
    direction: str,
    found: list[Violation],
    monitor: Monitor,
) -> Floats:
    """Each transmission's SINR in one direction. Those that fall short are added to `found`."""
    space, margin_db = solution.instance.space, solution.instance.radio.margin_db
    senders, receivers, powers_dbm, target_db = way.sender, way.receiver, way.power_dbm, threshold_db + margin_db
    finite, interference_dbm, cells = np.isfinite(powers_dbm), np.full(len(way), np.inf), []
    with np.errstate(invalid="ignore"):
        signal_dbm = powers_dbm + space.gain_db(senders, receivers)

    def sinr_of(rows: Ints, heard_dbm: Floats) -> Floats:
        with np.errstate(invalid="ignore"):
            return signal_dbm[rows] - add_db(heard_dbm, rules.noise_dbm[receivers[rows]])

    def close(rows: Ints, heard_dbm: Floats) -> Bools:
        return np.isclose(sinr_of(rows, heard_dbm), target_db[rows], rtol=0, atol=ROUGH_DB + TOLERANCE_DB)

    done = 0
    for cell in way.cells():
        monitor.progress("Verifying", done / len(way))
        done += len(cell)
        cells.append(cell := cell[finite[cell]])
        interference_dbm[cell] = _interference_dbm(space, way, cell, close, monitor)
    sinr_db = sinr_of(np.arange(len(way)), interference_dbm)
    sinr_db = np.where(np.isfinite(signal_dbm) & ~np.isnan(sinr_db), sinr_db, -np.inf)
    short = finite & (sinr_db < target_db - TOLERANCE_DB)
    for cell in cells if short.any() else ():
        failing = cell[short[cell]]
        for part in blocks(len(failing), len(cell)):
            monitor.check()
            heard = powers_dbm[cell] + space.gain_db(senders[cell], receivers[failing[part], None])
            heard[cell == failing[part, None]] = -np.inf
            for row, levels in zip(failing[part].tolist(), heard, strict=True):
                short_db = float(target_db[row] - sinr_db[row])
                culprit = int(cell[levels.argmax()]) if levels.max() > -np.inf else None
                blame = "no interferer" if culprit is None else f"worst interferer {name_of(solution, culprit)}"
                lack = f"{number_text(short_db)} dB short{' of its threshold and margin' if margin_db else ''}"
                lack += f" for {number_text(solution.mbps[row], 5)} Mb/s" if solution.goal.has_rates else ""
                message = f"{place_of(solution, row)}: SINR{direction} is {lack}; {blame}"
                found.append(Violation("sinr", message, row, culprit, short_db))
    return sinr_db


def _interference_dbm(
    space: Space, way: Transmissions, cell: Ints, close: Callable[[Ints, Floats], Bools], monitor: Monitor
) -> Floats:
    """In a cell of thousands, far senders are summed in groups. A `close` call is summed again, term by term."""
    senders, receivers, powers_dbm, own = (
        way.sender[cell],
        way.receiver[cell],
        way.power_dbm[cell],
        np.arange(len(cell)),
    )

    def exact_dbm(some: Ints) -> Floats:
        return space.received_dbm(senders, powers_dbm, receivers[some], some, monitor)

    # At minimal powers all are close calls, which a sample shows.
    rough, sample = RoughLevels(space, senders, monitor), own[:: len(own) // _SAMPLE + 1]
    if rough.exact or close(cell[sample], exact_dbm(sample)).mean() > 1 / 2:
        return exact_dbm(own)
    heard_dbm = rough.received_dbm(powers_dbm, receivers, own)
    again = own[close(cell, heard_dbm)]
    heard_dbm[again] = exact_dbm(again)
    return heard_dbm
