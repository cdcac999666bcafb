"""Where the nodes of several files are, in metres."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sinrgui.formats import geo
from sinrgui.formats.importers.part import Part
from sinrgui.formats.progress import cancellable
from sinrgui.model import Floats, InputError, Instance, Monitor, limits
from sinrgui.model.phrases import first_few
from sinrgui.model.units import counted, metres_text


@dataclass(frozen=True)
class Placed:
    """`positions` is NaN for a node that has none. `origin` is set for positions from a map."""

    positions: Floats
    origin: tuple[float, float] | None


def place(parts: Sequence[Part], index: dict[str, int], notes: list[str], monitor: Monitor) -> Placed:
    """Each node gets the first position that is given for it."""
    given = [(part, usable) for part in parts if not np.isnan(usable := _usable(part)).all()]
    origin = _origin(given)
    positions = np.full((len(index), max((usable.shape[1] for _, usable in given), default=2)), np.nan)
    moved: list[str] = []
    for part, usable in given:
        rows = np.flatnonzero(~np.isnan(usable[:, 0]))
        metres = np.pad(usable[rows], ((0, 0), (0, positions.shape[1] - usable.shape[1])))
        if part.geographic and origin:
            metres[:, :2] = geo.project(metres, origin)
        nodes = np.fromiter(map(index.__getitem__, cancellable(part.node_ids, monitor)), np.intp)[rows]
        new = np.flatnonzero(np.isnan(positions[nodes, 0]))
        first = new[np.unique(nodes[new], return_index=True)[1]]
        positions[nodes[first]] = metres[first]
        with np.errstate(over="ignore"):
            differs = (np.abs(positions[nodes] - metres) > (geo.SAME_SPOT_M if origin else 0)).any(axis=1)
        moved += [part.node_ids[row] for row in rows[differs]]
    flat = [usable.shape[1] == 2 for part, usable in given if part.geographic]
    if any(flat) and not all(flat) and (positions[:, 2] == 0).any():
        positions = positions[:, :2]
        notes.append("Only some of the files give altitudes, so altitudes were left out.")
    if moved:
        ids = dict.fromkeys(moved)
        notes.append(
            f"Two different positions are given for {counted(len(ids), 'id')} ({first_few(ids)}). The first was kept."
        )
    if any(not part.geographic and part.unit_assumed and _may_be_degrees(usable) for part, usable in given):
        notes.append("x and y were taken as metres. If they are longitude and latitude, set --unit degrees.")
    return Placed(positions, origin)


def _may_be_degrees(positions: Floats) -> bool:
    """In either order. A plan often has a node at 0, 0, or lies in the unit square; a network on the globe does not."""
    sizes = np.abs(positions[~np.isnan(positions[:, 0]), :2])
    farthest = np.sort(sizes.max(axis=0))
    return bool((farthest <= (90, 180)).all() and farthest[1] > 1 and sizes.any(axis=1).all())


def _usable(part: Part) -> Floats:
    if part.positions is None:
        return np.empty((0, 2))
    usable = np.isfinite(part.positions).all(axis=1, keepdims=True)
    if part.geographic:
        usable = usable & geo.on_globe(part.positions)[:, None]
    return np.where(usable, part.positions, np.nan)


def _origin(given: Sequence[tuple[Part, Floats]]) -> tuple[float, float] | None:
    origins = {part.instance.origin if part.instance else None for part, _ in given if not part.geographic}
    mapped = [usable[~np.isnan(usable[:, 0]), :2] for part, usable in given if part.geographic]
    if mapped and None in origins:
        one, other = (next(part.name for part, _ in given if part.geographic == wanted) for wanted in (True, False))
        raise InputError(f"its latitudes and longitudes cannot be joined with the plain x and y of {other}", file=one)
    origins.discard(None)
    if len(origins) > 1:
        raise InputError("the networks are drawn about different points of the map, so they cannot be joined")
    return origins.pop() if origins else geo.centre(np.vstack(mapped)) if mapped else None


def with_true_distances(instance: Instance, notes: list[str], monitor: Monitor) -> Instance:
    """An instance from a map, with great-circle distances if it is too wide to be flat. A few strays do not count."""
    reach_m = np.hypot(instance.positions[:, 0], instance.positions[:, 1])
    far = np.flatnonzero(reach_m > geo.FLAT_RADIUS_M)
    if len(far) <= max(1, instance.node_count // 20):
        notes.append("Latitude and longitude were turned into metres.")
        if len(far):
            strays = first_few(instance.node_ids[node] for node in far)
            notes.append(
                f"Far from the rest, by up to {metres_text(reach_m.max())}: {counted(len(far), 'node')} ({strays})."
            )
        return instance
    if instance.node_count > limits.MATRIX_NODES.most:
        stretch = 1 / max(float(np.sinc(reach_m.max() / geo.EARTH_RADIUS_M / np.pi)), 1e-3) - 1
        notes.append(
            f"Great-circle distances are limited to {limits.MATRIX_NODES.most:,} nodes, so this wide area was "
            f"flattened. Distances may be up to {stretch:.1%} too long."
        )
        return instance
    distances = geo.great_circles(geo.to_lat_lon(instance), monitor)
    for heights in instance.positions.T[2:]:
        np.hypot(distances, heights[:, None] - heights, out=distances)
    distances.flags.writeable = False
    notes.append(
        "The area is too wide to be flat, so distances are great circles and positions serve only for drawing."
    )
    return instance.replace(distances=distances)
