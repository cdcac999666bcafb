import numpy as np
import pytest

from sinrgui.formats.geo import to_lat_lon
from tests.formats.importers.samples import load, said


def table(points):
    return "".join(["id,lat,lon\n", *(f"{lat}_{lon},{lat},{lon}\n" for lat, lon in points.tolist())])


def haversine(points):
    lat, lon = np.radians(points).T
    half = (
        np.sin((lat[:, None] - lat) / 2) ** 2
        + np.cos(lat[:, None]) * np.cos(lat) * np.sin((lon[:, None] - lon) / 2) ** 2
    )
    return 2 * 6_371_008.8 * np.arcsin(np.sqrt(half))


def scattered(lat, lon, degrees, count=40):
    points = np.array([lat, lon]) + np.random.default_rng(1).uniform(-degrees, degrees, (count, 2))
    points[:, 1] = (points[:, 1] + 180) % 360 - 180
    return points.round(7)


def distances(instance):
    nodes = np.arange(instance.node_count)
    return instance.space.distance(nodes[:, None], nodes)


@pytest.mark.parametrize(("lat", "lon"), [(0, 0), (52, 13), (-17, 180), (89.2, -40)])
def test_a_hundred_kilometres_are_flat_to_a_thousandth(lat, lon):
    points = scattered(lat, lon, 0.5)
    instance = load(table(points)).instance
    assert not instance.has_matrix
    assert distances(instance) == pytest.approx(haversine(points), 1e-3)
    assert (to_lat_lon(instance) == points).all()


def test_east_is_right_and_north_is_up():
    here, east, north = load(table(np.array([[50, 8], [50, 8.01], [50.01, 8]]))).instance.positions
    assert np.sign((np.array([east, north]) - here).round()).tolist() == [[1, 0], [0, 1]]


def test_a_wide_area_uses_great_circles_also_when_nodes_are_added():
    points = scattered(10, 150, 70)
    for instance in (
        load(table(points)).instance,
        load(table(points[20:]), base=load(table(points[:20])).instance).instance,
    ):
        assert instance.distances == pytest.approx(haversine(points), 1e-9)
        assert (to_lat_lon(instance) == points).all()


def test_an_outlier_does_not_bend_the_rest_and_an_impossible_latitude_costs_one_node():
    points = np.vstack([[-51, -167.5], scattered(51, 12, 0.1)])
    loaded = load(table(np.vstack([points, [123, 12]])))
    assert not loaded.instance.has_matrix
    assert distances(loaded.instance) == pytest.approx(haversine(points), 2e-3)
    assert distances(loaded.instance)[1:, 1:] == pytest.approx(haversine(points[1:]), 1e-5)
    assert to_lat_lon(loaded.instance) == pytest.approx(points, abs=1e-9)
    assert "Far from the rest" in said(loaded)
    assert "(123.0_12.0)" in said(loaded)
