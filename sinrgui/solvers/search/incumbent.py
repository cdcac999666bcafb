"""The best plan so far, and handing it over as a solution with minimal powers."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from time import perf_counter
from typing import Self

import numpy as np

from sinrgui.model import Floats, Instance, Ints, Monitor, Options, Solution, Transmissions
from sinrgui.model.interference_measure import Hops
from sinrgui.solvers.link_cells import cells_by_link, link_weights
from sinrgui.solvers.power.power_control import least_powers_dbm, plan_layout, with_powers
from sinrgui.solvers.search.iterative_powers import lowered_powers_dbm

_QUIET_SECONDS = 0.05
_QUIET_FACTOR = 5  # handing over, with the verifier's work, takes at most one part in this many of the time


@dataclass(frozen=True, eq=False)
class Candidate:
    """Transmissions in cells that are believed to be admissible. Their powers are NaN unless some are known to work."""

    sent: Transmissions
    minimal: bool = False
    left_out: str = "has no place in the best solution that the search found"

    @classmethod
    def of(cls, items: Ints, hops: Hops, cells: Ints, channels: int, powers_dbm: Floats | None = None) -> Self:
        """Cells count from 0, slot by slot, and empty slots are closed up. Powers, by direction, must be minimal."""
        slot, channel = np.divmod(cells, channels)
        slot = np.unique(slot, return_inverse=True)[1]
        powers = [np.full(len(items), np.nan)] if powers_dbm is None else list(powers_dbm)
        sent = Transmissions(items, hops.senders, hops.receivers, slot + 1, channel + 1, *powers)
        return cls(sent, minimal=powers_dbm is not None)

    @property
    def slots(self) -> int:
        return int(self.sent.slot.max(initial=0))


class Incumbent:
    """Takes plans in any order, and reports the better ones as often as their cost allows."""

    def __init__(self, instance: Instance, options: Options, monitor: Monitor) -> None:
        self.instance, self.options, self.monitor = instance, options, monitor
        self.bound: float | None = None
        self.weights = link_weights(instance, options)
        self.reasons: Mapping[int, str] = {}
        self.notes: tuple[str, ...] = ()
        self._candidates: list[Candidate] = []  # ever better; the earlier ones stand by against rounding
        self._reported: tuple[Candidate, Solution] | None = None
        self._quiet_until = 0.0

    @property
    def found(self) -> bool:
        return bool(self._candidates)

    @property
    def candidate(self) -> Candidate:
        return self._candidates[-1]

    @property
    def value(self) -> float:
        return self._value(self.candidate)

    @property
    def optimal(self) -> bool:
        return self.found and self.bound is not None and self.options.goal.meets(self.value, self.bound)

    @property
    def least_slots(self) -> int:
        return 1 if self.options.goal.one_slot else int(self.bound or 1)

    def worth(self, links: Ints) -> float:
        """The value of serving these links in one slot."""
        return len(links) if self.weights is None else math.fsum(self.weights[links].tolist())

    def cells(self, links: Ints, channels: int) -> Ints:
        """The cell of each of these links, which are in order, in the best candidate; OUT beyond so many channels."""
        sent = self.candidate.sent
        sent = sent[sent.channel <= channels]
        return cells_by_link(links, sent.item, (sent.slot - 1) * channels + sent.channel - 1)

    def prove(self, bound: float) -> None:
        self.bound = bound
        self.monitor.bounded(bound)

    def beaten_by(self, value: float) -> bool:
        return not self._candidates or self.options.goal.better(value, self.value)

    def offer(self, plan: Candidate) -> None:
        if self.beaten_by(self._value(plan)):
            if self.instance.transceivers.power_per_node and np.isnan(plan.sent.power_dbm).any():
                # Cells that each work may have no powers in common.
                if not (solution := self._powered(plan, self.monitor)):
                    return
                plan = Candidate(solution.transmissions, True, plan.left_out)
            self._candidates = [*self._candidates[:2], *self._candidates[2:][-3:], plan]
        self.report_if_due()

    def report_if_due(self) -> None:
        if self._candidates and (started := perf_counter()) >= self._quiet_until and self.report(self.monitor):
            now = perf_counter()
            self._quiet_until = now + max(_QUIET_SECONDS, _QUIET_FACTOR * (now - started))

    def report(self, monitor: Monitor) -> bool:
        """Hand over the best plan, if it is new. Its powers are computed under the given monitor."""
        if not self._candidates or (self._reported and self._reported[0] is self._candidates[-1]):
            return False
        if solution := self._powered(self._candidates[-1], monitor):
            self.monitor.improved(solution)
            self._reported = self._candidates[-1], solution
        return True

    def result(self) -> Solution | None:
        """The best plan that has powers, or None if rounding spoilt them all."""
        for plan in reversed(self._candidates):
            if self._reported and self._reported[0] is plan:
                return self._reported[1].replace(bound=self.bound, notes=self.notes)
            if solution := self._powered(plan, self.monitor):
                return solution.replace(notes=self.notes)
        return None

    def _value(self, plan: Candidate) -> float:
        return self.worth(plan.sent.item) if self.options.goal.one_slot else plan.slots

    def _powered(self, plan: Candidate, monitor: Monitor) -> Solution | None:
        sent = plan.sent
        if self.options.duplex and sent.reverse_power_dbm is None:
            sent = sent.replace(reverse_power_dbm=sent.power_dbm)
        solution = Solution(self.instance, self.options, sent, self.bound, reasons=self.reasons, left_out=plan.left_out)
        if plan.minimal or not len(sent):
            return solution
        links, layout = plan_layout(solution)
        powers_dbm = solution.powers_dbm.ravel()
        if len(np.unique(layout.dial)) < len(links):
            least_dbm = least_powers_dbm(links, layout, monitor)
            powers_dbm = powers_dbm if least_dbm is None else least_dbm
        else:
            known: dict[bytes, Floats] = {}  # demands make the same cells come again and again
            for rows in layout.cells:
                cell = links[rows]
                if (key := np.array([cell.senders, cell.receivers, cell.threshold_db]).tobytes()) not in known:
                    known[key] = lowered_powers_dbm(cell, powers_dbm[rows], monitor)
                powers_dbm[rows] = known[key]
        return None if np.isnan(powers_dbm).any() else solution.replace(transmissions=with_powers(solution, powers_dbm))
