"""Gains link by link, and of senders against receivers, from text and from arrays."""

import pickle

import numpy as np
import pytest
from scipy.io import savemat
from scipy.sparse import csc_array

import sinrgui
from sinrgui import InputError, Instance, Radio
from sinrgui.formats.loaded import Ambiguous
from tests.formats.importers.samples import archive, gain, hops, load, places, said, saved, workbook

G = np.array([[1e-5, 1e-9, 1e-10], [1e-8, 1e-4, 0], [1e-7, 1e-11, 1e-3]])
G_DB = np.array([[-50, -90, -100], [-80, -40, -np.inf], [-70, -110, -30]])


def block(instance):
    return instance.space.gain_db(instance.senders[:, None], instance.receivers)


SAVED_AS = {
    "savetxt": saved(np.savetxt, G),
    "csv in dB": saved(np.savetxt, G_DB, fmt="%g", delimiter=","),
    "pandas": ",0,1,2\n" + "".join(f"{at},{a},{b},{c}\n" for at, (a, b, c) in enumerate(G)),
    "octave": "# name: G\n# type: matrix\n" + saved(np.savetxt, G).decode(),
    "json": G.tolist(),
    "json under a key": {"noise": 1e-9, "G": G.tolist()},
    "printed": np.array2string(G, max_line_width=20),
    "repr": f"G = np.{G!r}",
    "typed in MATLAB": "G = [" + ";\n ".join(" ".join(map(str, row)) for row in G) + "];",
    "xlsx": workbook(G=G.tolist()),
    "npy": saved(np.save, G),
    "npy by columns": saved(np.save, np.asfortranarray(G).astype(">f4")[None]),
    "npz": saved(np.savez_compressed, noise=1e-9, G=G, where=np.ones((3, 2))),
    "mat": saved(savemat, {"beta": 2.0, "G": G, "about": {"by": "me"}}),
    "packed mat": saved(savemat, {"a_long_name": G, "p": np.ones(3)}, do_compression=True),
    "sparse mat": saved(savemat, {"G": csc_array(G)}),
    "complex mat": saved(savemat, {"H": np.sqrt(G) * np.exp(1j)}),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_link_gains_keep_their_diagonal_and_direction(way):
    assert block(load(SAVED_AS[way], holds="link-gains").instance) == pytest.approx(G_DB, abs=1e-5)
    assert block(load(SAVED_AS[way], holds="link-gains", transpose=True).instance) == pytest.approx(G_DB.T, abs=1e-5)


@pytest.mark.parametrize("way", ["savetxt", "csv in dB", "pandas", "npy"])
def test_a_filled_diagonal_points_to_link_gains(way):
    assert "--as link-gains" in said(load(SAVED_AS[way], holds="gains"))
    with pytest.raises(Ambiguous, match="link-gains"):
        load(SAVED_AS[way])


@pytest.mark.parametrize("text", ["1 0.1\n0.1 1\n", "9 2 3\n2 8 1\n3 1 7\n", "1 0 0\n0.5 1 0\n0.5 0.5 1\n"])
def test_no_row_of_link_gains_is_taken_for_labels_or_mirrored(text):
    assert 10 ** (block(load(text, holds="link-gains").instance) / 10) == pytest.approx(np.loadtxt(text.splitlines()))


def test_labels_name_the_links_or_their_ends():
    named = load(",down,up\nup,-90,-50\ndown,-40,-80\n", holds="link-gains").instance
    assert (named.link_ids, block(named).tolist()) == (("up", "down"), [[-50, -90], [-80, -40]])
    assert hops(load(",c,d\na,-50,-90\nb,-80,-40\n", holds="link-gains")) == [("a", "c"), ("b", "d")]


def test_from_gains_takes_ratios_or_decibels_and_gives_the_textbook_powers():
    assert block(Instance.from_gains(G)) == pytest.approx(G_DB)
    assert (block(Instance.from_gains(G_DB.tolist())) == G_DB).all()
    # Each link needs p = 2 (0.25 p + 1), so 4 mW.
    pair = Instance.from_gains([[1, 0.25], [0.25, 1]], radio=Radio(beta=2, noise_mw=1))
    assert sinrgui.minimal_powers_dbm(pair, [0, 1]) == pytest.approx([10 * np.log10(4)] * 2, abs=1e-4)
    assert sinrgui.solve(pair, solver="exact").value == 2


@pytest.mark.parametrize("matrix", [[[1, 2, 3]], [1, 2], [["a"]], [[1j]], [[np.inf]], [[1], [1, 2]], None])
def test_from_gains_refuses_what_is_no_square_of_gains(matrix):
    with pytest.raises(InputError):
        Instance.from_gains(matrix)


@pytest.mark.parametrize(
    ("content", "options", "names"),
    [
        (",r,s,t\np,-50,-60,-70\nq,-55,,-75\n", {"holds": "gains"}, "pqrt"),
        ("tx\\rx;r;s;t\np;50;60;70\nq;55;0;75\n", {"holds": "losses"}, "pqrt"),
        (",p,q\nr,-45,-50\ns,-55,127\nt,-65,-70\n", {"holds": "rssi", "tx_power_dbm": 5, "transpose": True}, "pqrt"),
        ("-50 -60 -70\n-55 nan -75\n", {"holds": "gains"}, ["s1", "s2", "r1", "r3"]),
        (saved(np.save, [[-50, -60, -70], [-55, np.nan, -75]]), {"holds": "gains"}, ["s1", "s2", "r1", "r3"]),
    ],
    ids=range(5),
)
def test_rows_and_columns_that_differ_are_senders_and_receivers(content, options, names):
    loaded, (p, q, r, t) = load(content, **options), names
    assert [gain(loaded, *pair) for pair in ((p, r), (q, r), (q, t), (p, q), (r, p))] == [
        -50,
        -55,
        -75,
        -np.inf,
        -np.inf,
    ]
    assert (loaded.instance.node_count, loaded.instance.settings) == (5, {"unheard_gain_db": -76})


@pytest.mark.parametrize(
    "text",
    [
        '"","a","b","c"\n"b",5,,\n"c",9,6,\n"d",12,8,4\n',
        "   a  b  c\nb  5\nc  9  6\nd 12  8  4\n",
        ",b,c,d\na,5,9,12\nb,,6,8\nc,,,4\n",
        "a,b,c,d\n0,5,9,12,a\n5,0,6,8,b\n9,6,0,4,c\n12,8,4,0,d\n",
    ],
)
def test_labels_may_be_staggered_or_stand_last(text):
    instance = load(text).instance
    assert (instance.node_ids, instance.distances[3].tolist()) == (tuple("abcd"), [12, 8, 4, 0])


@pytest.mark.parametrize(
    ("header", "value"), [("rx power (W)", "1e-11"), ("rss_mw", "1e-8"), ("RSSI [nW]", "0.01"), ("rssi", "1e-8")]
)
def test_a_received_power_may_be_linear(header, value):
    assert gain(load(f"tx,rx,{header},tx power (mW)\na,b,{value},1\n"), "a", "b") == pytest.approx(-80)


def test_a_matrix_may_be_keyed_by_id():
    loaded = load({"a": {"b": -80, "c": -90}, "b": {"a": -81}}, holds="rssi")
    assert (gain(loaded, "a", "c"), gain(loaded, "b", "a")) == (-90, -81)


@pytest.mark.parametrize("none", [0, 100, 127, 255, -999])
def test_an_rssi_that_no_radio_hears_is_no_reading(none):
    for text in (f"from,to,rssi\na,b,-80\na,b,{none}\nb,a,-79\n", f",a,b,c\na,,-80,{none}\nb,-79,,-70\nc,-60,-60,\n"):
        loaded = load(text, holds="rssi")
        assert (gain(loaded, "a", "b"), f"{none}" in said(loaded)) == (-80, True)
        assert np.max(loaded.instance.gains_db[0, 1:]) == -80


def test_the_weakest_rssi_of_a_byte_is_kept_and_pointed_out():
    loaded = load("from,to,rssi\na,b,-128\n")
    assert (gain(loaded, "a", "b"), "−128 was taken as a reading" in said(loaded)) == (-128, True)


def test_an_array_is_chosen_by_name_and_may_hold_positions():
    data = saved(np.savez, xy=[[0.5, 0], [3.5, 4]], G=G, H=G.T)
    with pytest.raises(Ambiguous, match="several arrays") as question:
        load(data, holds="link-gains")
    assert question.value.choices == ("xy", "G", "H")
    assert places(load(data, sheet="xy")) == {"1": (0.5, 0), "2": (3.5, 4)}
    assert "Not used: array xy, array G" in said(load(data, sheet="H", holds="link-gains"))


def test_an_array_file_never_unpickles(monkeypatch):
    plain, packed = saved(np.save, np.array([[{}, {}], [{}, {}]])), saved(np.savez, G=np.array([[{}, {}], [{}, {}]]))
    for name in ("load", "loads"):
        monkeypatch.setattr(pickle, name, lambda *_, **__: pytest.fail("unpickled"))
    for data in (plain, packed):
        with pytest.raises(InputError, match="not numbers"):
            load(data, holds="link-gains")


def header_of(shape):
    return saved(np.lib.format.write_array_header_1_0, {"descr": "<f8", "fortran_order": False, "shape": shape})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (header_of((100_000, 100_000)), "over the limit of 5,000"),
        (archive({"G.npy": header_of((3_000_000, 2))}), "over the limit of 400,000"),
        (saved(savemat, {"G": csc_array((9000, 9000))}), "over the limit of 5,000"),
        (header_of((3, 3)), "cut short"),
        (saved(np.save, np.ones((4, 3, 3))), "array is 4 × 3 × 3"),
        (saved(np.save, np.ones((3, 2))), "not square"),
        (b"MATLAB 7.3".ljust(126) + b"IM", "-v7"),
        ("0 1\n1 0\n", "no direct gains"),
    ],
    ids=range(8),
)
def test_what_cannot_be_link_gains_is_refused_with_its_cause(content, message):
    with pytest.raises(InputError, match=f"^file1: .*{message}"):
        load(content, holds="link-gains")
