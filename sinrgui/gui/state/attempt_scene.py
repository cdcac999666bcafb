"""What the canvas draws in place of the result while attempts are played: a simulation, or a protocol's rounds."""

from dataclasses import dataclass

import numpy as np

from sinrgui.gui.state.scene import Scene
from sinrgui.model import Bools, Ints, Monitor, Solution
from sinrgui.solvers.protocols.history import NOBODY, History


@dataclass(frozen=True, eq=False, kw_only=True)
class AttemptScene(Scene):
    """It has no solution. `moment` says when it is, such as "round 3 of 52".

    Each attempt has an entry in `senders`, `receivers`, `lost` and `culprits`, which is the node to blame, or −1.
    `settled` are links that have no more to send, and `waiting` counts the packets at each node, if there are queues.
    """

    moment: str
    senders: Ints
    receivers: Ints
    lost: Bools
    culprits: Ints
    settled: Ints | None = None
    waiting: Ints | None = None

    @property
    def blamed(self) -> Ints:
        """The attempts that have a culprit."""
        return np.flatnonzero(self.lost & (self.culprits >= 0))


def round_scene(solution: Solution, history: History, number: int, monitor: Monitor) -> AttemptScene:
    instance, played, culprits = solution.instance, history.rounds[number], history.culprits(number, monitor)
    links, settled = history.links[played.rows], None
    if not solution.goal.one_slot:
        sent = solution.transmissions
        settled = np.setdiff1d(sent.item, sent.item[sent.slot > number])
    return AttemptScene(
        instance,
        moment=f"round {number + 1:,} of {len(history):,}",
        senders=instance.senders[links],
        receivers=instance.receivers[links],
        lost=~played.through,
        culprits=np.where(culprits == NOBODY, -1, instance.senders[links[culprits]]),
        settled=settled,
    )
