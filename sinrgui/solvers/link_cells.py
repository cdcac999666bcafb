"""Links placed in cells, which solvers count from 0, slot by slot."""

from itertools import product

import numpy as np

from sinrgui.model import Bools, Floats, Instance, Ints, Options, Solution, Transmissions, limits

OUT = -1  # the cell of a link that is in none


def has_repeats(instance: Instance, options: Options) -> bool:
    """Whether some link is to be sent more than once."""
    return options.goal.has_demands and "demand" in instance.link_attributes


def wanted_links(instance: Instance, options: Options) -> Ints:
    """The usable links in order, each as often as it is to be sent. The copies of a link are its twins."""
    usable = instance.usable_links(duplex=options.duplex)
    if not has_repeats(instance, options):
        return usable
    limits.DEMAND.check(int(instance.demands[usable].sum()))
    return np.repeat(usable, instance.demands[usable])


def link_weights(instance: Instance, options: Options) -> Floats | None:
    """Of every link, or None where all count as 1."""
    return instance.weights if options.goal.has_weights and "weight" in instance.link_attributes else None


def slot_claims(instance: Instance, links: Ints) -> Ints | None:
    """By (end, link), what a link holds for its whole slot, on all channels; None if no two links can clash so.

    These are its nodes if they have a single radio, and otherwise its own index, which keeps twins apart.
    """
    if instance.radio.single_radio:
        return np.array([instance.senders[links], instance.receivers[links]])
    return np.array([links, links]) if np.bincount(links).max(initial=0) > 1 else None


def clashes(claims: Ints | None, count: int) -> Bools:
    """For each pair of links, whether they have one of their `slot_claims` in common. The diagonal is false."""
    table = np.zeros((count, count), bool)
    for mine, theirs in product(() if claims is None else claims, repeat=2):
        table |= mine[:, None] == theirs
    np.fill_diagonal(table, False)
    return table


def cells_by_link(links: Ints, items: Ints, cells: Ints) -> Ints:
    """For links that are in order, the cells that these items have, or OUT. Twins take theirs in order."""
    order = np.lexsort((cells, items))
    items = items[order]
    found = np.searchsorted(items, links) + np.arange(len(links)) - np.searchsorted(links, links)
    return np.where(
        np.append(items, OUT).take(found, mode="clip") == links,
        np.append(cells[order], OUT).take(found, mode="clip"),
        OUT,
    )


def placed_links(instance: Instance, options: Options, links: Ints, cells: Ints) -> Solution:
    """The links that have a cell, with powers that are yet to be set."""
    slot, channel = np.divmod(cells[cells != OUT], options.channels)
    reverse = np.nan if options.duplex else None
    sent = Transmissions.of_links(
        instance, links[cells != OUT], np.nan, slot=slot + 1, channel=channel + 1, reverse_power_dbm=reverse
    )
    return Solution(instance, options, sent)
