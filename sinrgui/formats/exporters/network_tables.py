"""An instance as one CSV table, or as a workbook with a sheet each for nodes, links and the matrix."""

from collections.abc import Iterator, Sequence

import numpy as np

from sinrgui.formats.exporters.columns import Columns, attribute_columns, radio_rows
from sinrgui.formats.exporters.omissions import has_own_matrix, is_placed
from sinrgui.formats.geo import to_lat_lon
from sinrgui.formats.spreadsheets import LAST_ROW, Cell, Rows, csv_text, workbook
from sinrgui.model import Floats, InputError, Instance, Monitor, Radio
from sinrgui.model.stand_ins import UNHEARD

Table = Iterator[Sequence[Cell]]


def as_csv(instance: Instance, monitor: Monitor) -> str:
    """The links with the positions of their ends. Without links, the matrix or else the nodes."""
    if instance.link_count:
        return csv_text(_placed_links(instance) if is_placed(instance) else _links(instance), monitor)
    return csv_text(_pairs(instance) if has_own_matrix(instance) else _nodes(instance), monitor)


def as_xlsx(instance: Instance, monitor: Monitor) -> bytes:
    sheets: dict[str, Rows] = {}
    if is_placed(instance) or not instance.has_matrix:
        sheets["nodes"] = _nodes(instance)
    if instance.link_count:
        sheets["links"] = _links(instance)
    if has_own_matrix(instance):
        if instance.node_count * (instance.node_count - 1) >= LAST_ROW:
            raise InputError(f"a sheet has {LAST_ROW:,} rows, too few for all pairs of {instance.node_count:,} nodes")
        sheets["gains" if instance.distances is None else "distances"] = _pairs(instance)
    if instance.radio != Radio():
        sheets["radio"] = radio_rows(instance.radio)
    return workbook(sheets, monitor)


def _node_columns(instance: Instance) -> Columns:
    columns: dict[str, Floats] = dict(zip("xyz", instance.positions.T, strict=False))
    if instance.origin is not None:
        heights = {"z": columns["z"]} if "z" in columns else {}
        columns = dict(zip(("latitude", "longitude"), to_lat_lon(instance).T, strict=True)) | heights
    return {axis: values.tolist() for axis, values in columns.items()} | attribute_columns(instance, "node")


def _nodes(instance: Instance) -> Table:
    columns = _node_columns(instance)
    yield ("id", *columns)
    yield from zip(instance.node_ids, *columns.values(), strict=True)


def _links(instance: Instance) -> Table:
    own = attribute_columns(instance, "link")
    yield ("id", "sender", "receiver", *own)
    for link, (name, sender, receiver) in enumerate(_each_link(instance)):
        yield (name, instance.node_ids[sender], instance.node_ids[receiver], *(each[link] for each in own.values()))


def _each_link(instance: Instance) -> Iterator[tuple[str, int, int]]:
    return zip(instance.link_ids, instance.senders.tolist(), instance.receivers.tolist(), strict=True)


def _placed_links(instance: Instance) -> Table:
    """A node that has no link gets a row of its own, with no receiver."""
    columns, ids = _node_columns(instance), instance.node_ids
    axes, own = list(columns.values()), attribute_columns(instance, "link")
    yield ("id", "sender", "receiver", *(f"{end}_{axis}" for end in ("sender", "receiver") for axis in columns), *own)
    for link, (name, sender, receiver) in enumerate(_each_link(instance)):
        ends = (axis[node] for node in (sender, receiver) for axis in axes)
        yield (name, ids[sender], ids[receiver], *ends, *(each[link] for each in own.values()))
    uses = np.bincount(np.concatenate([instance.senders, instance.receivers]), minlength=instance.node_count)
    for node in np.flatnonzero(uses == 0).tolist():
        yield (None, ids[node], None, *(axis[node] for axis in axes), *[None] * (len(axes) + len(own)))


def _pairs(instance: Instance) -> Table:
    """One row for each pair: unlike a square of numbers, it says in its header what it holds."""
    yield "sender", "receiver", "gain_db" if instance.distances is None else "distance_m"
    matrix = instance.gains_db if instance.distances is None else instance.distances
    assert matrix is not None
    floor_db = instance.settings.get(UNHEARD) if instance.distances is None else None
    for sender, row in zip(instance.node_ids, matrix, strict=True):
        # A pair that was never heard is left empty, or it would come back as a measurement.
        pairs = zip(instance.node_ids, (None if value == floor_db else value for value in row.tolist()), strict=True)
        yield from ((sender, receiver, value) for receiver, value in pairs if receiver != sender)
