import gzip

import numpy as np
import pytest

from sinrgui.formats import native
from sinrgui.formats.importers.source import Source
from sinrgui.formats.loaded import IsSolution, ReadOptions
from sinrgui.formats.reading import read, read_sources
from sinrgui.model import Cancelled, InputError, Monitor, Packet, Radio
from tests.formats.importers import samples
from tests.formats.importers.samples import (
    LINKS,
    MATRIX,
    NODES,
    collection,
    distance,
    feature,
    hops,
    load,
    places,
    said,
)


def test_the_order_of_files_does_not_matter():
    assert load(LINKS, NODES).instance == load(NODES, LINKS).instance
    assert load(NODES, LINKS).instance.link_ids == ("up", "down")


def test_positions_are_joined_to_a_matrix_by_id():
    loaded = load("id,x,y\nc,9,9\nb,1,1\nextra,5,5\n", MATRIX)
    assert (distance(loaded, "b", "a"), distance(loaded, "a", "b"), places(loaded)["c"]) == (5.5, 5, (9, 9))
    assert "extra" not in places(loaded)
    assert "(extra)" in said(loaded)
    assert "(a)" in said(loaded)


def test_a_matrix_without_labels_takes_the_order_of_the_nodes():
    loaded = load("0,1,2\n1,0,2.5\n2,2.5,0\n", "id,x,y\n3,0,0\n1,1,1\n2,5,5\n")
    assert distance(loaded, "1", "2") == 2.5
    assert "in the order of file2" in said(loaded)


@pytest.mark.parametrize("links", ["0 1\n1 2\n", "1 2\n2 3\n", "from,to\n0,1\n1,2\n"])
def test_links_find_unnamed_nodes_whether_they_count_from_0_or_1(links):
    assert load("0.5 0\n1.5 0\n4.5 0\n", links, holds="links").instance.lengths.tolist() == [1, 3]


def test_two_columns_of_known_ids_are_links():
    assert hops(load("1 0.5 0\n2 1 1\n3 2 2\n", "3 1\n1 2\n")) == [("3", "1"), ("1", "2")]


def test_one_answer_goes_to_the_file_that_needs_it():
    assert load(NODES, MATRIX, holds="losses").instance.gains_db[0, 1] == -5
    assert load("0 0.0 0.0\n1 1.5 0.0\n", ",0,1\n0,,-60\n1,-61,\n", holds="gains").instance.gains_db[1, 0] == -61
    assert hops(load(NODES, "from,peer\na,b\nb,c\n", columns={"receiver": "peer"}))[1] == (
        "b",
        "c",
    )


def test_each_source_can_have_its_own_options():
    sources = [Source.from_text("1\t2\n4\t6\n"), Source.from_text("2\t1\n")]
    loaded = read_sources(sources, [ReadOptions(holds="nodes", unit="km"), ReadOptions(holds="links")])
    assert loaded.instance.lengths.tolist() == [5000]


def test_lines_meet_the_points_of_another_file_by_position():
    points = collection(feature("Point", [10, 60], name="mast"), feature("Point", [10.01, 60], name="roof"))
    lines = collection(feature("LineString", [[10.01, 60], [10.02, 60]]))
    assert hops(load(lines, points))[0][0] == hops(load(lines, base=load(points).instance))[0][0] == "roof"


def test_files_are_added_to_a_document_whose_radio_links_and_packets_stay():
    base = load(NODES, LINKS).instance.replace(radio=Radio(alpha=4), packets=(Packet("P1", 0, 2, (0, 1, 2)),))
    loaded = load("id,from,to\nup,c,a\n", "src,dst,gain\nb,a,-50\n", base=base)
    assert hops(loaded) == [("a", "b"), ("b", "c"), ("c", "a")]
    assert loaded.instance.link_ids == ("up", "down", "L3")
    assert (loaded.instance.radio, loaded.instance.packets, places(loaded)["b"]) == (base.radio, base.packets, (3, 4))
    assert loaded.instance.gains_db[1].tolist() == [-50, 0, -51]
    assert not loaded.native


def test_unnamed_nodes_that_are_added_are_new_nodes():
    assert len(places(load("x,y\n5,5\n", base=load("x,y\n0,0\n1,1\n").instance))) == 3


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ((MATRIX, MATRIX), "one matrix"),
        ((NODES, "id,lat,lon\nd,1,1\n"), "cannot be joined"),
        (("id,x,y\np,0,0\n", MATRIX), "none of its ids"),
        ((NODES, "0,1\n1,0\n"), "cannot be matched"),
    ],
)
def test_files_that_do_not_fit_together_are_refused(contents, message):
    with pytest.raises(InputError, match=f"^file2: .*{message}"):
        load(*contents)


def test_only_one_plain_instance_file_may_be_overwritten(tmp_path):
    instance = load(NODES, LINKS).instance
    plain, packed = tmp_path / "any.txt", tmp_path / "packed.sinr"
    plain.write_text(native.dumps(instance, Monitor()))
    packed.write_bytes(gzip.compress(plain.read_bytes()))
    assert read([plain]).instance == read([packed]).instance == instance
    assert (read([plain]).native, read([packed]).native, read([plain, plain]).native) == (True, False, False)


def test_a_solution_file_says_what_it_is():
    with pytest.raises(IsSolution, match="file1: this is a solution"):
        load({"format": "sinrgui-solution", "version": 1})


@pytest.mark.parametrize("name", ["absent.csv", "."])
def test_a_path_that_cannot_be_read_is_bad_input(tmp_path, name):
    with pytest.raises(InputError, match="cannot be read"):
        read([tmp_path / name])


@pytest.mark.parametrize("content", [NODES, samples.K7, samples.TSPLIB, samples.GRAPHML, samples.GEOJSON])
def test_reading_can_be_cancelled(content):
    monitor = Monitor(on_progress=lambda *_: monitor.cancel())
    with pytest.raises(Cancelled):
        read_sources([samples.source(content)], monitor=monitor)


def test_links_alone_are_laid_out():
    loaded = load(LINKS)
    assert np.isfinite(loaded.instance.positions).all()
    assert "made up" in said(loaded)
