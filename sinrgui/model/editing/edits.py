"""Edits as functions from one instance to the next. What an edit leaves alone is shared."""

import dataclasses
import re
from collections.abc import Iterable, Sequence
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike

from sinrgui.model import limits
from sinrgui.model.arrays import Floats, Ints
from sinrgui.model.attributes import Columns
from sinrgui.model.errors import InputError
from sinrgui.model.instance import Instance, Packet


def fresh_ids(prefix: str, taken: Sequence[str], count: int) -> tuple[str, ...]:
    """Numbered ids that are not taken, counting on from the number of those that are."""
    following = tuple(f"{prefix}{len(taken) + 1 + i}" for i in range(count))
    if set(following).isdisjoint(taken):  # one pass, and no table of all ids
        return following
    used = set(taken)
    ids: list[str] = []
    number = len(taken)
    while len(ids) < count:
        number += 1
        if f"{prefix}{number}" not in used:
            ids.append(f"{prefix}{number}")
    return tuple(ids)


def _with_height(positions: Floats, dimensions: int) -> Floats:
    return np.pad(positions, ((0, 0), (0, dimensions - positions.shape[1])))


def _padded(columns: Columns, added: int) -> Columns:
    return {name: np.pad(values, (0, added), constant_values=np.nan) for name, values in columns.items()}


def _ending_with(columns: Columns, last: Columns, count: int) -> Columns:
    """Columns of `count` rows, of which the last are taken from others."""
    heads = {name: columns.get(name, np.full(count, np.nan))[: count - len(last[name])] for name in last}
    return {**columns, **{name: np.append(head, last[name]) for name, head in heads.items()}}


def add_nodes(instance: Instance, positions: ArrayLike, ids: Sequence[str] | None = None) -> Instance:
    """Append nodes. In a matrix they start with no coupling to any other."""
    added = np.atleast_2d(np.asarray(positions, float))
    (limits.MATRIX_NODES if instance.has_matrix else limits.NODES).check(instance.node_count + len(added))
    dimensions = max(added.shape[1], instance.positions.shape[1])
    ids = fresh_ids("n", instance.node_ids, len(added)) if ids is None else ids
    distances, gains_db = instance.distances, instance.gains_db
    if distances is not None:
        distances = np.pad(distances, (0, len(added)), constant_values=np.inf)
        np.fill_diagonal(distances, 0)
    if gains_db is not None:
        gains_db = np.pad(gains_db, (0, len(added)), constant_values=-np.inf)
    return instance.replace(
        node_ids=(*instance.node_ids, *ids),
        positions=np.vstack([_with_height(instance.positions, dimensions), _with_height(added, dimensions)]),
        distances=distances,
        gains_db=gains_db,
        node_attributes=_padded(instance.node_attributes, len(added)),
    )


def add_links(
    instance: Instance, senders: ArrayLike, receivers: ArrayLike, ids: Sequence[str] | None = None
) -> Instance:
    tails, heads = np.atleast_1d(np.asarray(senders, np.intp)), np.atleast_1d(np.asarray(receivers, np.intp))
    limits.LINKS.check(instance.link_count + len(tails))
    ids = fresh_ids("L", instance.link_ids, len(tails)) if ids is None else ids
    return instance.replace(
        link_ids=(*instance.link_ids, *ids),
        senders=np.concatenate([instance.senders, tails]),
        receivers=np.concatenate([instance.receivers, heads]),
        link_attributes=_padded(instance.link_attributes, len(tails)),
    )


def add_packets(instance: Instance, journeys: Sequence[tuple[int, int, Sequence[int]]]) -> Instance:
    """Append a packet for each (source, destination, path). A path may be empty."""
    ids = fresh_ids("P", instance.packet_ids, len(journeys))
    added = (
        Packet(name, int(source), int(destination), tuple(map(int, path)))
        for name, (source, destination, path) in zip(ids, journeys, strict=True)
    )
    return instance.replace(packets=(*instance.packets, *added))


def move_nodes(instance: Instance, nodes: Ints, positions: Floats) -> Instance:
    """Give nodes new positions. Two columns leave their height alone; three make the instance 3-D."""
    moved = _with_height(instance.positions, max(instance.positions.shape[1], positions.shape[1]))
    moved[nodes, : positions.shape[1]] = positions
    moved.flags.writeable = False
    return instance.replace(positions=moved)


def reverse_links(instance: Instance, links: Ints) -> Instance:
    senders, receivers = instance.senders.copy(), instance.receivers.copy()
    senders[links], receivers[links] = instance.receivers[links], instance.senders[links]
    return instance.replace(senders=senders, receivers=receivers)


def _renumbered(packets: Iterable[Packet], number: Sequence[int]) -> tuple[Packet, ...]:
    return tuple(
        Packet(packet.id, number[packet.source], number[packet.destination], tuple(number[n] for n in packet.path))
        for packet in packets
    )


def delete(
    instance: Instance, *, nodes: ArrayLike = (), links: ArrayLike = (), packets: ArrayLike = (), walls: ArrayLike = ()
) -> Instance:
    """Remove nodes, links, packets and walls by index. A node takes along the links and packets that touch it."""
    keep_node, keep_link, keep_packet = (
        ~np.isin(np.arange(len(ids)), gone)
        for ids, gone in ((instance.node_ids, nodes), (instance.link_ids, links), (instance.packets, packets))
    )
    keep_link &= keep_node[instance.senders] & keep_node[instance.receivers]
    number = np.cumsum(keep_node) - 1
    changes: dict[str, object] = {"packets": tuple(compress(instance.packets, keep_packet))}
    if np.size(walls):
        changes["walls"] = tuple(compress(instance.walls, ~np.isin(np.arange(len(instance.walls)), walls)))
    if not keep_node.all():
        kept = (
            packet
            for packet in compress(instance.packets, keep_packet)
            if keep_node[[packet.source, packet.destination, *packet.path]].all()
        )
        changes["packets"] = _renumbered(kept, number.tolist())
        changes["node_ids"] = tuple(compress(instance.node_ids, keep_node.tolist()))
        changes["positions"] = instance.positions[keep_node]
        changes["node_attributes"] = {name: values[keep_node] for name, values in instance.node_attributes.items()}
        for name in ("distances", "gains_db"):
            if getattr(instance, name) is not None:
                changes[name] = getattr(instance, name)[np.ix_(keep_node, keep_node)]
    if not keep_link.all():
        changes["link_ids"] = tuple(compress(instance.link_ids, keep_link.tolist()))
        changes["link_attributes"] = {name: values[keep_link] for name, values in instance.link_attributes.items()}
    senders, receivers = number[instance.senders[keep_link]], number[instance.receivers[keep_link]]
    return instance.replace(senders=senders, receivers=receivers, **changes)


def without_clashes(ids: Sequence[str], taken: Sequence[str]) -> list[str]:
    """The ids, with each one that is taken renumbered: L7 may become L12."""
    clashing, used = set(taken), {*taken, *ids}
    last: dict[str, int] = {}
    result = []
    for name in ids:
        if name in clashing:
            stem = re.sub(r"\d+$", "", name)
            while name in used:
                last[stem] = last.get(stem, 1) + 1
                name = f"{stem}{last[stem]}"
            used.add(name)
        result.append(name)
    return result


def merge(instance: Instance, other: Instance) -> Instance:
    """Append another instance's items and walls, renaming those whose ids are taken. Radio and floor plan stay."""
    ids = without_clashes(other.wall_ids, instance.wall_ids)
    walls = instance.walls + tuple(dataclasses.replace(w, id=name) for w, name in zip(other.walls, ids, strict=True))
    merged = _merged_items(instance, other) if other.node_count else instance
    return merged.replace(walls=walls, background=instance.background or other.background)


def _merged_items(instance: Instance, other: Instance) -> Instance:
    if not instance.node_count:
        return other.replace(
            radio=instance.radio, title=instance.title, description=instance.description, settings=instance.settings
        )
    if (instance.distances is None, instance.gains_db is None) != (other.distances is None, other.gains_db is None):
        raise InputError("coordinates, a distance matrix and a gain matrix cannot be mixed in one instance")
    first = instance.node_count
    merged = add_nodes(instance, other.positions, without_clashes(other.node_ids, instance.node_ids))
    for name in ("distances", "gains_db"):
        if getattr(other, name) is not None:
            matrix = getattr(merged, name).copy()
            matrix[first:, first:] = getattr(other, name)
            merged = merged.replace(**{name: matrix})
    link_ids = without_clashes(other.link_ids, instance.link_ids)
    merged = add_links(merged, other.senders + first, other.receivers + first, link_ids)
    packet_ids = without_clashes(other.packet_ids, instance.packet_ids)
    packets = (dataclasses.replace(p, id=name) for p, name in zip(other.packets, packet_ids, strict=True))
    return merged.replace(
        packets=instance.packets + _renumbered(packets, range(first, merged.node_count)),
        node_attributes=_ending_with(merged.node_attributes, other.node_attributes, merged.node_count),
        link_attributes=_ending_with(merged.link_attributes, other.link_attributes, merged.link_count),
    )
