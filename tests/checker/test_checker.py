"""Each rule of the checker, on a solution that keeps it and one that breaks it. The figures are worked out by hand."""

import copy
import json
import math
import subprocess
import sys
from pathlib import Path

import pytest

import sinrgui
from sinrgui.model.bundled import EXAMPLES
from tests.checker import faults

# At 0 dBm, a link of 1 m has an SINR of 20 dB alone. Beside each other, L1 has 16.5 dB and L2 17.4 dB.
INSTANCE = {
    "radio": {"alpha": 2, "beta": 10, "noise_mw": 0.01},
    "nodes": [{"id": name, "x": x, "y": 0} for name, x in zip("abcde", (0, 1, 10, 11, 2), strict=True)],
    "links": [{"id": f"L{i}", "sender": s, "receiver": r} for i, (s, r) in enumerate(("ab", "cd", "be"), 1)],
    "packets": [{"id": "P", "source": "a", "destination": "e", "path": ["a", "b", "e"]}],
}
RATES = [{"sinr_db": 17, "mbps": 9}, {"sinr_db": 5, "mbps": 2}]


def sent(name, ends=None, slot=1, channel=1, power=0, **more):
    sender, receiver = ends or {"L1": "ab", "L2": "cd", "L3": "be"}[name]
    entry = {"sender": sender, "receiver": receiver, "slot": slot, "channel": channel, "power_dbm": power}
    return {"packet" if name == "P" else "link": name, **entry, **more}


def solved(problem, value, *transmissions, **more):
    return {"problem": problem, "value": value, "channels": 2, "transmissions": list(transmissions), **more}


def changed(changes):
    instance = copy.deepcopy(INSTANCE)
    named = {entry["id"]: entry for key in ("nodes", "links", "packets") for entry in instance[key]}
    for name, values in changes.items():
        {"top": instance, "radio": instance["radio"], **named}[name].update(values)
    return instance


def wall(*points):
    return {"top": {"walls": [{"id": "W", "points": points, "loss_db": 6}]}}


def matrix(key, a_to_b, rest=None):
    return {key: [[a_to_b if (row, column) == (0, 1) else rest for column in range(5)] for row in range(5)]}


ONE, TWO = solved("capacity", 1, sent("L1")), solved("capacity", 2, sent("L1"), sent("L2"))
RELAY = solved("capacity", 2, sent("L1"), sent("L3", channel=2))
ALL = solved("schedule", 2, sent("L1"), sent("L2"), sent("L3", slot=2))
TWICE = solved("schedule", 3, *ALL["transmissions"], sent("L1", slot=3, power=1))
HOPS = sent("P", "ab"), sent("P", "be", slot=2)
FAIR = sent("L1", mbps=2), sent("L2", mbps=9), sent("L3", slot=2, mbps=9)
CASES = [
    ({}, TWO, ""),
    ({}, solved("capacity", 1, sent("L9", "ab")), "form"),
    ({}, solved("capacity", 1, sent("L1", "ba")), "form"),
    ({}, solved("capacity", 1, sent("L1", slot=2)), "form"),
    ({}, solved("capacity", 1, sent("L1", channel=3)), "form"),
    ({}, solved("capacity", 1, sent("L1", power=math.nan)), "form"),
    ({}, solved("capacity", 1, sent("L1", power=-10)), ""),
    ({}, solved("capacity", 1, sent("L1", power=-10.001)), "sinr"),
    ({}, solved("capacity", 2, sent("L1"), sent("L2", power=9)), "sinr"),
    ({}, solved("capacity", 2, sent("L1"), sent("L2", power=9, channel=2)), ""),
    ({}, solved("capacity", 2, sent("L1"), sent("L3")), "node sinr"),
    ({}, solved("capacity", 2, sent("L1"), sent("L1", channel=2)), "repeat"),
    ({}, RELAY, ""),
    ({"radio": {"single_radio": True}}, RELAY, "node"),
    ({"radio": {"reference_loss_db": 10.1}}, ONE, "sinr"),
    ({"b": {"z": 3.1}}, ONE, "sinr"),
    ({"b": {"x": 0}}, ONE, "sinr"),
    ({"top": matrix("gains_db", -10), "a": {"antenna_dbi": -9}}, ONE, ""),
    ({"top": matrix("gains_db", None, 0)}, ONE, "sinr"),
    ({"top": matrix("distances", 3) | wall([0.5, -1], [0.5, 1])["top"]}, ONE, ""),
    ({"top": matrix("distances", 3), "b": {"antenna_dbi": -1}}, ONE, "sinr"),
    ({}, solved("capacity", 1, sent("L1", reverse_power_dbm=-10), duplex=True), ""),
    ({}, solved("capacity", 1, sent("L1", reverse_power_dbm=-11), duplex=True), "sinr"),
    ({}, solved("capacity", 1, sent("L1", sinr_db=20)), ""),
    ({}, solved("capacity", 1, sent("L1", sinr_db=21)), "report"),
    ({}, ONE | {"unserved": [{"link": "L1"}]}, "report"),
    ({}, ONE | {"value": 2}, "value"),
    ({}, TWO | {"bound": 1}, "bound"),
    ({}, ALL | {"bound": 3}, "bound"),
    ({}, ONE | {"bound": 2, "optimal": True}, "optimal"),
    ({}, ALL | {"bound": 2, "optimal": True}, ""),
    ({"radio": {"margin_db": 6}}, TWO, ""),
    ({"radio": {"margin_db": 7}}, TWO, "sinr"),
    ({"radio": {"max_power_mw": 0.9}}, ONE, "power"),
    ({"radio": {"max_power_mw": 0.9}, "a": {"max_power_mw": 1}}, ONE, ""),
    ({"radio": {"min_power_mw": 1.1}}, ONE, "power"),
    ({"radio": {"power_levels_dbm": [-3, 0], "fading_db": 99}}, ONE, ""),
    ({"radio": {"power_levels_dbm": [-3, 1]}}, ONE, "power"),
    ({"L1": {"demand": 2}}, TWICE, ""),
    ({"L1": {"demand": 2}, "radio": {"power_per_node": True}}, TWICE, "power"),
    ({"L1": {"demand": 2}}, ALL, "service"),
    ({}, TWICE, "service"),
    ({"b": {"noise_mw": 0.11}}, ONE, "sinr"),
    ({"a": {"noise_mw": 0.11}, "b": {"noise_mw": None}}, ONE, ""),
    ({"c": {"antenna_dbi": 9}}, TWO, "sinr"),
    ({"L1": {"beta": 101}}, ONE, "sinr"),
    ({"L1": {"weight": 2.5}}, TWO | {"value": 3.5}, ""),
    ({"L1": {"weight": 2.5}}, TWO, "value"),
    ({"L1": {"off": True}}, ONE, "off"),
    ({"b": {"off": True}}, ONE, "off"),
    (wall([0.5, -1], [0.5, 0], [0.5, 1]), ONE, ""),  # through a joint: once
    (wall([0.5, -1], [0.5, 1], [0.7, -1]), ONE, "sinr"),
    (wall([0.5, -1], [0.5, 1], [1, 1], [1, -1]), ONE, ""),  # b is on the wall, not behind it
    (wall([5, -1], [5, 1]), solved("capacity", 2, sent("L1"), sent("L2", power=9)), ""),
    ({}, TWO | {"problem": "schedule", "value": 1}, "service"),
    ({"e": {"off": True}}, TWO | {"problem": "schedule", "value": 1}, ""),
    ({"b": {"max_power_mw": 0.09}}, TWO | {"problem": "schedule", "value": 1}, ""),
    ({"b": {"max_power_mw": 0.1}}, TWO | {"problem": "schedule", "value": 1}, "service"),  # a tie is usable
    ({}, solved("multihop", 2, *HOPS), ""),
    ({"L3": {"beta": 101}}, solved("multihop", 2, *HOPS), "sinr"),
    ({}, solved("multihop", 2, sent("P", "ab", slot=2), sent("P", "be")), "service"),
    ({}, solved("multihop", 1, sent("P", "ab"), sent("P", "be", channel=2)), "repeat"),
    ({}, solved("multihop", 0), "service"),
    ({"b": {"off": True}}, solved("multihop", 0), ""),
    ({"P": {"path": ["a", "e"]}}, solved("multihop", 1, sent("P", "ae")), ""),
    ({"P": {"path": ["a", "e"]}}, solved("routing", 1, sent("P", "ae")), "service"),
    ({"P": {"path": ["a", "e"]}}, solved("routing", 2, *HOPS), ""),
    ({}, solved("routing", 1, HOPS[0]), "service"),
    ({}, solved("routing", 0), "service"),
    ({"L3": {"off": True}}, solved("routing", 0), ""),
    ({"L3": {"off": True}}, solved("routing", 2, *HOPS), "service"),
    ({"radio": {"bandwidth_mhz": 2, "beta": 999}}, solved("throughput", 13.3, sent("L1", mbps=13.3)), ""),
    ({"radio": {"bandwidth_mhz": 2}}, solved("throughput", 13.4, sent("L1", mbps=13.4)), "rate"),
    ({"radio": {"rates": RATES}, "L1": {"weight": 3}}, solved("throughput", 15, *FAIR[:2]), ""),
    ({"radio": {"rates": RATES, "margin_db": 1}}, solved("throughput", 11, *FAIR[:2]), "rate"),
    ({"radio": {"rates": RATES}}, solved("fairness", 1.5, *FAIR, shares=[0.75, 0.25]), ""),
    ({"radio": {"rates": RATES}}, solved("fairness", 1.5, *FAIR, shares=[0.75, 0.3]), "shares"),
    ({"radio": {"rates": RATES}}, solved("fairness", 2, *FAIR[:2], shares=[1]), "value"),
]


@pytest.mark.parametrize(("changes", "solution", "broken"), CASES)
def test_exactly_the_broken_rules_are_named(changes, solution, broken):
    assert {fault.partition(":")[0] for fault in faults(changed(changes), solution)} == set(broken.split())


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_it_accepts_what_sinrgui_writes(path, tmp_path):
    instance = sinrgui.load(path)
    sinrgui.save(sinrgui.solve(instance, instance.settings["problem"], channels=2), tmp_path / "solution.json")
    assert faults(*(json.loads(each.read_text("utf-8")) for each in (path, tmp_path / "solution.json"))) == []


def test_it_imports_nothing_of_sinrgui():
    code = "import sys, tests.checker; sys.exit('sinrgui' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2], check=True)
