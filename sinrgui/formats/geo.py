"""Latitude and longitude as metres, and back.

The projection is azimuthal equidistant, on a sphere of the Earth's mean radius: distances and bearings from the
origin are true, nothing breaks at the date line or the poles, and every point of the globe can be recovered.
"""

import numpy as np

from sinrgui.model import Bools, Floats, InputError, Instance, Monitor
from sinrgui.model.arrays import blocks

EARTH_RADIUS_M = 6_371_008.8
FLAT_RADIUS_M = 450_000.0  # this near to the origin, no distance is off by 0.1%
SAME_SPOT_M = 1e-3  # more than rounding moves a point on its way through latitude and longitude


def on_globe(lat_lon: Floats) -> Bools:
    """Longitudes may run from −180 to 180 or from 0 to 360."""
    valid: Bools = (np.abs(lat_lon[:, 0]) <= 90) & (lat_lon[:, 1] >= -180) & (lat_lon[:, 1] <= 360)
    return valid


def _directions(lat_lon: Floats) -> Floats:
    lat, lon = np.radians(lat_lon[:, 0]), np.radians(lat_lon[:, 1])
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _frame(origin: tuple[float, float]) -> Floats:
    """East, north and up at the origin, as rows."""
    lat, lon = origin
    return _directions(np.array([(0, lon + 90), (lat + 90, lon), (lat, lon)], float))


def centre(lat_lon: Floats) -> tuple[float, float]:
    """The given point nearest to the median, which outliers cannot pull away."""
    directions = _directions(lat_lon)
    lat, lon = lat_lon[np.square(directions - np.median(directions, axis=0)).sum(axis=1).argmin(), :2]
    return float(lat), float(lon)


def project(lat_lon: Floats, origin: tuple[float, float]) -> Floats:
    """Metres east and north of the origin."""
    directions, frame = _directions(lat_lon), _frame(origin)
    east, north, up = ((directions - frame[2]) @ frame.T).T
    angle, bearing = np.arctan2(np.hypot(east, north), 1 + up), np.arctan2(north, east)
    metres: Floats = EARTH_RADIUS_M * np.column_stack([angle * np.cos(bearing), angle * np.sin(bearing)]) + 0.0
    return metres


def to_lat_lon(instance: Instance) -> Floats:
    """The latitude and longitude of each node, to ten decimals; NaN for a node with no position."""
    if instance.origin is None:
        raise InputError("the positions did not come from a map, so they have no latitude and longitude")
    east, north = instance.positions[:, :2].T / EARTH_RADIUS_M
    angle = np.hypot(east, north)
    shrink = np.sinc(angle / np.pi)
    x, y, z = (np.column_stack([east * shrink, north * shrink, np.cos(angle)]) @ _frame(instance.origin)).T
    degrees: Floats = np.degrees(np.column_stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)])).round(10) + 0.0
    return degrees


def great_circles(lat_lon: Floats, monitor: Monitor, radius: float = EARTH_RADIUS_M) -> Floats:
    """The distance between every two points."""
    axes, count = _directions(lat_lon).T.copy(), len(lat_lon)
    distances = np.empty((count, count))
    for rows in blocks(count, count):
        monitor.check()
        chords = np.sqrt(np.square(axes[:, rows, None] - axes[:, None, :]).sum(axis=0))
        distances[rows] = 2 * radius * np.arcsin(np.minimum(chords / 2, 1))
    return distances


def has_great_circles(instance: Instance) -> bool:
    """Whether the distances are the great circles between the positions, and so can be made again."""
    if instance.origin is None or instance.distances is None or not instance.node_count > 1:
        return False
    arcs = great_circles(to_lat_lon(instance)[:50], Monitor())
    for heights in instance.positions[:50].T[2:]:
        arcs = np.hypot(arcs, heights[:, None] - heights)
    return bool(np.allclose(arcs, instance.distances[:50, :50], rtol=1e-6, atol=SAME_SPOT_M))
