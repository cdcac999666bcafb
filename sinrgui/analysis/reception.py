"""What a transmission's receiver hears, and whom its sender disturbs."""

import math
from dataclasses import dataclass

import numpy as np

from sinrgui.analysis.cells import (
    Cell,
    Share,
    audible_dbm,
    budget_of,
    cell_of,
    cell_text,
    directed,
    fractions,
    hop_name,
    largest,
    percent_text,
    row_name,
    rows_in,
)
from sinrgui.model import Floats, Ints, Monitor, Solution, Verdict, verify
from sinrgui.model.arrays import DB, add_db, sum_db
from sinrgui.model.tolerances import TOLERANCE_DB
from sinrgui.model.units import db_text, gap_text, mbps_text, number_text


@dataclass(frozen=True)
class Reception:
    """A transmission's budget. `works` is about its SINR alone; `problems` are the verifier's words on its row.

    `interferers` are the loudest others, as fractions of interference plus noise; with `noise_fraction` and
    `rest_fraction` they add up to 1. `victims` are those of whose interference plus noise it makes up the most.
    """

    row: int
    cell: Cell
    sentence: str
    works: bool
    power_dbm: float
    signal_dbm: float
    noise_dbm: float
    interference_dbm: float
    sinr_db: float
    margin_db: float
    noise_fraction: float
    rest_fraction: float
    interferers: tuple[Share, ...]
    victims: tuple[Share, ...]
    problems: tuple[str, ...]


def reception(solution: Solution, row: int, *, reverse: bool = False, monitor: Monitor | None = None) -> Reception:
    """Explain a row of the solution's transmissions; with `reverse`, its answer in a duplex solution."""
    space, link = solution.instance.space, budget_of(solution, np.array([row]), reverse)
    noise_dbm = float(link.noise_dbm[0])
    verdict, sent, cell = verdict_of(solution, monitor), directed(solution, reverse), cell_of(solution, row)
    others = np.setdiff1d(rows_in(solution, cell), [row])
    others = others[np.isfinite(sent.power_dbm[others])]
    own, power_dbm = np.array([row]), audible_dbm(sent.power_dbm[[row]])
    heard_dbm = sent.power_dbm[others] + space.gain_db(sent.sender[others], sent.receiver[own])
    parts = _parts(np.append(heard_dbm, noise_dbm))
    with np.errstate(invalid="ignore"):
        signal_dbm = np.fmax(power_dbm + link.gain_db, -np.inf)
        caused_dbm = power_dbm + space.gain_db(sent.sender[own], sent.receiver[others])
        suffered_dbm = disturbance_dbm(solution, verdict, others, reverse, monitor)
        harm = np.where(caused_dbm == np.inf, 1, np.nan_to_num(np.exp(np.minimum(caused_dbm - suffered_dbm, 0) / DB)))
    interferers = _shares(solution, others, parts[:-1])
    sinr_db = float(_sinr_db(verdict, reverse)[row])
    margin_db = sinr_db - float(link.threshold_db[0])
    works = sinr_db >= float(link.target_db[0]) - TOLERANCE_DB
    subject = f"{'The answer of ' if reverse else ''}{row_name(solution, row)}"
    verb = "fails" if not works else f"carries {mbps_text(solution.mbps[row])}" if solution.goal.has_rates else "works"
    state = _state(solution, row, float(power_dbm[0]), sinr_db, margin_db, works)
    return Reception(
        row=row,
        cell=cell,
        sentence=f"{subject} {verb} in {cell_text(solution, cell)}: {state}. " + _blame(interferers, float(parts[-1])),
        works=works,
        power_dbm=float(sent.power_dbm[row]),
        signal_dbm=float(signal_dbm[0]),
        noise_dbm=noise_dbm,
        interference_dbm=float(sum_db(heard_dbm[None], axis=1)[0]),
        sinr_db=sinr_db,
        margin_db=margin_db,
        noise_fraction=float(parts[-1]),
        rest_fraction=max(0.0, float(parts[:-1].sum()) - sum(each.fraction for each in interferers)),
        interferers=interferers,
        victims=_shares(solution, others, harm),
        problems=tuple(each.message for each in verdict.violations if each.transmission == row),
    )


def verdict_of(solution: Solution, monitor: Monitor | None) -> Verdict:
    return verify(solution.instance, solution, monitor=monitor) if solution.verdict is None else solution.verdict


def disturbance_dbm(
    solution: Solution, verdict: Verdict, rows: Ints, reverse: bool, monitor: Monitor | None = None
) -> Floats:
    """Interference plus noise at the receivers of some rows of one cell. The verdict spares a sum over all pairs."""
    space, sent = solution.instance.space, directed(solution, reverse)
    sinr_db = _sinr_db(verdict, reverse)[rows]
    with np.errstate(invalid="ignore"):
        levels: Floats = sent.power_dbm[rows] + space.gain_db(sent.sender[rows], sent.receiver[rows]) - sinr_db
    unknown = np.flatnonzero(sinr_db == -np.inf)
    if len(unknown):
        cell = rows_in(solution, cell_of(solution, int(rows[0])))
        powers_dbm, skip = audible_dbm(sent.power_dbm[cell]), np.searchsorted(cell, rows[unknown])
        with np.errstate(invalid="ignore"):
            heard = space.received_dbm(sent.sender[cell], powers_dbm, sent.receiver[rows[unknown]], skip, monitor)
            levels[unknown] = add_db(heard, budget_of(solution, rows[unknown], reverse).noise_dbm)
    return levels


def _sinr_db(verdict: Verdict, reverse: bool) -> Floats:
    if not reverse:
        return verdict.sinr_db
    if verdict.reverse_sinr_db is None:
        raise ValueError("only a duplex solution has a reverse direction")
    return verdict.reverse_sinr_db


def _parts(levels_dbm: Floats) -> Floats:
    peak = levels_dbm[np.isfinite(levels_dbm)].max(initial=-1e300)
    return fractions(np.exp((levels_dbm - peak) / DB))


def _shares(solution: Solution, rows: Ints, parts: Floats) -> tuple[Share, ...]:
    sent, shares = solution.transmissions, []
    for i in largest(parts):
        item, *ends = (int(column[rows[i]]) for column in (sent.item, sent.sender, sent.receiver))
        shares.append(Share(hop_name(solution, item, *ends), item, int(rows[i]), ends[0], ends[1], float(parts[i])))
    return tuple(shares)


def _state(solution: Solution, row: int, power_dbm: float, sinr_db: float, margin_db: float, works: bool) -> str:
    if power_dbm == -np.inf:
        return "it has no power set"
    if not works and (why := solution.budget.why_unusable(row, solution.instance.node_ids, solution.duplex)):
        return f"it {why}"
    level, asked_db = f"at {db_text(power_dbm, 'dBm')} its SINR is {db_text(sinr_db)}", solution.budget.nodes.margin_db
    if solution.goal.has_rates:
        if not math.isfinite(margin_db + solution.mbps[row]):
            return level
        return level if works else f"{level}, {gap_text(asked_db - margin_db)} short of {mbps_text(solution.mbps[row])}"
    if asked_db:
        against = f"{db_text(abs(margin_db))} {'above' if margin_db >= 0 else 'short of'} β"
        against += f", where the margin asks for {db_text(asked_db)}"
    elif abs(margin_db) < 0.05:
        against = "just what β asks" if works else f"{number_text(-margin_db, 2)} dB short of β"
    else:
        against = f"{db_text(abs(margin_db))} {'above' if works else 'short of'} β"
    return f"{level}, {against}"


def _blame(interferers: tuple[Share, ...], noise_fraction: float) -> str:
    if not interferers:
        return "Only noise disturbs it." if noise_fraction else "Nothing disturbs it."
    worst = interferers[0]
    if noise_fraction > worst.fraction:
        noise = f"Noise makes up {percent_text(noise_fraction)} of what disturbs it"
        return f"{noise}, and its loudest interferer, {worst.name}, {percent_text(worst.fraction)}."
    return f"{worst.name} makes up {percent_text(worst.fraction)} of what disturbs it."
