"""Capacity and scheduling of single hops: select, set powers, and repair where the proof does not apply."""

from dataclasses import dataclass

import numpy as np

from sinrgui.model import Bools, Floats, Instance, Ints, Monitor, Options, Solution, Space, Transmissions
from sinrgui.model.arrays import groups
from sinrgui.model.measure import Hops
from sinrgui.model.units import counted
from sinrgui.solvers.kesselheim.powers import scaled_for_noise, unscaled_powers_db
from sinrgui.solvers.kesselheim.repair import admissible_part, works
from sinrgui.solvers.kesselheim.selection import DROPPED, select
from sinrgui.solvers.power_control import cell_powers_dbm


@dataclass(frozen=True, eq=False)
class Pass:
    """One run of the algorithm, as it happened. Each array has an entry per link, from short to long.

    `links` are indices into the hops that were given. `cell` counts from 0, slot by slot, and is DROPPED for a link
    that fitted nowhere. `load` is the sum of Condition 1 in that cell. `unscaled_db` is the power after the recursion
    and `scaled_dbm` after the scaling for noise. `repowered` marks links whose cell failed at those powers and got
    the minimal ones, and `evicted` those that had to leave it. `first_cell` is the first cell open to this pass.
    """

    links: Ints
    first_cell: int
    cell: Ints
    load: Floats
    unscaled_db: Floats
    scaled_dbm: Floats
    repowered: Bools
    evicted: Bools
    power_dbm: Floats
    reverse_power_dbm: Floats

    @property
    def placed(self) -> Bools:
        placed: Bools = (self.cell != DROPPED) & ~self.evicted
        return placed


@dataclass(frozen=True, eq=False)
class Placement:
    """The passes that placed a set of hops. A schedule takes further passes for the links that repair evicts."""

    passes: tuple[Pass, ...]
    channels: int

    def _column(self, name: str) -> Floats:
        return np.concatenate([getattr(each, name)[each.placed] for each in self.passes])

    def transmissions(self, hops: Hops, items: Ints, *, duplex: bool = False) -> Transmissions:
        """The placed hops in their given order, each labelled with its entry in `items`."""
        placed = self._column("links").astype(np.intp)
        slot, channel = np.divmod(self._column("cell").astype(np.intp), self.channels)
        reverse = self._column("reverse_power_dbm") if duplex else None
        ends = hops.senders[placed], hops.receivers[placed]
        sent = Transmissions(items[placed], *ends, slot + 1, channel + 1, self._column("power_dbm"), reverse)
        return sent[np.argsort(placed)]

    @property
    def repowered_cells(self) -> int:
        return sum(len(np.unique(each.cell[each.repowered])) for each in self.passes)

    @property
    def evictions(self) -> int:
        return sum(int(each.evicted.sum()) for each in self.passes)


def solve_links(instance: Instance, options: Options, monitor: Monitor) -> Solution:
    """Solve `capacity` or `schedule`. The solution's trace is the Placement, whose indices are those of the links."""
    links = Hops.of_links(instance)
    placement = place(instance.space, links, instance.usable_links(duplex=options.duplex), options, monitor)
    first = placement.passes[0]
    evicted = first.links[first.evicted].tolist() if options.problem == "capacity" else []
    return Solution(
        instance,
        options,
        placement.transmissions(links, np.arange(len(links)), duplex=options.duplex),
        notes=repair_notes(instance.space, options, placement.repowered_cells, placement.evictions),
        reasons=dict.fromkeys(evicted, "passed Condition 1, but was taken out because no powers made its cell work"),
        left_out="bears too much load from shorter links (Condition 1)",
        trace=placement,
    )


def place(space: Space, hops: Hops, chosen: Ints, options: Options, monitor: Monitor) -> Placement:
    """Put the chosen hops, all usable, into one slot for `capacity`, and otherwise into as many as they need."""
    passes = [_one_pass(space, hops, chosen[hops[chosen].short_to_long()], 0, options, monitor)]
    while options.problem != "capacity" and (last := passes[-1]).evicted.any():
        next_slot = int(last.cell.max()) // options.channels + 1
        passes.append(_one_pass(space, hops, last.links[last.evicted], next_slot * options.channels, options, monitor))
    return Placement(tuple(passes), options.channels)


def repair_notes(space: Space, options: Options, repowered_cells: int, evictions: int) -> tuple[str, ...]:
    if not repowered_cells:
        return ()
    needs = [] if space.is_metric else ["the triangle inequality"]
    needs += [] if space.radio.max_power_mw is None else ["unlimited power"]
    note = f"The paper's powers failed in {counted(repowered_cells, 'cell')}, as its proof needs {' and '.join(needs)}."
    note += " Minimal powers are used there."
    if evictions:
        fate = "taken out" if options.problem == "capacity" else "moved to a later slot"
        note += f" {counted(evictions, 'link')} had to be {fate}."
    return (note,)


def _one_pass(space: Space, hops: Hops, order: Ints, first_cell: int, options: Options, monitor: Monitor) -> Pass:
    links = hops[order]
    selection = select(space, links, options.channels, one_slot=options.problem == "capacity", monitor=monitor)
    cell = np.where(selection.cell == DROPPED, DROPPED, selection.cell + first_cell)
    unscaled, scaled, power, reverse = np.full((4, len(links)), np.nan)
    repowered, evicted = np.zeros((2, len(links)), bool)
    selected = np.flatnonzero(cell != DROPPED)
    cells = [selected[rows] for rows in groups(cell[selected])]

    for done, rows in enumerate(cells):
        monitor.progress("Setting powers", done / len(cells))
        members = links[rows]
        unscaled[rows], scaled[rows], sound = _recursive(space, members, monitor)
        power[rows] = scaled[rows]
        if options.duplex:
            backwards = Hops.between(space, members.receivers, members.senders)
            _, reverse[rows], sound_backwards = _recursive(space, backwards, monitor)
            sound &= sound_backwards
        if not sound:
            repowered[rows] = evicted[rows] = True
            kept, power_dbm, reverse_dbm = admissible_part(space, members, options.duplex, monitor)
            evicted[rows[kept]], power[rows[kept]], reverse[rows[kept]] = False, power_dbm, reverse_dbm
        elif options.powers == "minimal":
            least = cell_powers_dbm(space, members.senders, members.receivers, duplex=options.duplex, monitor=monitor)
            if least is not None:
                power[rows], reverse[rows] = least
    return Pass(order, first_cell, cell, selection.load, unscaled, scaled, repowered, evicted, power, reverse)


def _recursive(space: Space, links: Hops, monitor: Monitor) -> tuple[Floats, Floats, bool]:
    """The paper's powers before and after scaling, and whether they work."""
    with np.errstate(invalid="ignore"):  # with asymmetric gains, a reversed cell may have infinite interference
        unscaled_db = unscaled_powers_db(space, links, monitor)
        scaled_dbm = scaled_for_noise(space, links, unscaled_db)
    return unscaled_db, scaled_dbm, works(space, links, scaled_dbm, monitor)
