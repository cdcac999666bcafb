"""The largest least weighted rate, by column generation.

The duals of the linear program over known slots are the weights of a throughput problem. A slot that is worth more
than t at these weights raises t, and a bound on the worth of any slot bounds t.
"""

import numpy as np

from sinrgui.model import Floats
from sinrgui.solvers.link_cells import OUT
from sinrgui.solvers.rates.airspace import Slots
from sinrgui.solvers.rates.task import Task

_BOUND_FROM, _PROOFS_UNTIL = 0.85, 0.8
_BATCH_ENTRIES = 30_000
_PATIENCE = 3  # steps without a new slot, before a proof is tried


def share_fairly(task: Task, *, proving: bool) -> None:
    from sinrgui.solvers.rates.time_shares import TimeShares  # HiGHS is slow to import

    air, effort = task.air, task.effort
    effort.suit(len(air), 4)
    program = TimeShares(air, task.weights, effort)

    def offer() -> None:
        used = np.flatnonzero(program.shares)
        used = used[np.argsort(-program.shares[used], kind="stable")]
        task.offer(program.slots[used], program.shares[used], program.value)

    def take(slots: Slots | None, *, all_of_them: bool = False) -> bool:
        if slots is None or not program.add(slots, all_of_them=all_of_them):
            return False
        program.solve()
        offer()
        return True

    def prove(until: float, *, whole: bool) -> bool:
        prices = program.prices
        bound, found = task.dolls.bound(prices, until, program.mbps[(program.mbps @ prices).argmax()], whole=whole)
        task.prove(bound)
        return not task.pinned and take(found)

    task.prove(task.dolls.turns_bound(task.weights))
    take(task.earlier_slots(), all_of_them=True)
    for slots in task.baseline_slots():
        take(slots, all_of_them=True)
    offer()
    idle, allowance, closing = 0, 0.02, False
    while not task.optimal and effort.used < 1:
        prices = program.prices + 1e-6 * program.prices.mean()  # so that no room is left empty
        slots = _promising(task, program.slots, program.mbps @ prices)
        improver = task.improver(slots, for_a_change=bool(idle % 2))
        improver.start(slots, prices)
        for _ in range(_PATIENCE):
            improver.step(heat=0.3)
            if found := take(improver.best):
                break
            if effort.used >= 1:
                break
        idle = 0 if found else idle + 1
        if effort.used >= _BOUND_FROM and not closing:
            closing = True
            prove(1, whole=False)
        elif idle and proving and effort.used < _PROOFS_UNTIL:
            prove(_PROOFS_UNTIL, whole=True)
        elif idle >= 2 and not closing:
            prove(min(effort.used + allowance, _BOUND_FROM), whole=False)
            idle, allowance = 0, allowance * 1.2


def _promising(task: Task, slots: Slots, worth: Floats) -> Slots:
    """Slots to search from: a random choice of those that are worth the most."""
    air, best = task.air, np.argsort(-worth, kind="stable")[: 2 * len(task.air)]
    senders = max(4.0, (slots.channel[best] != OUT).sum(axis=1).mean())
    count = int(np.clip(_BATCH_ENTRIES / (len(air) * senders), 8, 64))
    return slots[np.resize(task.random.permutation(best), count)]
