"""A radio as a table of property and value, as on the sheet `radio` of our own workbooks."""

from typing import Any

from sinrgui.formats.importers.part import Part
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.loaded import naming
from sinrgui.model import Radio, attributes


def is_radio(table: Table) -> bool:
    return table.header[:2] == ("property", "value") and "alpha" in table.first_cells(0)


def read_radio(table: Table) -> Part:
    given: dict[str, Any] = {}
    lines, (names, cells) = table.columns([0, 1], strict=False)
    table.used.update(at for at, name in enumerate(table.header) if name == "meaning")  # the value again, in words
    for line, name, cell in zip(lines, names, table.names(cells), strict=True):
        if name not in attributes.RADIO:
            table.unread.append(name or table.place(line))
        elif cell:
            with naming(place=table.place(line)):
                given[name] = attributes.RADIO[name].parse(cell)
    return Part(radio=Radio(**given))
