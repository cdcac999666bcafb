"""The paper's algorithm step by step, read from the trace of the run that gave a solution."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, overload

import numpy as np

from sinrgui.analysis.cells import Cell, cell_text
from sinrgui.analysis.paper.decision_table import DecisionTable, trace_of, why_no_steps
from sinrgui.analysis.paper.decisions import Decision, decision
from sinrgui.model import InputError, Ints, Solution, Transmissions
from sinrgui.model.arrays import groups
from sinrgui.model.phrases import listed
from sinrgui.model.units import db_text, metres_text
from sinrgui.solvers.kesselheim.selection import DROPPED
from sinrgui.solvers.kesselheim.single_hop import why_powers_fail

Kind = Literal["select", "power", "scale", "repair", "minimal"]
_KINDS: tuple[Kind, ...] = ("select", "power", "scale", "repair", "minimal")
_NEVER = np.iinfo(np.intp).max


@dataclass(frozen=True, eq=False)
class Step:
    """One step, and the state after it.

    `item` (a link or packet) and `ends` (two nodes) are those of the hop that is selected or given its power.
    `sent` is what has been placed so far. Its powers are NaN until they are set, and relative to the cell's longest
    link until they are scaled. `rejected` are the links left out so far. `round` is set for packets.
    """

    kind: Kind
    sentence: str
    cell: Cell | None
    item: int | None
    ends: tuple[int, int] | None
    decision: Decision | None
    sent: Transmissions
    rejected: Ints
    round: int | None


class Steps(Sequence[Step]):
    """Every candidate from short to long; then, cell by cell, the powers from long to short, scaling and any repair.

    This repeats for each pass and round. A step is built when it is asked for, in time linear in the links.
    """

    def __init__(self, solution: Solution) -> None:
        past = trace_of(solution)
        if past is None:
            raise InputError(str(why_no_steps(solution)))
        self._past = past
        # For each kind and entry, the step at which that happens to it.
        self._when = np.full((len(_KINDS), len(past.index)), _NEVER)
        self._count = 0
        for start, stop in zip(past.starts[:-1], past.starts[1:], strict=True):
            self._number_pass(np.arange(start, stop))

    def _number_pass(self, entries: Ints) -> None:
        past = self._past
        self._number("select", entries, one_by_one=True)
        selected = entries[past.cell[entries] != DROPPED]
        for members in (selected[some] for some in groups(past.cell[selected])):
            self._number("power", members[::-1], one_by_one=True)
            self._number("scale", members)
            if past.repowered[members[0]]:
                self._number("repair", members)
            elif (past.power_dbm[members] != past.scaled_dbm[members]).any():
                self._number("minimal", members)

    def _number(self, kind: Kind, entries: Ints, *, one_by_one: bool = False) -> None:
        self._when[_KINDS.index(kind), entries] = self._count + np.arange(len(entries)) * one_by_one
        self._count += len(entries) if one_by_one else 1

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> Step: ...

    @overload
    def __getitem__(self, index: slice) -> list[Step]: ...

    def __getitem__(self, index: int | slice) -> Step | list[Step]:
        if isinstance(index, slice):
            return [self._step(number) for number in range(len(self))[index]]
        return self._step(range(len(self))[index])

    def first(self, kind: Kind) -> int | None:
        """The first step of a kind, to jump to."""
        return _earliest(self._when[_KINDS.index(kind)])

    def of_item(self, item: int) -> int | None:
        """The first step whose candidate is this link, or a hop of this packet."""
        return _earliest(self._when[0, self._past.item == item])

    def of_row(self, row: int) -> int | None:
        """The step that put a transmission into its cell."""
        return _earliest(self._when[0, self._past.row == row])

    def _step(self, number: int) -> Step:
        past = self._past
        kinds, entries = np.divmod(np.flatnonzero(self._when == number), len(past.index))
        kind, entry = _KINDS[kinds[0]], int(entries[0])
        verdict = decision(past, entry, hindsight=False) if kind == "select" else None
        sentence = verdict.sentence if verdict else _SENTENCES[kind](past, entries)
        in_round, single = past.rounds[past.pass_of(entry)], kind in ("select", "power")
        if verdict and past.solution.instance.space.in_metres:
            length = metres_text(past.hops.lengths[entry])
            plain = past.solution.instance.space.is_plain
            sentence = f"The next shortest {'is' if plain else 'counts, by its gain, as'} {length} long. {sentence}"
        return Step(
            kind,
            sentence if in_round is None else f"Round {in_round}: {sentence}",
            None if past.cell[entry] == DROPPED else past.cell_at(past.cell[entry]),
            int(past.item[entry]) if single else None,
            past.ends(entry) if single else None,
            verdict,
            *self._state(number),
            in_round,
        )

    def _state(self, number: int) -> tuple[Transmissions, Ints]:
        past = self._past
        seen, powered, scaled, repaired, lowered = self._when <= number
        gone = (past.cell == DROPPED) | (past.evicted & repaired)
        on = np.flatnonzero(seen & ~gone)
        stages = [repaired[on] | lowered[on], scaled[on], powered[on]]
        power_dbm = np.select(stages, [past.power_dbm[on], past.scaled_dbm[on], past.unscaled_db[on]], np.nan)
        slot, channel = np.divmod(past.cell[on], past.solution.channels)
        hops = past.hops[on]
        sent = Transmissions(past.item[on], hops.senders, hops.receivers, slot + 1, channel + 1, power_dbm)
        return sent, past.item[seen & gone & past.solution.goal.one_slot]


def _earliest(numbers: Ints) -> int | None:
    first = numbers.min(initial=_NEVER)
    return None if first == _NEVER else int(first)


def _where(past: DecisionTable, entries: Ints) -> str:
    return cell_text(past.solution, past.cell_at(past.cell[entries[0]]))


def _power_sentence(past: DecisionTable, entries: Ints) -> str:
    entry = int(entries[0])
    name, where = past.name(entry), _where(past, entries)
    longer = entry + 1 + np.flatnonzero(past.cell[entry + 1 :] == past.cell[entry])
    if not len(longer):
        return f"{name} is the longest link in {where}, so its power is the unit: 0 dB."
    if np.isinf(past.solution.instance.space.distance(past.hops.senders[longer], past.hops.receivers[entries])).all():
        return f"{name} hears no longer link in {where}, so it starts afresh at 0 dB."
    return (
        f"{name} gets {db_text(past.unscaled_db[entry])}: its signal is 4β times that of the longer links in {where}."
    )


def _scale_sentence(past: DecisionTable, entries: Ints) -> str:
    shift = db_text(past.scaled_dbm[entries[-1]] - past.unscaled_db[entries[-1]])
    aim = "the weakest signal is 2β times the noise"
    if not past.solution.instance.transceivers.noisy:
        aim = f"the strongest sender has {db_text(past.scaled_dbm[entries].max(), 'dBm')}, as there is no noise"
    answers = " The answers get powers of their own in the same way." if past.solution.duplex else ""
    return f"All powers in {_where(past, entries)} shift by {shift}, so that {aim}.{answers}"


def _repair_sentence(past: DecisionTable, entries: Ints) -> str:
    instance, forbidden = past.solution.instance, bool(past.forbidden[entries[0]])
    refused = "are over the limit" if instance.transceivers.continuous else "are not among those that the radio allows"
    fault = refused if forbidden else f"do not work, as {why_powers_fail(instance, forbidden)}"
    failure = f"In {_where(past, entries)}, the paper's powers {fault}."
    evicted = entries[past.evicted[entries]].tolist()
    if not evicted:
        return f"{failure} The minimal powers are used instead."
    fate = "be taken out" if past.solution.goal.one_slot else "wait for a later slot"
    names = listed([past.name(entry) for entry in evicted])
    return f"{failure} No others will do, so {names} must {fate}. The rest get their minimal powers."


def _minimal_sentence(past: DecisionTable, entries: Ints) -> str:
    return f"The links in {_where(past, entries)} get their minimal powers in place of the paper's."


_SENTENCES = {
    "power": _power_sentence,
    "scale": _scale_sentence,
    "repair": _repair_sentence,
    "minimal": _minimal_sentence,
}
