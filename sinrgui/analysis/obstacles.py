"""Why a set of links cannot share a cell: a part of it that is not admissible, and from which none can be spared."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

import numpy as np

from sinrgui.analysis.cells import Cell
from sinrgui.model import Floats, Instance, Monitor, Space
from sinrgui.model.measure import Hops
from sinrgui.solvers.power_control import cell_powers_dbm, power_iteration, shares_node

MOST_SUSPECTS = 1_000  # a minimal set is sought among this many links, the most strongly coupled ones

Kind = Literal["unusable", "node", "interference", "power limit", "broken cell", "unknown"]


@dataclass(frozen=True)
class Obstacle:
    """What stands in the way in one cell. `rows` are the transmissions to blame, and `node` is a shared one.

    With the link in question, if there is one, the rows are a minimal set: no powers make it work, and some do as
    soon as any one link leaves. For a `broken cell` they are such a set without that link. For `unknown`, no powers
    were found, nor a minimal set among MOST_SUSPECTS links.
    """

    kind: Kind
    cell: Cell
    sentence: str
    rows: tuple[int, ...] = ()
    node: int | None = None


def admissible(instance: Instance, hops: Hops, duplex: bool, monitor: Monitor) -> bool:
    monitor.check()
    if not instance.usable(hops.senders, hops.receivers, duplex=duplex).all():
        return False
    return cell_powers_dbm(instance.space, hops.senders, hops.receivers, duplex=duplex, monitor=monitor) is not None


def minimal_set(
    instance: Instance, hops: Hops, seed: int, duplex: bool, monitor: Monitor, most: int = MOST_SUSPECTS
) -> list[int] | None:
    """The positions of a minimal inadmissible set among the `most` hops coupled most to the seed, if there is one."""

    def fails(others: list[int]) -> bool:
        return not admissible(instance, hops[[seed, *others]], duplex, monitor)

    if fails([]):
        return [seed]
    suspects = [i for i in np.argsort(-_coupling_db(instance.space, hops, seed), kind="stable").tolist() if i != seed]
    count, most = 1, min(most, len(suspects))
    while not fails(suspects[:count]):
        if count >= most:
            return None
        count = min(2 * count, most)
    needed = _needed(fails, [], suspects[:count])
    return [seed, *needed] if admissible(instance, hops[needed], duplex, monitor) else needed


def most_troubled(instance: Instance, hops: Hops, duplex: bool, monitor: Monitor) -> int:
    """The position of the hop that is likeliest to belong to a minimal set: its power keeps rising fastest."""
    unusable = ~instance.usable(hops.senders, hops.receivers, duplex=duplex)
    if unusable.any():
        return int(unusable.argmax())
    rise_db = np.zeros(len(hops))
    for ends in [(hops.senders, hops.receivers), (hops.receivers, hops.senders)][: 1 + duplex]:
        rounds = list(islice(power_iteration(instance.space, *ends, monitor=monitor), 6))
        rise_db = np.fmax(rise_db, rounds[-1] - rounds[0])
    return int(rise_db.argmax())


def cause(instance: Instance, hops: Hops, duplex: bool, monitor: Monitor) -> Kind:
    """What makes a minimal set inadmissible."""
    if len(hops) == 1:
        return "unusable"
    if shares_node(hops.senders, hops.receivers):
        return "node"
    if instance.radio.max_power_mw is not None:
        unlimited = instance.replace(radio=replace(instance.radio, max_power_mw=None))
        if admissible(unlimited, hops, duplex, monitor):
            return "power limit"
    return "interference"


def _coupling_db(space: Space, hops: Hops, seed: int) -> Floats:
    """How strongly each hop and the seed disturb each other, whatever their powers. A shared node is infinite."""
    one = hops[[seed]]
    with np.errstate(invalid="ignore"):
        there, back = space.gain_db(hops.senders, one.receivers), space.gain_db(one.senders, hops.receivers)
        # With a matrix one direction may be silent, and the other must still count.
        coupling = np.maximum(there, -1e6) + np.maximum(back, -1e6) - space.gain_db(hops.senders, hops.receivers)
    ends = [one.senders[0], one.receivers[0]]
    return np.where(np.isin(hops.senders, ends) | np.isin(hops.receivers, ends), np.inf, np.fmin(coupling, 1e300))


def _needed(fails: Callable[[list[int]], bool], kept: list[int], suspects: list[int]) -> list[int]:
    """A minimal part of the suspects that fails with `kept`, which alone does not (Junker's QuickXplain)."""
    if len(suspects) == 1:
        return suspects
    first, second = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
    if fails(kept + first):
        return _needed(fails, kept, first)
    late = _needed(fails, kept + first, second)
    return late if fails(kept + late) else _needed(fails, kept + late, first) + late
