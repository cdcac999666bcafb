"""The rounds of a protocol, as an onlooker saw them. No link knows this much."""

from dataclasses import dataclass, field

import numpy as np

from sinrgui.model import Bools, Floats, Ints, LinkBudget, Solution
from sinrgui.model.arrays import blocks, groups
from sinrgui.model.progress import Progress

NOBODY = -1
_FOLLOWED = 40  # links whose own probability is kept, for the plot


@dataclass(frozen=True, eq=False)
class Round:
    """Each attempt has an entry in `rows`, which point into the history's links, in `channels` and in `through`."""

    rows: Ints
    channels: Ints
    through: Bools
    mean_probability: float
    some_probabilities: Floats


@dataclass(frozen=True, eq=False)
class History:
    """`links` took part. `ways` has their budgets and `powers_dbm` their powers: forwards, then any reverse."""

    links: Ints
    ways: list[LinkBudget]
    powers_dbm: Floats
    rounds: list[Round] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.rounds)

    def add(self, rows: Ints, channels: Ints, through: Bools, probabilities: Floats) -> None:
        """A probability is NaN for a link that has finished."""
        active = probabilities[~np.isnan(probabilities)]
        some = probabilities[:: 1 + (len(probabilities) - 1) // _FOLLOWED].copy()
        self.rounds.append(Round(rows, channels, through, float(active.mean()), some))

    def curves(self, solution: Solution) -> Floats:
        """By round: the links that sent and that got through, or their weight if that counts; the mean probability."""
        worth = solution.instance.weights[self.links] if solution.weighted else np.ones(len(self.links))
        return np.transpose(
            [(worth[it.rows].sum(), worth[it.rows[it.through]].sum(), it.mean_probability) for it in self.rounds]
        )

    def node_rivals(self, rows: Ints, channels: Ints) -> Ints:
        """For each of some attempts, another that needs one of its nodes, or NOBODY."""
        links = self.ways[0]
        nodes = np.append(links.senders[rows], links.receivers[rows])
        radios = nodes if links.nodes.single_radio else nodes + np.tile(channels, 2) * len(links.nodes.off)
        order = np.argsort(radios, kind="stable")
        same = np.flatnonzero(np.diff(radios[order]) == 0)
        first, second, rivals = order[same] % len(rows), order[same + 1] % len(rows), np.full(len(rows), NOBODY)
        rivals[first], rivals[second] = second, first
        return rivals

    def culprits(self, number: int, monitor: Progress) -> Ints:
        """For each attempt of a round, the one that took its node or was loudest; NOBODY if it got through."""
        played = self.rounds[number]
        culprits = self.node_rivals(played.rows, played.channels)
        drowned = ~played.through & (culprits == NOBODY)
        for cell in groups(played.channels):
            others, victims = played.rows[cell], cell[drowned[cell]]
            for part in blocks(len(victims), len(cell)):
                monitor.check()
                rows = played.rows[victims[part], None]
                shares_db = [
                    way[rows].coupling_db(way[others]) + powers_dbm[others] - powers_dbm[rows]
                    for way, powers_dbm in zip(self.ways, self.powers_dbm, strict=True)
                ]
                culprits[victims[part]] = cell[np.where(rows == others, -np.inf, np.max(shares_db, 0)).argmax(axis=1)]
        return culprits


def history_of(solution: Solution | None) -> History | None:
    """The rounds that led to a solution, if a protocol made it."""
    trace = solution.trace if solution is not None and solution.source == "solver" else None
    return trace if isinstance(trace, History) and len(trace) else None
