"""Why a set of links cannot share a cell: a part of it that is not admissible, and from which none can be spared."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Literal

import numpy as np

from sinrgui.analysis.cells import Cell
from sinrgui.model import Floats, LinkBudget, Monitor
from sinrgui.model.arrays import DB
from sinrgui.model.units import db_text
from sinrgui.solvers.power.power_control import cell_powers_dbm, minimal_powers_dbm, shares_node
from sinrgui.solvers.power.power_iteration import power_iteration

MOST_SUSPECTS = 1_000  # a minimal set is sought among this many links, the most strongly coupled ones

Kind = Literal["unusable", "node", "interference", "power limit", "power level", "node power", "broken cell", "unknown"]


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


def admissible(hops: LinkBudget, duplex: bool, monitor: Monitor) -> bool:
    monitor.check()
    if not hops.usable(duplex).all():
        return False
    return cell_powers_dbm(hops, duplex=duplex, monitor=monitor) is not None


def minimal_set(
    hops: LinkBudget, seed: int, duplex: bool, monitor: Monitor, most: int = MOST_SUSPECTS
) -> list[int] | None:
    """The positions of a minimal inadmissible set among the `most` hops coupled most to the seed, if there is one."""

    def fails(others: list[int]) -> bool:
        return not admissible(hops[[seed, *others]], duplex, monitor)

    if fails([]):
        return [seed]
    suspects = [i for i in np.argsort(-_coupling_db(hops, seed), kind="stable").tolist() if i != seed]
    count, most = 1, min(most, len(suspects))
    while not fails(suspects[:count]):
        if count >= most:
            return None
        count = min(2 * count, most)
    needed = _needed(fails, [], suspects[:count])
    return [seed, *needed] if admissible(hops[needed], duplex, monitor) else needed


def most_troubled(hops: LinkBudget, duplex: bool, monitor: Monitor) -> int:
    """The position of the hop that is likeliest to belong to a minimal set: its power keeps rising fastest."""
    unusable = ~hops.usable(duplex)
    if unusable.any():
        return int(unusable.argmax())
    rise_db = np.zeros(len(hops))
    for way in hops.without_limits().directions(duplex):
        rounds = list(islice(power_iteration(way, monitor=monitor), 6))
        rise_db = np.fmax(rise_db, rounds[-1] - rounds[0])
    return int(rise_db.argmax())


def cause(hops: LinkBudget, duplex: bool, monitor: Monitor) -> Kind:
    """What makes a minimal set inadmissible."""
    if len(hops) == 1:
        return "unusable"
    if shares_node(hops):
        return "node"
    ways = hops.directions(duplex)
    free = [minimal_powers_dbm(way.without_limits(), monitor) for way in ways]
    if any(powers_dbm is None for powers_dbm in free):
        return "interference"
    over = (
        powers_dbm is not None and (powers_dbm > way.highest_dbm).any()
        for way, powers_dbm in zip(ways, free, strict=True)
    )
    return "power limit" if hops.nodes.continuous or (hops.nodes.noisy and any(over)) else "power level"


def condition(kind: Kind, hops: LinkBudget) -> str:
    """The powers that do not make a minimal set work, to end a sentence."""
    if kind == "power level":
        return "at any of the radio's levels" if len(hops.nodes.levels_dbm) else "at any powers from the minimum up"
    if kind != "power limit":
        return "at any powers"
    limits_dbm = np.unique(hops.highest_dbm)
    return f"within the limit of {db_text(limits_dbm[0], 'dBm')}" if len(limits_dbm) == 1 else "within their limits"


def rounding_story(hops: LinkBudget, names: Sequence[str], duplex: bool, monitor: Monitor) -> str:
    """For a set that only the levels or the minimum rule out: who must be louder than it needs, and whom it drowns."""
    way = next(way for way in hops.directions(duplex) if minimal_powers_dbm(way, monitor) is None)
    free_dbm = minimal_powers_dbm(way.without_limits(), monitor)
    if free_dbm is None or not way.nodes.noisy:
        return ""
    set_dbm = way.capped_dbm(free_dbm)
    victim = int(way.surplus_db(set_dbm).argmin())
    with np.errstate(divide="ignore"):
        added_dbm = set_dbm + DB * np.log(-np.expm1(np.minimum(free_dbm - set_dbm, 0) / DB))
    loud = int((way.table_db()[victim] + added_dbm).argmax())
    level = "the next level" if set_dbm[loud] > way.nodes.lowest_dbm else "the weakest level"
    level = level if len(way.nodes.levels_dbm) else "the minimum"
    needs = f"{names[loud]} needs {db_text(free_dbm[loud], 'dBm')}{'' if way is hops else ' in reverse'}"
    return f" {needs}; at {level}, {db_text(set_dbm[loud], 'dBm')}, it drowns {names[victim]}."


def _coupling_db(hops: LinkBudget, seed: int) -> Floats:
    """How strongly each hop and the seed disturb each other, whatever their powers. A shared node is infinite."""
    space, one = hops.space, hops[[seed]]
    with np.errstate(invalid="ignore"):
        there, back = space.gain_db(hops.senders, one.receivers), space.gain_db(one.senders, hops.receivers)
        # With a matrix one direction may be silent, and the other must still count.
        coupling = np.maximum(there, -1e6) + np.maximum(back, -1e6) + hops.factor_db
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
