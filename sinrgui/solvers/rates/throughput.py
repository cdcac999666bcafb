"""The largest weighted sum of rates in one slot."""

import numpy as np

from sinrgui.model import Floats
from sinrgui.solvers.link_cells import OUT
from sinrgui.solvers.rates.airspace import Slots
from sinrgui.solvers.rates.task import Task

_WHOLE = np.ones(1)
_FIRST_SHARE, _BOUND_SHARE, _PROOF_UNTIL, _CHANGE_FROM = 0.35, 0.25, 0.75, 0.9
_FIRST_WORK_PER_LINK = 10_000  # before the bound, however long the time limit is
_QUICK_LINKS = 300  # on more, a first climb takes a while, and a Stop should find a baseline to keep
_BATCH_ENTRIES = 40_000


def fill_one_slot(task: Task, *, proving: bool) -> None:
    """A quick answer, a short search, a bound, and then a proof or a longer search."""
    air, effort, weights = task.air, task.effort, task.weights
    # On a few links, a table is worth the full work for the chance of a proof.
    effort.suit(len(air) if air.curve.shannon else max(len(air), min(4 * len(air), 40)), 1.4)
    task.prove(task.dolls.bound(weights, 0, np.zeros(len(air)))[0])
    best = air.alone(np.argmax(weights * air.alone_mbps(), keepdims=True))
    if len(air) <= _QUICK_LINKS:
        best = _first_answer(task, best)
    for slots in task.baseline_slots():
        best = _offered(task, best.joined(slots))
    if len(air) > _QUICK_LINKS:
        best = _first_answer(task, best)
    best = _searched(task, best, _FIRST_SHARE, min(effort.work * _FIRST_SHARE, _FIRST_WORK_PER_LINK * len(air)))
    for whole in (False, True)[: 1 + proving]:
        if not task.optimal:
            until = _PROOF_UNTIL if whole else effort.used + (0.03 if proving else _BOUND_SHARE)
            bound, found = task.dolls.bound(weights, until, air.mbps(best)[0], whole=whole)
            best = best if found is None or task.pinned else _offered(task, best.joined(found))
            task.prove(bound)
    if len(air.levels):
        best = _searched(task, best, _CHANGE_FROM, np.inf)
    _searched(task, best, 1, np.inf, for_a_change=True)


def _first_answer(task: Task, best: Slots) -> Slots:
    """One climb, the most valuable links first. An earlier solution wins a tie."""
    order = np.argsort(-task.weights * task.air.alone_mbps(), kind="stable")
    slots = best if (earlier := task.earlier_slots()) is None else earlier[:1].joined(best)
    return _offered(task, slots.joined(task.ascent.climbed(slots[:1], task.weights, sweeps=1, order=order)))


def _offered(task: Task, slots: Slots) -> Slots:
    """The best of some slots, which the task is told of."""
    values: Floats = task.air.mbps(slots) @ task.weights
    best = slots[[int(values.argmax())]]
    task.offer(best, _WHOLE, float(values.max()))
    return best


def _searched(task: Task, best: Slots, until: float, work: float, *, for_a_change: bool = False) -> Slots:
    """Search until that share of the effort is used, or that much work is spent."""
    air, effort, started, spent = task.air, task.effort, task.effort.used, task.effort.spent
    if task.optimal or started >= until:
        return best
    improver, senders = task.improver(best, for_a_change=for_a_change), int((best.channel != OUT).sum())
    # A larger batch is faster for each slot in it, but needs more time to get anywhere.
    patience = min(work, (until - started) * (1e6 * effort.time_limit if effort.time_limit else effort.work)) / 1e6
    count = int(np.clip(_BATCH_ENTRIES * min(patience, 2) / (len(air) * max(4, senders)), 1, 128))
    if air.curve.shannon and count > 1:
        improver.start(best.joined(air.alone(task.random.permutation(len(air))[: count - 1])), task.weights)
    else:
        improver.start(best[np.zeros(count, np.intp)], task.weights)
    while not task.optimal:
        done = max((effort.used - started) / (until - started), (effort.spent - spent) / work)
        if done >= 1:
            break
        improver.step(heat=1 - done)
        if improver.values.max() > task.value * (1 + 1e-12):
            best = _offered(task, best.joined(improver.best))
    return best
