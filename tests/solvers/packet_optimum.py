"""Small random packet instances, and their fewest slots by trying every move."""

from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

from sinrgui.model import Packet
from sinrgui.solvers.graphs.paths import fewest_hops_between
from tests.solvers.brute_force import disjoint, random_case, works


def random_packets(seed, problem, packets=3):
    """Six nodes with links at random, and packets on paths of fewest hops."""
    instance, options = random_case(seed, "schedule", "search")
    random = np.random.default_rng(seed)
    ends = np.argwhere(~np.eye(6, dtype=bool))[random.permutation(30)[:14]]
    instance = instance.replace(link_ids=tuple(f"L{i}" for i in range(14)), senders=ends[:, 0], receivers=ends[:, 1])
    if instance.radio.max_power_mw:
        instance = instance.replace(radio=replace(instance.radio, max_power_mw=instance.radio.max_power_mw * 300))
    pairs = [tuple(random.permutation(6)[:2].tolist()) for _ in range(packets)]
    paths = fewest_hops_between(instance, pairs)
    made = [Packet(f"P{i}", *pair, path) for i, (pair, path) in enumerate(zip(pairs, paths, strict=True))]
    return instance.replace(packets=made), replace(options, problem=problem, duplex=False)


def fewest_slots(instance, options):
    packets = [packet for packet in instance.packets if packet.path]
    links = [(link, int(instance.senders[link]), int(instance.receivers[link])) for link in instance.usable_links()]

    def moves(packet, node):
        steps = set(zip(packet.path, packet.path[1:], strict=False))
        onward = [
            (link, to) for link, at, to in links if at == node and (options.problem == "routing" or (at, to) in steps)
        ]
        return [(None, node)] + (onward if node != packet.destination else [])

    @cache
    def one_slot(sent):
        if instance.radio.single_radio and not disjoint(instance, sent):
            return False
        return any(
            all(
                one_cell(tuple(link for link, on in zip(sent, chosen, strict=True) if on == channel))
                for channel in set(chosen)
            )
            for chosen in product(range(options.channels), repeat=len(sent))
        )

    @cache
    def one_cell(sent):
        return works(instance, sent, duplex=False)

    states, slots = {tuple(packet.source for packet in packets)}, 0
    while tuple(packet.destination for packet in packets) not in states:
        choices = (choice for state in states for choice in product(*map(moves, packets, state)))
        states = {
            tuple(node for _, node in choice)
            for choice in choices
            if one_slot(tuple(sorted(link for link, _ in choice if link is not None)))
        }
        slots += 1
    return slots
