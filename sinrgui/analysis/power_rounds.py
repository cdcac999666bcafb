"""The fixed-point iteration of power control, as data for a plot."""

from dataclasses import dataclass
from itertools import islice
from typing import Literal

import numpy as np

from sinrgui.analysis.cells import Cell, row_name, rows_in
from sinrgui.model import Floats, Ints, LinkBudget, Monitor, Solution
from sinrgui.model.tolerances import TOLERANCE_DB
from sinrgui.model.units import counted, db_text
from sinrgui.solvers.power.power_control import DENSE_LINKS, minimal_powers_dbm, shares_node
from sinrgui.solvers.power.power_iteration import power_iteration

_SETTLED_DB = 0.001

Outcome = Literal["converges", "over the limit", "diverges", "shared node", "unknown", "empty"]


@dataclass(frozen=True, eq=False)
class Iteration:
    """`powers_dbm` has a row per round and a column per link, named in `names`. Its last row may be infinite.

    `rows` are the columns' transmissions; a link that is tried with them has the last column and no row.
    `fixed_point_dbm` is where the powers lead, if they converge and there is noise. `links` are the columns' budget.
    """

    outcome: Outcome
    sentence: str
    names: tuple[str, ...]
    rows: Ints
    powers_dbm: Floats
    fixed_point_dbm: Floats | None = None
    links: LinkBudget | None = None


def iteration(
    solution: Solution, cell: Cell, link: int | None = None, *, rounds: int = 60, monitor: Monitor | None = None
) -> Iteration:
    """In each round, every link of a cell, and `link` if given, takes the power that it needs against the others.

    Links of length zero or without gain have no such power and are left out.
    """
    instance, monitor, rows = solution.instance, monitor or Monitor(), rows_in(solution, cell)
    rows = rows[solution.budget[rows].without_limits().usable()]
    links, names = solution.budget[rows], [row_name(solution, row) for row in rows]
    if link is not None and not solution.options.moves_packets and link not in solution.transmissions.item[rows]:
        tried = solution.link_budget[[link]]
        if tried.without_limits().usable().all():
            links, names = links.joined(tried), [*names, instance.link_ids[link]]
    if not names:
        return Iteration("empty", "Nothing transmits in this slot and channel.", (), rows, np.empty((0, 0)))
    # With levels or a minimum the steps are those that a radio can take. Otherwise they show where a limit is passed.
    shown = links.without_limits() if links.nodes.continuous else links
    history: list[Floats] = []
    settled = False
    for powers_dbm in islice(power_iteration(shown, monitor=monitor), rounds + 1):
        monitor.progress("Iterating powers", len(history) / (rounds + 1))
        history.append(powers_dbm)
        if settled := len(history) > 1 and bool((powers_dbm - history[-2]).max() < _SETTLED_DB):
            break
    least_dbm = minimal_powers_dbm(shown, monitor)
    outcome, sentence = _outcome(links, least_dbm, len(history) - 1 if settled else None, monitor)
    fixed_point_dbm = None if links.nodes.only_ratios else least_dbm
    return Iteration(outcome, sentence, tuple(names), rows, np.array(history), fixed_point_dbm, links)


def _outcome(
    links: LinkBudget, least_dbm: Floats | None, settled_after: int | None, monitor: Monitor
) -> tuple[Outcome, str]:
    """A few rounds cannot tell slow convergence from slow growth, so the linear system decides."""
    nodes = links.nodes
    if shares_node(links):
        return "shared node", "Two of these links share a node, so no powers make them work together."
    if least_dbm is None and len(links) > DENSE_LINKS:
        return "unknown", "The powers do not settle: these links are not admissible, or very nearly so."
    if least_dbm is None and not nodes.continuous and minimal_powers_dbm(links.without_limits(), monitor) is not None:
        return "over the limit", "Free powers would settle, but those that the radio allows climb past its highest."
    if least_dbm is None:
        return "diverges", "The powers grow without end: these links are not admissible."
    worst = int((least_dbm - links.highest_dbm).argmax())
    if nodes.noisy and least_dbm[worst] > links.highest_dbm[worst] + TOLERANCE_DB:
        levels = f"{db_text(least_dbm[worst], 'dBm')}, over the limit of {db_text(links.highest_dbm[worst], 'dBm')}"
        return "over the limit", f"The powers converge, but the highest to {levels}."
    if len(links) == 1 and nodes.noisy:
        return "converges", "The power settles at once: this link has only noise to overcome, and is admissible."
    pace = "converge slowly" if settled_after is None else f"settle after {counted(settled_after, 'round')}"
    stand_in = " There is no noise, so a small floor stands in for it." if nodes.only_ratios else ""
    return "converges", f"The powers {pace}: these links are admissible.{stand_in}"
