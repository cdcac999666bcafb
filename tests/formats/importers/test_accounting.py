"""Whatever a file or an option says is used, or named in a note."""

import copy
import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sinrgui.formats import native
from sinrgui.model import InputError, limits
from tests.formats.importers import samples
from tests.formats.importers.samples import archive, collection, feature, load, workbook
from tests.formats.importers.test_expected import INPUTS, ROWS

TABLES = [(samples.NODES, {}), (samples.LINKS, {}), (samples.MATRIX, {}), (samples.K7, {})]
TREES = [(tree, {}) for tree in (samples.NODE_LINK, samples.NETJSON, samples.MESHVIEWER, samples.GEOJSON)]
XML = [(text, {}) for text in (samples.GRAPHML, samples.COOJA, samples.KML, samples.GPX)]
for name, flags, _ in ROWS:
    options = (
        {{"--as": "holds", "--unit": "unit"}[flags.split()[0]]: flags.split()[1]}
        if flags[:4] in ("--as", "--un")
        else {}
    )
    if name.endswith((".csv", ".k7")):
        TABLES.append(((INPUTS / name).read_text("utf-8"), options))
    elif name.endswith("json"):
        TREES.append((json.loads((INPUTS / name).read_text("utf-8")), options))
    elif name.endswith((".graphml", ".csc", ".kml", ".gpx")):
        XML.append(((INPUTS / name).read_text("utf-8"), options))

WORDS = "z name height rssi weight lat x zone position min sec antenna_dbi off beta noise_mw from value label type cost"
NAMES = st.sampled_from(WORDS.split()) | st.from_regex("q[a-z]{3,8}", fullmatch=True)
# S may be read as a hemisphere, and then moves the nodes.
VALUES = st.sampled_from([lambda row: row + 2, lambda row: -60.5 - row, lambda row: f"w{row}", lambda _: "S"])
SEEDED = settings(max_examples=12, derandomize=True, deadline=None)


def outcome(content, options):
    try:
        loaded = load(content, **options)
    except InputError as error:
        return str(error)
    return loaded.instance, loaded.notes


@pytest.mark.parametrize(("text", "options"), TABLES, ids=range(len(TABLES)))
@SEEDED
@given(NAMES, VALUES)
def test_another_column_changes_the_instance_or_the_notes(text, options, name, value):
    lines = text.splitlines()
    top = int(text.startswith(("{", "Wigle")))
    width = lines[top].count(",")
    rows = [line + "," * (width - line.count(",")) + f",{value(row)}" for row, line in enumerate(lines[top + 1 :])]
    wider = "\n".join([*lines[:top], f"{lines[top]},{name}", *rows])
    assert outcome(wider, options) != outcome(text, options) or isinstance(outcome(text, options), str)


def objects_in(tree, path=()):
    """Each object, by its path without the places in lists."""
    if isinstance(tree, dict):
        yield path, tree
    for key, inner in tree.items() if isinstance(tree, dict) else enumerate(tree) if isinstance(tree, list) else ():
        yield from objects_in(inner, (*path, key) if isinstance(tree, dict) else path)


@pytest.mark.parametrize(("tree", "options"), TREES, ids=range(len(TREES)))
@SEEDED
@given(NAMES, VALUES)
def test_another_key_at_any_depth_changes_the_instance_or_the_notes(tree, options, name, value):
    for path in dict(objects_in(tree)):
        wider = copy.deepcopy(tree)
        holders = [holder for own, holder in objects_in(wider) if own == path]
        if not any(name in holder for holder in holders):
            for row, holder in enumerate(holders):
                holder[name] = value(row)
            assert outcome(wider, options) != outcome(tree, options), path


@pytest.mark.parametrize(("text", "options"), XML, ids=range(len(XML)))
@SEEDED
@given(NAMES, VALUES)
def test_another_field_of_xml_changes_the_instance_or_the_notes(text, options, name, value):
    field = f'<data key="{name}">{value(0)}</data>' if "<graphml" in text else f"<{name}>{value(0)}</{name}>"
    for tag in {"node", "graph", "mote", "dest", "simulation", "Placemark", "Folder", "wpt", "gpx"}:
        wider = re.sub(f"</{tag}>", rf"{field}\g<0>", text)
        if wider != text and not re.search(f'[<"]{name}[>"=]| {name}=', text):
            assert outcome(wider, options) != outcome(text, options), tag


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("a 0 0 red\nb 3 4 blue\n", "column 4"),
        ("id,x,y\na,0,0\nb,3,4,roof\n", "column 4"),
        ("# by hand\nid,x,y\na,0,0\n# b,3,4\n", "2 comments (from line 1)"),
        (samples.TSPLIB.replace("EOF", "DEMAND_SECTION\n1 5\n"), "DEMAND_SECTION"),
        (samples.K7, "pdr, tx_count, channels"),
        (workbook(nodes=[["x", "y"], [0, 0]], readme=[["Hello"]]), "sheet readme"),
        (archive({"doc.kml": samples.KML, "more.kml": samples.KML}), "more.kml"),
        ("id,easting,northing,zone,hemisphere\na,722595,5320655,32N,S\nb,722600,5320655,32N,S\n", "hemisphere"),
        ({"nodes": [{"id": "a", "x": 1, "y": 2, "pos": [7, 2]}, {"id": "b", "pos": [3, 4]}]}, "pos.x (where x is"),
        (
            '<graphml><graph><node id="a"><data key="label">mast</data><data key="g"><Geometry x="1" y="2"/>'
            "<NodeLabel>gate</NodeLabel></data></node></graph></graphml>",
            "NodeLabel",
        ),
    ],
    ids=range(10),
)
def test_one_note_names_what_was_not_used(content, named):
    (note,) = (note for note in load(content).notes if note.startswith("Not used"))
    assert named in note


def test_minutes_are_named_as_unused_once_the_degrees_turn_out_to_be_lengths():
    loaded = load("id,lat,lat_min,lon\na,-100,5,300\nb,-140,6,330\n", unit="m")
    assert loaded.instance.positions.tolist() == [[300, -100], [330, -140]]
    assert "Not used: lat_min." in loaded.notes


OPTIONS = {
    "unit": "km",
    "sheet": "a",
    "tx_power_dbm": 0.0,
    "transpose": True,
    "holds": "gains",
    "columns": {"antenna_height": "1"},
}
OPTIONS |= {"separator": "bar", "decimal": "comma"}
FILES = [samples.NODES, samples.LINKS, samples.MATRIX, samples.K7, samples.TOSSIM, samples.TSPLIB, samples.NS2]
FILES += [samples.NODE_LINK, samples.GEOJSON, samples.KML, samples.COOJA, native.dumps(load(samples.NODES).instance)]


@pytest.mark.parametrize("option", OPTIONS)
@pytest.mark.parametrize("content", FILES, ids=range(len(FILES)))
def test_an_option_changes_the_instance_or_the_notes(content, option):
    same = option == "decimal" and content in (samples.LINKS, samples.K7)  # it applies, and they have no fractions
    assert same or outcome(content, {option: OPTIONS[option]}) != outcome(content, {})


@pytest.mark.parametrize(
    "make",
    [
        lambda: f"<graphml><graph>{'<node/>' * 400_001}",
        lambda: f"<kml>{'<kml:Point>' * 400_001}",
        lambda: archive({"doc.kml": f"<kml>{'<Point>' * 400_001}"}),
        lambda: f"<gpx>{'<trkpt/>' * 400_001}",
        lambda: json.dumps(collection())[:-2] + '{"type":"Point"},' * 800_001,
        lambda: '{"nodes":[' + '{"x":1},' * 800_001,
    ],
)
def test_too_many_nodes_are_refused_before_the_file_is_parsed_to_its_end(make):
    with pytest.raises(InputError, match="limit of 400,000 nodes"):
        load(make())


@pytest.mark.parametrize(
    "content", [samples.NS2, samples.NETJSON, feature("MultiPoint", [[1, 2], [3, 4]])], ids=range(3)
)
def test_the_limit_on_nodes_holds_for_every_format(monkeypatch, content):
    monkeypatch.setattr(limits, "NODES", limits.Limit(1, "nodes"))
    with pytest.raises(InputError, match="limit of 1 nodes"):
        load(content)
