"""A simulation in words, as the window and the command line say it."""

import math

from sinrgui.model import Solution
from sinrgui.model.units import counted, number_text
from sinrgui.simulation.air import NOISE
from sinrgui.simulation.result import Simulation


def percent(share: float, digits: int = 1) -> str:
    """Never 100% when something was lost, nor 0% when something arrived."""
    if math.isnan(share):
        return "–"
    step = 10.0 ** -(digits + 2)
    return f"{share:.0%}" if share in (0, 1) else f"{min(max(share, step), 1 - step):.{digits}%}"


def expected_text(delivery: float) -> str:
    return f"{percent(delivery, 0)} expected delivery"


def transmission_name(solution: Solution, row: int) -> str:
    """'L4', or for a packet's hop 'P2 a→b'."""
    sent, ids = solution.transmissions, solution.instance.node_ids
    name = solution.item_ids[sent.item[row]]
    return f"{name} {ids[sent.sender[row]]}→{ids[sent.receiver[row]]}" if solution.options.moves_packets else name


def culprit_name(found: Simulation, row: int) -> str:
    culprit = int(found.culprits[row])
    return transmission_name(found.solution, culprit) if culprit >= 0 else "noise" if culprit == NOISE else ""


def headline(found: Simulation) -> str:
    if not found.attempts.any():
        return "nothing was sent"
    text = f"{percent(found.delivery)} delivered"
    return text if found.end_to_end is None else f"{text} per hop, {percent(found.end_to_end)} end to end"


def conditions(found: Simulation) -> str:
    attempts = counted(int(found.attempts.sum()), "attempt") + (", each both ways," if found.solution.duplex else "")
    return f"{attempts} in {counted(found.frames, 'frame')}, with {found.fading}"


def traffic_facts(found: Simulation) -> dict[str, str]:
    traffic = found.traffic
    if traffic is None:
        return {}
    facts = {
        "carried": f"{number_text(traffic.delivered)} of {number_text(traffic.offered)} per frame",
        "latency": f"{number_text(traffic.latency_slots)} slots, 95% within {number_text(traffic.latency_95_slots)}",
        "backlog": counted(traffic.backlog, "packet"),
    }
    if not traffic.delivered:
        del facts["latency"]
    if (row := found.bottleneck) is not None:
        name = transmission_name(found.solution, row)
        facts["bottleneck"] = f"{name}, at {number_text(found.least_capacity, 2)} per frame"
    return facts
