"""The one step from what files say to an instance: nodes are joined by id, and what cannot be used is reported."""

import dataclasses
from collections.abc import Sequence
from itertools import chain, compress

import numpy as np

from sinrgui.formats.geo import has_great_circles
from sinrgui.formats.importers.joining import node_positions
from sinrgui.formats.importers.joining.links import Links, gather_links
from sinrgui.formats.importers.joining.made_up_positions import HOP_M, lay_out
from sinrgui.formats.importers.joining.missing_ids import settle_numbered
from sinrgui.formats.importers.part import Part, left_out, not_used
from sinrgui.formats.loaded import Loaded
from sinrgui.formats.progress import cancellable
from sinrgui.model import Bools, Floats, InputError, Instance, Monitor, Packet, limits
from sinrgui.model.editing import edits
from sinrgui.model.phrases import first_few, some_nodes
from sinrgui.model.stand_ins import UNHEARD
from sinrgui.model.units import counted


def document_part(instance: Instance, name: str) -> Part:
    ids = instance.node_ids
    floor = instance.settings.get(UNHEARD)
    return Part(
        name=name,
        node_ids=ids,
        positions=instance.positions,
        senders=[ids[node] for node in instance.senders.tolist()],
        receivers=[ids[node] for node in instance.receivers.tolist()],
        link_ids=instance.link_ids,
        distances=None if has_great_circles(instance) else instance.distances,
        gains_db=instance.gains_db,
        unheard_gain_db=floor if isinstance(floor, int | float) and instance.gains_db is not None else None,
        node_attributes=instance.node_attributes,
        link_attributes=instance.link_attributes,
        title=instance.title,
        instance=instance,
    )


def join(parts: Sequence[Part], monitor: Monitor) -> Loaded:
    several = len({part.name for part in parts}) > 1
    notes = [f"{part.name}: " * several + note for part in parts for note in part.notes]
    if any(part.radio for part in parts) and any(part.instance for part in parts):
        notes.append("The network keeps its own radio, so the table's was not used.")
    measured = _measured_part(parts, notes)
    settle_numbered(parts, measured, notes)
    index = _node_index(parts, notes, monitor)
    monitor.check()
    placed = node_positions.place(parts, index, notes, monitor)
    located = ~np.isnan(placed.positions[:, 0])
    keep = _measured_nodes(parts, measured, index, located, notes) if measured else located | (not located.any())
    links = gather_links(parts, index, keep, notes, monitor)
    if not keep.all():
        why = "missing from the matrix" if measured else "with no usable position"
        note = left_out(int(np.count_nonzero(~keep)), "node", why, compress(index, ~keep))[0]
        notes.append(f"{note[:-1]}, with {counted(links.lost, 'link')}." if links.lost else note)
    ids = tuple(compress(index, keep.tolist()))
    positions = placed.positions[keep]
    if not measured and not located.any() and ids:
        positions = _made_up(parts, len(ids), links, notes, monitor)
    monitor.check()
    instance = _instance(parts, measured, ids, positions, links).replace(origin=placed.origin)
    if (
        not measured
        and placed.origin
        and any(part.geographic or (part.instance and part.instance.has_matrix) for part in parts)
    ):
        instance = node_positions.with_true_distances(instance, notes, monitor)
    instance.validate()
    monitor.check()
    if not instance.has_matrix and (stacked := np.count_nonzero(instance.lengths == 0)):
        notes.append(f"Both ends are on one spot for {counted(int(stacked), 'link')}, which therefore cannot be used.")
    for name in dict.fromkeys(part.name for part in parts):
        unused = (each for part in parts if part.name == name for each in part.unused)
        notes += [f"{name}: " * several + note for note in not_used(unused)]
    suggested = next((part.suggested_links for part in parts if part.suggested_links), None)
    return Loaded(instance, tuple(dict.fromkeys(notes)), suggested_links=None if instance.link_count else suggested)


def _measured_part(parts: Sequence[Part], notes: list[str]) -> Part | None:
    """The part whose matrix counts."""
    found = [part for part in parts if part.matrix is not None]
    if len(found) == 2 and found[0].instance and not found[1].instance:
        notes.append(f"The matrix of {found[1].name} replaces that of {found[0].name}.")
    elif len(found) > 1:
        raise InputError(f"a network has one matrix, and {found[0].name} gives one already", file=found[1].name)
    return found[-1] if found else None


def _node_index(parts: Sequence[Part], notes: list[str], monitor: Monitor) -> dict[str, int]:
    """Every node that is declared; if none is, those that links name."""
    index: dict[str, int] = {}
    for part in parts:
        before = len(index)
        for name in cancellable(part.node_ids, monitor):
            index.setdefault(name, len(index))
        if len(index) - before < len(part.node_ids) and (repeats := len(part.node_ids) - len(set(part.node_ids))):
            seen: dict[str, int] = {}
            names = dict.fromkeys(name for at, name in enumerate(part.node_ids) if seen.setdefault(name, at) != at)
            notes += left_out(repeats, "repeat", "of a node", names)
    if not index:
        for part in parts:
            for name in cancellable(chain.from_iterable(zip(part.senders, part.receivers, strict=True)), monitor):
                index.setdefault(name, len(index))
    if not index and not any(part.instance for part in parts):
        raise InputError("there are no nodes")
    limits.NODES.check(len(index))
    return index


def _measured_nodes(
    parts: Sequence[Part], measured: Part, index: dict[str, int], located: Bools, notes: list[str]
) -> Bools:
    """Which nodes stay. One that the matrix lacks stays if it is a document's, or can count as never heard."""
    inside = np.zeros(len(index), bool)
    inside[[index[name] for name in measured.node_ids]] = True
    for part in parts:
        if part.node_ids and set(part.node_ids).isdisjoint(measured.node_ids):
            own, theirs = first_few(measured.node_ids), first_few(part.node_ids)
            cause = f"none of its ids ({own}) is among those of {part.name} ({theirs})"
            raise InputError(cause, file=measured.name)
    keep = inside | (measured.unheard_gain_db is not None)
    for part in parts:
        if part.instance:
            keep[[index[name] for name in part.node_ids]] = True
    if (extra := keep & ~inside).any():
        taken = "uncoupled from all others" if measured.unheard_gain_db is None else "never heard"
        notes.append(f"Not in the matrix, and taken as {taken}: {some_nodes([*index], np.flatnonzero(extra))}.")
    if located.any() and (unplaced := keep & ~located).any():
        notes.append(f"No position to draw at is given for {some_nodes([*index], np.flatnonzero(unplaced))}.")
    limits.MATRIX_NODES.check(int(keep.sum()))
    return keep


def _made_up(parts: Sequence[Part], count: int, links: Links, notes: list[str], monitor: Monitor) -> Floats:
    if any(
        part.geographic and part.positions is not None and np.isfinite(part.positions).all(axis=1).any()
        for part in parts
    ):
        raise InputError("no position is on the globe: latitudes run from −90 to 90, longitudes from −180 to 180")
    notes.append(
        f"No node has a position, so the graph was laid out, about {HOP_M:g} m to a hop. The distances are made up."
    )
    return lay_out(count, links.senders, links.receivers, monitor)


def _matrix(measured: Part, ids: tuple[str, ...]) -> Floats | None:
    """The matrix in the order of the ids."""
    matrix = measured.matrix
    if matrix is not None and tuple(measured.node_ids) != ids:
        index = {name: at for at, name in enumerate(ids)}
        nodes = [index[name] for name in measured.node_ids]
        apart = np.inf if measured.distances is not None else -np.inf
        given, matrix = (
            matrix,
            np.full((len(ids), len(ids)), apart if measured.unheard_gain_db is None else measured.unheard_gain_db),
        )
        np.fill_diagonal(matrix, 0)
        matrix[np.ix_(nodes, nodes)] = given
    if matrix is not None:
        matrix.flags.writeable = False
    return matrix


def _instance(
    parts: Sequence[Part], measured: Part | None, ids: tuple[str, ...], positions: Floats, links: Links
) -> Instance:
    documents = [part.instance for part in parts if part.instance]
    base = documents[0] if documents else Instance()
    settings = {key: value for key, value in base.settings.items() if key != UNHEARD}
    if measured and measured.unheard_gain_db is not None:
        settings[UNHEARD] = measured.unheard_gain_db
    matrix = _matrix(measured, ids) if measured else None
    has_distances = measured is not None and measured.distances is not None
    return base.replace(
        node_ids=ids,
        positions=positions,
        link_ids=links.ids,
        senders=links.senders,
        receivers=links.receivers,
        packets=_packets(documents, ids),
        radio=base.radio if documents else next((part.radio for part in parts if part.radio), base.radio),
        node_attributes=_node_attributes(parts, ids),
        link_attributes=links.attributes,
        distances=matrix if has_distances else None,
        gains_db=None if has_distances else matrix,
        title=next((part.title for part in parts if part.title), ""),
        settings=settings,
    )


def _node_attributes(parts: Sequence[Part], ids: tuple[str, ...]) -> dict[str, Floats]:
    """A later file overrules an earlier one, where it gives a value."""
    found: dict[str, Floats] = {}
    for part in (part for part in parts if part.node_attributes):
        index = {name: at for at, name in enumerate(ids)}
        nodes = np.array([index.get(name, -1) for name in part.node_ids], np.intp)
        for name, values in part.node_attributes.items():
            given = (nodes >= 0) & ~np.isnan(values)
            found.setdefault(name, np.full(len(ids), np.nan))[nodes[given]] = values[given]
    return found


def _packets(documents: Sequence[Instance], ids: tuple[str, ...]) -> tuple[Packet, ...]:
    index = {name: at for at, name in enumerate(ids)} if any(document.packets for document in documents) else {}
    packets: dict[str, Packet] = {}
    for document in documents:
        for packet in document.packets:
            source, destination, *path = (
                index[document.node_ids[node]] for node in (packet.source, packet.destination, *packet.path)
            )
            name = edits.fresh_ids("P", list(packets), 1)[0] if packet.id in packets else packet.id
            packets[name] = dataclasses.replace(
                packet, id=name, source=source, destination=destination, path=tuple(path)
            )
    return tuple(packets.values())
