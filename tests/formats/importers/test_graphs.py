import json
import math

import networkx as nx
import numpy as np
import pytest

from sinrgui.model import InputError
from tests.formats.importers import samples
from tests.formats.importers.samples import collection, distance, feature, hops, load, places, said

DEGREE_M = 111_195.08


def test_node_link_json_takes_either_spelling_of_a_position():
    loaded = load(samples.NODE_LINK)
    assert (places(loaded), hops(loaded), loaded.instance.title) == ({"1": (0, 0), "b": (3, 4)}, [("1", "b")], "pair")
    assert distance(load(samples.NODE_LINK, unit="km"), "1", "b") == 5000


@pytest.mark.parametrize(
    "write",
    [lambda g: nx.node_link_data(g, edges="links"), nx.adjacency_data, lambda g: "\n".join(nx.generate_graphml(g))],
)
def test_what_networkx_writes_is_read(write):
    graph = nx.grid_2d_graph(2, 3)
    for node, data in graph.nodes(data=True):
        data["x"], data["y"] = node
    loaded = load(write(graph))
    assert places(loaded) == {str(node): node for node in graph}
    assert sorted(hops(loaded)) == sorted((str(u), str(v)) for u, v in graph.to_directed().edges)


def test_a_comment_may_stand_above_json():
    assert load("// exported\n" + json.dumps(samples.NETJSON, indent=1)).instance == load(samples.NETJSON).instance


def test_d3_links_count_places_in_the_list_of_nodes():
    loaded = load({"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links": [{"source": 2, "target": 0}]})
    assert hops(loaded) == [("c", "a"), ("a", "c")]


@pytest.mark.parametrize("graph", [nx.star_graph(6), nx.path_graph(2), nx.path_graph(700), nx.empty_graph(4)])
def test_a_graph_without_positions_is_laid_out_on_distinct_spots(graph):
    loaded = load(nx.node_link_data(graph, edges="edges"))
    assert len(set(places(loaded).values())) == len(graph)
    assert ((loaded.instance.lengths > 5) & (loaded.instance.lengths < 20)).all()
    assert "made up" in said(loaded)


@pytest.mark.parametrize("data", [samples.NETJSON, {"type": "NetworkCollection", "collection": [samples.NETJSON, {}]}])
def test_netjson_cost_is_no_distance(data):
    assert load(data).instance.lengths == pytest.approx([DEGREE_M / 1000] * 4)


def test_meshviewer_keeps_radio_links_once_each_way():
    loaded = load(samples.MESHVIEWER)
    assert hops(loaded) == [("a", "b"), ("b", "a"), ("b", "c"), ("c", "b")]
    assert distance(loaded, "a", "b") == pytest.approx(DEGREE_M / 1000)
    for words in ("1 link through a VPN", "1 repeat", "absent node was left out (z)", "(d), with 1 link", "altitude"):
        assert words in said(loaded)


def test_a_graph_names_an_id_on_two_positions():
    loaded = load({"nodes": [{"id": "a", "pos": [0, 0]}, {"id": "a", "pos": [1, 1]}]})
    assert places(loaded) == {"a": (0, 0)}
    assert "Two different positions are given for 1 id (a)" in said(loaded)


def test_geojson_has_longitude_first_and_merges_ends_by_position():
    loaded = load(samples.GEOJSON)
    assert hops(loaded) == [("mast", "n1"), ("n1", "mast"), ("n1", "n2"), ("n2", "n1")]
    assert loaded.instance.lengths == pytest.approx([DEGREE_M / 1000] * 4)


def test_a_line_that_was_cut_at_the_date_line_is_one_edge():
    loaded = load(feature("MultiLineString", [[[179.999, 0], [180, 0]], [[-180, 0], [-179.999, 0]]]))
    assert loaded.instance.lengths == pytest.approx([DEGREE_M / 500] * 2)


def test_geojson_in_web_mercator_is_not_taken_for_metres():
    y = 6_378_137 * math.asinh(math.tan(math.pi / 3))
    data = collection(feature("LineString", [[0, y], [100, y]])) | {"crs": {"properties": {"name": "EPSG:3857"}}}
    assert load(data).instance.lengths == pytest.approx([50, 50], 2e-3)


def test_graphml_finds_keys_by_name_and_heeds_defaults_and_direction():
    loaded = load(samples.GRAPHML)
    assert places(loaded) == {"a": (1, 2), "b": (5, 7)}
    assert hops(loaded) == [("a", "b"), ("b", "a"), ("b", "a")]
    assert loaded.instance.link_ids[2] == "back"


def test_xml_is_read_in_the_encoding_that_it_declares():
    data = samples.GRAPHML.replace("UTF-8", "ISO-8859-2").replace('"a"', '"Łódź"').encode("iso-8859-2")
    assert "Łódź" in places(load(data))


def test_cooja_reads_old_and_new_motes_but_not_those_of_plugins():
    loaded = load(samples.COOJA)
    assert (places(loaded), loaded.suggested_links) == ({"7": (1, 2, 3), "9": (4, 6, 0)}, "range:37.5")


@pytest.mark.parametrize(
    ("kind", "expected"), [("EUC_2D", 2**0.5), ("CEIL_2D", 2**0.5), ("ATT", 0.2**0.5), ("MAN_2D", 2), ("MAX_2D", 1)]
)
def test_tsplib_distances_are_not_rounded(kind, expected):
    assert distance(load(samples.TSPLIB.replace("EUC_2D", kind).removesuffix("EOF\n")), "1", "2") == pytest.approx(
        expected
    )


def test_tsplib_geo_is_degrees_and_minutes_cut_toward_zero():
    loaded = load("DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 -1.30 20\n2 0.90 20\n")
    assert distance(loaded, "1", "2") == pytest.approx(6378.388 * math.radians(3))


@pytest.mark.parametrize("order", ["ROW", "COL"])
@pytest.mark.parametrize("triangle", ["UPPER", "LOWER", "UPPER_DIAG", "LOWER_DIAG"])
def test_every_tsplib_triangle_gives_the_same_matrix(triangle, order):
    matrix = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])
    pairs = [(a, b) if order == "ROW" else (b, a) for a in range(4) for b in range(4)]
    kept = [(r, c) for r, c in pairs if (r < c if "UPPER" in triangle else r > c) or (r == c and "DIAG" in triangle)]
    header = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {triangle}_{order}\nEDGE_WEIGHT_SECTION\n"
    assert (load(header + " ".join(str(matrix[pair]) for pair in kept)).instance.distances == matrix).all()


def test_a_full_tsplib_matrix_keeps_its_direction_and_its_drawing():
    header = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
    loaded = load(header + "9999 3 4\n9999\nDISPLAY_DATA_SECTION\n2 5 6\n1 7 8\n")
    assert (loaded.instance.distances.tolist(), places(loaded)) == ([[0, 3], [4, 0]], {"1": (7, 8), "2": (5, 6)})


def test_tsplib_edge_lists_become_links():
    loaded = load("TYPE: HCP\nDIMENSION: 3\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3 -1\n-1\n")
    assert hops(loaded) == [("1", "2"), ("2", "1"), ("1", "3"), ("3", "1")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (samples.TSPLIB.replace("3 4 5\n", ""), "line 5: .*cut short"),
        (samples.TSPLIB.replace(": 3", ": 1000000000"), "DIMENSION: 1,000,000,000 is over the limit"),
        (samples.EXPLICIT.replace(": 3", ": 5001"), "over the limit of 5,000"),
        (samples.TSPLIB.replace("EUC_2D", "XRAY1"), "XRAY1 is not supported"),
        (samples.GRAPHML[:300], "line 6: the XML is damaged or cut short"),
        ('<!DOCTYPE graphml [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>', "entities"),
        ('<?xml version="1.0"?><svg/>', "not GraphML"),
        ('{"nodes": [{"id": 1}', "line 1, column 21: the file is cut short"),
        ("[" * 100_000, "nested too deeply"),
        ({"nodes": [1]}, 'entry 1 of "nodes"'),
        ({"weather": "fine"}, "this JSON is not"),
        ({"nodes": []}, "no nodes"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_broken_graph_is_refused(content, message):
    with pytest.raises(InputError, match=f"^file1: .*{message}"):
        load(content)
