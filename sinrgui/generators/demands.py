"""Demands that carry the packets: a slot for each packet that takes a link."""

import numpy as np

from sinrgui.model import InputError, Instance, Monitor, attributes, limits
from sinrgui.model.editing import edits
from sinrgui.model.units import counted
from sinrgui.solvers.graphs.paths import fewest_hops_between, flattened


def demands_from_packets(instance: Instance, monitor: Monitor | None = None) -> tuple[Instance, list[str]]:
    """The instance with these demands, and a note on each other change.

    A packet with no fixed path takes one of fewest hops. Every hop gets a link that is on, and the other links are
    switched off, since a demand is never 0.
    """
    away = [packet for packet in instance.packets if packet.source != packet.destination]
    routes = fewest_hops_between(instance, [(p.source, p.destination) for p in away if not p.path], monitor)
    hops = flattened(instance.space, [*(packet.path for packet in away if packet.path), *filter(None, routes)])[0]
    hops = hops[hops.senders != hops.receivers]
    if not len(hops):
        raise InputError("no packet has a path to take")
    limits.DEMAND.check(len(hops))
    (senders, receivers), counts = np.unique([hops.senders, hops.receivers], axis=1, return_counts=True)
    links, known = instance.links_between(senders, receivers), instance.link_count
    links = np.where(links < 0, instance.replace(link_attributes={}).links_between(senders, receivers), links)
    if (new := links < 0).any():
        instance, links[new] = edits.add_links(instance, senders[new], receivers[new]), known + np.arange(new.sum())
    demands = np.full(instance.link_count, np.nan)
    demands[links] = counts
    was_off, off = attributes.filled(instance.link_attributes, "off", len(demands), 0) > 0, np.isnan(demands)
    changes = (
        (int(new.sum()), "link", "Added {} for hops that had none."),
        (int((was_off & ~off).sum()), "link", "Switched on {} that packets take."),
        (int((off & ~was_off).sum()), "link", "Switched off {} that no packet takes."),
        (routes.count(()), "packet", "Left out {} with no route."),
    )
    notes = [text.format(counted(count, noun)) for count, noun, text in changes if count]
    return instance.replace(link_attributes={**instance.link_attributes, "demand": demands, "off": off}), notes
