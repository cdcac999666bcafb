"""The verifier. It takes nothing on trust, and shares no code with the solvers but the model.

It takes gains from `propagation`, and reads thresholds, noise and allowed powers for itself, not from `link_budget`.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from sinrgui.model.arrays import Ints
from sinrgui.model.errors import InputError
from sinrgui.model.instance import Instance
from sinrgui.model.monitor import Monitor
from sinrgui.model.solution import Solution
from sinrgui.model.verdict import Verdict, Violation
from sinrgui.model.verifier.packet_rules import packet_violations
from sinrgui.model.verifier.rate_rules import rate_violations
from sinrgui.model.verifier.requirements import Requirements
from sinrgui.model.verifier.signal_rules import judged_sinr_db, power_violations, second_power_violations
from sinrgui.model.verifier.slot_rules import grid_violations, link_violations, node_violations, off_violations


def verify(instance: Instance, solution: Solution, *, monitor: Monitor | None = None) -> Verdict:
    """Check a solution against an instance, which need not be the one that it was computed on: ids connect them."""
    solution = rebound(solution, instance)
    sent, monitor = solution.transmissions, monitor or Monitor()
    rules, packets = Requirements(instance), solution.options.moves_packets
    threshold_db = rules.hop_thresholds_db(sent.sender, sent.receiver) if packets else rules.thresholds_db[sent.item]
    found = [*grid_violations(solution), *node_violations(solution), *off_violations(solution, rules)]
    found += packet_violations(solution, rules, monitor) if packets else link_violations(solution, rules)
    if solution.goal.has_rates:
        threshold_db = rules.rate_thresholds_db(solution.mbps)
    found += rate_violations(solution, rules, threshold_db)
    threshold_db = np.where(np.isnan(threshold_db), -np.inf, threshold_db)  # which is reported already
    ways = {"": sent}
    if solution.duplex:
        powers_dbm = np.full(len(sent), np.nan) if sent.reverse_power_dbm is None else sent.reverse_power_dbm
        ways[" in reverse"] = sent.replace(sender=sent.receiver, receiver=sent.sender, power_dbm=powers_dbm)
    sinrs_db = []
    for direction, way in ways.items():
        found += power_violations(solution, rules, way, direction)
        sinrs_db.append(judged_sinr_db(solution, rules, way, threshold_db, direction, found, monitor))
    if instance.radio.power_per_node:
        found += second_power_violations(solution, list(ways.values()))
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


def _claims(solution: Solution) -> Iterator[Violation]:
    value, bound, claims = solution.value, solution.bound, solution.claims
    if "value" in claims and not solution.goal.meets(value, claims["value"]):
        yield Violation("claim", f"the value is {value}, not {claims['value']}")
    if bound is not None and solution.goal.breaks(value, bound):
        yield Violation("claim", f"the value {value} beats the bound {bound}")
    if claims.get("optimal") and (bound is None or not solution.goal.meets(value, bound)):
        yield Violation("claim", "it is called optimal, but the bound does not equal the value")
