import math

import pytest

from sinrgui.formats.loaded import Ambiguous, IsSolution
from sinrgui.model import InputError
from tests.formats.importers.samples import LINKS, NODES, distance, hops, load, places, said, workbook

CLEAN = {"Tür": (1.5, -2.25), "007": (3.0, 4.0), "c": (1200.5, 0.0)}
TEXT = "id,x,y\nTür,1.5,-2.25\n007,3,4\nc,1200.5,0\n"
SAVED_AS = {
    "clean": TEXT,
    "windows-1252": "Name;X (m);Y (m)\r\nTür;1,5;-2,25\r\n007;3;4\r\nc;1.200,5;0\r\n".encode("cp1252"),
    **{encoding: TEXT.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "old mac line ends": TEXT.replace("\n", "\r"),
    "decomposed accent": TEXT.replace("ü", "u\u0308"),
    "tabs": TEXT.replace(",", "\t"),
    "tabs and decimal commas": TEXT.replace(",", "\t").replace(".", ","),
    "spaces and decimal commas": TEXT.replace(",", "  ").replace(".", ","),
    "bars": TEXT.replace(",", " | "),
    "spaces after commas": TEXT.replace(",", ", "),
    "full-width digits": TEXT.replace("1.5", "１．５"),
    "negative in brackets": TEXT.replace("-2.25", "(2.25)"),
    "row of totals": TEXT + "Total,1205,1.75\n",
    "fenced": f"```csv\n{TEXT}```\n",
    "true minus": TEXT.replace("-", "−"),
    "title": "Survey of x and y, 2024\n\n" + TEXT,
    "padded title": "Survey,,\nFloor,2,\n,,\n" + TEXT,
    "comments and empty rows": "# made by hand, on site\n" + TEXT.replace("\n", "\n\n,,\n% remark\n"),
    "header in a comment": "# id x y\n" + TEXT.partition("\n")[2].replace(",", " "),
    "header separated differently": "id, x, y\n" + TEXT.partition("\n")[2].replace(",", "\t"),
    "units in a spaced header": "node x (m) y (m)\n" + TEXT.partition("\n")[2].replace(",", " "),
    "header repeated": TEXT.replace("\nc,", "\nid,x,y\nc,"),
    "no header": TEXT.partition("\n")[2],
    "separator line": "sep=;\n" + TEXT.replace(",", ";"),
    "y before x": "Y_coord,Node ID,posX\n-2.25,Tür,1.5\n4,007,3\n0,c,1200.5\n",
    "extra columns": 'x,y,note,id,n\n1.5,-2.25,"a, b\nand ""c""",Tür,1\n3,4,19" rack,007,2\n1200.5,0,p;q,c,3\n',
    "quoted decimal commas": 'id,x,y\nTür,"1,5","-2,25"\n007,3,4\nc,"1 200,5",0\n',
    "thousands": 'id,x,y\nTür,1.5,-2.25\n007,3,4\nc,"1,200.5",0\n',
    "centimetres": "id,x [cm],y_cm\nTür,150,-225\n007,300,400\nc,120050,0\n",
    "row of units": "id,x,y\n,cm,cm\nTür,150,-225\n007,300,400\nc,120050,0\n",
    "units in cells": "id,x,y\nTür,1.5 m,-225 cm\n007,3m,4\nc,1200.5,0\n",
    "markdown": "| id | x | y |\n|---|---|---|\n| Tür | 1.5 | -2.25 |\n| 007 | 3 | 4 |\n| c | 1200.5 | 0 |\n",
    "workbook": workbook(a=[["Survey"], [], [None, "id", "x", "y"], *([None, n, *p] for n, p in CLEAN.items())], b=[]),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_table_gives_the_same_nodes_however_it_was_saved(way):
    assert places(load(SAVED_AS[way])) == CLEAN


def test_a_clean_table_needs_no_note():
    assert load(NODES).notes == ()


def test_one_row_in_windows_1252_is_enough():
    loaded = load("Name;X (m);Y (m)\nTür;1,5;2,25".encode("cp1252"))
    assert places(loaded) == {"Tür": (1.5, 2.25)}
    assert "cp1252" in said(loaded)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "Москва Казань Самара Новгород"),
        ("cp1250", "Łódź Gdańsk Białystok Świnoujście"),
        ("cp932", "東京タワー 大阪の駅 きょうと"),
    ],
)
def test_other_code_pages_are_recognised_or_can_be_named(encoding, names):
    data = "".join(["id,x,y\n", *(f"{name},{at},1\n" for at, name in enumerate(names.split()))]).encode(encoding)
    assert list(places(load(data))) == list(places(load(data, encoding=encoding))) == names.split()


def test_bytes_that_may_be_chinese_or_korean_are_not_guessed():
    data = "id,x,y\n刺稻裁莉,1,2\n".encode("gbk")
    with pytest.raises(Ambiguous, match="--encoding"):
        load(data)
    assert places(load(data, encoding="gb18030")) == {"刺稻裁莉": (1, 2)}


def test_names_may_hold_spaces_in_aligned_columns():
    assert places(load("name      x    y\nRoom 1    0    1\nHall      2    3\nRoom 2    4    5\n"))["Room 2"] == (4, 5)


def test_a_name_that_looks_like_a_comment_or_a_formula_is_kept():
    assert list(places(load("id,x,y\n#1,0,0\n'=b,1,1\nNA,2,2\n"))) == ["#1", "=b", "NA"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.5 1\n2 3\n", {"1": (0.5, 1), "2": (2, 3)}),
        ("1 0 0\n2 5 0\n3 0 5\n", {"1": (0, 0), "2": (5, 0), "3": (0, 5)}),
        ("0 0 0\n1 1 0\n2 0 1\n3 1 1\n", {"0": (0, 0), "1": (1, 0), "2": (0, 1), "3": (1, 1)}),
        ("0.5 1 2\n3 4 5\n", {"1": (0.5, 1, 2), "2": (3, 4, 5)}),
        ("a 1 2 3\nb 4 5 6\n", {"a": (1, 2, 3), "b": (4, 5, 6)}),
        ("x,y\n0,5\n5,0\n", {"1": (0, 5), "2": (5, 0)}),
        ("id,x,y\nx,1,2\ny,3,4\n", {"x": (1, 2), "y": (3, 4)}),
        ("Raum;x;y\nA;1;2\nB;3;4\n", {"A": (1, 2), "B": (3, 4)}),
        ("a 1 2\nb 3 4\n", {"a": (1, 2), "b": (3, 4)}),
    ],
)
def test_columns_without_known_names_are_taken_in_the_usual_order(text, expected):
    assert places(load(text)) == expected


@pytest.mark.parametrize(
    ("text", "option", "answer", "expected"),
    [
        ("1 2\n2 3\n", "holds", {"holds": "nodes"}, (1, 2)),
        ("foo,bar\n1.5,2\n3,4\n", "holds", {"columns": {"y": "foo", "x": "2"}}, (2, 1.5)),
        ("9 4 1\n2 7 8\n5 6 3\n7 1 30\n3 50 2\n", "columns", {"columns": {"x": "1", "y": "2", "z": "3"}}, (9, 4, 1)),
        ("x;y\n1.234;5\n", "decimal", {"decimal": "comma"}, (1234, 5)),
        ("x\ty\n1,234\t5\n", "decimal", {"decimal": "point"}, (1234, 5)),
        ("x,y,x\n1,2,3\n", "columns", {"columns": {"x": "3"}}, (3, 2)),
        ("id,x,up\na,1,2\n", "columns", {"columns": {"y": "UP"}}, (1, 2)),
    ],
)
def test_a_doubtful_table_names_the_option_that_settles_it(text, option, answer, expected):
    with pytest.raises(Ambiguous, match="--") as question:
        load(text)
    assert (question.value.option, question.value.file) == (option, "file1")
    assert next(iter(places(load(text, **answer)).values())) == expected


def test_a_bad_position_costs_its_node_and_that_nodes_links():
    loaded = load("id,x,y\na,0,0\nb,NaN,1\nc,2,2\nd,1e999,0\ne,FIXME,1\nf,3", "from,to\na,b\na,c\nc,c\nc,zz\n")
    assert list(places(loaded)) == ["a", "c"]
    assert hops(loaded) == [("a", "c")]
    assert "4 nodes with no usable position were left out (b, d, e, …), with 1 link" in said(loaded)
    assert "1 link to an absent node was left out (zz)" in said(loaded)
    assert "1 link from a node to itself was left out (c)" in said(loaded)


def test_a_node_that_is_listed_twice_on_one_spot_counts_once():
    loaded = load(NODES + "b,3,4\n")
    assert list(places(loaded)) == ["a", "b", "c"]
    assert "1 repeat of a node was left out (b)" in said(loaded)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (" \n\n", "empty"),
        ("id,x,y\n", "no rows"),
        (bytes(range(256)) * 4, "binary"),
        (b"\xd0\xcf\x11\xe0" + bytes(50), "save it as .xlsx"),
        ("<!DOCTYPE html>\n<html><body>404, sorry</body></html>", "not a table"),
        ("Not found", "not a table|--as"),
        ("It was a dark and stormy night.\nThe rain fell in torrents, it did.\n", "not a table|--as"),
        (NODES + "b,9,9\n", "line 5: the id 'b' has two different positions, here and at line 3"),
        ("id,x,y\na,1,5,2,25\n", "line 2: this row has 5 cells, not 3"),
        ('id,x,y\n"a,1,2\nb,3,4\n', "line 2: a quote is opened and never closed"),
        ("id;x;y\na;1,5;2\nb;2.25;3\n", "line 3: '2.25' does not fit the decimal mark"),
        ("id,x,y\na,nan,nan\n", "line 2: no row has a usable position"),
        ("id,lat,lon\na,5700000,400000\n", "no position is on the globe"),
        ("id,x,y\nMünchen,0,0\nKöln,1,1\nZürich,2,2\nGießen,3,3\n".encode() + b"T\xfcr,4,4\n", "line 6.*--encoding"),
    ],
)
def test_bad_input_is_refused_with_file_place_and_cause(content, message):
    with pytest.raises(InputError, match=f"^file1: .*(?:{message})"):
        load(content)


@pytest.mark.parametrize("option", ["holds", "encoding", "separator", "decimal", "unit"])
def test_an_unknown_answer_is_refused(option):
    with pytest.raises(InputError, match="nonsense"):
        load(NODES, **{option: "nonsense"})


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("id,lon,lat\na,10,60\nb,10.002,60\n", {}),
        ("Latitude (°),Longitude (°),Name\n60,10,a\n60,10.002,b\n", {}),
        ("id,x,y\na,10,60\nb,10.002,60\n", {"unit": "degrees"}),
        ("id,lat,lng\na,60°0′0″N,10° E\nb,60 N,10°0'7.2''E\n", {}),
    ],
)
def test_latitude_and_longitude_are_read_by_name(text, options):
    assert distance(load(text, **options), "a", "b") == pytest.approx(0.002 * 111_195 * math.cos(math.pi / 3), 1e-5)


@pytest.mark.parametrize(
    "header", ["sender_x,sender_y,receiver_x,receiver_y\n", "x1,y1,x2,y2\n", "TxX,TxY,RxX,RxY\n", "sx,sy,rx,ry\n", ""]
)
def test_links_given_by_coordinates_share_the_nodes_on_one_spot(header):
    loaded = load(header + "0.5,0,3,4\n3,4,9,9\n")
    assert places(loaded) == {"s1": (0.5, 0), "r1": (3, 4), "r2": (9, 9)}
    assert hops(loaded) == [("s1", "r1"), ("r1", "r2")]


@pytest.mark.parametrize("text", [LINKS, "Target,Source,Weight\nb,a,1\nc,b,2\n", "a b\nb c\n", "a,b\nb,c\n"])
def test_links_by_id_keep_their_direction(text):
    assert hops(load(NODES, text)) == [("a", "b"), ("b", "c")]


@pytest.mark.parametrize(
    "text", ["slot,channel,link,sender,receiver,power_dbm,sinr_db\n1,1,L1,a,b,-20,6\n", "link,slot,channel\nL1,1,1\n"]
)
def test_a_schedule_is_not_taken_for_a_network(text):
    with pytest.raises(IsSolution):
        load(text)


def test_the_sheets_of_a_workbook_are_joined_or_chosen():
    nodes = [["id", "x", "y"], [1, 0, 1.234], [2, 3, 4]]
    loaded = load(workbook(links=[["from", "to"], [2, 1]], nodes=nodes, readme=[["Hello"]]))
    assert (hops(loaded), places(loaded)["1"]) == ([("2", "1")], (0, 1.234))
    assert "readme" in said(loaded)
    floors = workbook(first=nodes, second=[["x", "y"], [7, 8]])
    with pytest.raises(Ambiguous) as question:
        load(floors)
    assert (question.value.option, question.value.choices) == ("sheet", ("first", "second"))
    assert places(load(floors, sheet="Second")) == {"1": (7, 8)}
