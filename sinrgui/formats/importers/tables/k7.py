"""K7, the connectivity traces of 6TiSCH: a line of JSON, then a table of received powers."""

import dataclasses
import math
import re

from sinrgui.formats.importers import json_data
from sinrgui.formats.importers.json_data import Json, as_number
from sinrgui.formats.importers.part import Part
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables.pairs import read_pairs
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.importers.tables.table_detection import read_table
from sinrgui.formats.importers.vocabulary import named_roles
from sinrgui.formats.loaded import ReadOptions
from sinrgui.model import Monitor

_START = re.compile(r"\s*(\{[^\n]*\})[ \t,;]*\n(?=\s*[^\n{\[]*\bsrc\b)", re.IGNORECASE)


def matches(start: str) -> bool:
    return bool(_START.match(start))


def opened(source: Source, options: ReadOptions, monitor: Monitor) -> tuple[Json, Table, ReadOptions]:
    """The first line, the table, and the options with the transmit power that the first line states."""
    found = _START.match(source.text(options))
    assert found
    about = json_data.parse(found[1], monitor)
    table = read_table(source, options, monitor, start=found.end())
    stated_dbm = as_number(about.get("tx_power", about.get("txpower")))
    if options.tx_power_dbm is None and "tx_power" not in named_roles(table.header) and math.isfinite(stated_dbm):
        options = dataclasses.replace(options, tx_power_dbm=stated_dbm)
    return about, table, options


def read(source: Source, options: ReadOptions, monitor: Monitor) -> Part:
    about, table, options = opened(source, options, monitor)
    roles = named_roles(table.header)
    if not {"sender", "receiver", "rssi"} <= roles.keys():
        raise table.error("a K7 trace needs the columns src, dst and mean_rssi")
    # Empty cells make pandas write a column of whole numbers as 11.0.
    part = read_pairs(table, "rssi", roles | {"value": roles["rssi"]}, options, whole_ids=True)
    part.title = about["location"] if isinstance(about.get("location"), str) else ""
    part.notes[:0] = table.notes
    if as_number(about.get("node_count")) > len(part.node_ids):
        part.notes.append(f"The header counts {about['node_count']} nodes, but only {len(part.node_ids)} are measured.")
    return part
