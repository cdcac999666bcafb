import math

import numpy as np
import pytest

from sinrgui.formats.loaded import Ambiguous
from sinrgui.model import InputError
from tests.formats.importers.samples import K7, MATRIX, TOSSIM, load, said, workbook

SYMMETRIC = np.array([[0, 35, 46, 47], [35, 0, 48, 59], [46, 48, 0, 61], [47, 59, 61, 0]])
PARTS = {
    "full": lambda row, column: True,
    "lower": lambda row, column: column <= row,
    "strictly lower": lambda row, column: column < row,
    "upper": lambda row, column: column >= row,
    "strictly upper": lambda row, column: column > row,
    "no diagonal": lambda row, column: column != row,
}


def cells(values, labels, sides, part):
    size = len(values)
    rows = [
        [values[row, column].item() if PARTS[part](row, column) else None for column in range(size)]
        for row in range(size)
    ]
    if "side" in sides:
        rows = [[label, *row] for label, row in zip(labels, rows, strict=True)]
    return ([[None] * ("side" in sides) + list(labels)] if "top" in sides else []) + rows


def text(rows, separator=","):
    return "".join(separator.join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows)


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("labels", ["wxyz", "pqst", "1234", "0123", ["101", "7", "30", "5"]])
@pytest.mark.parametrize("form", [text, lambda rows: text(rows, "\t"), lambda rows: text(rows, " ")])
def test_a_matrix_with_labels_on_both_sides_loads_in_any_shape(part, labels, form):
    content = form(cells(SYMMETRIC, labels, "top side", part))
    if part == "no diagonal" and "," not in content and "\t" not in content:
        with pytest.raises(InputError):
            load(content)
        return
    instance = load(content).instance
    assert instance.node_ids == tuple(labels)
    assert (instance.distances == SYMMETRIC).all()


@pytest.mark.parametrize("part", ["full", "lower", "upper", "no diagonal"])
@pytest.mark.parametrize(
    ("sides", "labels"), [("", "1234"), ("top", "pqst"), ("side", "pqst"), ("top", "5678"), ("side", "5678")]
)
def test_a_matrix_with_labels_on_one_side_or_none_loads(part, sides, labels):
    instance = load(text(cells(SYMMETRIC, labels, sides, part)), holds="distances").instance
    assert instance.node_ids == tuple(labels)
    assert (instance.distances == SYMMETRIC).all()


@pytest.mark.parametrize("part", PARTS)
def test_a_matrix_loads_from_a_workbook(part):
    assert (load(workbook(m=cells(SYMMETRIC, "pqst", "top side", part))).instance.distances == SYMMETRIC).all()


@pytest.mark.parametrize(
    "content",
    [
        text(SYMMETRIC),
        text(SYMMETRIC, ", "),
        ",35,46,47\n,,48,59\n,,,61\n",
        "35,46,47\n,48,59\n,,61\n",
        ",P,Q,S,T,note\np,0,35,46,47,far\nq,35,0,48,59,\ns,46,48,0,61,\nt,47,59,61,0,roof\n",
        "0\n35 0\n46 48 0\n47 59 61 0\n",
        "35\n46 48\n47 59 61\n",
        "35 46 47\n48 59\n61\n",
        "0 35 46 47\n0 48 59\n0 61\n0\n",
        text(np.triu(SYMMETRIC)),
        "Road distances\n\n" + text(cells(SYMMETRIC, "pqst", "top side", "full")),
        "from/to" + text(cells(SYMMETRIC, "1234", "top side", "full")),
        "0" + text(cells(SYMMETRIC, "1234", "top side", "full")),
        text(cells(SYMMETRIC, "pqst", "top side", "full")).replace(",0", ",-"),
        "km" + text(cells(SYMMETRIC / 1000, "pqst", "top side", "full")),
    ],
)
def test_a_positive_matrix_is_taken_as_distances_with_a_note(content):
    loaded = load(content)
    assert loaded.instance.distances == pytest.approx(SYMMETRIC)
    assert "taken as distances" in said(loaded)
    assert np.isnan(loaded.instance.positions).all()


@pytest.mark.parametrize("labels", ["abc", "312"])
def test_columns_in_another_order_are_matched_by_label(labels):
    instance = load(",c,a,b\na,6,0,5\nb,7,8,0\nc,0,9,4\n".translate(str.maketrans("abc", labels))).instance
    assert instance.node_ids == tuple(labels)
    assert instance.distances.tolist() == [[0, 5, 6], [8, 0, 7], [9, 4, 0]]


def test_nodes_on_a_line_are_not_taken_for_labels():
    line = abs(np.arange(5)[:, None] - np.arange(5))
    assert (load(text(line)).instance.distances == line).all()


@pytest.mark.parametrize("unit", [None, "km"])
def test_minus_one_is_unreachable(unit):
    assert load("0,-1,2\n-1,0,inf\n2,3,0\n", unit=unit).instance.distances[:2, 1:].diagonal().tolist() == [math.inf] * 2


@pytest.mark.parametrize("content", [",a,b\na,0,-60\nb,-70,0\n", ",1,2\n1,,-60\n2,-70,\n", "0,-60\n-70,0\n"])
def test_a_negative_matrix_asks_whether_it_is_gains_or_rssi(content):
    with pytest.raises(Ambiguous) as question:
        load(content)
    assert (question.value.option, question.value.choices) == ("holds", ("gains", "rssi"))
    with pytest.raises(InputError, match="negative"):
        load(content, holds="distances")
    assert load(content, holds="gains").instance.gains_db.tolist() == [[0, -60], [-70, 0]]
    assert load(content, holds="rssi", tx_power_dbm=5).instance.gains_db.tolist() == [[0, -65], [-75, 0]]


def test_losses_are_negative_gains():
    assert load(MATRIX, holds="losses").instance.gains_db[1].tolist() == [-5.5, 0, -7]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MATRIX.replace("5.5,0,7", "5.5,0"), "line 3: this row of the matrix has 2 values, not 3"),
        (MATRIX.replace("5.5", "far"), "line 3: 'far' is not a number"),
        (MATRIX.replace("\nc,", "\nd,"), r"different labels \(d, c\)"),
        (MATRIX.replace("c", "b"), "'b' is used more than once"),
        (MATRIX + "d,1,2,3\n", "4 rows and 3 columns, so it is not square"),
        (text(np.arange(30).reshape(3, 10)), "3 rows and 10 columns"),
        (text(np.ones((3, 5002), int)), "limit of 5,000 nodes"),
    ],
)
def test_a_broken_matrix_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        load(content)


def test_repeats_are_averaged_in_decibels_and_unheard_pairs_get_a_floor():
    loaded = load("tx,rx,RSSI (dBm)\na,b,-60\na,b,-70\nb,a,-80\nb,c,-50\nc,c,-1\nc,a,\n")
    assert loaded.instance.gains_db.tolist() == [[0, -65, -81], [-80, 0, -50], [-81, -81, 0]]
    assert loaded.instance.settings == {"unheard_gain_db": -81}
    for words in ("0 dBm", "3 of 6 pairs", "−81.0 dB", "1 row from a node to itself", "line 7"):
        assert words in said(loaded)


def test_the_option_overrules_the_files_own_transmit_power():
    content = "src,dst,rssi,tx_power\na,b,-60,3\nb,a,-60,-7\n"
    assert load(content).instance.gains_db.tolist() == [[0, -63], [-53, 0]]
    assert load(content, tx_power_dbm=10).instance.gains_db.tolist() == [[0, -70], [-70, 0]]


def test_distances_of_pairs_hold_both_ways_unless_both_are_given():
    distances = load("from,to,distance_km\na,b,1\nb,c,2\nc,b,3\n").instance.distances
    assert distances.tolist() == [[0, 1000, math.inf], [1000, 0, 2000], [math.inf, 3000, 0]]


@pytest.mark.parametrize("content", ["a b 60\nb a 70\n", "from,to,value\na,b,60\nb,a,70\n", "1 2 60\n2 1 70\n"])
def test_pairs_with_an_unnamed_positive_value_ask(content):
    with pytest.raises(Ambiguous, match="--as"):
        load(content)
    assert load(content, holds="losses").instance.gains_db.tolist() == [[0, -60], [-70, 0]]


def test_k7_skips_empty_cells_and_averages_over_channels():
    loaded = load(K7)
    assert (loaded.instance.node_ids, loaded.instance.title) == (("0", "1", "2"), "attic")
    assert loaded.instance.gains_db.tolist() == [[0, -65, -81], [-81, 0, -80], [-81, -81, 0]]
    assert "2 rows without both nodes and a number" in said(loaded)
    assert load(K7.replace('{"', '{"tx_power": 4, "')).instance.gains_db[0, 1] == -69


def test_tossim_noise_lines_are_no_gains():
    loaded = load(TOSSIM)
    assert loaded.instance.node_ids == ("0", "1", "2", "3")
    assert loaded.instance.gains_db[:2].tolist() == [[0, -60.5, -76, -76], [-62, 0, -75, -76]]
    assert "−105.0 dBm" in said(loaded)


def test_tossim_without_keywords_is_gains():
    assert load("1 2 -54.0\n\n2 1 -55.0\n2 3 -60.0\n").instance.gains_db[1].tolist() == [-55, 0, -60]
