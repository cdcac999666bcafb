"""Positions in several columns, in one cell, and as people type them."""

import pytest

from sinrgui.model import InputError
from tests.formats.importers.samples import collection, distance, feature, hops, load, places, said

DEGREE_M = 111_195.08


def origin(text):
    return load(text).instance.origin


@pytest.mark.parametrize(
    "cells",
    [
        "46 30 36 S,7 15 18 W",
        "S46 30 36,W007 15 18",
        "46-30-36.0S,007-15-18.0W",
        "46:30:36 s,7:15:18 w",
        "-46°30'36'',−7° 15′ 18″",
        "46d30m36sS,7d 15m 18s W",
        "46 deg 30 min 36 sec South,7 deg 15.3' West",
        "46° 30.6' S,W 7°15.3",
        "46.51S,7.255° W",
        "4630.600S,00715.300W",
        "463036S,0071518W",
        "-465100000,-72550000",
    ],
)
def test_an_angle_is_read_as_people_type_it(cells):
    assert origin(f"name,lat,lon\na,{cells}\n") == pytest.approx((-46.51, -7.255))


@pytest.mark.parametrize(
    "text",
    [
        "lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec\n-46,30,36,-7,15,18\n",
        "LatD,LatM,LatS,NS,LonD,LonM,LonS,EW\n46,30,36,S,7,15,18,W\n",
        "lat_d,lat_m,lat_s,lat_dir,long_d,long_m,long_s,long_dir\n46,30,36,South,7,15,18,West\n",
        "Latitude,min,sec,,Longitude,min,sec,\n46,30,36,S,7,15,18,W\n",
        "Lat Degrees;Lat Minutes;Lon Degrees;Lon Minutes\n-46;30,6;-7;15,3\n",
        "lat,lon,lat_hemisphere,lon_hemisphere\n46.51,7.255,S,W\n",
        "lat,lon,GPSLatitudeRef,E/W\n46.51,-7.255,S,W\n",
        "Latitude (S),Longitude (°W)\n46.51,7.255\n",
        "lat,lat_min,lon\n-46.51,40,-7.255\n",
        'name,coordinates\na,"-46.51, -7.255"\n',
        'name,location\na,"(-46.51,-7.255)"\n',
        "name;where;height\na;-46,51 -7,255;4\n",
        'name,lon/lat\na,"-7.255, -46.51"\n',
        "name,GPS\na,46°30'36''S 7°15'18''W\n",
        "name,geom\na,SRID=4326;POINT Z (-7.255 -46.51 3)\n",
        "name\tposition\na\tS46.51 W7.255\n",
        "name,Lat/Long\na,-46.51/-7.255\n",
    ],
)
def test_a_position_may_span_columns_or_share_one(text):
    assert origin(text) == pytest.approx((-46.51, -7.255))


def test_minutes_count_away_from_0_degrees():
    assert origin("lat_deg,lat_min,lon_deg,lon_min\n51,30,-0,6\n") == pytest.approx((51.5, -0.1))


def test_a_pair_in_one_cell_is_degrees_only_within_range_and_unless_told_otherwise():
    near = 'id,position\na,"10, 20"\nb,"13, 24"\n'
    assert "latitude first" in said(load(near))
    assert distance(load(near, unit="m"), "a", "b") == 5
    assert distance(load('id,position\na,"0, 0"\nb,"300, 400"\n'), "a", "b") == 500


@pytest.mark.parametrize(
    "text",
    [
        'WKT,name\n"LINESTRING (11.5 48.1,11.7 48.3,11.5 48.11)",up\n',
        'tx_pos,rx_pos\n"48.1,11.5","48.11,11.5"\n',
        "Site A,Site B,Site A Latitude,Site A Longitude,Site B Latitude,Site B Longitude\np,q,48.1,11.5,48.11,11.5\n",
        "tx lat,tx lon,tx altitude,rx lat,rx lon,rx altitude\n48.1,11.5,,48.11,11.5,900\n",
        "tx_lat_deg,tx_lat_min,tx_lon,rx_lat_deg,rx_lat_min,rx_lon\n48,6,11.5,48,6.6,11.5\n",
    ],
)
def test_the_ends_of_links_are_placed_in_the_same_ways(text):
    assert load(text).instance.lengths == pytest.approx([DEGREE_M / 100])


def test_a_line_among_points_is_no_node():
    loaded = load('WKT,name\nPOINT (11 48),a\nPOINT (11 48.1),b\n"LINESTRING (11 48, 11 48.1)",road\n')
    assert (loaded.instance.node_ids, "road" in said(loaded)) == (("a", "b"), True)


def test_the_ends_of_a_link_have_their_own_antennas():
    loaded = load(
        "Local,Remote,Local X,Local Y,Remote X,Remote Y,Antenna gain A (dBi),Rx gain (dBi)\np,q,0,0,3,4,6,9\n"
    )
    assert (hops(loaded), loaded.instance.node_attributes["antenna_dbi"].tolist()) == ([("p", "q")], [6, 9])


def test_links_keep_the_names_of_their_sites():
    assert hops(load("Station 1 name,Station 2 name,x1,y1,x2,y2\np,q,0,0,3,4\n")) == [("p", "q")]


@pytest.mark.parametrize(
    ("zones", "north", "latitude"),
    [(("32N", "33N"), 0, 0), (("32U", "33U"), 4982950.4, 45), (("32S", "33 south"), 5017049.6, -45)],
)
def test_positions_in_two_utm_zones_meet_on_one_map(zones, north, latitude):
    # On a zone's central meridian, 45° is 0.9996 of the 4,984,944.4 m of arc from the equator.
    for header, row in (
        ("easting,northing,utm zone", "500000,{0},{1}{2}"),
        ("zone,hemisphere,easting,northing", "{1},{2},500000,{0}"),
        ("UTM", "{1}{3} 500000mE {0}mN"),
    ):
        rows = (f"{zone},{row.format(north, zone[:2], zone[2:], zone[2:].strip()[0].upper())}" for zone in zones)
        loaded = load("\n".join([f"id,{header}", *rows]))
        assert loaded.instance.origin in (pytest.approx((latitude, lon), abs=4e-6) for lon in (9, 15))


@pytest.mark.parametrize("cells", ["500000,100,32N\nb,500003,104,32U", "0,0,1\nb,3,4,2"])
def test_one_zone_and_zones_of_another_kind_leave_metres_as_they_are(cells):
    assert distance(load(f"id,x,y,zone\na,{cells}\n"), "a", "b") == 5


@pytest.mark.parametrize(
    ("header", "apart"),
    [("Ground elevation (m),Mast height (ft)", 10 + 30.48), ("altitude,height", 110), ("z,height", 10), ("z,AGL", 10)],
)
def test_elevation_and_antenna_height_add_up(header, apart):
    assert distance(load(f"id,x,y,{header}\na,0,0,500,0\nb,0,0,510,100\n"), "a", "b") == pytest.approx(apart)


def test_an_altitude_that_some_nodes_lack_is_left_out():
    loaded = load("id,lat,lon,alt\na,48.1,11.5,520\nb,48.101,11.5,\n")
    assert (distance(loaded, "a", "b"), "altitudes were left out" in said(loaded)) == (
        pytest.approx(DEGREE_M / 1000),
        True,
    )


@pytest.mark.parametrize("cells", ["30',40'", "30′,40 feet", '360″,"480"""', "29′12″,39' 12''"])
def test_feet_and_inches_are_no_metres(cells):
    assert distance(load(f"id,x,y\na,0,0\nb,{cells}\n"), "a", "b") == pytest.approx(50 * 0.3048)


@pytest.mark.parametrize(
    "content",
    [
        "id,lat,lon\na,48,11\nlost,0.0,0.0\nc,0,11\n",
        [{"id": name, "lat": lat, "lon": lon} for name, lat, lon in (("a", 48, 11), ("lost", 0, 0), ("c", 0, 11))],
        collection(
            *(feature("Point", spot, id=name) for name, spot in (("a", [11, 48]), ("lost", [0, 0]), ("c", [11, 0])))
        ),
    ],
)
def test_0_0_is_no_fix(content):
    loaded = load(content)
    assert (list(places(loaded)), "(lost)" in said(loaded)) == (["a", "c"], True)


def test_numbers_that_could_be_degrees_are_pointed_out_however_wide_the_area():
    text = "id,x,y\na,-74.0,40.7\nb,139.7,35.7\n"
    assert "--unit degrees" in said(load(text))
    for stated in (load(text, unit="m"), load(text.replace(",x,", ",x (m),")), load(text.replace("139", "239"))):
        assert not stated.notes


def test_a_unit_of_length_is_for_the_heights_or_distances_beside_degrees():
    loaded = load("id,lat,lon,alt\na,48,11,0\nb,48,11,100\n", unit="ft")
    assert distance(loaded, "a", "b") == pytest.approx(30.48)
    points = collection(feature("Point", [11, 48], id="a"), feature("Point", [11, 49], id="b"))
    joined = load(points, "from,to,distance\na,b,2\n", unit="km")
    assert (distance(joined, "a", "b"), joined.instance.origin[1]) == (2000, 11)


def test_a_latitude_of_61_minutes_costs_its_node():
    assert list(places(load("id,lat,lon\na,46 61 0 N,7 0 0 E\nb,46 1 0 N,7 0 0 E\n"))) == ["b"]
    with pytest.raises(InputError, match="no row has a usable position"):
        load("id,lat,lon\na,46 0 0 E,7 0 0 N\n")
