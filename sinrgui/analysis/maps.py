"""Maps of a solution: SINR, rate, interference and the load of Condition 1, anywhere in the plane."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike

from sinrgui.analysis.cells import Cell, budget_of, cell_of, cell_text, directed, row_name, rows_in
from sinrgui.model import Floats, Instance, Ints, Monitor, Solution
from sinrgui.model.arrays import DB
from sinrgui.model.propagation.coverage import Heard, Sources, heard_at, heard_on
from sinrgui.model.propagation.pixels import Grid, contour
from sinrgui.model.units import db_text, mbps_text, number_text, to_db
from sinrgui.solvers.kesselheim.selection import threshold


class _Listen(Protocol):
    def __call__(self, sources: Sources, *, split: bool = False, floor_db: float = -np.inf) -> Heard: ...


@dataclass(frozen=True, eq=False)
class Map:
    """A field's values, which may be infinite. For the best SINR, `best` has the row of the best sender, or −1.

    A map of rates has the SINR behind them too, since that is what its contour follows.
    """

    values: Floats
    best: Ints | None = None
    sinr_db: Floats | None = None


@dataclass(frozen=True, eq=False)
class Field:
    """A quantity at every place. `level` is that of its contour, if any: the SINR to reach, the noise or τ."""

    title: str
    unit: Literal["dB", "dBm", "× τ", "Mb/s"]
    level: float | None
    dimensions: int
    _compute: Callable[[_Listen], Map]

    def on(self, grid: Grid, monitor: Monitor | None = None) -> Map:
        """The values at a grid's pixels, to within a few hundredths of a decibel."""
        return self._listened(partial(heard_on, grid=grid), monitor)

    def at(self, points: ArrayLike, height: float = 0.0, monitor: Monitor | None = None) -> Map:
        """The exact values at points, one to a row. Those without a third coordinate lie at `height`."""
        given = np.atleast_2d(np.asarray(points, float))
        places = np.column_stack([given, np.full(len(given), height)])[:, : self.dimensions]
        return self._listened(partial(heard_at, points=places), monitor)

    def outline(self, grid: Grid, values: Floats) -> Floats:
        """The contour at `level`: segments × 2 ends × (x, y)."""
        if self.level is None:
            return np.empty((0, 2, 2))
        if self.unit != "× τ":
            return contour(grid, values, self.level)
        with np.errstate(divide="ignore"):
            return contour(grid, np.log(values), 0.0)

    def text(self, value: float) -> str:
        if self.unit == "Mb/s":
            return mbps_text(value)
        return f"{number_text(value)} × τ" if self.unit == "× τ" else db_text(value, self.unit)

    def _listened(self, heard: Callable[..., Heard], monitor: Monitor | None) -> Map:
        return self._compute(partial(heard, split=False, floor_db=-np.inf, monitor=monitor or Monitor()))


def why_no_map(instance: Instance) -> str | None:
    return instance.space.why_no_map


def slice_height(instance: Instance) -> float | None:
    """The height at which to slice a 3-D instance unless told otherwise: that of its median receiver."""
    if instance.positions.shape[1] < 3 or instance.has_matrix or not instance.node_count:
        return None
    heights = instance.positions[instance.receivers if instance.link_count else slice(None), 2]
    return float(np.sort(heights)[len(heights) // 2])


def best_sinr(solution: Solution, cell: Cell, *, reverse: bool = False) -> Field:
    """The SINR that a receiver would get from the loudest sender of a cell."""
    nodes = solution.instance.transceivers
    rows, senders = _senders(solution, rows_in(solution, cell), reverse)

    def compute(listen: _Listen) -> Map:
        heard = listen(senders, split=True, floor_db=nodes.usual_noise_dbm)
        return Map(_over(heard.loudest_db, heard.rest_db), np.append(rows, -1)[heard.loudest])

    level_db: float | None = nodes.usual_target_db
    if solution.goal.has_rates:
        curve = solution.instance.radio.rate_curve
        level_db = None if curve.shannon else curve.least_db + curve.margin_db
    return Field(f"SINR in {cell_text(solution, cell)}", "dB", level_db, senders.positions.shape[1], compute)


def best_rate(solution: Solution, slot: int, channel: int | None = None, *, reverse: bool = False) -> Field:
    """The rate that a receiver would get from the sender that it hears best, on one channel or on any.

    The contour is where the slowest rate ends.
    """
    sent, curve = solution.transmissions, solution.instance.radio.rate_curve
    channels = [channel] if channel else np.unique(sent.channel[sent.slot == slot]).tolist() or [1]
    first, *others = (best_sinr(solution, Cell(slot, each), reverse=reverse) for each in channels)

    def compute(listen: _Listen) -> Map:
        best = first._compute(listen)
        for found in (other._compute(listen) for other in others):
            assert found.best is not None and best.best is not None
            best = Map(
                np.maximum(best.values, found.values), np.where(found.values > best.values, found.best, best.best)
            )
        return Map(curve.best_mbps(best.values), best.best, best.values)

    where = cell_text(solution, Cell(slot, channels[0]))
    title = f"Rate in {where}" if not others else "Best rate" if solution.goal.one_slot else f"Best rate in slot {slot}"
    return Field(title, "Mb/s", None if curve.shannon else curve.least_db + curve.margin_db, first.dimensions, compute)


def sinr_of(solution: Solution, row: int, *, reverse: bool = False) -> Field:
    """The SINR that one transmission's receiver would get from its sender, wherever it stood."""
    link, rows = budget_of(solution, np.array([row]), reverse), rows_in(solution, cell_of(solution, row))
    listener, noise_dbm = int(link.receivers[0]), float(link.noise_dbm[0])
    own, others = (_senders(solution, some, reverse, listener)[1] for some in (np.array([row]), rows[rows != row]))

    def compute(listen: _Listen) -> Map:
        return Map(_over(listen(own).rest_db, listen(others, floor_db=noise_dbm).rest_db))

    return Field(f"SINR of {row_name(solution, row)}", "dB", float(link.target_db[0]), own.positions.shape[1], compute)


def interference(solution: Solution, cell: Cell, *, reverse: bool = False) -> Field:
    """The summed power of all senders of a cell, without the noise: what a further link would have to overcome."""
    senders, noise_dbm = _senders(solution, rows_in(solution, cell), reverse)[1], solution.budget.nodes.usual_noise_dbm
    title, level = f"Interference in {cell_text(solution, cell)}", noise_dbm if noise_dbm > -np.inf else None
    return Field(title, "dBm", level, senders.positions.shape[1], lambda listen: Map(listen(senders).rest_db))


def endpoint_load(solution: Solution, cell: Cell, end: Literal["sender", "receiver", "either"] = "either") -> Field:
    """The load that one end of a longer link would bear from a cell's links. Over τ, it alone breaks Condition 1."""
    instance, sent = solution.instance, solution.transmissions
    sent = sent[(sent.slot == cell.slot) & (sent.channel == cell.channel)]
    gain_db = instance.space.gain_db(sent.sender, sent.receiver)
    counts = np.isfinite(gain_db)
    # An end that sends at its link's loss over τ is heard at just the load that it causes, in units of τ.
    powers_dbm = -gain_db[counts] - to_db(max(threshold(instance), 1e-300))
    opposite = {"receiver": [sent.sender], "sender": [sent.receiver], "either": [sent.sender, sent.receiver]}[end]
    groups = [instance.space.sources(nodes[counts], powers_dbm) for nodes in opposite]

    def compute(listen: _Listen) -> Map:
        with np.errstate(over="ignore"):
            return Map(np.exp(np.max([listen(sources).rest_db for sources in groups], axis=0) / DB))

    title = f"Load on a longer link's {'end' if end == 'either' else end} in {cell_text(solution, cell)}"
    return Field(title, "× τ", 1.0, instance.positions.shape[1], compute)


def _senders(solution: Solution, rows: Ints, reverse: bool, listener: int | None = None) -> tuple[Ints, Sources]:
    sent = directed(solution, reverse)
    rows = rows[np.isfinite(sent.power_dbm[rows])]
    return rows, solution.instance.space.sources(sent.sender[rows], sent.power_dbm[rows], listener)


def _over(signal_db: Floats, disturbance_db: Floats) -> Floats:
    """Their ratio. As for the verifier, nothing over nothing and infinity over infinity both fail."""
    with np.errstate(invalid="ignore"):
        return np.fmax(signal_db - disturbance_db, -np.inf)
