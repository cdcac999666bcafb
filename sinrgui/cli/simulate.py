"""`sinrgui simulate`."""

import argparse
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from sinrgui.cli import options
from sinrgui.cli.parser import typed
from sinrgui.cli.terminal import say, say_json, tell_notes, watched
from sinrgui.formats import ReadOptions, read_solution, read_trace
from sinrgui.formats.loaded import naming
from sinrgui.model import PROBLEMS, Instance, Monitor
from sinrgui.model.units import counted, parse_db, parse_number
from sinrgui.simulation import DEFAULT_FRAMES, Fading, Rayleigh, Replay, Shadowing, Simulation, simulate, wording
from sinrgui.simulation.air import NOISE
from sinrgui.simulation.run import check_request

EXAMPLES = """
    sinrgui simulate lab.sinr solution.json
    sinrgui simulate lab.sinr solution.json --rayleigh --frames 10000 --json
    sinrgui simulate monday.k7 solution.json --links mst --radio cc2420 --trace tuesday.k7
    sinrgui simulate lab.sinr solution.json --load 0.5
"""
_MOST_LISTED = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "sinrgui simulate INSTANCE... SOLUTION [options]"
    options.add_files(parser)
    parser.add_argument("solution", type=Path, metavar="SOLUTION", help="a solution file, or a table, as for check")
    parser.add_argument("--problem", choices=PROBLEMS, help="what it solves, whatever the file says")
    parser.add_argument("--json", action="store_true", help="print every transmission as JSON, in place of the summary")
    group = parser.add_argument_group("simulating")
    add = group.add_mutually_exclusive_group().add_argument
    text = "each gain varies normally by so many dB; the default, with the radio's fading"
    add("--shadowing", dest="varying", type=typed(lambda text: Shadowing(parse_db(text))), metavar="DB", help=text)
    text = "each gain is multiplied by an exponential variable"
    add("--rayleigh", dest="varying", action="store_const", const=Rayleigh(), help=text)
    add("--trace", type=Path, metavar="FILE", help="each gain is one of its readings in a K7 trace, or a table of RSSI")
    text = "each link or packet is a flow that gets so many packets per frame, which queue and are retried"
    group.add_argument("--load", type=typed(parse_number), metavar="X", help=text)
    text = f"how often the plan repeats (default {DEFAULT_FRAMES})"
    group.add_argument("--frames", type=int, default=DEFAULT_FRAMES, metavar="N", help=text)
    options.add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    seed = args.seed or 0
    check_request(args.frames, seed, args.load)
    instance = options.load_instance(args)
    with watched() as monitor:
        solution = read_solution(args.solution, instance, monitor, problem=args.problem)
        fading = _fading(args, instance, monitor)
        with naming(args.solution.name):
            found = simulate(solution, fading, frames=args.frames, seed=seed, load=args.load, monitor=monitor)
    tell_notes([*solution.notes, *found.notes])
    if args.json:
        say_json(_document(found))
    else:
        for line in _summary(found):
            say(line)
    return 0


def _fading(args: argparse.Namespace, instance: Instance, monitor: Monitor) -> Fading | None:
    varying: Fading | None = args.varying
    if args.trace is None:
        return varying
    # The other reading options speak of the instance's files, unless the trace is one of them.
    reading = options.read_options(args) if args.trace in args.files else ReadOptions(tx_power_dbm=args.tx_power_dbm)
    with naming(args.trace.name):
        return Replay(read_trace(args.trace, reading, monitor), instance, monitor)


def _summary(found: Simulation) -> Iterator[str]:
    solution, sent = found.solution, found.solution.transmissions
    yield f"{wording.headline(found)}: {wording.conditions(found)}"
    yield from (f"{name}: {fact}" for name, fact in wording.traffic_facts(found).items())
    lossy = [row for row in found.worst_first().tolist() if found.deliveries[row] < 1]
    table = [["delivery", solution.goal.serves, "slot", "channel", "usual culprit"]]
    for row in lossy[:_MOST_LISTED]:
        name, culprit = wording.transmission_name(solution, row), wording.culprit_name(found, row)
        table.append(
            [wording.percent(found.deliveries[row]), name, f"{sent.slot[row]}", f"{sent.channel[row]}", culprit]
        )
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for cells in table if lossy else ():
        yield "  ".join(map(str.ljust, cells, widths)).rstrip()
    if len(lossy) > _MOST_LISTED:
        yield f"and {counted(len(lossy) - _MOST_LISTED, 'more transmission')} with losses; --json lists them all"
    if found.end_to_end is not None and found.end_to_end < 1 and (whole := found.item_end_to_end) is not None:
        worst = [item for item in np.argsort(whole, kind="stable")[:5].tolist() if whole[item] < 1]
        yield f"worst end to end: {', '.join(f'{solution.item_ids[i]} {wording.percent(whole[i])}' for i in worst)}"


def _number(value: float | None) -> float | None:
    return None if value is None or math.isnan(value) else float(value)


def _document(found: Simulation) -> dict[str, Any]:
    solution = found.solution
    document: dict[str, Any] = {"delivery": _number(found.delivery)}
    document |= {"fading": found.fading, "frames": found.frames, "seed": found.seed}
    if traffic := found.traffic:
        names = "load", "offered", "delivered", "latency_slots", "latency_95_slots"
        document |= {name: _number(getattr(traffic, name)) for name in names} | {"backlog": traffic.backlog}
        row = found.bottleneck
        document["bottleneck"] = None if row is None else _place(found, row) | {"capacity": found.least_capacity}
    if found.item_end_to_end is not None:
        shares = zip(solution.item_ids, found.item_end_to_end.tolist(), strict=True)
        document["end_to_end"] = found.end_to_end
        document["packets"] = [{"packet": name, "delivery": _number(share)} for name, share in shares]
    document["transmissions"] = [_transmission(found, row) for row in range(len(solution.transmissions))]
    return document | {"notes": list(found.notes)}


def _place(found: Simulation, row: int) -> dict[str, Any]:
    solution, sent = found.solution, found.solution.transmissions
    return {
        solution.goal.serves: solution.item_ids[sent.item[row]],
        "sender": solution.instance.node_ids[sent.sender[row]],
        "receiver": solution.instance.node_ids[sent.receiver[row]],
        "slot": int(sent.slot[row]),
        "channel": int(sent.channel[row]),
    }


def _transmission(found: Simulation, row: int) -> dict[str, Any]:
    solution, culprit = found.solution, int(found.culprits[row])
    return _place(found, row) | {
        "delivery": _number(found.deliveries[row]),
        "attempts": int(found.attempts[row]),
        "cause": "interference" if culprit >= 0 else "noise" if culprit == NOISE else None,
        "culprit": solution.item_ids[solution.transmissions.item[culprit]] if culprit >= 0 else None,
    }
