"""Simulated annealing over slots, channels and powers. The work is counted, not timed, so that a seed repeats."""

from collections.abc import Iterator

import numpy as np

from sinrgui.model import Monitor, Solution, Transmissions
from sinrgui.model.arrays import groups
from sinrgui.solvers.power.power_control import plan_layout
from sinrgui.solvers.power.power_iteration import PowerLayout
from sinrgui.solvers.robust.candidate_powers import FORBIDDEN
from sinrgui.solvers.robust.dial_search import DialSearch
from sinrgui.solvers.robust.fixed_cells import FixedCells
from sinrgui.solvers.robust.movable_plan import MovablePlan
from sinrgui.solvers.robust.moves import Moves
from sinrgui.solvers.robust.objective import AS_GOOD

_STAGES = 24
_HOT, _WARM, _COLD = 1.5, 0.2, 0.05  # in units of the avoidable risk of an average transmission
_SWAP_SHARE = 0.5
_WORTH_A_CHANGE = 0.1  # of the avoidable risk of a warm start
_MOST_CELLS = 20_000
_MOVES_EACH, _MOST_WORK = 100, 60_000


def annealed(solution: Solution, slots: int, monitor: Monitor, *, warm: bool = False) -> Iterator[Transmissions]:
    """Ever better plans in up to so many slots, from a valid one. A `warm` one stays unless clearly beaten."""
    sent, random = solution.transmissions, np.random.default_rng(solution.seed)
    count, slots = len(sent), max(solution.slots, min(slots, len(sent)))
    channels = max(int(sent.channel.max()), min(solution.channels, count, _MOST_CELLS // slots))
    if solution.goal.moves_packets:  # a hop can only reach empty slots that lie between its neighbours
        solution = solution.replace(transmissions=sent.replace(slot=(sent.slot - 1) * slots // solution.slots + 1))
    plan = MovablePlan(solution, channels, random, monitor)
    moves, alone = Moves(plan, solution, slots, random), plan.cost_alone()
    best, least = plan.snapshot(), plan.cost(0)
    worthwhile = least - max(AS_GOOD, _WORTH_A_CHANGE * (least - alone) if warm else 0)
    # A move takes longer among many transmissions, and twice as long in duplex.
    work = min(_MOVES_EACH * max(count, 15), _MOST_WORK / (1 + count / 1_500)) / len(plan.load)
    heats = np.geomspace(_WARM, _COLD, _STAGES // 2) if warm else np.geomspace(_HOT, _COLD, _STAGES)
    order = _endlessly(count, random)
    for stage, heat in enumerate([*heats, 0]):
        if worthwhile < alone or least - alone < AS_GOOD / 10:
            return
        temperature, done, found = heat * (least - alone) / count, 0.0, False
        while done < work / _STAGES:
            monitor.progress("Making the plan robust", (stage + done * _STAGES / work) / (len(heats) + 1))
            move = moves.swap if random.random() < _SWAP_SHARE else moves.relocate
            done += move(next(order), temperature, FORBIDDEN) or 0.2
            if (cost := plan.cost(FORBIDDEN)) < least and plan.works:
                best, least, found = plan.snapshot(), cost, True
        if plan.tied.any():
            _set_node_powers(plan, solution, temperature, random, monitor)
        plan.refresh()
        if found and least < worthwhile:
            now = plan.snapshot()
            plan.restore(best)
            yield plan.transmissions()
            plan.restore(now)


def _endlessly(count: int, random: np.random.Generator) -> Iterator[int]:
    while True:
        yield from random.permutation(count).tolist()


def _set_node_powers(
    plan: MovablePlan, solution: Solution, temperature: float, random: np.random.Generator, monitor: Monitor
) -> None:
    links, layout = plan_layout(solution)
    cells = [rows + way * len(plan.cell) for way in range(len(plan.load)) for rows in groups(plan.cell)]
    fixed = FixedCells.of(links, PowerLayout(cells, layout.dial), plan.power_dbm.ravel(), plan.risk, monitor)
    search = DialSearch(fixed, np.zeros(len(fixed.base_dbm)), random, monitor)
    search.sweep(np.unique(layout.dial[plan.tied.ravel()]), temperature / 4, FORBIDDEN)
    plan.power_dbm = fixed.powers_dbm(search.shift_db).reshape(plan.power_dbm.shape)
