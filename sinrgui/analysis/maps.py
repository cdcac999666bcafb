"""Maps of a solution: SINR, interference and the load of Condition 1, anywhere in the plane."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike

from sinrgui.analysis.cells import Cell, cell_of, cell_text, directed, row_name, rows_in
from sinrgui.model import Floats, InputError, Instance, Ints, Monitor, Solution, Transmissions
from sinrgui.model.arrays import DB
from sinrgui.model.propagation.coverage import Heard, Sources, heard_at, heard_on
from sinrgui.model.propagation.pixels import Grid, contour
from sinrgui.model.units import db_text, number_text, to_db
from sinrgui.solvers.kesselheim.selection import threshold


class _Listen(Protocol):
    def __call__(self, sources: Sources, *, split: bool = False, floor_db: float = -np.inf) -> Heard: ...


@dataclass(frozen=True, eq=False)
class Map:
    """A field's values, which may be infinite. For the best SINR, `best` has the row of the best sender, or −1."""

    values: Floats
    best: Ints | None = None


@dataclass(frozen=True, eq=False)
class Field:
    """A quantity at every place. `level` is where its contour belongs: at β, at the noise or at τ, if anywhere."""

    title: str
    unit: Literal["dB", "dBm", "× τ"]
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
        return f"{number_text(value)} × τ" if self.unit == "× τ" else db_text(value, self.unit)

    def _listened(self, heard: Callable[..., Heard], monitor: Monitor | None) -> Map:
        return self._compute(partial(heard, split=False, floor_db=-np.inf, monitor=monitor or Monitor()))


def why_no_map(instance: Instance) -> str | None:
    if not instance.has_matrix:
        return None
    return f"A {'gain' if instance.distances is None else 'distance'} matrix says nothing about places between nodes."


def slice_height(instance: Instance) -> float | None:
    """The height at which to slice a 3-D instance unless told otherwise: that of its median receiver."""
    if instance.positions.shape[1] < 3 or instance.has_matrix or not instance.node_count:
        return None
    heights = instance.positions[instance.receivers if instance.link_count else slice(None), 2]
    return float(np.sort(heights)[len(heights) // 2])


def best_sinr(solution: Solution, cell: Cell, *, reverse: bool = False) -> Field:
    """The SINR that a receiver would get from the loudest sender of a cell."""
    radio = solution.instance.radio
    rows, senders = _senders(solution, rows_in(solution, cell), reverse)

    def compute(listen: _Listen) -> Map:
        heard = listen(senders, split=True, floor_db=radio.noise_dbm)
        return Map(_over(heard.loudest_db, heard.rest_db), np.append(rows, -1)[heard.loudest])

    return Field(f"SINR in {cell_text(solution, cell)}", "dB", radio.beta_db, senders.positions.shape[1], compute)


def sinr_of(solution: Solution, row: int, *, reverse: bool = False) -> Field:
    """The SINR that a receiver would get from one transmission's sender."""
    radio, rows = solution.instance.radio, rows_in(solution, cell_of(solution, row))
    own, others = (_senders(solution, some, reverse)[1] for some in (np.array([row]), rows[rows != row]))

    def compute(listen: _Listen) -> Map:
        return Map(_over(listen(own).rest_db, listen(others, floor_db=radio.noise_dbm).rest_db))

    return Field(f"SINR of {row_name(solution, row)}", "dB", radio.beta_db, own.positions.shape[1], compute)


def interference(solution: Solution, cell: Cell, *, reverse: bool = False) -> Field:
    """The summed power of all senders of a cell, without the noise: what a further link would have to overcome."""
    radio, senders = solution.instance.radio, _senders(solution, rows_in(solution, cell), reverse)[1]
    title, level = f"Interference in {cell_text(solution, cell)}", radio.noise_dbm if radio.noise_mw else None
    return Field(title, "dBm", level, senders.positions.shape[1], lambda listen: Map(listen(senders).rest_db))


def endpoint_load(
    solution: Solution,
    cell: Cell,
    end: Literal["sender", "receiver", "either"] = "either",
    sent: Transmissions | None = None,
) -> Field:
    """The load that one end of a longer link would bear from a cell's links. Over τ, it alone breaks Condition 1.

    `sent` stands in for the solution's transmissions, to show the cell as it was at a step of the algorithm.
    """
    instance, sent = _drawable(solution), solution.transmissions if sent is None else sent
    sent = sent[(sent.slot == cell.slot) & (sent.channel == cell.channel)]
    alpha, lengths = instance.radio.alpha, instance.space.distance(sent.sender, sent.receiver)
    counts = (lengths > 0) & (lengths < np.inf)
    levels_db = DB * alpha * np.log(lengths[counts]) - to_db(max(threshold(instance.radio), 1e-300))
    opposite = {"receiver": [sent.sender], "sender": [sent.receiver], "either": [sent.sender, sent.receiver]}[end]
    groups = [Sources(instance.positions[nodes[counts]], levels_db, alpha) for nodes in opposite]

    def compute(listen: _Listen) -> Map:
        with np.errstate(over="ignore"):
            return Map(np.exp(np.max([listen(sources).rest_db for sources in groups], axis=0) / DB))

    title = f"Load on a longer link's {'end' if end == 'either' else end} in {cell_text(solution, cell)}"
    return Field(title, "× τ", 1.0, instance.positions.shape[1], compute)


def _drawable(solution: Solution) -> Instance:
    if why := why_no_map(solution.instance):
        raise InputError(why)
    return solution.instance


def _senders(solution: Solution, rows: Ints, reverse: bool) -> tuple[Ints, Sources]:
    instance, sent = _drawable(solution), directed(solution, reverse)
    rows = rows[np.isfinite(sent.power_dbm[rows])]
    levels_db = sent.power_dbm[rows] - instance.radio.reference_loss_db
    return rows, Sources(instance.positions[sent.sender[rows]], levels_db, instance.radio.alpha)


def _over(signal_db: Floats, disturbance_db: Floats) -> Floats:
    """Their ratio. As for the verifier, nothing over nothing and infinity over infinity both fail."""
    with np.errstate(invalid="ignore"):
        return np.fmax(signal_db - disturbance_db, -np.inf)
