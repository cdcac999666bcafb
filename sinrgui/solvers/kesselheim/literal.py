"""The paper's algorithm to the letter, with one loop for each of its sums. Hold it beside the paper.

T. Kesselheim, "A Constant-Factor Approximation for Wireless Capacity Maximization with Power Control in the SINR
Model". Nothing here is fast or repairs anything. The solver's own code is tested against it.

A link is (name, sender, receiver), and `d(a, b)` is the distance from one node to another.
"""

import math
from collections.abc import Callable, Hashable, Iterable

Link = tuple[Hashable, Hashable, Hashable]
Distance = Callable[[Hashable, Hashable], float]


def tau(alpha: float, beta: float) -> float:
    """The load that a link may bear from shorter links (Section 3, Condition 1)."""
    return float(3**-alpha) / (2 * (4 * beta + 2))


def short_to_long(links: Iterable[Link], d: Distance) -> list[Link]:
    """The paper takes all lengths to be distinct (Section 3). Here, equal ones keep their order."""
    return sorted(links, key=lambda link: d(link[1], link[2]))


def terms(short: Link, long: Link, d: Distance, alpha: float) -> list[float]:
    """(d(s, r) / d(s, r′))^α and (d(s, r) / d(s′, r))^α, for a short link (s, r) and a longer one (s′, r′)."""
    (_, s, r), (_, s2, r2) = short, long
    return [(d(s, r) / gap) ** alpha if gap else math.inf for gap in (d(s, r2), d(s2, r))]


def select(
    links: Iterable[Link],
    d: Distance,
    alpha: float,
    beta: float,
    channels: int = 1,
    *,
    one_slot: bool = True,
    single_radio: bool = False,
) -> list[list[Link]]:
    """From short to long, each link joins the first set in which Condition 1 holds (Section 3).

    With `one_slot` there is a set for each channel, and a link that fits none is dropped. Without, there are as many
    slots as it takes (Section 6). `single_radio` is not in the paper: it keeps a node to one link in each slot.
    """
    sets: list[list[Link]] = [[] for _ in range(channels)]
    for link in short_to_long(links, d):
        if not one_slot and any(sets[-channels:]):
            sets += [[] for _ in range(channels)]
        for number, members in enumerate(sets):
            slot = sets[number - number % channels :][:channels]
            if single_radio and any({*link[1:]} & {*other[1:]} for channel in slot for other in channel):
                continue
            if sum(sum(terms(shorter, link, d, alpha)) for shorter in members) <= tau(alpha, beta):
                members.append(link)
                break
    return sets


def powers(members: list[Link], d: Distance, alpha: float, beta: float, noise: float) -> dict[Link, float]:
    """The powers of one set, from long to short, and then scaled to beat the noise (Section 3).

    Theorem 3 says that they work. That is true of a set that was selected with τ / (4β), but not always with τ.
    """
    power: dict[Link, float] = {}
    for link in reversed(members):
        _, sender, receiver = link
        heard = sum(p / d(longer[1], receiver) ** alpha for longer, p in power.items())
        power[link] = 4 * beta * heard * d(sender, receiver) ** alpha if power else 1
    needed = max(2 * beta * noise * d(link[1], link[2]) ** alpha / p for link, p in power.items())
    scale = needed if noise else 1 / max(power.values())
    return {link: scale * p for link, p in power.items()}


def measure(links: Iterable[Link], d: Distance, alpha: float) -> float:
    """W: how much the worst-placed link is in the way of longer ones (Section 4, Equation 2)."""
    ranked = short_to_long(links, d)
    return max(
        sum(min(1, term) for longer in ranked[i + 1 :] for term in terms(link, longer, d, alpha))
        for i, link in enumerate(ranked)
    )
