"""The best plan so far, and handing it over as a solution with minimal powers."""

from collections.abc import Mapping
from dataclasses import dataclass
from time import perf_counter
from typing import Self

import numpy as np

from sinrgui.model import Floats, Instance, Ints, Monitor, Options, Solution, Transmissions
from sinrgui.model.measure import Hops
from sinrgui.solvers.link_cells import OUT
from sinrgui.solvers.power_control import cell_powers_dbm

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
        self.bound: int | None = None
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
    def value(self) -> int:
        return self._value(self.candidate)

    @property
    def optimal(self) -> bool:
        return self.found and self.value == self.bound

    def cells(self, links: Ints, channels: int) -> Ints:
        """The cell of each of these links, which are in order, in the best candidate; OUT beyond so many channels."""
        sent, cells = self.candidate.sent, np.full(len(links), OUT)
        sent = sent[sent.channel <= channels]
        cells[np.searchsorted(links, sent.item)] = (sent.slot - 1) * channels + sent.channel - 1
        return cells

    def prove(self, bound: int) -> None:
        self.bound = bound
        self.monitor.bounded(bound)

    def beaten_by(self, value: int) -> bool:
        return not self._candidates or self.better(value, self.value)

    def better(self, value: int, than: int) -> bool:
        return value > than if self.options.problem == "capacity" else value < than

    def offer(self, plan: Candidate) -> None:
        if self.beaten_by(self._value(plan)):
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

    def _value(self, plan: Candidate) -> int:
        return len(plan.sent) if self.options.problem == "capacity" else plan.slots

    def _powered(self, plan: Candidate, monitor: Monitor) -> Solution | None:
        sent, duplex = plan.sent, self.options.duplex
        reverse_dbm = sent.power_dbm if sent.reverse_power_dbm is None else sent.reverse_power_dbm
        powers_dbm = np.array([sent.power_dbm, reverse_dbm][: 1 + duplex])
        for rows in [] if plan.minimal else sent.cells():
            cell = self.instance.hop_budget(sent.sender[rows], sent.receiver[rows])
            if least := cell_powers_dbm(cell, duplex=duplex, monitor=monitor):
                powers_dbm[:, rows] = least[: 1 + duplex]
        if np.isnan(powers_dbm).any():
            return None
        sent = sent.replace(power_dbm=powers_dbm[0], reverse_power_dbm=powers_dbm[1] if duplex else None)
        return Solution(self.instance, self.options, sent, self.bound, reasons=self.reasons, left_out=plan.left_out)
