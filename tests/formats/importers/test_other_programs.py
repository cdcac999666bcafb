"""Tables and graphs as pandas, NumPy, R, Gephi, QGIS and OSMnx save them."""

import io

import numpy as np
import pytest

from sinrgui.formats import native
from sinrgui.formats.loaded import Ambiguous
from sinrgui.model import InputError
from tests.formats.importers.samples import distance, hops, load, places, said

SPOTS = [(1.5, 2.5), (3.0, 4.0), (5.0, 7.5), (8.0, 9.0)]


def rows(pattern):
    return "".join(pattern.format(x=x, y=y, i=at, n=at + 1, name="abcd"[at]) + "\n" for at, (x, y) in enumerate(SPOTS))


def savetxt(values):
    text = io.StringIO()
    np.savetxt(text, values)
    return text.getvalue()


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        (",0,1\n" + rows("{i},{x},{y}"), "0123"),
        ("0,1\n" + rows("{x},{y}"), "1234"),
        ("  id    x    y\n" + rows("{i}  {name}  {x}  {y}"), "abcd"),
        ('"x" "y"\n' + rows('"{name}" {x} {y}'), "abcd"),
        ('"x"\t"y"\n' + rows('"{n}"\t{x}\t{y}'), "1234"),
        ("4\n" + rows("{x} {y}"), "1234"),
        (savetxt(np.c_[1:5, SPOTS]), "1234"),
        ("Name,XData,YData\n" + rows("{name},{x},{y}"), "abcd"),
        ("| id | x | y |\n|:--|--:|--:|\n" + rows("| {name} | {x} | {y} |"), "abcd"),
        ("Node;x ;y ;Remark;Checked by;Date;Room\n" + rows("{name};{x};{y};;;;"), "abcd"),
    ],
)
def test_row_names_column_numbers_and_counts_are_no_positions(text, ids):
    loaded = load(text)
    assert places(loaded) == dict(zip(ids, SPOTS, strict=True))
    assert "left out" not in said(loaded)


def test_a_first_node_at_0_1_is_kept_among_whole_numbers():
    assert places(load("0,1\n2,3.5\n4,5\n6,7\n"))["1"] == (0, 1)


def test_a_column_beyond_the_header_is_not_taken_for_row_names():
    with pytest.raises(InputError, match="4 cells, not 3"):
        load("id x y\n1 0 0 5\n2 3 4 5\n")


@pytest.mark.parametrize("links", ["source,target\n1.0,2.0\n2.0,4.0\n", savetxt([[1, 2], [2, 4]])])
def test_ids_saved_as_floats_find_their_nodes(links):
    assert hops(load("id,x,y\n" + rows("{n},{x},{y}"), links)) == [("1", "2"), ("2", "4")]


def test_the_row_numbers_of_r_are_not_taken_for_x():
    text = "X,name,x,y\n" + rows("{n},{name},{x},{y}")
    with pytest.raises(Ambiguous, match="--column x"):
        load(text)
    assert list(places(load(text, columns={"x": "x"})).values()) == SPOTS


@pytest.mark.parametrize("below", ["id,y,x\nc,5,7\n", "from,to\na,b\n"])
def test_a_second_table_is_not_read_by_the_header_of_the_first(below):
    with pytest.raises(InputError, match="line 5: another table"):
        load(f"id,x,y\na,0,0\nb,3,4\nd,6,6\n{below}")


def test_links_beside_the_nodes_are_not_passed_over_in_silence():
    assert "“from” and “to” were not used" in said(load("id,x,y,,from,to\na,0,0,,a,b\nb,3,4,,,\n"))


@pytest.mark.parametrize(
    ("last", "kept"),
    [("Total,10,7", True), ("Sum,2.25,3", True), ("Total,4.5,6", False), ("Total,,6", False), ("Mean,2.25,3", False)],
)
def test_a_last_row_is_a_summary_only_if_it_sums_up(last, kept):
    assert len(places(load(f"id,x,y\na,1.5,2\nb,3,4\n{last}\n"))) == 2 + kept


def test_a_link_from_a_node_called_sum_is_kept():
    assert hops(load("from,to\na,b\nSum,a\n")) == [("a", "b"), ("Sum", "a")]


def test_an_undirected_edge_of_gephi_is_a_link_each_way():
    loaded = load("Id,x,y\n" + rows("{name},{x},{y}"), "Source,Target,Type\na,b,Undirected\nc,d,Directed\n")
    assert hops(loaded) == [("a", "b"), ("b", "a"), ("c", "d")]


def test_an_adjacency_matrix_is_not_taken_for_distances():
    with pytest.raises(Ambiguous, match="0 and 1"):
        load(",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n")
    assert distance(load(",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\n"), "a", "c") == 1


def test_gains_between_0_and_1_are_ratios():
    gains_db = load("from,to,gain\na,b,1e-6\nb,a,1e-7\n").instance.gains_db
    assert [gains_db[0, 1], gains_db[1, 0]] == pytest.approx([-60, -70])


def test_x_and_y_that_look_like_degrees_are_pointed_out():
    assert "--unit degrees" in said(load("X,Y,name\n13.40,52.52,A\n13.41,52.53,B\n"))
    assert not load("X,Y,name\n0.1,0.2,A\n0.9,0.5,B\n").notes


def test_x_and_y_of_osmnx_are_degrees():
    keys = "".join(f'<key id="{name}" attr.name="{name}"/>' for name in ("crs", "x", "y"))
    nodes = "".join(f'<node id="{y}"><data key="x">13</data><data key="y">{y}</data></node>' for y in (52, 53))
    loaded = load(f'<graphml>{keys}<graph><data key="crs">epsg:4326</data>{nodes}</graph></graphml>')
    assert distance(loaded, "52", "53") == pytest.approx(40_030_000 / 360, rel=1e-3)


def test_other_xml_with_a_meta_element_is_not_called_a_web_page():
    with pytest.raises(InputError, match="<gexf>"):
        load("<gexf><meta/><graph/></gexf>")


def test_options_that_cannot_apply_are_reported():
    assert "was not used" in said(load({"nodes": [{"id": "a", "x": 0, "y": 0}]}, holds="gains"))
    assert "--unit was not used" in said(load(native.dumps(load("x,y\n1,2\n").instance), unit="km"))
