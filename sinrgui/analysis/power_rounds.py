"""The fixed-point iteration of power control, as data for a plot."""

from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

import numpy as np

from sinrgui.analysis.cells import Cell, directed, row_name, rows_in
from sinrgui.model import Floats, Instance, Ints, Monitor, Solution
from sinrgui.model.units import counted, db_text
from sinrgui.model.verifier import TOLERANCE_DB
from sinrgui.solvers.power_control import DENSE_LINKS, minimal_powers_dbm, power_iteration, shares_node

_SETTLED_DB = 0.001

Outcome = Literal["converges", "over the limit", "diverges", "shared node", "unknown", "empty"]


@dataclass(frozen=True, eq=False)
class Iteration:
    """`powers_dbm` has a row per round and a column per link, named in `names`. Its last row may be infinite.

    `rows` are the columns' transmissions; a link that is tried with them has the last column and no row.
    `fixed_point_dbm` is where the powers lead, if they converge and there is noise.
    """

    outcome: Outcome
    sentence: str
    names: tuple[str, ...]
    rows: Ints
    powers_dbm: Floats
    fixed_point_dbm: Floats | None = None


def iteration(
    solution: Solution,
    cell: Cell,
    link: int | None = None,
    *,
    rounds: int = 60,
    reverse: bool = False,
    monitor: Monitor | None = None,
) -> Iteration:
    """In each round, every link of a cell, and `link` if given, takes the power that it needs against the others.

    Links of length zero or without gain have no such power and are left out.
    """
    instance, sent, monitor = solution.instance, directed(solution, reverse), monitor or Monitor()
    unlimited = instance.replace(radio=replace(instance.radio, max_power_mw=None))
    rows = rows_in(solution, cell)
    rows = rows[unlimited.usable(sent.sender[rows], sent.receiver[rows])]
    senders, receivers, names = sent.sender[rows], sent.receiver[rows], [row_name(solution, row) for row in rows]
    if link is not None and not solution.options.moves_packets and link not in sent.item[rows]:
        sender, receiver = (instance.senders[[link]], instance.receivers[[link]])[:: -1 if reverse else 1]
        if unlimited.usable(sender, receiver).all():
            senders, receivers = np.append(senders, sender), np.append(receivers, receiver)
            names.append(instance.link_ids[link])
    if not names:
        return Iteration("empty", "Nothing transmits in this cell.", (), rows, np.empty((0, 0)))
    history: list[Floats] = []
    settled = False
    for powers_dbm in islice(power_iteration(instance.space, senders, receivers, monitor=monitor), rounds + 1):
        monitor.progress("Iterating powers", len(history) / (rounds + 1))
        history.append(powers_dbm)
        if settled := len(history) > 1 and bool((powers_dbm - history[-2]).max() < _SETTLED_DB):
            break
    least_dbm = minimal_powers_dbm(unlimited.space, senders, receivers, monitor)
    outcome, sentence = _outcome(instance, senders, receivers, least_dbm, len(history) - 1 if settled else None)
    fixed_point_dbm = least_dbm if instance.radio.noise_mw else None
    return Iteration(outcome, sentence, tuple(names), rows, np.array(history), fixed_point_dbm)


def _outcome(
    instance: Instance, senders: Ints, receivers: Ints, least_dbm: Floats | None, settled_after: int | None
) -> tuple[Outcome, str]:
    """A few rounds cannot tell slow convergence from slow growth, so the linear system decides."""
    radio = instance.radio
    if shares_node(senders, receivers):
        return "shared node", "Two of these links share a node, so no powers make them work together."
    if least_dbm is None and len(senders) > DENSE_LINKS:
        return "unknown", "The powers do not settle: these links are not admissible, or very nearly so."
    if least_dbm is None:
        return "diverges", "The powers grow without end: these links are not admissible."
    if radio.noise_mw and least_dbm.max() > radio.max_power_dbm + TOLERANCE_DB:
        levels = f"{db_text(least_dbm.max(), 'dBm')}, over the limit of {db_text(radio.max_power_dbm, 'dBm')}"
        return "over the limit", f"The powers converge, but the highest to {levels}."
    if len(senders) == 1 and radio.noise_mw:
        return "converges", "The power settles at once: this link has only noise to overcome, and is admissible."
    pace = "converge slowly" if settled_after is None else f"settle after {counted(settled_after, 'round')}"
    stand_in = "" if radio.noise_mw else " There is no noise, so a small floor stands in for it."
    return "converges", f"The powers {pace}: these links are admissible.{stand_in}"
