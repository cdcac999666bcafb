"""What an instance file means. All is in decibels, since the exponential chain overflows a double."""

import math
from itertools import pairwise

TOLERANCE_DB = 1e-5
_TIE_DB = 1e-9


def given(entry, key, default=None):
    """Null counts as absent."""
    return default if entry.get(key) is None else entry[key]


def decibels(ratio):
    return 10 * math.log10(ratio) if ratio > 0 else -math.inf


def total_dbm(levels):
    top = max(levels)
    return top if math.isinf(top) else top + decibels(math.fsum(10 ** ((level - top) / 10) for level in levels))


def _side(a, b, p):
    return (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0])


def _crosses(a, b, p, q):
    first, second = _side(p, q, a), _side(p, q, b)
    return (first < 0 < second or second < 0 < first) and (_side(a, b, p) > 0) != (_side(a, b, q) > 0)


class Network:
    def __init__(self, document):
        self._document, self.radio = document, document["radio"]
        self.nodes, self.links, self.packets = (
            {entry["id"]: entry for entry in given(document, key, [])} for key in ("nodes", "links", "packets")
        )
        self._row = {name: row for row, name in enumerate(self.nodes)}
        taking_part = [link for link in self.links.values() if not given(link, "off")]
        self._first_link = {(link["sender"], link["receiver"]): link for link in reversed(taking_part)}
        self.margin_db = given(self.radio, "margin_db", 0)

    def gain_db(self, sender, receiver):
        row, column = self._row[sender], self._row[receiver]
        if (gains := given(self._document, "gains_db")) is not None:
            return -math.inf if gains[row][column] is None else gains[row][column]
        ends = self.nodes[sender], self.nodes[receiver]
        if (distances := given(self._document, "distances")) is not None:
            metres, walls_db = math.inf if distances[row][column] is None else distances[row][column], 0
        else:
            metres = math.dist(*((end["x"], end["y"], given(end, "z", 0)) for end in ends))
            walls_db = self._walls_db(*sorted((end["x"], end["y"]) for end in ends))
        antennas_db = sum(given(end, "antenna_dbi", 0) for end in ends)
        loss_db = given(self.radio, "reference_loss_db", 0) + self.radio["alpha"] * decibels(metres)
        return antennas_db - loss_db - walls_db

    def _walls_db(self, a, b):
        walls = given(self._document, "walls", [])
        return sum(wall["loss_db"] for wall in walls for p, q in pairwise(wall["points"]) if _crosses(a, b, p, q))

    def noise_dbm(self, node):
        return decibels(given(self.nodes[node], "noise_mw", self.radio["noise_mw"]))

    def sinr_db(self, own, others):
        """Each is a sender, a receiver and a power in dBm."""
        sender, receiver, power = own
        signal = power + self.gain_db(sender, receiver)
        heard = [level + self.gain_db(other, receiver) for other, _, level in others]
        return signal - total_dbm([self.noise_dbm(receiver), *heard]) if math.isfinite(signal) else -math.inf

    def threshold_db(self, sender, receiver, link=None):
        """With the margin. A packet's hop takes that of the first link with its ends."""
        link = link or self._first_link.get((sender, receiver), {})
        return decibels(given(link, "beta", self.radio["beta"])) + self.margin_db

    def _power_range(self, node):
        limit = given(self.nodes[node], "max_power_mw", given(self.radio, "max_power_mw", math.inf))
        return decibels(given(self.radio, "min_power_mw", 0)), decibels(limit)

    def allows(self, node, power):
        lowest, highest = self._power_range(node)
        on_a_level = any(abs(power - level) <= TOLERANCE_DB for level in given(self.radio, "power_levels_dbm", [power]))
        return on_a_level and lowest - TOLERANCE_DB <= power <= highest + TOLERANCE_DB

    def usable(self, sender, receiver, needed_db):
        """Whether the hop reaches an SINR when it is alone."""
        gain = self.gain_db(sender, receiver)
        if sender == receiver or not math.isfinite(gain) or self.off(sender, receiver):
            return False
        lowest, highest = self._power_range(sender)
        powers = given(self.radio, "power_levels_dbm", [highest])
        enough = max(lowest, needed_db + self.noise_dbm(receiver) - gain)
        return any(enough - _TIE_DB <= power <= highest + _TIE_DB for power in powers)

    def off(self, *nodes):
        return any(given(self.nodes[node], "off") for node in nodes)

    def least_rate_db(self):
        return min((rate["sinr_db"] for rate in given(self.radio, "rates", [])), default=-math.inf) + self.margin_db

    def supports(self, sinr_db, mbps):
        spare_db = sinr_db - self.margin_db + TOLERANCE_DB
        if rates := given(self.radio, "rates"):
            return any(math.isclose(rate["mbps"], mbps) and rate["sinr_db"] <= spare_db for rate in rates)
        bits = total_dbm([0, spare_db]) / decibels(2)
        return 0 <= mbps <= given(self.radio, "bandwidth_mhz", 1) * bits
