import csv
import json

import networkx
import numpy as np
import pytest

import sinrgui
from sinrgui import InputError, Instance, Radio
from sinrgui.formats import read, write_instance
from sinrgui.model import Packet

ODD = Instance(
    node_ids=("007", "=1+1", 'Tür <"&>', "a,b", "alone"),
    positions=[[0.1, 0, 1], [10, -1 / 3, 2], [1.234, 20, 0], [-5, 1e-7, 0], [9, 9, 9]],
    link_ids=("up", "-down", "again", "L1"),
    senders=[0, 1, 0, 3],
    receivers=[1, 0, 1, 2],
)
MATRIX = np.array([[0, 3, np.inf], [4.5, 0, 7], [1, 2, 0]])
PLACES = {"a": (50.6, 3.13), "b": (50.601, 3.1312345), "c": (50.59, 3.14)}


def again(instance, path):
    write_instance(instance, path)
    return read([path]).instance


def links_of(instance):
    ends = (np.array(instance.node_ids)[end] for end in (instance.senders, instance.receivers))
    return list(zip(instance.link_ids, *ends, strict=True))


def assert_same_network(first, second):
    assert sorted(first.node_ids) == sorted(second.node_ids)
    assert links_of(first) == links_of(second)
    own, other = np.arange(first.node_count), np.array([second.node_index[name] for name in first.node_ids])
    assert second.space.gain_db(other[:, None], other) == pytest.approx(first.space.gain_db(own[:, None], own))


def without_links(instance):
    return instance.replace(link_ids=(), senders=[], receivers=[])


@pytest.fixture
def town(tmp_path):
    (tmp_path / "nodes").write_text("id,lat,lon\n" + "".join(f"{k},{a},{b}\n" for k, (a, b) in PLACES.items()))
    return read([tmp_path / "nodes"]).instance.replace(link_ids=["one"], senders=[1], receivers=[0])


@pytest.mark.parametrize("extension", [".csv", ".xlsx", ".graphml", ".json"])
@pytest.mark.parametrize("instance", [ODD, without_links(ODD), ODD.replace(positions=ODD.positions[:, :2])])
def test_an_export_loads_again_as_the_same_network(tmp_path, extension, instance):
    assert_same_network(instance, again(instance, tmp_path / f"out{extension}"))


@pytest.mark.parametrize("matrix", [{"distances": MATRIX}, {"gains_db": -MATRIX - 50}])
def test_a_workbook_holds_a_matrix_and_so_does_a_table_without_links(tmp_path, matrix):
    instance = Instance(node_ids=("3", "1", "2"), link_ids=["L"], senders=[2], receivers=[0], **matrix)
    assert_same_network(instance, again(instance, tmp_path / "out.xlsx"))
    assert_same_network(without_links(instance), again(without_links(instance), tmp_path / "out.csv"))
    assert write_instance(instance, tmp_path / "out.xlsx") == ()
    for name in ("out.csv", "out.graphml", "out.json"):
        assert "another network" in write_instance(instance, tmp_path / name)[0]


def test_a_pair_that_was_never_heard_stays_so(tmp_path):
    (tmp_path / "heard.csv").write_text("src,dst,gain\na,b,-60\nb,c,-70\n")
    instance = read([tmp_path / "heard.csv"]).instance
    assert again(instance, tmp_path / "out.xlsx") == instance


def test_what_a_format_leaves_out_is_noted(tmp_path):
    assert write_instance(ODD, tmp_path / "out.csv") == ()
    full = ODD.replace(radio=Radio(alpha=4), packets=[Packet("P", 0, 1)])
    assert "the radio and the packets" in write_instance(full, tmp_path / "out.CSV")[0]


def test_networkx_reads_both_graph_formats(tmp_path):
    for name in ("out.graphml", "out.json"):
        write_instance(ODD, tmp_path / name)
    xml = networkx.read_graphml(tmp_path / "out.graphml")
    node_link = networkx.node_link_graph(json.loads((tmp_path / "out.json").read_text("utf-8")), edges="edges")
    assert [[node[axis] for axis in "xyz"] for node in xml.nodes.values()] == ODD.positions.tolist()
    assert [node["pos"] for node in node_link.nodes.values()] == ODD.positions.tolist()
    for graph in (xml, node_link):
        assert graph.is_directed()
        assert tuple(graph) == ODD.node_ids
        assert sorted(graph.edges()) == sorted(link[1:] for link in links_of(ODD))
        assert graph.size("length_m") == pytest.approx(ODD.lengths.sum())


def test_geojson_has_the_original_positions_with_longitude_first(tmp_path, town):
    write_instance(town, tmp_path / "out.geojson")
    *points, line = (each["geometry"] for each in json.loads((tmp_path / "out.geojson").read_text())["features"])
    assert [point["coordinates"] for point in points] == [[lon, lat] for lat, lon in PLACES.values()]
    assert line == {"type": "LineString", "coordinates": [[3.1312345, 50.601], [3.13, 50.6]]}


@pytest.mark.parametrize("extension", [".geojson", ".csv", ".xlsx", ".graphml", ".json"])
def test_a_network_from_a_map_stays_on_it(tmp_path, town, extension):
    back = again(town, tmp_path / f"out{extension}")
    assert_same_network(town, back)
    assert back.origin in PLACES.values()


@pytest.mark.parametrize(
    ("name", "cause"),
    [("a.geojson", "map"), ("a.graphml", "control character"), ("a.xlsx", "control character"), ("a", "must end in")],
)
def test_what_cannot_be_written_is_refused_and_leaves_no_file(tmp_path, name, cause):
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        write_instance(ODD.replace(link_ids=["\x07", "b", "c", "d"]), tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    "name", ["n_x0041_", "_x005F_x000a_", "_x4E2D_", "q;=1+1;", "q;'=1", 'q;"@a";', "a\t-b", "a\n+b", "a; =1"]
)
def test_a_name_comes_back_from_a_table_as_it_was(tmp_path, extension, name):
    instance = ODD.replace(node_ids=(name, *"bcde"), link_ids=(name, *"xyz"))
    assert_same_network(instance, again(instance, tmp_path / f"out{extension}"))


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
@pytest.mark.parametrize("name", ["n_x0041_", " padded ", "q;=1+1;"])
def test_our_own_schedule_passes_the_check_whatever_the_names(tmp_path, extension, name):
    instance = ODD.replace(node_ids=(name, *"bcde"), link_ids=(name, *"xyz"))
    sinrgui.save(sinrgui.solve(instance, "schedule"), tmp_path / f"out{extension}")
    assert sinrgui.load_solution(tmp_path / f"out{extension}", instance).valid


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("name", ["q;=1+1;", "q; @SUM(A1)", 'q;"=1";', "q\t=1\t", "q\n=1", "q,=1,", "=1;=2;-3"])
def test_no_cell_is_a_formula_wherever_a_spreadsheet_splits(tmp_path, separator, name):
    write_instance(Instance.from_links([[0, 0]], [[1, 1]]).replace(node_ids=("a", name)), tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(newline="") as file:
        cells = [cell for row in csv.reader(file, delimiter=separator) for cell in row]
    assert not [cell for cell in cells if cell.strip(' "').startswith(tuple("=+-@"))]


@pytest.mark.parametrize(("start", "end"), [(179.999, -179.997), (-179.999, 179.997)])
def test_a_geojson_line_is_cut_at_the_date_line(tmp_path, start, end):
    (tmp_path / "link").write_text(f"lat1,lon1,lat2,lon2\n10,{start},10.004,{end}\n")
    instance = read([tmp_path / "link"]).instance
    assert_same_network(instance, again(instance, tmp_path / "out.geojson"))
    line = json.loads((tmp_path / "out.geojson").read_text())["features"][-1]["geometry"]
    edge = 180 * np.sign(start)
    assert line["type"] == "MultiLineString"
    assert np.allclose(line["coordinates"], [[[start, 10], [edge, 10.001]], [[-edge, 10.001], [end, 10.004]]], 0, 1e-8)


OWN = ODD.replace(
    node_attributes={"antenna_dbi": [3, *[np.nan] * 4], "off": [0, 0, 0, 0, 1]},
    link_attributes={"beta": [np.nan, 8, np.nan, np.nan], "off": [1, 0, 0, 0]},
)


def test_every_export_carries_the_attributes(tmp_path):
    for name in ("out.graphml", "out.json", "out.csv", "out.xlsx"):
        assert write_instance(OWN, tmp_path / name) == ()
        assert links_of(read([tmp_path / name]).instance) == links_of(OWN)
    node_link = networkx.node_link_graph(json.loads((tmp_path / "out.json").read_text("utf-8")), edges="edges")
    for graph in (networkx.read_graphml(tmp_path / "out.graphml"), node_link):
        assert networkx.get_node_attributes(graph, "antenna_dbi") == {"007": 3}
        assert networkx.get_node_attributes(graph, "off") == {"alone": True}
        assert list(networkx.get_edge_attributes(graph, "beta").values()) == [8]
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        first, second, *_ = csv.DictReader(file)
    assert (first["sender_antenna_dbi"], first["off"], first["beta"], second["beta"]) == ("3.0", "True", "", "8.0")


def test_a_table_without_positions_says_that_it_leaves_out_the_nodes_attributes(tmp_path):
    instance = Instance(node_ids=("3", "1", "2"), distances=MATRIX, node_attributes={"antenna_dbi": [1, 2, 3]})
    for name in ("out.csv", "out.xlsx"):
        assert "the nodes' antenna_dbi" in write_instance(instance, tmp_path / name)[0]
