"""Pivot tables: what a cell's members leave for the other links, for many cells at once.

An empty cell's table is F of `link_budget`, after a column for u if there is a power limit. Pivoting on a link puts
it into the cell. A diagonal entry is then the echo of a link's own power through the members, and the link can join
if that is below 1. The only subtraction is 1 − echo, so every entry grows with the entries before it. Hence a table
of smaller entries admits every set that the true one admits, and all rounding here goes that way.
"""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from sinrgui.model import Bools, Floats, Instance, Ints, LinkBudget, Monitor, Options
from sinrgui.model.arrays import DB, blocks
from sinrgui.model.tolerances import SLACK_DB
from sinrgui.solvers.bounds.cheap_bounds import conflicts
from sinrgui.solvers.exact.allowed_sets import AllowedSets
from sinrgui.solvers.link_cells import clashes, slot_claims, wanted_links
from sinrgui.solvers.power.fixed_powers import tied_nodes
from sinrgui.solvers.power.trial_powers import narrows

BARRED = 2.0  # an echo that keeps a link out; as both entries of a pair, it keeps the two apart
_TIE_DB = 1e-13
_REMOTE = 1e3
_HUGE = 1e100  # entries are cut down to this, so that products stay finite


@dataclass(frozen=True, eq=False)
class Pivots:
    """Some usable links, with the table of an empty cell.

    `table` has the axes (direction, row, column), and `ceiling` the axes (direction, link). Powers are counted in
    units of the square root of each link's loss, which keeps the entries near 1. `sharing` marks the pairs that
    cannot share a slot. `closeness` says how much two links are in each other's way, from 0 to 1 for a conflict.
    `allowed` is None if the tables are the whole test.
    """

    links: Ints
    table: Floats
    ceiling: Floats | None
    conflicts: Bools
    sharing: Bools
    closeness: Floats
    allowed: AllowedSets | None

    @classmethod
    def of(cls, instance: Instance, options: Options, monitor: Monitor) -> Self:
        links = instance.usable_links(duplex=options.duplex)
        budget = instance.budget[links]
        ways = budget.directions(options.duplex)
        apart = conflicts(budget, duplex=options.duplex, monitor=monitor)
        lead = int(budget.nodes.limit_binds)
        table, ceiling = np.empty((len(ways), len(links), lead + len(links))), None
        for way, square in zip(ways, table[:, :, lead:], strict=True):
            _fill(square, apart, way, monitor)
        np.copyto(table[:, :, lead:], BARRED, where=apart)
        if lead:
            unit_db = -np.array([way.gain_db for way in ways]) / 2
            floor_db = np.array([way.floor_dbm for way in ways]) - SLACK_DB - unit_db
            level_db = floor_db.max(initial=-np.inf)
            table[:, :, 0] = np.exp((floor_db - level_db) / DB)
            with np.errstate(over="ignore"):
                ceiling = np.exp((np.array([way.highest_dbm for way in ways]) + SLACK_DB - unit_db - level_db) / DB)
        allowed = None
        if narrows(budget) or tied_nodes(instance.budget[wanted_links(instance, options)], options).any():
            allowed = AllowedSets(instance, options.duplex, links, monitor)
        sharing = clashes(slot_claims(instance, links), len(links))
        return cls(links, table, ceiling, apart, sharing, _closeness(table, ceiling, monitor), allowed)

    def __len__(self) -> int:
        return len(self.links)

    @property
    def lead(self) -> int:
        """How many columns come before those of the links."""
        return int(self.ceiling is not None)

    def among(self, chosen: Ints) -> "Pivots":
        """Some of the links. One that is chosen several times becomes twins, which never share a slot."""
        columns, pairs = np.append(np.arange(self.lead), chosen + self.lead), np.ix_(chosen, chosen)
        ceiling = None if self.ceiling is None else self.ceiling[:, chosen]
        table = self.table[:, chosen[:, None], columns]
        twins = (chosen[:, None] == chosen) & ~np.eye(len(chosen), dtype=bool)
        np.copyto(table[:, :, self.lead :], BARRED, where=twins)
        squares = self.conflicts[pairs] | twins, self.sharing[pairs] | twins, np.maximum(self.closeness[pairs], twins)
        allowed = None if self.allowed is None else self.allowed.among(chosen)
        return Pivots(self.links[chosen], table, ceiling, *squares, allowed)

    def passing(self, choices: Iterable[Ints]) -> Iterable[Ints]:
        """Of choices that the tables admit, those that the radio allows too."""
        return choices if self.allowed is None else self.allowed.passing(choices)

    @property
    def rough(self) -> "Pivots":
        """For bounds: without the power limit, if only sets at the very edge of admissibility can reach it."""
        if self.ceiling is None or (self.table[:, :, 0] * _REMOTE > self.ceiling).any():
            return self
        return dataclasses.replace(self, table=self.table[:, :, 1:], ceiling=None)

    def joined(self, tables: Floats, link: int, rows: slice = slice(None), columns: slice = slice(None)) -> Floats:
        """The tables after a link has joined, cut to the given rows and columns. Its own row becomes its power."""
        column = self.lead + link
        row = tables[..., link, None, columns] / (1 - tables[..., link, None, column, None])
        grown: Floats = np.minimum(tables[..., rows, column, None], _HUGE) * np.minimum(row, _HUGE)
        grown += tables[..., rows, columns]
        return grown

    def with_last(self, tables: Floats) -> Floats:
        """The tables after the last link that has a column has joined. Only a power limit needs its row further."""
        link = tables.shape[-1] - self.lead - 1
        return self.joined(tables, link, np.s_[: None if self.lead else link], np.s_[:-1])

    def without_last(self, tables: Floats, which: Ints) -> Floats:
        """Copies of some of the tables, after the last link that has a column has stayed out."""
        link = tables.shape[-1] - self.lead - 1
        rest = tables[..., : None if self.lead else link, :-1][which]
        rest[..., link : link + 1, :] = 0  # it has no power
        return rest

    def decided(self, tables: Floats) -> slice:
        """The rows whose links have lost their column."""
        return np.s_[tables.shape[-1] - self.lead : tables.shape[-2]]

    def loads(self, tables: Floats, members: Ints | slice) -> Floats:
        """For each link with a column, a number that is below 1 if it can join. `members` are the rows of powers."""
        load: Floats = tables[..., self.lead :].diagonal(axis1=-2, axis2=-1)
        if self.ceiling is not None:
            count = load.shape[-1]
            floor, heard = tables[..., :count, 0], tables[..., members, :]
            with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
                room = np.maximum(self.ceiling[..., members] - heard[..., 0], 0)
                pushed = (heard[..., 1:] / room[..., None]).max(axis=-2, initial=0) * floor / (1 - load)
                load = np.fmax(load + floor / self.ceiling[..., :count], pushed)
        worst: Floats = load.max(axis=-2)
        return worst

    def bar(self, tables: Floats, links: Ints) -> None:
        tables[..., links, self.lead + links] = BARRED


def _fill(table: Floats, apart: Bools, links: LinkBudget, monitor: Monitor) -> None:
    """F for one direction. Under noise, a pair with F[i, j] · F[j, i] = 1 needs endless power, and is set apart."""
    noisy = links.noise_dbm > -np.inf
    for rows in blocks(len(links), len(links)):
        monitor.check()
        heard_db, step_db = links[rows, None].coupling_db(links), (links.gain_db[rows, None] - links.gain_db) / 2
        table[rows] = np.exp(np.minimum((heard_db + step_db - SLACK_DB) / DB, np.log(_HUGE)))
        with np.errstate(invalid="ignore"):
            apart[rows] |= (heard_db + links.coupling_db(links[rows, None]) > -_TIE_DB) & (noisy[rows, None] | noisy)
    np.fill_diagonal(table, 0)
    np.fill_diagonal(apart, False)


def _closeness(table: Floats, ceiling: Floats | None, monitor: Monitor) -> Floats:
    count = table.shape[1]
    square, closeness = table[:, :, table.shape[2] - count :], np.empty((count, count))
    for rows in blocks(count, count):
        monitor.check()
        heard, caused = square[:, rows], square[:, :, rows].swapaxes(1, 2)
        close = np.sqrt(heard * caused)
        if ceiling is not None:
            close = np.maximum(close, heard * table[:, None, :, 0] / ceiling[:, rows, None])
            close = np.maximum(close, caused * table[:, rows, :1] / ceiling[:, None])
        closeness[rows] = np.minimum(close.max(axis=0), 1)
    return closeness
