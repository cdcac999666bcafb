"""K7, the connectivity traces of 6TiSCH: a line of JSON, then a table of received powers."""

import math
import re

from sinrgui.formats.importers import json_data
from sinrgui.formats.importers.json_data import as_id, as_number
from sinrgui.formats.importers.source import Source
from sinrgui.formats.importers.tables.table import Stated, Table
from sinrgui.formats.importers.tables.table_detection import read_table
from sinrgui.formats.loaded import ReadOptions
from sinrgui.model import Monitor

_START = re.compile(r"\s*(\{[^\n]*\})[ \t,;]*\n(?=\s*[^\n{\[]*\bsrc\b)", re.IGNORECASE)


def matches(start: str) -> bool:
    return bool(_START.match(start))


def read(source: Source, options: ReadOptions, monitor: Monitor) -> list[Table]:
    found = _START.match(source.text(options))
    assert found
    about = json_data.parse(found[1], monitor)
    table = read_table(source, options, monitor, start=found.end())
    if not options.columns and not {"sender", "receiver", "rssi"} <= table.named_roles().keys():
        raise table.error("a K7 trace needs the columns src, dst and mean_rssi")
    sent_dbm = as_number(about.pop("tx_power" if "tx_power" in about else "txpower", None))
    table.stated = Stated(
        title=as_id(about.pop("location", None)),
        node_count=as_number(about.pop("node_count", None)),
        tx_power_dbm=sent_dbm if math.isfinite(sent_dbm) else None,
        whole_ids=True,  # empty cells make pandas write a column of whole numbers as 11.0
    )
    table.unread += about
    return [table]
