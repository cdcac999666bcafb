"""Nodes that a file gave no ids. Made-up ids must neither meet those of other files by chance, nor miss them by one."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from sinrgui.formats import geo
from sinrgui.formats.importers.part import Part, numbered_ids
from sinrgui.model import InputError
from sinrgui.model.editing import edits
from sinrgui.model.units import counted


def settle_numbered(parts: Sequence[Part], measured: Part | None, notes: list[str]) -> None:
    """Give each such file the ids that fit the others."""
    for part in parts:
        others = [other for other in parts if other is not part]
        if not part.numbered or not others:
            continue
        declaring = [other for other in others if other.node_ids]
        partner = next((other for other in declaring if measured is part or measured is other), None)
        settled = [other for other in declaring if not other.numbered]
        if partner and not (part.senders and any(other.positions is not None for other in settled)):
            _by_order(part, partner, notes)
        elif settled:
            _beside(part, settled)
        elif not part.senders and any(other.senders and not other.node_ids for other in others):
            used = {name for other in others for name in chain(other.senders, other.receivers)}
            first = 0 if "0" in used and str(len(part.node_ids)) not in used else 1
            _rename(part, numbered_ids(len(part.node_ids), first=first))
            notes.append(f"{part.name} has no ids, so its nodes were numbered from {first}.")
        part.numbered = False


def _rename(part: Part, ids: Sequence[str]) -> None:
    new = dict(zip(part.node_ids, ids, strict=True))
    part.node_ids = ids
    part.senders, part.receivers = ([new.get(name, "") for name in ends] for ends in (part.senders, part.receivers))


def _by_order(part: Part, partner: Part, notes: list[str]) -> None:
    ids = list(dict.fromkeys(partner.node_ids))
    if len(ids) != len(part.node_ids):
        cause = f"with no ids, its {counted(len(part.node_ids), 'node')} cannot be matched to the {len(ids):,}"
        raise InputError(f"{cause} of {partner.name}", file=part.name)
    _rename(part, ids)
    partner.numbered = False
    notes.append(f"{part.name} has no ids, so its nodes were taken to be in the order of {partner.name}.")


def _beside(part: Part, settled: Sequence[Part]) -> None:
    """The end of a link is the node on its spot, if there is one. Other nodes are new."""
    taken = [name for other in settled for name in other.node_ids]
    ids = part.node_ids if set(taken).isdisjoint(part.node_ids) else edits.fresh_ids("n", taken, len(part.node_ids))
    if part.senders:
        at: dict[tuple[float, ...], str] = {}
        for other in settled:
            for spot, name in zip(_spots(other, part.geographic), other.node_ids, strict=False):
                at.setdefault(spot, name)
        ids = [at.pop(spot, name) for spot, name in zip(_spots(part, part.geographic), ids, strict=True)]
    _rename(part, ids)


def _spots(part: Part, geographic: bool) -> Iterator[tuple[float, ...]]:
    positions = part.positions
    if positions is not None and geographic and part.instance and part.instance.origin:
        positions = np.column_stack([geo.to_lat_lon(part.instance), positions[:, 2:]])
    elif positions is None or part.geographic != geographic:
        return iter(())
    positions = np.pad(positions, ((0, 0), (0, 3 - positions.shape[1])))
    return zip(*(np.clip(positions, -1e9, 1e9).round(10) if geographic else positions).T.tolist(), strict=True)
