"""The edges of an exported graph: an instance's links, or a solution's transmissions and its idle links."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sinrgui.formats.exporters.columns import Columns, attribute_columns
from sinrgui.formats.exporters.schedule import general_violations, transmission_columns
from sinrgui.formats.spreadsheets import Cell
from sinrgui.model import Instance, Ints, Solution


@dataclass(frozen=True, eq=False)
class Edges:
    """`about` is said of the whole graph."""

    instance: Instance
    ids: Sequence[str]
    senders: Ints
    receivers: Ints
    columns: Columns
    about: Mapping[str, Cell]


def edges_of(thing: Instance | Solution) -> Edges:
    """A solution must have its verdict."""
    if isinstance(thing, Solution):
        return _of_solution(thing)
    columns = _measures(thing, thing.senders, thing.receivers) | attribute_columns(thing, "link")
    return Edges(thing, thing.link_ids, thing.senders, thing.receivers, columns, _named(thing))


def _named(instance: Instance) -> dict[str, Cell]:
    return {"name": instance.title} if instance.title else {}


def _measures(instance: Instance, senders: Ints, receivers: Ints) -> Columns:
    """The gain and, unless only gains are known, the length."""
    space = instance.space
    columns: Columns = {"gain_db": space.gain_db(senders, receivers).tolist()}
    return columns | ({"length_m": space.distance(senders, receivers).tolist()} if space.in_metres else {})


def _of_solution(solution: Solution) -> Edges:
    instance, sent = solution.instance, solution.transmissions
    used = instance.links_between(sent.sender, sent.receiver) if solution.options.moves_packets else sent.item
    idle = np.setdiff1d(np.arange(instance.link_count), used)
    links, rows = np.append(used, idle), np.append(np.arange(len(sent)), np.full(len(idle), -1))
    order = np.argsort(np.where(links < 0, instance.link_count, links), kind="stable")
    links, rows = links[order], rows[order]
    senders = np.append(sent.sender, instance.senders[idle])[order]
    receivers = np.append(sent.receiver, instance.receivers[idle])[order]
    planned = {name: each for name, each in transmission_columns(solution).items() if name not in _ENDS}
    columns = _measures(instance, senders, receivers) | _taken(attribute_columns(instance, "link"), links)
    columns |= _taken(planned, rows)
    about = _named(instance) | {name: getattr(solution, name) for name in ("problem", "solver", "channels", "valid")}
    if general := general_violations(solution):
        about["violation"] = ". ".join(general)
    names = [instance.link_ids[link] if link >= 0 else "hop" for link in links.tolist()]
    return Edges(instance, _distinct(names), senders, receivers, columns, about)


_ENDS = ("sender", "receiver")


def _taken(columns: Columns, rows: Ints) -> Columns:
    return {name: [None if row < 0 else values[row] for row in rows.tolist()] for name, values in columns.items()}


def _distinct(names: list[str]) -> list[str]:
    """A link that sends again is L1#2, L1#3, …"""
    taken, uses, result = set(names), Counter[str](), []
    for name in names:
        uses[name] += 1
        while uses[name] > 1 and f"{name}#{uses[name]}" in taken:
            uses[name] += 1
        result.append(name if uses[name] == 1 else f"{name}#{uses[name]}")
    return result
