"""The choices of the import dialog, for every format that has records."""

import pytest

from sinrgui.formats import ReadOptions
from sinrgui.formats.importers.preview import preview
from sinrgui.formats.reading import read_sources
from sinrgui.gui.features.files.import_form import with_role
from sinrgui.model import InputError
from tests.formats.importers import samples
from tests.formats.importers.test_expected import INPUTS

NAMED = ("NODES", "K7", "NODE_LINK", "NETJSON", "MESHVIEWER", "GEOJSON", "GRAPHML", "COOJA", "KML", "GPX", "NS2")
FILES = {name: getattr(samples, name) for name in NAMED} | {
    path.name: path.read_bytes() for path in sorted(INPUTS.iterdir()) if path.suffix != ".tsv"
}


def outcome(source, options):
    try:
        return read_sources([source], options).instance
    except InputError as error:
        return type(error)


@pytest.mark.parametrize("name", FILES)
def test_choosing_the_role_that_is_shown_changes_nothing(name):
    source, plain = samples.source(FILES[name]), ReadOptions()
    seen = preview(source)
    for rows in seen.tables if not seen.problem else ():
        for column in [at for at, role in enumerate(rows.roles) if role][:1]:
            chosen = with_role(plain, seen, rows, column, rows.roles[column])
            assert outcome(source, chosen) == outcome(source, plain)
            assert [each.roles for each in preview(source, chosen).tables] == [each.roles for each in seen.tables]


@pytest.mark.parametrize(("tab", "owner"), [(0, "node"), (1, "link")])
def test_a_role_that_nodes_and_links_share_goes_to_those_on_show(tab, owner):
    nodes = [{"id": "a", "x": 0, "y": 0, "down": 1}, {"id": "b", "x": 3, "y": 4}]
    source = samples.source({"nodes": nodes, "links": [{"sender": "a", "receiver": "b", "down": 1}]})
    seen = preview(source)
    rows = seen.tables[tab]
    role = next(role for role in rows.offered if role.endswith("off"))
    instance = outcome(source, with_role(ReadOptions(), seen, rows, rows.header.index("down"), role))
    assert (list(instance.node_attributes), list(instance.link_attributes)) == [(["off"], []), ([], ["off"])][tab]
