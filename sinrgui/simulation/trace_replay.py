"""Gains that are drawn from the readings of a measured trace."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from sinrgui.model import Floats, InputError, Instance, Ints, Space, limits
from sinrgui.model.arrays import blocks
from sinrgui.model.progress import Progress
from sinrgui.model.units import counted, db_text
from sinrgui.simulation.fading import Fading, Sampler, as_factor

_NODES = limits.Limit(limits.MATRIX_NODES.most, "nodes for replaying a trace")


class Readings(Protocol):
    """What `formats.read_trace` gives: an entry for each reading. A channel is NaN where it is not known."""

    @property
    def node_ids(self) -> Sequence[str]: ...
    @property
    def senders(self) -> Ints: ...
    @property
    def receivers(self) -> Ints: ...
    @property
    def channels(self) -> Floats: ...
    @property
    def gain_db(self) -> Floats: ...
    @property
    def notes(self) -> tuple[str, ...]: ...


class Replay(Fading):
    """In each frame, each cell hops to one of the trace's channels, and each pair takes one of its readings there.

    A pair with none takes the instance's weakest gain, which is therefore the base that all factors refer to.
    """

    def __init__(self, trace: Readings, instance: Instance, monitor: Progress | None = None) -> None:
        _NODES.check(instance.node_count)
        nodes = np.array([instance.node_index.get(name, -1) for name in trace.node_ids], np.intp)
        senders, receivers = nodes[trace.senders], nodes[trace.receivers]
        known = (senders >= 0) & (receivers >= 0) & (senders != receivers)
        if not known.any():
            theirs, ours = (", ".join(map(repr, ids[:3])) for ids in (trace.node_ids, instance.node_ids))
            raise InputError(
                f"the trace has no reading between two of the network's nodes: it names {theirs}, not {ours}"
            )
        self._node_count = instance.node_count
        self._weakest_db = _weakest_gain_db(instance, monitor or Progress())
        names, channels = np.unique(trace.channels, return_inverse=True)
        self._channel_count = len(names)
        pairs = self._pair(senders[known], receivers[known])
        keys = pairs * len(names) + channels[known]
        order = np.argsort(keys, kind="stable")
        self._pairs, self._keys = np.unique(pairs), keys[order]
        self._factors = np.append(as_factor(trace.gain_db[known][order] - self._weakest_db), 1.0)
        self.near_count = max(Fading.near_count, int(np.bincount(self._pairs % self._node_count).max()))
        self.notes = trace.notes
        if absent := instance.node_count - int((nodes >= 0).sum()):
            weakest = db_text(self._weakest_db)
            self.notes += (f"The trace lacks {counted(absent, 'node')}, whose gains are all the weakest, {weakest}.",)

    @property
    def description(self) -> str:
        return f"a trace of {counted(len(self._keys), 'reading')} on {counted(self._channel_count, 'channel')}"

    def _pair(self, senders: Ints, receivers: Ints) -> Ints:
        return senders * self._node_count + receivers

    def factors(self, random: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return np.ones(shape)

    def base_gain_db(self, space: Space, senders: Ints, receivers: Ints) -> Floats:
        return np.full(np.broadcast_shapes(senders.shape, receivers.shape), self._weakest_db)

    def nearness(self, heard_dbm: Floats, senders: Ints, receivers: Ints) -> Floats:
        pairs = self._pair(senders, receivers)
        measured = self._pairs.take(np.searchsorted(self._pairs, pairs), mode="clip") == pairs
        return np.where(measured, np.inf, heard_dbm)

    def sampler(self, senders: Ints, receivers: Ints, cells: Ints) -> Sampler:
        channel_count, cell_count = self._channel_count, int(cells.max(initial=0)) + 1
        pairs, places = np.unique(self._pair(senders, receivers[:, None]), return_inverse=True)
        limits.Limit(25_000_000, "pairs × channels of a trace").check(len(pairs) * channel_count)
        keys = (pairs[:, None] * channel_count + np.arange(channel_count)).ravel()
        firsts = np.searchsorted(self._keys, keys)
        counts = np.searchsorted(self._keys, keys, "right") - firsts
        firsts[counts == 0] = len(self._keys)  # where the factor 1 stands
        places = places.reshape(senders.shape) * channel_count

        def sample(random: np.random.Generator, frames: int) -> Floats:
            at = places + random.integers(channel_count, size=(frames, cell_count))[:, cells, None]
            factors: Floats = self._factors[firsts[at] + (random.random(at.shape) * counts[at]).astype(np.intp)]
            return factors

        return sample


def _weakest_gain_db(instance: Instance, monitor: Progress) -> float:
    nodes, weakest_db = np.arange(instance.node_count), np.inf
    for rows in blocks(len(nodes), len(nodes)):
        monitor.check()
        gain_db = instance.space.gain_db(nodes[rows, None], nodes)
        weakest_db = min(weakest_db, gain_db.min(where=np.isfinite(gain_db), initial=np.inf))
    if weakest_db == np.inf:
        raise InputError("no pair of the network's nodes has a finite gain")
    return float(weakest_db)
