"""Small files of every format, and short ways to read them."""

import io
import json
import zipfile

import numpy as np

from sinrgui.formats.importers.source import Source
from sinrgui.formats.loaded import ReadOptions
from sinrgui.formats.reading import read_sources


def source(content, name="sample"):
    if isinstance(content, dict | list):
        content = json.dumps(content)
    return Source(name, content.encode() if isinstance(content, str) else content)


def load(*contents, base=None, **options):
    sources = [source(content, f"file{number}") for number, content in enumerate(contents, 1)]
    return read_sources(sources, ReadOptions(**options), base=base)


def places(loaded):
    return dict(zip(loaded.instance.node_ids, map(tuple, loaded.instance.positions.tolist()), strict=True))


def hops(loaded):
    ids = loaded.instance.node_ids
    return [(ids[s], ids[r]) for s, r in zip(loaded.instance.senders, loaded.instance.receivers, strict=True)]


def said(loaded):
    return " ".join(loaded.notes)


def distance(loaded, one, other):
    index = loaded.instance.node_index
    return float(loaded.instance.space.distance(np.array([index[one]]), np.array([index[other]]))[0])


def workbook(**sheets):
    from openpyxl import Workbook

    book, data = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def feature(kind, coordinates, **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}


def collection(*features):
    return {"type": "FeatureCollection", "features": list(features)}


NODES = "id,x,y\na,0,0\nb,3,4\nc,6,0.5\n"
LINKS = "id,sender,receiver\nup,a,b\ndown,b,c\n"
MATRIX = ",a,b,c\na,0,5,6\nb,5.5,0,7\nc,6,7,0\n"
K7 = """{"location": "attic", "node_count": 3, "channels": [11, 12]}
datetime,src,dst,channel,mean_rssi,pdr,tx_count
2020-01-01 10:00:00,0,1,11.0,-60,1.0,100
2020-01-01 10:00:01,0.0,1,12,-70,1.0,100
2020-01-01 10:00:02,1,2,,-80,0.5
2020-01-01 10:00:03,,,11,-50,0.7,100
2020-01-01 10:00:04,2,0,11,,0,100
"""
TOSSIM = "gain\t0\t1\t-60.5\ngain\t1\t0\t-62\ngain\t1\t2\t-75\nnoise\t0\t-104\t4\nnoise\t3\t-106\t4\n"
TSPLIB = (
    "NAME : three\nTYPE: TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n3 4 5\nEOF\n"
)
EXPLICIT = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2\n3\n"
NODE_LINK = {
    "directed": True,
    "graph": {"name": "pair"},
    "nodes": [{"id": 1, "pos": [0, 0]}, {"id": "b", "x": 3, "y": 4}],
    "edges": [{"source": 1, "target": "b"}],
}
NETJSON = {
    "type": "NetworkGraph",
    "nodes": [{"id": name, "location": {"lat": 50 + at / 1000, "lng": 8}} for at, name in enumerate("abc")],
    "links": [{"source": "a", "target": "b", "cost": 900}, {"source": "b", "target": "c", "cost": 1}],
}
MESHVIEWER = {
    "nodes": [
        {"node_id": "a", "location": {"latitude": 51, "longitude": 12}},
        {"node_id": "b", "location": {"latitude": 51.001, "longitude": 12, "altitude": 120}},
        {"node_id": "c", "location": {"latitude": 51.002, "longitude": 12}},
        {"node_id": "d", "location": {}},
    ],
    "links": [
        {"type": kind, "source": source, "target": target}
        for kind, source, target in map(
            str.split, ("wifi a b", "wifi b a", "vpn a c", "other b c", "wifi c d", "wifi c z")
        )
    ],
}
GEOJSON = collection(
    feature("Point", [10, 60], name="mast"),
    feature("LineString", [[10, 60], [10.002, 60]]),
    feature("LineString", [[10.002, 60], [10.5, 60.5], [10.002, 60.001]]),
)
GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
 <key id="x" for="node" attr.name="y" attr.type="double"><default>7</default></key>
 <key id="y" for="node" attr.name="x" attr.type="double"/>
 <graph edgedefault="undirected">
  <node id="a"><data key="x">2</data><data key="y">1</data></node>
  <node id="b"><data key="y">5</data></node>
  <node id="c"/>
  <edge source="a" target="b"/><edge source="a" target="b"/>
  <edge id="back" source="b" target="a" directed="true"/><edge source="a" target="c"/>
 </graph>
</graphml>
"""
COOJA = """<?xml version="1.0" encoding="UTF-8"?>
<simconf><simulation><title>Two motes</title>
 <radiomedium>org.contikios.cooja.radiomediums.UDGM<transmitting_range>37.5</transmitting_range></radiomedium>
 <motetype><commands>make all</commands>
  <mote><interface_config>org.contikios.cooja.interfaces.Position<pos x="4" y="6"/></interface_config>
   <interface_config>ContikiMoteID<id>9</id></interface_config></mote></motetype>
 <mote><interface_config>se.sics.cooja.interfaces.Position<x>1</x><y>2</y><z>3</z></interface_config>
  <interface_config>MspMoteID<id>7</id></interface_config></mote>
</simulation><plugin><plugin_config><mote>0</mote></plugin_config></plugin></simconf>
"""


def archive(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return data.getvalue()


def ods(rows):
    """An OpenDocument spreadsheet. A row is a list of cells, or its own XML."""

    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    body = "".join(
        row if isinstance(row, str) else f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows
    )
    sheet = f'<table:table table:name="Sheet1">{body}</table:table>'
    sheet = f"<office:body><office:spreadsheet>{sheet}</office:spreadsheet></office:body>"
    return archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}>{sheet}</office:document-content>",
        }
    )


def xlsx(rows):
    """A workbook whose sheet has these rows of XML."""
    with zipfile.ZipFile(io.BytesIO(workbook(a=[["id"]]))) as plain:
        members = {name: plain.read(name) for name in plain.namelist()}
    return archive(
        members | {"xl/worksheets/sheet1.xml": f"<worksheet><sheetData>{''.join(rows)}</sheetData></worksheet>"}
    )


def gain(loaded, sender, receiver):
    index = loaded.instance.node_index
    return float(loaded.instance.gains_db[index[sender], index[receiver]])


def saved(save, *arguments, **named):
    """The bytes that the likes of np.save write."""
    data = io.BytesIO()
    save(data, *arguments, **named)
    return data.getvalue()


KML = """<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Valley</name><Folder>
<Placemark id="0F3A"><name>hill</name><ExtendedData><Data name="antenna_dbi"><value>6</value></Data></ExtendedData>
 <Point><coordinates>11.5,48.1,0</coordinates></Point></Placemark>
<Placemark id="0F3B"><name>vale</name><Point><coordinates> 11.5, 48.11 </coordinates></Point></Placemark></Folder>
<Placemark><name>hop</name><LineString><coordinates>11.5,48.1,0
 11.6,48.2,0 11.5,48.11,0</coordinates></LineString></Placemark></Document></kml>"""
GPX = """<gpx xmlns="http://www.topografix.com/GPX/1/1"><wpt lat="48.1" lon="11.5"><name>hill</name></wpt>
<wpt lat="48.11" lon="11.5"><name>vale</name></wpt><trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk></gpx>"""
NS2 = """# nodes: 2
$node_(0) set X_ 10.0
$node_(0) set Y_ 20.0
$node_(1) set X_ 40.0
$node_(1) set Y_ 60.0
$ns_ at 1.0 "$node_(0) setdest 5 5 1"
$ns_ at 2.0 "$node_(1) set X_ 999"
"""
