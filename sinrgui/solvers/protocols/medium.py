"""The air between the links. It alone knows the network, and all that it tells a link is whether it got through."""

from collections.abc import Mapping, Sequence
from random import Random
from typing import Protocol

import numpy as np

from sinrgui.model import Bools, Floats, Instance, Ints, LinkBudget, Monitor, Options, Solution, Transmissions
from sinrgui.model.arrays import DB, groups
from sinrgui.model.limits import Limit
from sinrgui.model.tolerances import ROUNDING_DB
from sinrgui.solvers.bounds.cheap_bounds import proven_bound
from sinrgui.solvers.power.fixed_powers import both_ways, fixed_powers_dbm
from sinrgui.solvers.protocols.history import NOBODY, History

LINKS = Limit(10_000, "links for a protocol without a centre")
_MOST_TABLED = 2_000


class Agent(Protocol):
    """The mind of one link. It sends with its `probability`, on its `channel`, which counts from 1."""

    @property
    def probability(self) -> float: ...
    @property
    def channel(self) -> int: ...

    def learn(self, got_through: bool | None) -> None:
        """After each round. A link that was silent learns nothing but that the round is over, and gets None."""


class _Way:
    """The links in one direction. Powers never change, so while a table fits, each gain is worked out only once."""

    def __init__(self, links: LinkBudget, powers_dbm: Floats) -> None:
        self._links, self._powers_dbm = links, powers_dbm
        self._shares: Floats | None = None  # what each other link takes of all that a link can bear
        if 0 < len(links) <= _MOST_TABLED:
            self._shares = np.exp(np.fmin(links.table_db() + powers_dbm - powers_dbm[:, None], 3) / DB)
            self._room = np.exp(ROUNDING_DB / DB) - np.exp((links.floor_dbm - powers_dbm) / DB)

    def heard(self, rows: Ints, monitor: Monitor) -> Bools:
        """Whether each of some links that share a cell reaches its SINR."""
        if self._shares is None:
            return self._links[rows].surplus_db(self._powers_dbm[rows], monitor) >= -ROUNDING_DB
        if 4 * len(rows) < len(self._links):
            taken = self._shares[rows[:, None], rows].sum(axis=1)
        else:  # quicker than picking so many out
            taken = np.einsum("ij,j", self._shares, np.bincount(rows, minlength=len(self._links)).astype(float))[rows]
        heard: Bools = taken <= self._room[rows]
        return heard


class Medium:
    """`links` are those that work alone. Their powers follow the square-root rule, as the radio allows."""

    def __init__(self, instance: Instance, options: Options, monitor: Monitor) -> None:
        LINKS.check(instance.link_count)
        self._instance, self._options, self._monitor = instance, options, monitor
        self.random = Random(options.seed)
        links = instance.usable_links(duplex=options.duplex)
        self.links: list[int] = links.tolist()
        self._row = {link: row for row, link in enumerate(self.links)}
        ways, sent = (
            instance.budget[links].directions(options.duplex),
            both_ways(instance.budget[links], options.duplex),
        )
        powers_dbm = fixed_powers_dbm(sent, -sent.gain_db / 2) if len(links) else np.empty(0)
        self.history = History(links, ways, powers_dbm.reshape(len(ways), len(links)))
        self._ways = [_Way(*each) for each in zip(ways, self.history.powers_dbm, strict=True)]

    def play(self, agents: Mapping[int, Agent]) -> list[int]:
        """One round among some links' agents. Gives the links that got through."""
        self._monitor.check()
        chances, draw = [agent.probability for agent in agents.values()], self.random.random
        senders = [link for link, chance in zip(agents, chances, strict=True) if draw() < chance]
        rows = np.array([self._row[link] for link in senders], np.intp)
        channels = np.array([agents[link].channel for link in senders], np.intp)
        through = self._through(rows, channels)
        probabilities = np.full(len(self.links), np.nan)
        probabilities[[self._row[link] for link in agents]] = chances
        self.history.add(rows, channels, through, probabilities)
        outcomes = dict(zip(senders, through.tolist(), strict=True))
        for link, agent in agents.items():
            agent.learn(outcomes.get(link))
        return [link for link in senders if outcomes[link]]

    def _through(self, rows: Ints, channels: Ints) -> Bools:
        """Attempts that share a node fail, and interfere all the same."""
        through: Bools = self.history.node_rivals(rows, channels) == NOBODY
        for cell in groups(channels):
            for way in self._ways if len(cell) > 1 else ():
                through[cell] &= way.heard(rows[cell], self._monitor)
        return through

    def solution(self, numbers: Sequence[int]) -> Solution:
        """The successes of some rounds, one to a slot. Leaving out the failures only removes interference."""
        history, none = self.history, np.empty(0, np.intp)
        rounds = [history.rounds[number] for number in numbers]
        rows = np.concatenate([none, *(each.rows[each.through] for each in rounds)])
        channels = np.concatenate([none, *(each.channels[each.through] for each in rounds)])
        slots = np.repeat(np.arange(len(rounds)) + 1, np.array([each.through.sum() for each in rounds], np.intp))
        powers_dbm = history.powers_dbm[:, rows]
        sent = Transmissions.of_links(
            self._instance,
            history.links[rows],
            powers_dbm[0],
            slot=slots,
            channel=channels,
            reverse_power_dbm=powers_dbm[1] if self._options.duplex else None,
        )
        bound = proven_bound(self._instance, self._options, self._monitor)
        return Solution(self._instance, self._options, sent, bound, trace=history)
