import pytest

import sinrgui
from sinrgui.formats import SOLUTION_WRITERS, read
from sinrgui.formats.loaded import IsSolution
from sinrgui.model import InputError, Packet
from tests.formats.importers.samples import LINKS, NODES, load, ods, places, workbook, xlsx

ROWS = [["id", "x", "y"], ["a", 0, 1.234], ["007", 3, 4]]
REPEATED = (
    '<table:table-row table:number-rows-repeated="{}">'
    '<table:table-cell table:number-columns-repeated="{}" {}/></table:table-row>'
)


def test_ods_is_read_with_the_empty_million_rows_that_end_it():
    assert places(load(ods([*ROWS, REPEATED.format(1_048_000, 16_384, "")]))) == {"a": (0, 1.234), "007": (3, 4)}


def test_a_message_names_the_row_of_the_sheet():
    with pytest.raises(InputError, match=r"row 6: the id 'a' .* row 4"):
        load(workbook(a=[[], [], *([None, *row] for row in [*ROWS, ["a", 5, 5]])]))


@pytest.mark.parametrize(
    "make",
    [
        lambda: xlsx(f'<row r="{row}"><c r="XFD{row}"><v>1</v></c></row>' for row in range(1, 2000)),
        lambda: xlsx(['<row><c r="A1"><v>1</v></c><c r="XFD1048576"><v>1</v></c></row>']),
        lambda: xlsx([f"<row>{'<c/>' * 16_000}<c><v>1</v></c></row>", *["<row><c><v>1</v></c></row>"] * 2000]),
        lambda: ods([REPEATED.format(50_000, 16_384, 'office:value-type="float" office:value="1"')]),
    ],
)
def test_a_sheet_that_reaches_too_far_is_refused(make):
    with pytest.raises(InputError, match=r"file1: .*over the limit of 16,000,000 cells"):
        load(make())


def test_styled_empty_cells_far_out_do_not_count():
    rows = ["<row><c><v>1.5</v></c><c><v>2</v></c></row>", '<row r="1048576"><c r="XFD1048576" s="0"/></row>']
    assert places(load(xlsx(rows))) == {"1": (1.5, 2)}


@pytest.mark.parametrize("extension", [name for name, writer in SOLUTION_WRITERS.items() if writer.reads_back])
@pytest.mark.parametrize("problem", ["schedule", "multihop", "routing"])
def test_each_solution_that_we_write_is_known_for_one(tmp_path, extension, problem):
    packets = (Packet("P1", 0, 2, (0, 1, 2)),)
    path = tmp_path / f"plan{extension}"
    sinrgui.save(sinrgui.solve(load(NODES, LINKS).instance.replace(packets=packets), problem), path)
    with pytest.raises(IsSolution) as error:
        read([path])
    assert error.value.file == path.name
