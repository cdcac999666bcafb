"""Matrices whose rows are senders and whose columns are other nodes, the receivers."""

import numpy as np

from sinrgui.formats.importers.part import Part, numbered_ids
from sinrgui.formats.importers.tables.measurements import as_gains_db, blank_placeholders, measured_part
from sinrgui.formats.importers.tables.table import Table
from sinrgui.model import Floats, InputError, Instance, limits
from sinrgui.model.units import counted


def link_gains_part(table: Table, top: list[str], side: list[str], values: Floats) -> Part:
    """Labels name the links or, where the two sides differ, their ends."""
    same = set(top) == set(side)
    if len(top) != len(side) and top and side:
        raise table.error("a matrix of link gains has a row and a column for each link, and the direct gains between")
    values = values[:, [top.index(label) for label in side]] if same and top != side else values
    if not np.nan_to_num(np.diagonal(values)).any():
        raise table.error("the diagonal has no direct gains. If the matrix is between nodes, set --as gains")
    in_db = bool((values < 0).any())
    scale = "decibels" if in_db else "ratios"
    notes = [f"The gains were taken as {scale}. If a receiver has a row here and not a column, set --transpose."]
    if blank := int(
        np.count_nonzero(gaps := np.isnan(values) | ((values == 0) & in_db & ~np.eye(len(values), dtype=bool)))
    ):
        values[gaps] = np.nan
        notes.append(f"No coupling was assumed for {counted(blank, 'cell')} with nothing or 0.")
    made = Instance.from_gains(values)
    ids, link_ids = list(made.node_ids), made.link_ids
    if top and side and set(top).isdisjoint(side):
        ids[::2], ids[1::2] = side, top
    elif top and side and not same:
        raise table.error("the rows and the columns must have the same labels, or none in common")
    else:
        link_ids = tuple(side or top) or link_ids
    return Part(
        node_ids=ids, senders=ids[::2], receivers=ids[1::2], link_ids=link_ids, gains_db=made.gains_db, notes=notes
    )


def senders_and_receivers_part(
    top: list[str], side: list[str], values: Floats, holds: str, tx_power_dbm: float | None
) -> Part:
    height, width = values.shape
    side, top = side or numbered_ids(height, "s"), top or numbered_ids(width, "r")
    index = {name: at for at, name in enumerate(dict.fromkeys([*side, *top]))}
    limits.MATRIX_NODES.check(len(index))
    apart = len(index) == height + width
    notes = [f"The rows were taken as {counted(height, 'sender')} and the columns as {counted(width, 'receiver')}."]
    if apart and height == width and holds == "gains":
        notes.append("No links were made. If each sender has the receiver on the diagonal, set --as link-gains.")
    notes += blank_placeholders(values, holds)
    if np.isnan(values).all():
        raise InputError("there is no value for any pair of different nodes")
    # Where some nodes do both, the pairs that are missing could have been measured, and count as never heard.
    gains_db = np.full((len(index), len(index)), -np.inf if apart else np.nan)
    gains_db[:height, [index[name] for name in top]] = as_gains_db(values, holds, tx_power_dbm, notes)
    part = measured_part(list(index), gains_db, "gains", None)
    part.notes[:0] = notes
    part.heeded |= {"tx_power_dbm"} if holds == "rssi" else set()
    return part
