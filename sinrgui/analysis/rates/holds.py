"""What holds a transmission at its rate, and how many dB the next one needs."""

from dataclasses import dataclass

import numpy as np

from sinrgui.analysis.cells import cell_of, row_name, rows_in
from sinrgui.analysis.obstacles import admissible, cause, minimal_set
from sinrgui.analysis.rates.rerating import carried_mbps, powers_of
from sinrgui.analysis.reception import verdict_of
from sinrgui.model import Monitor, Solution
from sinrgui.model.phrases import listed
from sinrgui.model.rates import Rate
from sinrgui.model.tolerances import TOLERANCE_DB
from sinrgui.model.units import db_text, gap_text, mbps_text
from sinrgui.solvers.power.power_control import at_minimal_powers

_CONTROLLED_LINKS = 500  # in a larger cell, power control is not tried


@dataclass(frozen=True)
class Hold:
    """`faster` is the table's next rate, for which the SINR lacks `lacking_db`. `rows` are to blame."""

    sentence: str
    faster: Rate | None = None
    lacking_db: float = 0.0
    rows: tuple[int, ...] = ()


def hold(solution: Solution, row: int, monitor: Monitor | None = None) -> Hold:
    """For a transmission that works."""
    monitor, curve = monitor or Monitor(), solution.instance.radio.rate_curve
    if curve.shannon:
        return Hold(_trade(solution, row, monitor))
    if (faster := curve.faster(float(solution.mbps[row]))) is None:
        return Hold("That is the radio's fastest rate.")
    verdict = verdict_of(solution, monitor)
    sinr_db = min(float(each[row]) for each in (verdict.sinr_db, verdict.reverse_sinr_db) if each is not None)
    lacking_db = faster.sinr_db + curve.margin_db - sinr_db
    if lacking_db <= TOLERANCE_DB:
        return Hold(f"Its SINR would support {mbps_text(faster.mbps)} too.", faster)
    why, rows = _obstacle(solution, row, faster, monitor)
    return Hold(f"{mbps_text(faster.mbps)} needs {gap_text(lacking_db)} more. {why}".strip(), faster, lacking_db, rows)


def _obstacle(solution: Solution, row: int, faster: Rate, monitor: Monitor) -> tuple[str, tuple[int, ...]]:
    """Whether any powers give it the faster rate while all others keep theirs."""
    sent, rows, duplex = solution.transmissions, rows_in(solution, cell_of(solution, row)), solution.duplex
    tried = solution.replace(
        transmissions=sent.replace(mbps=np.where(np.arange(len(sent)) == row, faster.mbps, solution.mbps))
    )
    for way in tried.budget[[row]].directions(duplex):
        if not way.usable()[0]:
            short, limit = gap_text(float(way.floor_dbm[0] - way.highest_dbm[0])), db_text(way.highest_dbm[0], "dBm")
            return f"Noise holds it back: even alone, at its limit of {limit}, it would be {short} short.", ()
    hops = tried.budget[rows]
    if len(rows) <= _CONTROLLED_LINKS and admissible(hops, duplex, monitor):
        if hops.nodes.power_per_node and at_minimal_powers(tried, monitor) is None:
            return "It could have that at other powers, but each node keeps one power for all its slots.", ()
        return f"It could have that {'at other powers, with no link slower' if rows[1:].size else 'at more power'}.", ()
    place = int(np.searchsorted(rows, row))
    found = minimal_set(hops, place, duplex, monitor, _CONTROLLED_LINKS)
    if found is None or place not in found:
        return "", ()
    blamed = tuple(int(rows[i]) for i in found if i != place)
    names, one = listed([row_name(solution, each) for each in blamed], 3), len(blamed) == 1
    powers = "any powers" if cause(hops[found], duplex, monitor) == "interference" else "the radio's powers"
    holds, who = ("holds", names) if one else ("hold", "one of them")
    return f"{names} {holds} it back: at {powers}, {who} would have to slow down.", blamed


def _trade(solution: Solution, row: int, monitor: Monitor) -> str:
    """Shannon's formula has no steps, so this is about one more dB."""
    rows = rows_in(solution, cell_of(solution, row))
    hops, powers_dbm, own = solution.budget[rows], powers_of(solution, rows), rows == row
    before, after = (carried_mbps(solution, hops, powers_dbm + step, monitor) for step in (0, own))
    if not np.isfinite(before).all():
        return "With nothing to disturb a link, Shannon's formula has no maximum."
    change = after - before
    gain, cost = mbps_text(float(change[own][0]), 3), -float(change[~own].sum())
    trade = f"1 dB more would gain it {gain}" + (f" and cost the others {mbps_text(cost, 3)}" if cost > 0 else "")
    limit_dbm = float(solution.budget.highest_dbm[row])
    at_limit = powers_dbm[0, own][0] >= limit_dbm - 0.005
    return f"Its power is at the limit. {trade}." if at_limit else f"{trade}."
