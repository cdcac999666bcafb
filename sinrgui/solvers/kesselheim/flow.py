"""The fractional flow that the routing relaxation gives, and the drawing of one path per packet from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from sinrgui.model import Floats, Instance
from sinrgui.solvers.graphs.paths import Path


@dataclass(frozen=True)
class PathShare:
    """A path with the part of a packet that flows along it. It is `dropped` if it has more than 2z* hops."""

    path: Path
    amount: float
    dropped: bool


@dataclass(frozen=True, eq=False)
class FractionalFlow:
    """An optimum of the linear program. `shares` holds, by index, each packet that travels; its amounts sum to 1."""

    instance: Instance
    z_star: float
    shares: Mapping[int, tuple[PathShare, ...]]

    def holds_for(self, instance: Instance) -> bool:
        """Whether the instance is the one that was solved, its texts and the editor's settings aside."""
        texts = {name: getattr(instance, name) for name in ("title", "description", "settings")}
        return instance is self.instance or instance == self.instance.replace(**texts)

    def link_flow(self, packet: int | None = None) -> Floats:
        """The flow on each link of the instance, of one packet or of all. Of repeated links, the first carries it."""
        flow = np.zeros(self.instance.link_count)
        for shares in self.shares.values() if packet is None else [self.shares.get(packet, ())]:
            for share in shares:
                flow[[self._link[hop] for hop in pairwise(share.path)]] += share.amount
        return flow

    @cached_property
    def _link(self) -> Mapping[tuple[int, int], int]:
        ends = zip(self.instance.senders.tolist(), self.instance.receivers.tolist(), strict=True)
        return {hop: link for link, hop in reversed(list(enumerate(ends)))}

    def draw(self, random: np.random.Generator) -> dict[int, Path]:
        """One path per packet, in proportion to the amounts that are not dropped (at least half, by Markov)."""
        drawn = {}
        for packet, shares in self.shares.items():
            kept = [share for share in shares if not share.dropped]
            ends = np.cumsum([share.amount for share in kept])
            drawn[packet] = kept[int(np.searchsorted(ends, random.random() * ends[-1]))].path
        return drawn
