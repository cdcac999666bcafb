"""Capacity and scheduling of single hops: select, set powers, and repair the cells in which these fail."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sinrgui.model import Bools, Floats, Instance, Ints, LinkBudget, Monitor, Options, Solution, Transmissions
from sinrgui.model.arrays import groups
from sinrgui.model.interference_measure import Hops
from sinrgui.model.tolerances import TOLERANCE_DB
from sinrgui.model.units import counted
from sinrgui.solvers.kesselheim.powers import scaled_for_noise, unscaled_powers_db
from sinrgui.solvers.kesselheim.repair import admissible_part
from sinrgui.solvers.kesselheim.selection import DROPPED, select, threshold
from sinrgui.solvers.link_cells import has_repeats, link_weights, wanted_links
from sinrgui.solvers.power.power_control import cell_powers_dbm

_IGNORES_WEIGHTS = (
    "The paper's algorithm ignores weights, and its guarantee is for the number of links. search heeds them."
)


@dataclass(frozen=True, eq=False)
class Pass:
    """One run of the algorithm, as it happened. Each array has an entry per link, from short to long.

    `links` are indices into the hops that were given. `cell` counts from 0, slot by slot, and is DROPPED for a link
    that fitted nowhere. `unscaled_db` is the power after the recursion
    and `scaled_dbm` after the scaling for noise. `repowered` marks links whose cell failed at those powers and got
    the minimal ones, `forbidden` those where the radio did not allow them, and `evicted` those that had to leave it.
    `first_cell` is the first cell open to this pass.
    """

    links: Ints
    first_cell: int
    cell: Ints
    unscaled_db: Floats
    scaled_dbm: Floats
    repowered: Bools
    forbidden: Bools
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
        return sent[np.argsort(placed, kind="stable")]

    @property
    def repowered_cells(self) -> int:
        return sum(len(np.unique(each.cell[each.repowered])) for each in self.passes)


@dataclass(frozen=True, eq=False)
class Placer:
    """Runs of the algorithm on one instance. With `trusting`, powers that are allowed are taken to work."""

    instance: Instance
    options: Options
    trusting: bool

    @cached_property
    def _tau(self) -> float:
        return threshold(self.instance)

    def place(self, hops: LinkBudget, chosen: Ints, monitor: Monitor) -> Placement:
        """Put the chosen hops, all usable, into one slot for `capacity`, and otherwise into as many as they need."""
        channels = self.options.channels
        passes = [self._one_pass(hops, chosen[np.argsort(hops.lengths[chosen], kind="stable")], 0, monitor)]
        while not self.options.goal.one_slot and (last := passes[-1]).evicted.any():
            next_slot = int(last.cell.max()) // channels + 1
            passes.append(self._one_pass(hops, last.links[last.evicted], next_slot * channels, monitor))
        return Placement(tuple(passes), channels)

    def _one_pass(self, hops: LinkBudget, order: Ints, first_cell: int, monitor: Monitor) -> Pass:
        links, options = hops[order], self.options
        plain, one_slot = Hops(links.senders, links.receivers, links.lengths), options.goal.one_slot
        twins = order if has_repeats(self.instance, options) and options.channels > 1 else None
        cell = select(
            self.instance, plain, options.channels, self._tau, one_slot=one_slot, monitor=monitor, twins=twins
        )
        cell = np.where(cell == DROPPED, DROPPED, cell + first_cell)
        unscaled, scaled, power, reverse = np.full((4, len(links)), np.nan)
        repowered, forbidden, evicted = np.zeros((3, len(links)), bool)
        selected = np.flatnonzero(cell != DROPPED)
        cells = [selected[rows] for rows in groups(cell[selected])]

        for done, rows in enumerate(cells):
            monitor.progress("Setting powers", done / len(cells))
            ways = links[rows].directions(options.duplex)
            with np.errstate(invalid="ignore"):  # with asymmetric gains, a reversed cell may have infinite interference
                recursive = [unscaled_powers_db(way, monitor) for way in ways]
                powers = [scaled_for_noise(*each) for each in zip(ways, recursive, strict=True)]
            unscaled[rows], scaled[rows], power[rows] = recursive[0], powers[0], powers[0]
            reverse[rows] = powers[1] if options.duplex else np.nan
            finite = np.isfinite(powers).all()
            forbidden[rows] = finite and not all(way.allows(each).all() for way, each in zip(ways, powers, strict=True))
            if not finite or forbidden[rows[0]] or not self._work(ways, powers, monitor):
                repowered[rows] = evicted[rows] = True
                kept, power_dbm, reverse_dbm = admissible_part(ways[0], options.duplex, monitor)
                evicted[rows[kept]], power[rows[kept]], reverse[rows[kept]] = False, power_dbm, reverse_dbm
            elif options.powers == "minimal" and (
                least := cell_powers_dbm(ways[0], duplex=options.duplex, monitor=monitor)
            ):
                power[rows], reverse[rows] = least
        marks = repowered, forbidden, evicted
        return Pass(order, first_cell, cell, unscaled, scaled, *marks, power, reverse)

    def _work(self, ways: list[LinkBudget], powers_dbm: list[Floats], monitor: Monitor) -> bool:
        surpluses_db = (way.surplus_db(each, monitor).min() for way, each in zip(ways, powers_dbm, strict=True))
        return self.trusting or all(surplus_db >= -TOLERANCE_DB / 2 for surplus_db in surpluses_db)


def solve_links(placer: Placer, monitor: Monitor) -> Solution:
    """Solve `capacity` or `schedule`. The solution's trace is the Placement, whose indices are those of the links."""
    instance, options = placer.instance, placer.options
    placement = placer.place(instance.budget, wanted_links(instance, options), monitor)
    first = placement.passes[0]
    evicted = first.links[first.evicted].tolist() if options.goal.one_slot else []
    notes = repair_notes(instance, options, [placement])
    return Solution(
        instance,
        options,
        placement.transmissions(instance.budget, np.arange(instance.link_count), duplex=options.duplex),
        notes=notes if link_weights(instance, options) is None else (_IGNORES_WEIGHTS, *notes),
        reasons=dict.fromkeys(evicted, "passed Condition 1, but was taken out because no powers made it work there"),
        left_out="bears too much load from shorter links (Condition 1)",
        trace=placement,
    )


def why_powers_fail(instance: Instance, forbidden: bool) -> str:
    """Why the paper's powers can fail, as a clause."""
    if forbidden:
        return f"its proof needs {'unlimited power' if instance.transceivers.continuous else 'powers of any size'}"
    if instance.space.is_metric:
        return "its Theorem 3 holds for τ / (4β) and not for its own τ, so a short link can drown a long one around it"
    return "its proof needs the triangle inequality"


def repair_notes(instance: Instance, options: Options, placements: Sequence[Placement]) -> tuple[str, ...]:
    passes = [each for placement in placements for each in placement.passes]
    causes = sorted({forbidden for each in passes for forbidden in each.forbidden[each.repowered].tolist()})
    if not causes:
        return ()
    cells, why = sum(each.repowered_cells for each in placements), (why_powers_fail(instance, each) for each in causes)
    note = f"The paper's powers failed in {counted(cells, 'group')} of links, as {', and '.join(why)}."
    note += " Minimal powers are used there."
    if evictions := sum(int(each.evicted.sum()) for each in passes):
        fate = "taken out" if options.goal.one_slot else "moved to a later slot"
        note += f" {counted(evictions, 'link')} had to be {fate}."
    return (note,)
