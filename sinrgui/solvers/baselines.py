"""Baselines without power control: a link's power depends on its length alone, up to one factor for each cell.

Links go from short to long into the first cell that some factor within the power limit still makes work. Where the
radio leaves no such freedom, the powers are fixed beforehand, and lowered together afterwards. Links of
unequal weight are also tried from heavy to light, and the better result is kept.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, count

import numpy as np

from sinrgui.model import Bools, Floats, Instance, Ints, LinkBudget, Monitor, Options, Solution
from sinrgui.model.arrays import BLOCK_PAIRS, DB, groups
from sinrgui.model.radio import links_per_node
from sinrgui.model.tolerances import ROUNDING_DB
from sinrgui.solvers.link_cells import OUT, link_weights, placed_links, wanted_links
from sinrgui.solvers.power.fixed_powers import both_ways, fixed_powers_dbm, tied_nodes
from sinrgui.solvers.power.power_control import HAIR, plan_layout, with_powers
from sinrgui.solvers.power.trial_powers import narrows

_ROUNDING = 1e-12
_LOWERINGS_DB = (32, 16, 8, 4, 2, 1, 0.5)


def uniform(instance: Instance, options: Options, monitor: Monitor) -> Solution:
    return _best(fit.solution("uniform") for fit in _fits(instance, options, 0.0, monitor))


def square_root(instance: Instance, options: Options, monitor: Monitor, among: Ints | None = None) -> Solution:
    return _best(fit.solution("square-root") for fit in _fits(instance, options, 0.5, monitor, among))


def linear(instance: Instance, options: Options, monitor: Monitor) -> Solution:
    return _best(fit.solution("linear") for fit in _fits(instance, options, 1.0, monitor))


def length_classes(instance: Instance, options: Options, monitor: Monitor) -> Solution:
    """Uniform powers, with one class ⌊log₂ length⌋ to a cell. For `capacity`, the heaviest cells get the channels."""
    return _best(_by_classes(fit) for fit in _fits(instance, options, 0.0, monitor))


def _by_classes(fit: "_FirstFit") -> Solution:
    instance, options = fit.instance, fit.options
    for rows in groups(np.frexp(instance.budget.lengths[fit.links])[1].astype(np.intp)):
        if options.goal.one_slot:
            fit.taken.clear()  # each class has all channels to itself, until the heaviest cells are chosen
        fit.place(rows)
    if options.goal.one_slot:
        fit.cell = _heaviest_cells(instance, fit.links, fit.cell, options.channels)
    return fit.powered().replace(left_out="got no place on a channel of its length class")


def _fits(
    instance: Instance, options: Options, exponent: float, monitor: Monitor, among: Ints | None = None
) -> Iterator["_FirstFit"]:
    links = wanted_links(instance, options) if among is None else among
    links = links[instance.budget[links].short_to_long()]
    yield _FirstFit(instance, options, exponent, monitor, links, "shorter")
    if (weights := link_weights(instance, options)) is not None:
        yield _FirstFit(
            instance, options, exponent, monitor, links[np.argsort(-weights[links], kind="stable")], "heavier"
        )


def _best(solutions: Iterator[Solution]) -> Solution:
    return max(solutions, key=lambda solution: solution.value)


def work(links: int) -> float:
    """About how many microseconds it takes to place so many links."""
    return links * (30 + links / 200)


class _Loads:
    """For each placed link, in one direction, the share that interference takes of what it can bear.

    Links are tried a block at a time. The arrays hold the placed links and then the block, whose cell is OUT for now.
    """

    def __init__(self, links: LinkBudget, shape_db: Floats, room_db: Floats) -> None:
        """A link's power is its shape and its cell's factor, which `room_db` limits."""
        self._links, self._shape_db, self._room_db = links, shape_db, room_db
        # Under noise, interference must leave some room, or no finite power would do.
        self._most = 1 - HAIR if links.nodes.noisy else 1 + _ROUNDING
        self._load, self._factor_db = np.empty(0), np.array([np.inf])

    def look_at(self, rows: Ints, kept: Bools, block: Ints) -> None:
        """`rows` are those of the last look that are `kept`, and then the block."""
        mine, theirs, shape_db = self._links[block, None], self._links[rows], self._shape_db
        self._heard = mine.loads(shape_db[block, None], theirs, shape_db[rows])
        self._caused = theirs.loads(shape_db[rows], mine, shape_db[block, None])
        self._rows, self._first = rows, len(rows) - len(block)
        self._load = np.append(self._load[kept], np.zeros(len(block)))
        self._noise_db = theirs.floor_dbm - shape_db[rows]

    def refusing(self, row: int, cell: Ints, cells: int) -> Bools:
        """Which cells would not work with this link. Here cells count from 1, and 0 collects the links in none."""
        own = self._own = np.bincount(cell, self._heard[row - self._first], cells + 1)
        others = self._others = self._load + self._caused[row - self._first]
        refused, drowned = ~(own <= self._most), ~(others <= self._most)
        if self._links.nodes.limit_binds:  # noise counts least at the largest factor
            factor_db = np.minimum(self._factor_db, self._room_db[self._rows[row]]) + ROUNDING_DB / 2
            refused |= own + np.exp((self._noise_db[row] - factor_db) / DB) > 1
            drowned |= others + np.exp((self._noise_db - factor_db[cell]) / DB) > 1
        refused[cell[drowned]] = True
        return refused[1:]

    def accept(self, row: int, chosen: int, members: Bools) -> None:
        np.copyto(self._load, self._others, where=members)
        self._load[row] = self._own[chosen] if chosen < len(self._own) else 0
        if (opened := chosen + 1 - len(self._factor_db)) > 0:
            self._factor_db = np.append(self._factor_db, np.full(opened, np.inf))
        self._factor_db[chosen] = min(self._factor_db[chosen], self._room_db[self._rows[row]])


class _FirstFit:
    """Powers proportional to loss^exponent, for links in the order given, in which the `earlier` ones come first.

    `taken` has for each node the cells in which it is used, or the slots if it has a single radio.
    """

    def __init__(
        self, instance: Instance, options: Options, exponent: float, monitor: Monitor, links: Ints, earlier: str
    ) -> None:
        self.instance, self.options, self.monitor = instance, options, monitor
        self.links, self._earlier = links, earlier
        self.cell = np.full(len(links), OUT)
        self.taken: defaultdict[int, set[int]] = defaultdict(set)
        self._budget = instance.budget[self.links]
        self._tied = bool(tied_nodes(self._budget, options).any())
        self._fixed = len(links) > 0 and (self._tied or narrows(self._budget))
        sent = both_ways(self._budget, options.duplex)
        shape_db = fixed_powers_dbm(sent, -exponent * sent.gain_db) if self._fixed else -exponent * sent.gain_db
        self._shape_db = shape_db.reshape(1 + options.duplex, -1)
        self._done = 0

    def solution(self, name: str) -> Solution:
        self.place(np.arange(len(self.links)))
        return self.powered().replace(left_out=f"does not fit beside the {self._earlier} links at {name} powers")

    def place(self, rows: Ints) -> None:
        """Put these links into new cells."""
        budget, first_cell, options = self._budget[rows], int(self.cell.max(initial=OUT)) + 1, self.options
        loads = [
            _Loads(way, shape_db, np.zeros(len(way)) if self._fixed else way.highest_dbm - shape_db)
            for way, shape_db in zip(budget.directions(options.duplex), self._shape_db[:, rows], strict=True)
        ]
        span = options.channels // links_per_node(self.instance.radio, options.channels)  # cells that a node blocks
        most_cells = options.channels if options.goal.one_slot else np.inf
        ends = np.column_stack([budget.senders, budget.receivers]).tolist()
        follows_twin = (np.diff(self.links[rows], prepend=OUT) == 0).tolist()
        seen, cell, cells, start = np.empty(0, np.intp), np.empty(0, np.intp), 0, 0
        with np.errstate(over="ignore", invalid="ignore"):
            while start < len(rows):
                self.monitor.progress("Placing links", work(self._done + start) / work(len(self.links)))
                block = np.arange(start, min(len(rows), start + min(48, max(6, 2 * BLOCK_PAIRS // (1 + len(seen))))))
                kept, start = cell > 0, start + len(block)
                seen, cell = np.append(seen[kept], block), np.append(cell[kept], np.zeros_like(block))
                for each in loads:
                    each.look_at(seen, kept, block)
                for row, link in enumerate(block.tolist(), len(seen) - len(block)):
                    used = [self.taken[node] for node in ends[link]]
                    if most_cells == span > 1 and any(used):
                        continue
                    refused = loads[0].refusing(row, cell, cells)
                    if options.duplex:
                        refused |= loads[1].refusing(row, cell, cells)
                    least = first_cell
                    if follows_twin[link]:  # which fitted no earlier cell, and must have its slot to itself
                        least = (int(self.cell[rows[link - 1]]) // options.channels + 1) * options.channels
                    if (chosen := _first_free(refused, used, first_cell, least - first_cell, span)) >= most_cells:
                        continue
                    for each in loads:
                        each.accept(row, chosen + 1, cell == chosen + 1)
                    cell[row], cells, self.cell[rows[link]] = chosen + 1, max(cells, chosen + 1), first_cell + chosen
                    for node in ends[link]:
                        self.taken[node].add((first_cell + chosen) // span)
        self._done += len(rows)

    def powered(self) -> Solution:
        solution = placed_links(self.instance, self.options, self.links, self.cell)
        (links, layout), powers_dbm = plan_layout(solution), self._shape_db[:, self.cell != OUT].ravel()
        if not self._fixed:
            for rows in layout.cells:
                powers_dbm[rows] = _scaled_dbm(links[rows], powers_dbm[rows], self.monitor)
        else:
            for cells in [layout.cells] if self._tied else [[rows] for rows in layout.cells]:
                _lower([(rows, links[rows]) for rows in cells], powers_dbm, self.monitor)
        return solution.replace(transmissions=with_powers(solution, powers_dbm))


def _first_free(refused: Bools, used: list[set[int]], first_cell: int, least: int, span: int) -> int:
    """From `least` on, the first cell, old or new, that does not refuse the link and is in no span of its nodes."""
    open_cells: list[int] = ((~refused[least:]).nonzero()[0] + least).tolist()
    for chosen in chain(open_cells, count(max(least, len(refused)))):
        if (turn := (first_cell + chosen) // span) not in used[0] and turn not in used[1]:
            break
    return chosen


def _heaviest_cells(instance: Instance, links: Ints, cell: Ints, channels: int) -> Ints:
    placed, weights = np.flatnonzero(cell != OUT), instance.weights[links]
    heaviest = sorted((placed[rows] for rows in groups(cell[placed])), key=lambda rows: -weights[rows].sum())[:channels]
    channel, busy = np.full(len(links), OUT), np.zeros(instance.node_count, bool)
    for number, rows in enumerate(heaviest):
        ends = np.stack([instance.senders[links[rows]], instance.receivers[links[rows]]])
        free = ~busy[ends].any(axis=0)
        channel[rows[free]] = number
        busy[ends[:, free]] = instance.radio.single_radio
    return channel


def _scaled_dbm(links: LinkBudget, shape_db: Floats, monitor: Monitor) -> Floats:
    """A cell's powers at the smallest factor that overcomes the noise and reaches the minimum."""
    if links.nodes.only_ratios:
        return links.without_noise(shape_db)
    factor_db = links.nodes.lowest_dbm - float(shape_db.min())
    if links.nodes.noisy:
        load = np.exp((links.factor_db + links.interference_dbm(shape_db, monitor) - shape_db) / DB)
        factor_db = max(factor_db, float((links.floor_dbm - shape_db - DB * np.log1p(-load)).max()) + DB * HAIR)
    return shape_db + min(factor_db, float((links.highest_dbm - shape_db).min()))


def _lower(cells: list[tuple[Ints, LinkBudget]], powers_dbm: Floats, monitor: Monitor) -> None:
    """Lower the powers of these cells in place, by as large a common step as leaves them working."""
    fixed_dbm, total_db = [powers_dbm[rows] for rows, _ in cells], 0.0
    for step_db in () if cells[0][1].nodes.only_ratios else _LOWERINGS_DB:
        tried = [links.capped_dbm(each - total_db - step_db) for (_, links), each in zip(cells, fixed_dbm, strict=True)]
        if all(links.surplus_db(each, monitor).min() >= 0 for (_, links), each in zip(cells, tried, strict=True)):
            total_db += step_db
            powers_dbm[np.concatenate([rows for rows, _ in cells])] = np.concatenate(tried)
