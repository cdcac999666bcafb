"""`capacity` as a repeated game: each link learns by multiplicative weights whether sending pays.

The idea is that of Dinitz (2010) and of Ásgeirsson and Mitra (2011); the constants are not theirs.
"""

import math
from random import Random

from sinrgui.model import Instance, Monitor, Options, Solution
from sinrgui.solvers.protocols.medium import Medium

ROUNDS = 300
RATE = 0.1  # of learning
CAUTION = 0.1  # keeps the outcome of one unlikely attempt from counting too much
_MOST_SCORE = 5.0  # a link can always change its mind


class Learner:
    """One link. Sending earns `prize` on success and −1 on failure, and silence 0.

    Silence has the weight 1, and sending the weight exp(score). A silent link does not see what it would have earned,
    so an attempt stands for about 1 / probability rounds. After a failure it tries another channel at random.
    """

    def __init__(self, prize: float, channels: int, random: Random) -> None:
        self._prize, self._channels, self._random = prize, channels, random
        self._score, self.probability, self.channel = 0.0, 1 / 2, random.randint(1, channels)

    def learn(self, got_through: bool | None) -> None:
        if got_through is None:
            return
        earned = self._prize if got_through else -1
        self._score = min(self._score + RATE * earned / (self.probability + CAUTION), _MOST_SCORE)
        self.probability = 1 / (1 + math.exp(-self._score))
        if not got_through:
            self.channel = self._random.randint(1, self._channels)


def solve(instance: Instance, options: Options, monitor: Monitor) -> Solution:
    """The solution is the best round, which only an onlooker can tell. A link of the mean weight has the prize 1."""
    medium, weights = Medium(instance, options, monitor), instance.weights
    mean = float(weights[medium.links].mean()) if medium.links else 1
    learners = {link: Learner(float(weights[link]) / mean, options.channels, medium.random) for link in medium.links}
    values = []
    for number in range(ROUNDS if learners else 0):
        monitor.progress("Learning", number / ROUNDS)
        values.append(weights[medium.play(learners)].sum())
    best = [values.index(max(values))] if values else []
    return medium.solution(best).replace(left_out=f"was silent or collided in the best round, number {sum(best) + 1}")
