"""A damaged file of any format gives an instance or an InputError."""

import gzip
import io
import json
import random
import tracemalloc
import zipfile

import numpy as np
import pytest
from scipy.io import savemat
from scipy.sparse import csc_array

from sinrgui.formats import native
from sinrgui.formats.importers.preview import KINDS, preview
from sinrgui.formats.loaded import ReadOptions
from sinrgui.formats.reading import read, read_sources
from sinrgui.model import InputError, Monitor, limits
from tests.formats.importers import samples
from tests.formats.importers.samples import load, saved, source

ROUNDS = 60
TEXTS = {
    name: getattr(samples, name)
    for name in (
        "NODES",
        "LINKS",
        "MATRIX",
        "K7",
        "TOSSIM",
        "TSPLIB",
        "EXPLICIT",
        "GRAPHML",
        "COOJA",
        "KML",
        "GPX",
        "NS2",
    )
}
TEXTS |= {
    "triangle": "0\n5 0\n6 7 0\n8 9 4 0\n",
    "map": "Sites\nname;lat;lon;alt\na;50,1;8,2;3\nb;50,2;8,3;4\nc;-33;151;0\n",
    "ends": "id,sender,receiver,x1,y1,x2,y2\nL,a,b,0,0,1,1\nM,b,c,1,1,5,2\n",
    "angles": 'id,lat,lat_min,N/S,lon,ele,agl,noise_dbm\na,46,30,N,"7°15\'W",5,2,-90\nb,46,31,S,7 16 2 E,,,\n',
    "one cell": 'name,location\na,"48.1, 11.5"\nb,POINT (11.5 48.2)\n',
    "zones": "tx_x,tx_y,rx_x,rx_y,zone,rssi\n722595,53206,722600,53200,32N,-70\n277405,53206,277405,53200,33N,-80\n",
    "senders": ",r1,r2,r3\nt1,-50,-87,-95\nt2,-84,-47,-83\n",
    "pairs": "1 2 -60\n2 1 -61\n2 3 -70\n",
    "geo": samples.TSPLIB.replace("EUC_2D", "GEO"),
}
TREES = {name: getattr(samples, name) for name in ("NODE_LINK", "NETJSON", "MESHVIEWER", "GEOJSON")}
TREES["nested"] = {"sites": [{"aps": {"a": {"gps": {"lat": 1, "lon": 2}}, "b": {"gps": {"lat": 1.1, "lon": 2}}}}]}
TREES["readings"] = [{"tx": "a", "rx": "b", "rssi": -60}, {"tx": "b", "rx": "a", "rssi": -61}]
TREES["rows"] = [[1e-3, 1e-6], [1e-7, 1e-4]]
TREES["native"] = json.loads(native.dumps(load(samples.NODES, samples.LINKS).instance, Monitor()))
TEXTS |= {name: json.dumps(tree, indent=1) for name, tree in TREES.items()}
WORKBOOK = samples.workbook(nodes=[["id", "x", "y"], ["a", 0, 1.5], ["b", 3, 4]], links=[["from", "to"], ["a", "b"]])
SCRAPS = [
    *b'\n,;\t "#-.0<>{}[]:\0\xff',
    b"nan",
    b"inf",
    b"-inf",
    b"1e308",
    b"-1e308",
    b"9" * 5000,
    b"-1",
    "²٣é".encode(),
]
VALUES = [
    None,
    True,
    "",
    "a",
    "\ud800",
    -1,
    10**400,
    1e308,
    -1e308,
    float("nan"),
    float("inf"),
    [],
    [[]],
    [1],
    [1, 2],
    {},
    [{}],
]


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        end = at + rng.choice([0, 1, 1, 2, 10, 10, len(data)])
        scrap = rng.choice([b"", b"", data[at:end] * 2, *rng.sample(SCRAPS, 4)])
        data = data[:at] + (bytes([scrap]) if isinstance(scrap, int) else scrap) + data[end:]
    return data


def mutated(tree, rng):
    if not isinstance(tree, dict | list) or not tree or rng.random() < 0.1:
        return rng.choice(VALUES)
    copy, key = tree.copy(), rng.choice(list(tree) if isinstance(tree, dict) else range(len(tree)))
    copy[key] = mutated(tree[key], rng)
    return copy


def repacked(change):
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(WORKBOOK)) as old, zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return data.getvalue()


def check(data, rng):
    options = ReadOptions(holds=rng.choice([None] * 9 + list(KINDS)), unit=rng.choice([None] * 6 + ["km", "degrees"]))
    sources = [source(data), source(samples.NODES)][: rng.choice([1, 1, 2])]
    shown = preview(sources[0], options)
    assert all(len(row) == len(table.roles) for table in shown.tables for row in table.rows)
    try:
        instance = read_sources(sources, options).instance
    except InputError as error:
        assert error.file
    else:
        assert native.loads(native.dumps(instance, Monitor()), "copy").instance.node_ids == instance.node_ids


@pytest.mark.parametrize("name", TEXTS)
def test_damaged_text(name):
    rng = random.Random(name)
    for _ in range(ROUNDS):
        check(damaged(TEXTS[name].encode(), rng), rng)


@pytest.mark.parametrize("name", TREES)
def test_json_with_a_value_of_the_wrong_kind(name):
    rng = random.Random(name)
    for _ in range(ROUNDS):
        check(json.dumps(mutated(TREES[name], rng)), rng)


def test_damaged_workbook():
    rng = random.Random(0)
    for _ in range(ROUNDS):
        part = rng.choice(["sheet1", "sheet2", "sharedStrings", "workbook"])
        check(repacked(lambda name, data, part=part: damaged(data, rng) if part in name else data), rng)
        at = rng.randrange(len(WORKBOOK))
        check(WORKBOOK[:at] + rng.randbytes(2) + WORKBOOK[at + 2 :], rng)


@pytest.mark.parametrize(
    "data",
    [
        saved(np.save, np.eye(3) + 1e-3),
        saved(np.savez, G=np.eye(3) + 1e-3, noise=1e-9),
        saved(savemat, {"G": np.eye(3) + 1e-3j}),
        saved(savemat, {"G": csc_array(np.eye(3))}),
        saved(savemat, {"G": np.eye(3), "name": "x"}, do_compression=True),
        samples.archive({"doc.kml": samples.KML}),
        samples.ods([["id", "x", "y"], ["a", 0, 1.5]]),
    ],
    ids=["npy", "npz", "mat", "sparse mat", "packed mat", "kmz", "ods"],
)
def test_damaged_container(data):
    rng = random.Random(0)
    for _ in range(ROUNDS):
        at = rng.randrange(len(data))
        check(data[:at] + rng.choice([rng.randbytes(1) + data[at + 1 :]] * 5 + [b""]), rng)


def test_damaged_gzip(tmp_path):
    rng, path = random.Random(0), tmp_path / "nodes.gz"
    for _ in range(ROUNDS):
        path.write_bytes(b"\x1f\x8b" + damaged(gzip.compress(samples.NODES.encode(), mtime=0)[2:], rng))
        try:
            assert read([path]).instance == load(samples.NODES).instance
        except InputError as error:
            assert error.file == "nodes.gz"


@pytest.mark.parametrize("kind", ["gzip", "workbook"])
def test_what_unpacks_past_the_limit_is_refused_in_little_memory(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(limits, "FILE_BYTES", limits.Limit(20_000_000, "bytes"))
    path, padding = tmp_path / "large", b" " * 1_000_000
    path.write_bytes(
        gzip.compress(padding) * 21
        if kind == "gzip"
        else repacked(lambda name, data: data + padding * 21 * ("sheet1" in name))
    )
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="over the limit of 20,000,000"):
            read([path])
        assert tracemalloc.get_traced_memory()[1] < 8_000_000
    finally:
        tracemalloc.stop()


def test_entities_in_a_workbook_are_refused():
    with pytest.raises(InputError, match="entities"):
        load(repacked(lambda name, data: b'<!DOCTYPE a [<!ENTITY b "c">]>' * ("sheet1" in name) + data))


def test_too_many_rows_are_refused_at_the_first_one_over(monkeypatch):
    monkeypatch.setattr(limits, "NODES", limits.Limit(2, "nodes"))
    with pytest.raises(InputError, match="line 4: the rows go over the limit of 2 nodes"):
        load(samples.NODES)
