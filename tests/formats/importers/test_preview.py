from sinrgui.formats.importers.preview import preview
from sinrgui.formats.loaded import ReadOptions
from tests.formats.importers import samples
from tests.formats.importers.samples import source, workbook


def test_a_preview_tells_how_a_table_is_read():
    shown = preview(source("Plan\nName;Y (km);X (km);Farbe\nTür;1,5;2\n".encode("cp1252")))
    (table,) = shown.tables
    assert (table.header, table.rows) == (("Name", "Y (km)", "X (km)", "Farbe"), (("Tür", "1,5", "2", ""),))
    assert (shown.holds, table.roles, shown.problem) == ("nodes", ("id", "y", "x", None), None)
    assert (shown.encoding, shown.separator, shown.decimal, shown.unit) == ("cp1252", ";", ",", "km")


def test_a_doubtful_table_is_shown_with_its_question():
    negative = source(",a,b\na,0,-60\nb,-70,0\n")
    shown = preview(negative)
    assert (shown.holds, shown.problem.choices, len(shown.tables[0].rows)) == (None, ("gains", "rssi"), 2)
    answered = preview(negative, ReadOptions(holds="rssi"))
    assert (answered.holds, answered.is_matrix, answered.problem) == ("rssi", True, None)


def test_a_workbook_lists_its_sheets_and_shows_a_hundred_rows():
    book = source(workbook(a=[["from", "to"], [1, 2]], b=[["x", "y"], *([row, 0] for row in range(200))]))
    assert (preview(book).sheets, preview(book).holds) == (("a", "b"), "links")
    assert len(preview(book, ReadOptions(sheet="b")).tables[0].rows) == 100


def test_other_formats_are_named():
    contents = (samples.K7, samples.TOSSIM, samples.TSPLIB, samples.NETJSON, samples.GEOJSON, samples.COOJA, b"\0\0\0")
    names = [preview(source(content)).format for content in contents]
    assert names == ["K7", "TOSSIM", "TSPLIB", "NetJSON", "GeoJSON", "Cooja", "unknown"]
