"""One vocabulary, and the same options, for the fields of every format."""

import json

import numpy as np
import pytest

from sinrgui.formats import read, write_instance
from sinrgui.formats.importers.known_formats import UnknownFormat
from sinrgui.formats.loaded import Ambiguous, ReadOptions
from sinrgui.model import InputError, Radio, attributes
from tests.formats.importers import samples
from tests.formats.importers.samples import archive, collection, distance, feature, gain, hops, load, places, said

A, B = {"X": 0, "Y": 0}, {"X": 30, "Y": 40}


def graphml(nodes, edges=()):
    def data(record):
        return "".join(f'<data key="{key}">{value}</data>' for key, value in record.items())

    body = "".join(f'<node id="{name}">{data(record)}</node>' for name, record in nodes.items())
    body += "".join(f'<edge source="{one}" target="{other}">{data(record)}</edge>' for one, other, record in edges)
    return f'<graphml><graph edgedefault="directed">{body}</graph></graphml>'


def in_every_format(a, b):
    """Two nodes with these fields."""
    rows = [["id", *a], ["a", *a.values()], ["b", *b.values()]]
    return [
        "".join(",".join(map(str, row)) + "\n" for row in rows),
        samples.workbook(nodes=rows),
        samples.ods(rows),
        [{"id": "a", **a}, {"id": "b", **b}],
        {"a": a, "b": b},
        {"nodes": [{"id": "a", "properties": a}, {"id": "b", "properties": b}]},
        graphml({"a": a, "b": b}),
    ]


@pytest.mark.parametrize(
    "data",
    [
        [{"Name": "a", **A}, {"Name": "b", **B}],
        [{"deviceUuid": "a", **A}, {"deviceUuid": "b", **B}],
        {"a": A, "b": B},
        {"a": [0, 0], "b": [30, 40]},
        {"id": ["a", "b"], "x": [0, 30], "y": [0, 40]},
        {"id": {"0": "a", "1": "b"}, "x": {"0": 0, "1": 30}, "y": {"0": 0, "1": 40}},
        [["id", "x", "y"], ["a", 0, 0], ["b", 30, 40]],
        {"result": {"count": 2, "aps": {"a": {"state": {"location": A}}, "b": {"state": {"location": B}}}}},
        {"gateways": [{"id": "a", **A}], "sensors": [{"name": "b", "pos": "30,40"}]},
        {"floors": [{"rooms": [{"motes": [{"ID": "a", **A}]}, {"motes": [{"ID": "b", **B}]}]}]},
        [{"id": "a", "velocity": B, "placement": A}, {"id": "b", "velocity": B, "placement": B}],
        {"elements": {"nodes": [{"data": {"id": "a"}, "position": A}, {"data": {"id": "b"}, "position": B}]}},
        {"nodes": [{"key": "a", "attributes": A}, {"key": "b", "attributes": B}], "walls": [{"id": "w", **B}]},
    ],
    ids=json.dumps,
)
def test_records_are_found_in_a_list_keyed_by_id_by_column_and_at_any_depth(data):
    assert places(load(data)) == {"a": (0, 0), "b": (30, 40)}


@pytest.mark.parametrize(
    "place",
    [
        lambda lat: {"last_lat": lat, "last_long": 11.5},
        lambda lat: {"position": {"latitudeI": round(lat * 1e7), "longitudeI": 115_000_000}},
        lambda lat: {"telemetry": {"Lat": str(lat), "Lng": "11,5"}},
        lambda lat: {"location": {"type": "Point", "coordinates": [11.5, lat]}},
        lambda lat: {"location": f"{lat}, 11.5"},
        lambda lat: {"latlng": [lat, 11.5]},
    ],
)
def test_a_place_on_the_map_is_found_under_any_key(place):
    loaded = load({"nodes": [{"id": "a", **place(48.1)}, {"id": "b", **place(48.11)}]})
    assert (distance(loaded, "a", "b"), loaded.instance.origin[1]) == pytest.approx((1111.95, 11.5), 1e-4)


@pytest.mark.parametrize(
    "edges",
    [
        {"connections": [{"From": 8, "To": 7}]},
        {"edges": [[8, 7]]},
        {"links": [{"source": {"id": "b"}, "target": {"id": "a"}}]},
        {"edges": [{"data": {"src": "b", "dst": "a"}}]},
    ],
)
def test_edges_find_their_nodes_by_whichever_key_they_refer_to(edges):
    nodes = [{"name": "a", "num": 7, **A}, {"name": "b", "num": 8, **B}]
    assert hops(load({"directed": True, "nodes": nodes, **edges})) == [("b", "a")]


@pytest.mark.parametrize(
    "content", in_every_format({"p": 0, "q": 0, "tag": "one"}, {"p": 3, "q": 4, "tag": "two"}), ids=range(7)
)
def test_column_and_unit_work_for_every_format(content):
    loaded = load(content, columns={"x": "p", "y": "q", "id": "tag"}, unit="km")
    assert places(loaded) == {"one": (0, 0), "two": (3000, 4000)}
    with pytest.raises(InputError, match="nowhere"):
        load(content, columns={"x": "nowhere", "y": "q"})


def test_edges_follow_their_nodes_when_another_key_names_these():
    content = graphml({"n0": {"label": "gate", **A}, "n1": {"label": "shed", **B}}, [("n1", "n0", {"label": "up"})])
    loaded = load(content, columns={"id": "label", "link_id": "label"})
    assert (hops(loaded), loaded.instance.link_ids) == ([("shed", "gate")], ("up",))


def test_a_column_goes_to_the_graph_or_the_table_that_has_it():
    nodes = [{"id": "a", "p": 0, "q": 0}, {"id": "b", "p": 3, "q": 4}]
    loaded = load(nodes, "from,peer\na,b\n", columns={"x": "p", "y": "q", "receiver": "peer"})
    assert loaded.instance.lengths.tolist() == [5]


def test_records_with_numbers_and_no_known_position_are_asked_about_and_not_laid_out():
    with pytest.raises(Ambiguous, match=r"of id, p, q.*--column x"):
        load([{"id": "a", "p": 0, "q": 0}, {"id": "b", "p": 3, "q": 4}])


@pytest.mark.parametrize(
    "content",
    [
        graphml({"a": A, "b": B}, [("a", "b", {"rssi": -70}), ("b", "a", {"rssi": -74})]),
        {
            "nodes": {"a": A, "b": B},
            "links": [{"source": s, "target": t, "Signal": v} for s, t, v in (("a", "b", -70), ("b", "a", -74))],
        },
        "tx,rx,x1,y1,x2,y2,rssi\na,b,0,0,30,40,-69\na,b,0,0,30,40,-71\nb,a,30,40,0,0,-74\nb,a,30,40,0,0,127\n",
    ],
    ids=range(3),
)
def test_what_links_measured_is_offered_and_read_on_request(content):
    assert (load(content).instance.gains_db, "--as rssi" in said(load(content))) == (None, True)
    loaded = load(content, holds="rssi", tx_power_dbm=5)
    assert (hops(loaded), places(loaded)["b"]) == ([("a", "b"), ("b", "a")], (30, 40))
    assert (gain(loaded, "a", "b"), gain(loaded, "b", "a")) == (-75, -79)


def test_an_undirected_edge_is_measured_both_ways():
    loaded = load(
        {"nodes": {"a": A, "b": B}, "links": [{"source": "a", "target": "b", "w": 60}]}, columns={"loss": "w"}
    )
    assert loaded.instance.gains_db.tolist() == [[0, -60], [-60, 0]]


def test_a_bare_list_of_readings_is_read_like_their_table():
    rows = [{"src": "a", "dst": "b", "RSSI": -60}, {"src": "b", "dst": "a", "RSSI": -70}]
    assert load(rows).instance == load("src,dst,RSSI\na,b,-60\nb,a,-70\n").instance


def test_the_column_of_a_k7_trace_can_be_chosen():
    assert gain(load(samples.K7, columns={"loss": "tx_count"}), "0", "1") == -100


OWN = {"Antenna gain (dBi)": 6, "noise_dbm": -90, "Max power (W)": 0.1, "off": 1}


@pytest.mark.parametrize("content", in_every_format(A | OWN, B | dict.fromkeys(OWN, "")), ids=range(7))
def test_attributes_are_roles_but_some_only_on_request(content):
    loaded = load(content)
    found = {name: values[0] for name, values in loaded.instance.node_attributes.items()}
    assert found == pytest.approx({"antenna_dbi": 6, "noise_mw": 1e-9, "max_power_mw": 100})
    assert "--column off=" in said(loaded)
    assert np.array_equal(
        load(content, columns={"off": "off"}).instance.node_attributes["off"], [1, np.nan], equal_nan=True
    )


@pytest.mark.parametrize(("owner", "name"), [(owner, name) for owner, each in attributes.OF.items() for name in each])
@pytest.mark.parametrize("as_json", [False, True])
def test_every_attribute_is_a_role(owner, name, as_json):
    value = 1 if attributes.OF[owner][name].default is False else 7
    nodes, links = f"id,x,y,{name}\na,0,0,{value}\nb,3,4,\n", f"from,to,{name}\na,b,{value}\n"
    graph = {"directed": True, "nodes": [A | {"id": "a"}, B | {"id": "b"}], "links": [{"from": "a", "to": "b"}]}
    graph[f"{owner}s"][0][name] = value
    contents = (graph,) if as_json else (nodes,) if owner == "node" else (samples.NODES, links)
    unasked, asked = (getattr(load(*contents, columns=c).instance, f"{owner}_attributes") for c in ({}, {name: name}))
    assert (asked[name][0], name in unasked) == (value, not attributes.OF[owner][name].on_request)
    assert name in unasked or f"{name}={name}." in said(load(*contents))


def test_a_wrong_value_or_a_missing_unit_costs_only_the_attribute():
    loaded = load("id,x,y,antenna_dbi,noise\na,0,0,omni,-95\nb,3,4,2,-95\n")
    assert (list(loaded.instance.node_attributes), loaded.instance.node_attributes["antenna_dbi"][1]) == (
        ["antenna_dbi"],
        2,
    )
    assert "1 value of “antenna_dbi” was left out: 'omni'" in said(loaded)


def test_attributes_are_joined_by_id_and_a_document_keeps_its_own():
    base = load(samples.NODES, "from,to,beta (dB)\na,b,10\nb,c,\n", columns={"beta": "beta"}).instance
    joined = load("id,antenna_dbi\nc,3\n", "from,to\nc,a\n", base=base).instance
    assert np.array_equal(joined.link_attributes["beta"], [10, np.nan, np.nan], equal_nan=True)
    assert np.array_equal(joined.node_attributes["antenna_dbi"], [np.nan, np.nan, 3], equal_nan=True)


@pytest.mark.parametrize("extension", [".csv", ".xlsx", ".graphml", ".json"])
def test_our_exports_bring_their_attributes_back(tmp_path, extension):
    instance = load(samples.NODES, samples.LINKS).instance.replace(
        node_attributes={"antenna_dbi": [3, np.nan, -1.234], "noise_mw": [np.nan, 1e-10, np.nan]},
        link_attributes={"off": [np.nan, 1]},
        radio=Radio(alpha=2.125, single_radio=True, power_levels_dbm=(-25, 0)) if extension == ".xlsx" else Radio(),
    )
    write_instance(instance, tmp_path / f"out{extension}")
    columns = {"off": "off"}
    loaded = read([tmp_path / f"out{extension}"], ReadOptions(columns=columns))
    assert (loaded.instance, loaded.own_radio) == (instance, extension == ".xlsx")


@pytest.mark.parametrize(
    "content", [samples.KML, archive({"files/logo.png": "", "doc.kml": samples.KML})], ids=["kml", "kmz"]
)
def test_kml_points_are_nodes_and_its_lines_are_links(content):
    loaded = load(content)
    assert (hops(loaded), loaded.instance.link_ids[0]) == ([("hill", "vale"), ("vale", "hill")], "hop")
    assert (loaded.instance.title, loaded.instance.node_attributes["antenna_dbi"][0]) == ("Valley", 6)
    assert distance(loaded, "hill", "vale") == pytest.approx(1111.95, 1e-4)


def test_gpx_has_its_waypoints_or_else_its_tracks():
    assert (list(places(load(samples.GPX))), "1 track point was left out" in said(load(samples.GPX))) == (
        ["hill", "vale"],
        True,
    )
    assert load(samples.GPX.replace("wpt", "other")).instance.origin == (1, 2)


@pytest.mark.parametrize(
    "text",
    [
        samples.NS2,
        "".join(
            f"now=+{t}ns node={n} pos={x}:{y}:0.000 vel=1:0:0\n"
            for t, n, x, y in ((0, 0, 10, 20), (0, 1, 40, 60), (5, 0, 9, 9))
        ),
    ],
)
def test_mobility_files_give_the_starting_positions(text):
    loaded = load(text)
    assert (distance(loaded, "0", "1"), "Movement is left out" in said(loaded)) == (50, True)


def test_an_accent_that_is_stored_apart_still_joins():
    assert hops(load([A | {"id": "e\u0301"}, B | {"id": "b"}], "from,to\né,b\n")) == [("é", "b")]


def test_positions_are_found_late_in_a_script():
    assert distance(load("# set the options\n" * 1000 + samples.NS2), "0", "1") == 50


@pytest.mark.parametrize("data", [{"tx": [[0, 0]], "rx": [[3, 4]]}, [{"sender": [0, 0], "receiver": [3, 4]}]])
def test_the_ends_of_a_link_may_be_points(data):
    assert load(data).instance.lengths.tolist() == [5]


def test_json_may_have_a_record_to_a_line():
    assert places(load('{"id": "a", "x": 0, "y": 0}\n\n{"id": "b", "x": 3, "y": 4}\n')) == {"a": (0, 0), "b": (3, 4)}


def test_a_line_that_misses_its_point_is_pointed_out():
    assert "1 line end not exactly on a point" in said(load(samples.KML.replace("11.5,48.11,0<", "11.5,48.1101,0<")))


def test_a_script_that_works_out_positions_is_refused():
    with pytest.raises(InputError, match="line 2: a script works out"):
        load("for {set i 0} {$i < 5} {incr i} {\n$node_($i) set X_ [expr $i * 10]\n}\n")


@pytest.mark.parametrize(
    "content",
    [
        "[General]\nnetwork = Yard\n*.host[0].mobility.initialX = 10m\n",
        "graph [\n  node [\n    id 0\n    x 1\n  ]\n]\n",
        'digraph G {\n a [pos="0,0"];\n a -> b;\n b -> c;\n}\n',
        "nodes:\n  - id: a\n    x: 1\n    y: 2\n",
        '*Vertices 2\n1 "a" 0.1 0.2\n2 "b" 0.3 0.4\n*Edges\n1 2\n',
        "import numpy as np\nx = np.array([1, 2])\ny = np.array([3, 4])\n",
        "$GPGGA,123519,4807.038,N,01131.000,E,1\n$GPGGA,123520,4807.638,N,01131.000,E,1\n",
        "Dear Bob,\nthe nodes are attached. They are on the roof.\nBest wishes\nAlice\n",
        '[[node]]\nid = "a"\nx = 0\ny = 0\n',
        "<gexf><graph/></gexf>",
        {"weather": "fine"},
        b"\x89PNG\r\n\x1a\n\0\0\0",
        b"SQLite format 3\0",
        archive({"nodes.shp": ""}),
        archive({"word/document.xml": ""}),
    ],
    ids=lambda content: ascii(content)[:12],
)
def test_an_unknown_kind_is_refused_with_the_known_ones_and_no_advice(content):
    with pytest.raises(UnknownFormat, match=r"GraphML.*TSPLIB") as refusal:
        load(content)
    assert "--" not in str(refusal.value)


def test_a_question_offers_only_the_kinds_that_can_work():
    with pytest.raises(Ambiguous) as question:
        load("who,whom\nann,bob\nbob,7\n")
    assert question.value.choices == ("links",)


def test_the_properties_of_a_feature_do_not_move_it():
    point = collection(feature("Point", [11, 48], ID="a", lat=1, lon=2, x=3, y=4))
    assert (load(point).instance.origin, list(places(load(point)))) == ((48, 11), ["a"])
