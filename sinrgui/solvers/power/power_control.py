"""Power control: the least allowed powers at which given links work, in one cell or in a whole plan.

F and u are those of `link_budget`. All links given to this module are usable.
"""

import numpy as np

from sinrgui.model import Floats, Ints, LinkBudget, Monitor, Solution, Transmissions
from sinrgui.model.arrays import DB, add_db, sum_db
from sinrgui.model.interference_measure import Hops
from sinrgui.model.tolerances import ROUNDING_DB
from sinrgui.solvers.power.power_iteration import NeededPowers, PowerLayout, settled_powers_dbm

HAIR = 1e-9  # β is raised by this fraction, so that the powers survive rounding
DENSE_LINKS = 2_000  # above this, a dense solve is too slow to interrupt, and the powers are iterated
_NEAR_LIMIT_DB = 0.01
_MOST_POLICIES = 500


def shares_node(links: Hops) -> bool:
    return len(np.unique(np.concatenate([links.senders, links.receivers]))) < 2 * len(links)


def minimal_powers_dbm(links: LinkBudget, monitor: Monitor | None = None) -> Floats | None:
    """The least allowed powers at which the links work in one cell, or None if the set is not admissible.

    Where only ratios matter there are no least powers, and those with the largest common margin are given.
    Above DENSE_LINKS, None also stands for a set so close to the edge that the iteration does not settle.
    """
    if not len(links):
        return np.empty(0)
    if shares_node(links):
        return None
    layout = PowerLayout.one_cell(len(links))
    if len(links) > DENSE_LINKS or not links.nodes.continuous:
        return least_powers_dbm(links, layout, monitor)
    floor_dbm = links.floor_dbm if links.nodes.noisy else -links.gain_db / 2
    if not np.isfinite(floor_dbm).all():
        return None
    powers_dbm = _solved(links.table_db(), floor_dbm, floor_dbm, monitor, homogeneous=not links.nodes.noisy)
    return None if powers_dbm is None else _within_limits(links, layout, powers_dbm, monitor)


def cell_powers_dbm(
    links: LinkBudget, *, duplex: bool = False, monitor: Monitor | None = None
) -> tuple[Floats, Floats | None] | None:
    """The minimal powers forwards and, with `duplex`, backwards; None if either direction is not admissible."""
    forward = minimal_powers_dbm(links, monitor)
    if forward is None or not duplex:
        return None if forward is None else (forward, None)
    reverse = minimal_powers_dbm(links.reversed(), monitor)
    return None if reverse is None else (forward, reverse)


def plan_layout(solution: Solution) -> tuple[LinkBudget, PowerLayout]:
    """All that is sent, with the answers of a duplex solution after the rest, in cells of their own."""
    links, cells = solution.budget, solution.transmissions.cells()
    if solution.duplex:
        links, cells = links.joined(links.reversed()), [*cells, *(rows + len(links) for rows in cells)]
    dial = np.unique(links.senders, return_inverse=True)[1] if links.nodes.power_per_node else np.arange(len(links))
    return links, PowerLayout(cells, dial)


def with_powers(solution: Solution, powers_dbm: Floats) -> Transmissions:
    """A solution's transmissions at powers that are given in the order of `plan_layout`."""
    sent, count = solution.transmissions, len(solution.transmissions)
    return sent.replace(power_dbm=powers_dbm[:count], reverse_power_dbm=powers_dbm[count:] if solution.duplex else None)


def at_minimal_powers(solution: Solution, monitor: Monitor | None = None) -> Transmissions | None:
    """The same cells at their least allowed powers, with one to a node if the radio asks. None if there are none."""
    links, layout = plan_layout(solution)
    if any(shares_node(links[rows]) for rows in layout.cells):
        return None
    if links.nodes.power_per_node and len(links):
        found = least_powers_dbm(links, layout, monitor)
        return None if found is None else with_powers(solution, found)
    powers_dbm = np.empty(len(links))
    for rows in layout.cells:
        if (found := minimal_powers_dbm(links[rows], monitor)) is None:
            return None
        powers_dbm[rows] = found
    return with_powers(solution, powers_dbm)


def least_powers_dbm(links: LinkBudget, layout: PowerLayout, monitor: Monitor | None = None) -> Floats | None:
    """The least allowed powers for any layout whose cells share no node within them, or None if there are none."""
    if len(links.nodes.levels_dbm) or layout.dial.max() >= DENSE_LINKS:
        powers_dbm = settled_powers_dbm(links, layout, monitor=monitor)
    else:
        powers_dbm = _by_policies(links, layout, monitor)
    return None if powers_dbm is None else _within_limits(links, layout, powers_dbm, monitor)


def _within_limits(
    links: LinkBudget, layout: PowerLayout, powers_dbm: Floats, monitor: Monitor | None
) -> Floats | None:
    """A tie is usable: the hair must not push links that need exactly a limit over it."""
    if links.nodes.only_ratios:
        return links.without_noise(powers_dbm)
    over_db = float((powers_dbm - links.highest_dbm).max())
    if over_db <= ROUNDING_DB:
        return np.minimum(powers_dbm, links.highest_dbm)
    if over_db > _NEAR_LIMIT_DB:
        return None
    lowered_dbm = links.capped_dbm(powers_dbm - over_db)
    return (
        lowered_dbm if (NeededPowers(links, layout, monitor)(lowered_dbm) - lowered_dbm).max() <= ROUNDING_DB else None
    )


def _by_policies(links: LinkBudget, layout: PowerLayout, monitor: Monitor | None) -> Floats | None:
    """Policy iteration, which reaches the optimum of the linear program from below.

    Each dial is set by its neediest row or stays at the minimum. That is a linear system. The rows that its
    solution leaves short take over their dials, until there are none.
    """
    dial, demand, nodes = layout.dial, NeededPowers(links, layout, monitor), links.nodes
    start_dbm = -links.gain_db / 2 if nodes.only_ratios else np.maximum(links.floor_dbm, nodes.lowest_dbm)
    powers_dbm, setter = np.empty(dial.max() + 1), np.full(dial.max() + 1, -1)
    powers_dbm[dial] = layout.largest(start_dbm)
    for _ in range(_MOST_POLICIES):
        needed_dbm = demand(powers_dbm[dial])
        short = np.flatnonzero(needed_dbm > powers_dbm[dial] + ROUNDING_DB)
        if not len(short):
            return powers_dbm[dial]
        if needed_dbm.max() == np.inf or (
            not nodes.only_ratios and (needed_dbm > links.highest_dbm + _NEAR_LIMIT_DB).any()
        ):
            return None
        short = short[needed_dbm[short] == layout.largest(needed_dbm)[short]]
        setter[dial[short]] = short
        free, rows = setter >= 0, setter[setter >= 0]
        table_db = _rows_of_table(links, layout, rows)
        floor_dbm = add_db(links.floor_dbm[rows], sum_db(table_db[:, ~free] + powers_dbm[~free], axis=1))
        found = _solved(table_db[:, free], floor_dbm, powers_dbm[free], monitor)
        if found is None:
            return None
        powers_dbm[free] = np.maximum(found, powers_dbm[free])
    return None


def _rows_of_table(links: LinkBudget, layout: PowerLayout, rows: Ints) -> Floats:
    """Some rows of F, with a column for each dial."""
    table_db, place = np.full((len(rows), layout.dial.max() + 1), -np.inf), np.full(len(links), -1)
    place[rows] = np.arange(len(rows))
    for cell in layout.cells:
        if len(cell) > 1 and len(own := cell[place[cell] >= 0]):
            table_db[place[own, None], layout.dial[cell]] = links[own, None].coupling_db(links[cell])
    table_db[np.arange(len(rows)), layout.dial[rows]] = -np.inf
    return table_db


def _solved(
    table_db: Floats, floor_dbm: Floats, start_dbm: Floats, monitor: Monitor | None, *, homogeneous: bool = False
) -> Floats | None:
    """The positive solution of p = F p + u, which is no less than a finite `start_dbm`; or F's Perron vector."""
    if np.isposinf(table_db).any() or (table_db + table_db.T).max() > DB * HAIR:
        return None
    scale_db = _rough_powers_dbm(table_db, np.maximum(start_dbm, floor_dbm), monitor)
    if scale_db is None:
        return None
    table = np.exp((table_db + scale_db - scale_db[:, None]) / DB)
    if homogeneous:
        powers = _perron_vector(table, monitor)
    else:
        floor = np.exp((floor_dbm - scale_db) / DB)
        powers = _positive_solution(table, 1 / (1 + HAIR), floor)
        powers = None if powers is None else (table @ powers + floor) * (1 + HAIR)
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
