"""The rules that a solution must keep. Each fault is a line that begins with the name of its rule."""

import math
from collections import Counter, defaultdict
from itertools import pairwise

from tests.checker.network import TOLERANCE_DB, Network, given

RATES, PACKETS = ("throughput", "fairness"), ("multihop", "routing")
MAXIMISED = ("capacity", *RATES)
_RELATIVE = 1e-6


def faults(instance, solution):
    judge = _Judge(Network(instance), solution)
    return list(judge.form()) or [*judge.nodes(), *judge.powers(), *judge.signals(), *judge.service(), *judge.claims()]


def _grouped(entries, key):
    groups = defaultdict(list)
    for entry in entries:
        groups[key(entry)].append(entry)
    return groups


def _ends(entry):
    return entry["sender"], entry["receiver"]


def _finite(number):
    return isinstance(number, int | float) and math.isfinite(number)


class _Judge:
    def __init__(self, network, solution):
        self.network, self.solution = network, solution
        self.problem, self.sent = solution["problem"], solution["transmissions"]
        self.key = "packet" if self.problem in PACKETS else "link"
        self.items = network.packets if self.problem in PACKETS else network.links
        self.by_item = _grouped(self.sent, lambda each: each.get(self.key))
        self.directions = [("sender", "receiver", "power_dbm")]
        if solution.get("duplex"):
            self.directions.append(("receiver", "sender", "reverse_power_dbm"))

    def form(self):
        """What the other rules take for granted."""
        if self.problem not in (*MAXIMISED, "schedule", *PACKETS):
            yield f"form: there is no problem {self.problem}"
        last_slot = {"capacity": 1, "throughput": 1, "fairness": len(given(self.solution, "shares", []))}
        cells = ("slot", last_slot.get(self.problem, math.inf)), ("channel", self.solution["channels"])
        numbers = [power for *_, power in self.directions] + ["mbps"] * (self.problem in RATES)
        for each in self.sent:
            name = each.get(self.key)
            if name not in self.items or not set(_ends(each)) <= self.network.nodes.keys():
                yield f"form: {name} or one of its nodes does not exist"
            elif self.key == "link" and _ends(each) != _ends(self.items[name]):
                yield f"form: {name} has other ends"
            for key, most in cells:
                if type(each.get(key)) is not int or not 1 <= each[key] <= most:
                    yield f"form: {name} is in {key} {each.get(key)}"
            yield from (f"form: {name} has no finite {key}" for key in numbers if not _finite(each.get(key)))

    def nodes(self):
        single = given(self.network.radio, "single_radio")
        uses = Counter((node, each["slot"], single or each["channel"]) for each in self.sent for node in _ends(each))
        yield from (f"node: {node} is used twice in slot {slot}" for (node, slot, _), n in uses.items() if n > 1)
        turns = Counter((each[self.key], each["slot"]) for each in self.sent)
        yield from (f"repeat: {name} is sent twice in slot {slot}" for (name, slot), n in turns.items() if n > 1)
        for each in self.sent:
            if self.network.off(*_ends(each)) or given(self.items[each[self.key]], "off"):
                yield f"off: {each[self.key]} is off, or uses a node that is"

    def powers(self):
        used = [(each[sender], each[power]) for each in self.sent for sender, _, power in self.directions]
        yield from (
            f"power: {node} cannot send at {dbm} dBm" for node, dbm in used if not self.network.allows(node, dbm)
        )
        if given(self.network.radio, "power_per_node"):
            for node, own in _grouped(used, lambda use: use[0]).items():
                if max(own)[1] - min(own)[1] > TOLERANCE_DB:
                    yield f"power: {node} has several"

    def signals(self):
        for cell in _grouped(self.sent, lambda each: (each["slot"], each["channel"])).values():
            for direction in self.directions:
                active = [[each[key] for key in direction] for each in cell]
                for i, each in enumerate(cell):
                    sinr_db = self.network.sinr_db(active[i], active[:i] + active[i + 1 :])
                    yield from self._signal(each, sinr_db, forward=direction[0] == "sender")

    def _signal(self, each, sinr_db, forward):
        name = each[self.key]
        if self.problem in RATES:
            if not self.network.supports(sinr_db, each["mbps"]):
                yield f"rate: {name} cannot carry {each['mbps']} Mb/s at {sinr_db:.3f} dB"
        else:
            needed_db = self.network.threshold_db(*_ends(each), self.items[name] if self.key == "link" else None)
            if sinr_db < needed_db - TOLERANCE_DB:
                yield f"sinr: {name} has {sinr_db:.3f} of {needed_db:.3f} dB{'' if forward else ' on the way back'}"
        if forward and "sinr_db" in each and not math.isclose(given(each, "sinr_db", math.inf), sinr_db, abs_tol=0.01):
            yield f"report: {name} states {each['sinr_db']} dB, and has {sinr_db:.3f}"

    def _usable(self, link):
        network, ends = self.network, _ends(link)
        needed_db = network.least_rate_db() if self.problem in RATES else network.threshold_db(*ends, link)
        ways = (network.usable(link[sender], link[receiver], needed_db) for sender, receiver, _ in self.directions)
        return not given(link, "off") and all(ways)

    def _usable_hop(self, *ends):
        return self.network.usable(*ends, self.network.threshold_db(*ends))

    def service(self):
        if self.problem in PACKETS:
            yield from self._journeys()
        elif self.problem == "schedule":
            for name, link in self.items.items():
                count, demand = len(self.by_item.get(name, ())), given(link, "demand", 1)
                if count != demand and self._usable(link):
                    yield f"service: {name} is sent {count} times, not {demand}"
        listed = {entry[self.key] for entry in given(self.solution, "unserved", [])}
        yield from (f"report: {name} is sent, yet listed as unserved" for name in listed & self.by_item.keys())

    def _journeys(self):
        links = self.network.links.values()
        roads = {_ends(link) for link in links if not given(link, "off") and self._usable_hop(*_ends(link))}
        for name, packet in self.items.items():
            hops = [_ends(each) for each in sorted(self.by_item.get(name, ()), key=lambda each: each["slot"])]
            source, destination, path = packet["source"], packet["destination"], given(packet, "path", [])
            if self.problem == "multihop":
                due = list(pairwise(path)) if all(self._usable_hop(*hop) for hop in pairwise(path)) else []
                if hops != due:
                    yield f"service: {name} does not follow its path, hop after hop"
            elif hops:
                stops = [source, *(receiver for _, receiver in hops)]
                if hops != list(pairwise(stops)) or stops[-1] != destination or not roads.issuperset(hops):
                    yield f"service: {name} does not go along links from {source} to {destination}"
            elif source != destination and destination in _reached(source, roads):
                yield f"service: {name} could be delivered"

    def _value(self):
        def weight(name):
            return given(self.items[name], "weight", 1)

        if self.problem in ("capacity", "throughput"):
            return sum(weight(each["link"]) * (each["mbps"] if self.problem in RATES else 1) for each in self.sent)
        if self.problem != "fairness":
            return max((each["slot"] for each in self.sent), default=0)
        shares = given(self.solution, "shares", [])
        usable = (name for name, link in self.items.items() if self._usable(link))
        rates = {
            name: sum(shares[each["slot"] - 1] * each["mbps"] for each in self.by_item.get(name, ())) for name in usable
        }
        return min((rate / weight(name) for name, rate in rates.items()), default=0)

    def claims(self):
        shares = given(self.solution, "shares", [])
        if min(shares, default=0) < 0 or sum(shares) > 1 + _RELATIVE:
            yield "shares: they are negative, or sum to more than 1"
        value, bound = self._value(), given(self.solution, "bound")
        if not math.isclose(self.solution["value"], value, rel_tol=_RELATIVE):
            yield f"value: it is {value}, not {self.solution['value']}"
        tight = bound is not None and math.isclose(bound, value, rel_tol=_RELATIVE)
        if bound is not None and not tight and (value > bound) == (self.problem in MAXIMISED):
            yield f"bound: the value {value} beats {bound}"
        if self.solution.get("optimal") and not tight:
            yield "optimal: no bound proves it"


def _reached(source, roads):
    leaving, reached, waiting = _grouped(roads, lambda road: road[0]), {source}, [source]
    while waiting:
        fresh = {receiver for _, receiver in leaving[waiting.pop()]} - reached
        reached |= fresh
        waiting += fresh
    return reached
