"""The verifier. It takes nothing on trust, and shares no code with the solvers but the model.

It takes gains from `propagation`, and reads thresholds, noise and allowed powers for itself, not from `link_budget`.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from sinrgui.model.arrays import Bools, Floats, Ints, add_db, blocks, groups
from sinrgui.model.errors import InputError
from sinrgui.model.instance import Instance, Packet
from sinrgui.model.monitor import Monitor
from sinrgui.model.propagation.rough_levels import ROUGH_DB, RoughLevels
from sinrgui.model.propagation.spaces import Space
from sinrgui.model.solution import Solution, Transmissions
from sinrgui.model.tolerances import TOLERANCE_DB
from sinrgui.model.units import db_text, number_text
from sinrgui.model.verdict import Verdict, Violation
from sinrgui.model.verifier.rate_rules import rate_violations
from sinrgui.model.verifier.requirements import Requirements

_SAMPLE = 32


def verify(instance: Instance, solution: Solution, *, monitor: Monitor | None = None) -> Verdict:
    """Check a solution against an instance, which need not be the one that it was computed on: ids connect them."""
    solution = rebound(solution, instance)
    sent, monitor = solution.transmissions, monitor or Monitor()
    rules, packets = Requirements(instance), solution.options.moves_packets
    threshold_db = rules.hop_thresholds_db(sent.sender, sent.receiver) if packets else rules.thresholds_db[sent.item]
    found = [*_grid(solution), *_nodes(solution), *_switched_off(solution, rules)]
    found += _packets(solution, rules, monitor) if packets else _links(solution, rules)
    if solution.goal.has_rates:
        threshold_db = rules.rate_thresholds_db(solution.mbps)
    found += rate_violations(solution, rules, threshold_db, partial(_place, solution))
    threshold_db = np.where(np.isnan(threshold_db), -np.inf, threshold_db)  # which is reported already
    ways = {"": sent}
    if solution.duplex:
        powers_dbm = np.full(len(sent), np.nan) if sent.reverse_power_dbm is None else sent.reverse_power_dbm
        ways[" in reverse"] = sent.replace(sender=sent.receiver, receiver=sent.sender, power_dbm=powers_dbm)
    sinrs_db = []
    for direction, way in ways.items():
        found += _powers(solution, rules, way, direction)
        sinrs_db.append(_air(solution, rules, way, threshold_db, direction, found, monitor))
    if instance.radio.power_per_node:
        found += _second_powers(solution, list(ways.values()))
    found += _claims(solution)
    with np.errstate(invalid="ignore"):
        margins_db = np.fmax(np.min(sinrs_db, axis=0) - threshold_db, -np.inf)
    reverse_db = sinrs_db[1] if solution.duplex else None
    return Verdict(tuple(found), sinrs_db[0], reverse_db, float(margins_db.min(initial=np.inf)), margins_db)


def verified(solution: Solution, monitor: Monitor | None = None) -> Solution:
    """The solution with its verdict attached."""
    if solution.verdict is not None:
        return solution
    return solution.replace(verdict=verify(solution.instance, solution, monitor=monitor))


def rebound(solution: Solution, instance: Instance) -> Solution:
    """The same transmissions over another instance that has the ids they name."""
    if solution.instance is instance:
        return solution
    sent, packets = solution.transmissions, solution.options.moves_packets

    def translate(indices: Ints, ids: Sequence[str], index: Mapping[str, int], kind: str) -> list[int]:
        try:
            return [index[ids[i]] for i in indices.tolist()]
        except KeyError as error:
            raise InputError(f"the solution uses {kind} {error}, which the instance does not have") from None

    items = (instance.packet_index, "packet") if packets else (instance.link_index, "link")
    nodes = solution.instance.node_ids, instance.node_index, "node"
    moved = sent.replace(
        item=translate(sent.item, solution.item_ids, *items),
        sender=translate(sent.sender, *nodes),
        receiver=translate(sent.receiver, *nodes),
    )
    return solution.replace(instance=instance, transmissions=moved, reasons={}, known_measures={}, trace=None)


def _name(solution: Solution, row: int) -> str:
    return solution.item_ids[int(solution.transmissions.item[row])]


def _place(solution: Solution, row: int) -> str:
    sent = solution.transmissions
    return f"{_name(solution, row)} in slot {sent.slot[row]}, channel {sent.channel[row]}"


def _grid(solution: Solution) -> Iterator[Violation]:
    sent = solution.transmissions
    for row in np.flatnonzero((sent.channel < 1) | (sent.channel > solution.channels)).tolist():
        yield Violation("grid", f"{_place(solution, row)}: channels run from 1 to {solution.channels}", row)
    single = solution.goal.one_slot
    for row in np.flatnonzero(sent.slot != 1 if single else sent.slot < 1).tolist():
        rule = f"{solution.problem} has only slot 1" if single else "slots count from 1"
        yield Violation("grid", f"{_place(solution, row)}: {rule}", row)


def _repeats(*keys: Ints) -> Iterator[tuple[int, int]]:
    """The positions whose keys equal those of an earlier one, each with that earlier position."""
    order = np.lexsort(keys)
    same = np.all([np.diff(key[order]) == 0 for key in keys], axis=0)
    return zip(order[1:][same].tolist(), order[:-1][same].tolist(), strict=True)


def _nodes(solution: Solution) -> Iterator[Violation]:
    sent, instance = solution.transmissions, solution.instance
    nodes = np.column_stack([sent.sender, sent.receiver]).ravel()
    where = [sent.slot] if instance.radio.single_radio else [sent.slot, sent.channel]
    for use, earlier in _repeats(nodes, *(np.repeat(key, 2) for key in where)):
        row, other = use // 2, earlier // 2
        cause = f"node {instance.node_ids[nodes[use]]} is also used by {_name(solution, other)}"
        yield Violation("node", f"{_place(solution, row)}: {cause}", row, other)


def _switched_off(solution: Solution, rules: Requirements) -> Iterator[Violation]:
    sent, ids = solution.transmissions, solution.instance.node_ids
    for ends in (sent.sender, sent.receiver):
        for row in np.flatnonzero(rules.nodes_off[ends]).tolist():
            yield Violation("node", f"{_place(solution, row)}: node {ids[ends[row]]} is switched off", row)
    if not solution.options.moves_packets:
        for row in np.flatnonzero(rules.links_off[sent.item]).tolist():
            yield Violation("link", f"{_place(solution, row)}: the link is switched off", row)


def _powers(solution: Solution, rules: Requirements, way: Transmissions, direction: str) -> Iterator[Violation]:
    radio, powers_dbm = solution.instance.radio, way.power_dbm
    unjudged: Bools = np.isfinite(powers_dbm)
    for row in np.flatnonzero(~unjudged).tolist():
        yield Violation("power", f"{_place(solution, row)}: the power{direction} is not a finite number", row)
    marks: list[tuple[str, Floats, np.ufunc]] = [("over the limit of", rules.limit_dbm[way.sender], np.positive)]
    if radio.min_power_mw:
        marks.append(("under the minimum of", np.full(len(way), radio.min_power_dbm), np.negative))
    if radio.power_levels_dbm:
        marks.append(("from the nearest level,", rules.nearest_level_dbm(powers_dbm), np.abs))
    for words, mark_dbm, wrong_way in marks:
        with np.errstate(invalid="ignore"):
            off_db = wrong_way(powers_dbm - mark_dbm)
        for row in np.flatnonzero(unjudged & (off_db > TOLERANCE_DB)).tolist():
            unjudged[row] = False
            cause = f"the power{direction} is {number_text(off_db[row])} dB {words} {db_text(mark_dbm[row], 'dBm')}"
            yield Violation("power", f"{_place(solution, row)}: {cause}", row, short_db=float(off_db[row]))


def _second_powers(solution: Solution, ways: list[Transmissions]) -> Iterator[Violation]:
    senders, powers_dbm = (np.concatenate([getattr(way, name) for way in ways]) for name in ("sender", "power_dbm"))
    _, firsts, which = np.unique(senders, return_index=True, return_inverse=True)
    with np.errstate(invalid="ignore"):
        differing = np.flatnonzero(np.abs(powers_dbm - powers_dbm[firsts[which]]) > TOLERANCE_DB)
    for use, first in zip(differing.tolist(), firsts[which[differing]].tolist(), strict=True):
        row, other = use % len(ways[0]), first % len(ways[0])
        here, there = (f"{number_text(powers_dbm[each], 8)} dBm" for each in (use, first))
        cause = f"node {solution.instance.node_ids[senders[use]]} may have one power, but has {here} here"
        yield Violation(
            "power", f"{_place(solution, row)}: {cause} and {there} for {_name(solution, other)}", row, other
        )


def _air(
    solution: Solution,
    rules: Requirements,
    way: Transmissions,
    threshold_db: Floats,
    direction: str,
    found: list[Violation],
    monitor: Monitor,
) -> Floats:
    """Each transmission's SINR in one direction. Those that fall short are added to `found`."""
    space, margin_db = solution.instance.space, solution.instance.radio.margin_db
    senders, receivers, powers_dbm, target_db = way.sender, way.receiver, way.power_dbm, threshold_db + margin_db
    finite, interference_dbm, cells = np.isfinite(powers_dbm), np.full(len(way), np.inf), []
    with np.errstate(invalid="ignore"):
        signal_dbm = powers_dbm + space.gain_db(senders, receivers)

    def sinr_of(rows: Ints, heard_dbm: Floats) -> Floats:
        with np.errstate(invalid="ignore"):
            return signal_dbm[rows] - add_db(heard_dbm, rules.noise_dbm[receivers[rows]])

    def close(rows: Ints, heard_dbm: Floats) -> Bools:
        return np.isclose(sinr_of(rows, heard_dbm), target_db[rows], rtol=0, atol=ROUGH_DB + TOLERANCE_DB)

    done = 0
    for cell in way.cells():
        monitor.progress("Verifying", done / len(way))
        done += len(cell)
        cells.append(cell := cell[finite[cell]])
        interference_dbm[cell] = _interference_dbm(space, way, cell, close, monitor)
    sinr_db = sinr_of(np.arange(len(way)), interference_dbm)
    sinr_db = np.where(np.isfinite(signal_dbm) & ~np.isnan(sinr_db), sinr_db, -np.inf)
    short = finite & (sinr_db < target_db - TOLERANCE_DB)
    for cell in cells if short.any() else ():
        failing = cell[short[cell]]
        for part in blocks(len(failing), len(cell)):
            monitor.check()
            heard = powers_dbm[cell] + space.gain_db(senders[cell], receivers[failing[part], None])
            heard[cell == failing[part, None]] = -np.inf
            for row, levels in zip(failing[part].tolist(), heard, strict=True):
                short_db = float(target_db[row] - sinr_db[row])
                culprit = int(cell[levels.argmax()]) if levels.max() > -np.inf else None
                blame = "no interferer" if culprit is None else f"worst interferer {_name(solution, culprit)}"
                lack = f"{number_text(short_db)} dB short{' of its threshold and margin' if margin_db else ''}"
                lack += f" for {number_text(solution.mbps[row], 5)} Mb/s" if solution.goal.has_rates else ""
                message = f"{_place(solution, row)}: SINR{direction} is {lack}; {blame}"
                found.append(Violation("sinr", message, row, culprit, short_db))
    return sinr_db


def _interference_dbm(
    space: Space, way: Transmissions, cell: Ints, close: Callable[[Ints, Floats], Bools], monitor: Monitor
) -> Floats:
    """In a cell of thousands, far senders are summed in groups. A `close` call is summed again, term by term."""
    senders, receivers, powers_dbm, own = (
        way.sender[cell],
        way.receiver[cell],
        way.power_dbm[cell],
        np.arange(len(cell)),
    )

    def exact_dbm(some: Ints) -> Floats:
        return space.received_dbm(senders, powers_dbm, receivers[some], some, monitor)

    # At minimal powers all are close calls, which a sample shows.
    rough, sample = RoughLevels(space, senders, monitor), own[:: len(own) // _SAMPLE + 1]
    if rough.exact or close(cell[sample], exact_dbm(sample)).mean() > 1 / 2:
        return exact_dbm(own)
    heard_dbm = rough.received_dbm(powers_dbm, receivers, own)
    again = own[close(cell, heard_dbm)]
    heard_dbm[again] = exact_dbm(again)
    return heard_dbm


def _links(solution: Solution, rules: Requirements) -> Iterator[Violation]:
    sent, instance = solution.transmissions, solution.instance
    astray = (sent.sender != instance.senders[sent.item]) | (sent.receiver != instance.receivers[sent.item])
    for row in np.flatnonzero(astray).tolist():
        ends = (instance.node_ids[end[sent.item[row]]] for end in (instance.senders, instance.receivers))
        yield Violation("link", f"{_place(solution, row)}: the link runs from {' to '.join(ends)}", row)
    for row, earlier in _repeats(sent.item, sent.slot):
        yield Violation("link", f"{_place(solution, row)}: the link is served twice", row, earlier)
    if solution.goal.has_demands:
        yield from _demands(solution, rules)


def _demands(solution: Solution, rules: Requirements) -> Iterator[Violation]:
    sent, ids, demands = solution.transmissions, solution.instance.link_ids, solution.instance.demands
    order = np.lexsort((sent.slot, sent.item))
    items, slots = sent.item[order], sent.slot[order]
    rank = np.arange(len(items)) - np.searchsorted(items, items)
    for at in np.flatnonzero(rank >= demands[items]).tolist():
        if slots[at] != slots[at - 1]:  # or it is reported already
            row, demand = int(order[at]), demands[items[at]]
            cause = "twice" if demand == 1 else f"more often than its demand of {demand:,}"
            yield Violation("link", f"{_place(solution, row)}: the link is served {cause}", row, int(order[at - 1]))
    counts = np.bincount(items, minlength=len(ids))
    for link in np.flatnonzero(rules.usable_links(solution.duplex) & (counts < demands)).tolist():
        short = f"has {counts[link]:,} of the {demands[link]:,} slots that it demands"
        yield Violation("missing", f"{ids[link]} {short if counts[link] else 'is usable but not scheduled'}")


def _packets(solution: Solution, rules: Requirements, monitor: Monitor) -> Iterator[Violation]:
    sent, instance = solution.transmissions, solution.instance
    routing = solution.goal.chooses_paths
    links = rules.first_links.keys() if routing else None
    for rows in groups(sent.item):
        monitor.check()
        hops = rows[np.argsort(sent.slot[rows], kind="stable")].tolist()
        yield from _journey(solution, instance.packets[sent.item[hops[0]]], hops, links)
    unsent = [instance.packets[i] for i in np.flatnonzero(~solution.served)]
    for packet in _routable(rules, unsent, monitor) if routing else _walkable(rules, unsent):
        yield Violation("missing", f"{packet.id} can be delivered but is not sent")


def _journey(
    solution: Solution, packet: Packet, hops: list[int], links: Container[tuple[int, int]] | None
) -> Iterator[Violation]:
    sent, ids = solution.transmissions, solution.instance.node_ids
    path = (packet.source, *sent.receiver[hops].tolist())
    for row, here, sender, receiver in zip(hops, path, sent.sender[hops].tolist(), path[1:], strict=False):
        if sender != here:
            cause = f"hops out of order: it leaves {ids[sender]} while it is at {ids[here]}"
            yield Violation("order", f"{_place(solution, row)}: {cause}", row)
            return
        if links is not None and (sender, receiver) not in links:
            yield Violation("link", f"{_place(solution, row)}: no link runs from {ids[sender]} to {ids[receiver]}", row)
    for earlier, row in pairwise(hops):
        if sent.slot[row] == sent.slot[earlier]:
            yield Violation("order", f"{_place(solution, row)}: it hops twice in one slot", row, earlier)
    if path[-1] != packet.destination:
        yield Violation("missing", f"{packet.id} ends at {ids[path[-1]]}, not at {ids[packet.destination]}", hops[-1])
    elif links is None and path != packet.path:
        yield Violation("order", f"{packet.id} leaves its fixed path", hops[0])


def _walkable(rules: Requirements, packets: list[Packet]) -> Iterator[Packet]:
    for packet in packets:
        path = np.array(packet.path, np.intp)
        if len(path) and rules.usable_hops(path[:-1], path[1:]).all():
            yield packet


def _routable(rules: Requirements, packets: list[Packet], monitor: Monitor) -> Iterator[Packet]:
    if not packets:
        return
    ends = np.array(list(rules.first_links), np.intp).reshape(-1, 2)
    onward = defaultdict(list)
    for sender, receiver in ends[rules.usable_hops(*ends.T)].tolist():
        onward[sender].append(receiver)
    for rows in groups(np.array([packet.source for packet in packets])):
        monitor.check()
        queue = [packets[rows[0]].source]
        reached = set(queue)
        for node in queue:
            fresh = set(onward[node]) - reached
            reached |= fresh
            queue += fresh
        yield from (packets[i] for i in rows if packets[i].destination in reached)


def _claims(solution: Solution) -> Iterator[Violation]:
    value, bound, claims = solution.value, solution.bound, solution.claims
    if "value" in claims and not solution.goal.meets(value, claims["value"]):
        yield Violation("claim", f"the value is {value}, not {claims['value']}")
    if bound is not None and solution.goal.breaks(value, bound):
        yield Violation("claim", f"the value {value} beats the bound {bound}")
    if claims.get("optimal") and (bound is None or not solution.goal.meets(value, bound)):
        yield Violation("claim", "it is called optimal, but the bound does not equal the value")
