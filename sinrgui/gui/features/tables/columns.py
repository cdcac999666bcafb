"""The columns of the three tables: what each shows, and what typing into it does. They touch no widget."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np

from sinrgui.gui.state.focus import Kind
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.number_field import with_unit
from sinrgui.model import Floats, InputError, Instance, attributes
from sinrgui.model.editing import item_edits
from sinrgui.model.quantities import SWITCH
from sinrgui.model.units import db_text, number_text, parse_metres
from sinrgui.solvers.graphs.paths import fewest_hops

Values = Floats | Sequence[str]
_RATE, _SHARE, _AVERAGE = "Rate (Mb/s)", "Share (%)", "Average (Mb/s)"
_four = partial(number_text, digits=4)


@dataclass(frozen=True)
class TableColumn:
    """`values` are numbers (NaN for none) if there is a `number` to write them with, and text otherwise.

    `edit` is given the instance, the row's index and what was typed. `width` is in characters. A `switch` has a check
    box for its values of 0 and 1, and a click on it counts as typing "yes" or "no".
    """

    title: str
    tip: str
    width: int
    values: Callable[[Scene], Values]
    number: Callable[[float], str] | None = None
    edit: Callable[[Instance, int, str], Instance] | None = None
    switch: bool = False


class _Texts(Sequence[str]):
    """Texts that are made only when asked for, since a view shows a few rows of very many."""

    def __init__(self, count: int, text: Callable[[int], str]) -> None:
        self._count, self._text = count, text

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> Any:
        return self._text(range(self._count)[index])


def _whole(value: float) -> str:
    return f"{value:.0f}"


def _level(value: float) -> str:
    return db_text(value, "").strip()


def _name(kind: Kind) -> TableColumn:
    def edit(instance: Instance, index: int, text: str) -> Instance:
        return item_edits.rename(instance, kind, index, text)

    return TableColumn(
        kind.title(), f"The {kind}'s name", 7, lambda scene: getattr(scene.instance, f"{kind}_ids"), edit=edit
    )


def _axis(axis: int) -> TableColumn:
    def values(scene: Scene) -> Floats:
        return item_edits.coordinate(scene.instance, axis)

    def edit(instance: Instance, node: int, text: str) -> Instance:
        return item_edits.set_coordinate(instance, np.array([node]), axis, parse_metres(text))

    tip = item_edits.AXES[axis]
    return TableColumn(f"{'xyz'[axis]} (m)", tip, 8 if axis < 2 else 6, values, partial(number_text, digits=6), edit)


def _attribute(owner: attributes.Owner, attribute: attributes.Attribute) -> TableColumn:
    quantity, unit = attribute.quantity, attribute.quantity.shown_unit

    def values(scene: Scene) -> Floats:
        given, count = getattr(scene.instance, f"{owner}_attributes"), getattr(scene.instance, f"{owner}_count")
        stored = attributes.filled(given, attribute.name, count, np.nan if attribute.absent else attribute.default)
        if unit == quantity.unit:
            return stored
        with np.errstate(divide="ignore"):  # a unit that is shown in place of the stored one is its level
            return np.round(10 * np.log10(stored), 9)

    def edit(instance: Instance, index: int, text: str) -> Instance:
        value = attribute.parse(with_unit(text, unit), attribute.caption) if text.strip() else None
        return item_edits.set_attribute(instance, owner, np.array([index]), attribute.name, value)

    title = f"{attribute.caption} ({unit})" if unit else attribute.caption
    return TableColumn(title, attribute.help, 4, values, partial(number_text, digits=6), edit, quantity is SWITCH)


def _degree(scene: Scene) -> Floats:
    instance = scene.instance
    return np.bincount(np.append(instance.senders, instance.receivers), minlength=instance.node_count).astype(float)


def _end(title: str, end: Literal["senders", "receivers"]) -> TableColumn:
    def values(scene: Scene) -> _Texts:
        instance = scene.instance
        return _Texts(instance.link_count, lambda link: instance.node_ids[getattr(instance, end)[link]])

    def edit(instance: Instance, link: int, text: str) -> Instance:
        return item_edits.set_end(instance, link, end, item_edits.node_named(instance, text))

    return TableColumn(title, f"The link's {end[:-1]}", 7, values, edit=edit)


def _result(name: str, scene: Scene) -> Floats:
    """A figure of each link's transmission, or of its longest. A stale solution gives none."""
    solution, values = scene.current, np.full(scene.instance.link_count, np.nan)
    if solution and solution.verdict is not None and not solution.options.moves_packets:
        holder = solution.verdict if name == "sinr_db" else solution.transmissions
        longest_last = np.argsort(solution.airtime, kind="stable")
        values[solution.transmissions.item[longest_last]] = getattr(holder, name)[longest_last]
    return values


def _rate(name: str, scene: Scene) -> Floats:
    """Each link's average rate, its share of the time, or the one over the other."""
    solution, count = scene.current, scene.instance.link_count
    if solution is None or not solution.goal.has_rates:
        return np.full(count, np.nan)
    share = np.bincount(solution.transmissions.item, solution.airtime, count).astype(float)
    with np.errstate(invalid="ignore"):
        mbps: Floats = solution.link_mbps / share
    columns: dict[str, Floats] = {"average": solution.link_mbps, "share": 100.0 * share, "rate": mbps}
    return columns[name]


def _lengths(scene: Scene) -> Floats:
    instance = scene.instance
    return (
        instance.lengths if instance.space.in_metres else instance.space.gain_db(instance.senders, instance.receivers)
    )


def _status(packets: bool, scene: Scene) -> _Texts:
    solution, instance = scene.current, scene.instance

    def text(item: int) -> str:
        if solution is None or solution.options.moves_packets != packets:
            return ""
        if not solution.served[item]:
            return f"out: {solution.why_unserved(item)}"
        if not solution.valid and scene.violated[solution.transmissions.item == item].any():
            return "violation"
        return "delivered" if packets else "in"

    return _Texts(len(instance.packets) if packets else instance.link_count, text)


def _stop(title: str, end: Literal["source", "destination"]) -> TableColumn:
    def values(scene: Scene) -> list[str]:
        return [scene.instance.node_ids[getattr(packet, end)] for packet in scene.instance.packets]

    def edit(instance: Instance, index: int, text: str) -> Instance:
        packet, node = instance.packets[index], item_edits.node_named(instance, text)
        if node == getattr(packet, end):
            return instance
        ends = (node, packet.destination) if end == "source" else (packet.source, node)
        return item_edits.set_journey(instance, index, *ends, fewest_hops(instance, *ends))

    return TableColumn(
        title, f"The packet's {end}. Changing it gives the packet a path of fewest hops.", 6, values, edit=edit
    )


def _paths(scene: Scene) -> _Texts:
    instance = scene.instance
    return _Texts(len(instance.packets), lambda i: " → ".join(instance.node_ids[n] for n in instance.packets[i].path))


def _set_path(instance: Instance, index: int, text: str) -> Instance:
    packet = instance.packets[index]
    names = re.split(r"→|-?>", text) if re.search("[→>]", text) else re.split(r"[,;\s]+", text.strip())
    path = [item_edits.node_named(instance, name) for name in names] if text.strip() else []
    if len(path) == 1:
        raise InputError("a path needs two nodes or more, such as a > b > c")
    ends = (path[0], path[-1]) if path else (packet.source, packet.destination)
    return item_edits.set_journey(instance, index, *ends, path)


def _arrivals(scene: Scene) -> Floats:
    solution, slots = scene.current, np.full(len(scene.instance.packets), np.nan)
    if solution and solution.options.moves_packets:
        np.fmax.at(slots, solution.transmissions.item, solution.transmissions.slot)
    return slots


def columns(kind: Kind, instance: Instance) -> tuple[TableColumn, ...]:
    own = []
    if kind == "node" or kind == "link":
        own = [
            _attribute(kind, each) for each in attributes.OF[kind].values() if each.applies(instance.space.in_metres)
        ]
    if kind == "node":
        return (
            _name(kind),
            _axis(0),
            _axis(1),
            _axis(2),
            TableColumn("Links", "Links that use the node", 5, _degree, _whole),
            *own,
        )
    status = TableColumn("Result", "Whether it is served, or why not", 40, partial(_status, kind == "packet"))
    if kind == "packet":
        return (
            _name(kind),
            _stop("From", "source"),
            _stop("To", "destination"),
            TableColumn("Arrives", "The slot of its last hop", 7, _arrivals, _whole),
            TableColumn("Path", "The path for multihop. Type names with > between them.", 24, _paths, edit=_set_path),
            status,
        )
    length = TableColumn("Length (m)", "From sender to receiver", 10, _lengths, _four)
    gain = TableColumn("Gain (dB)", "From sender to receiver", 10, _lengths, _level)
    return (
        _name(kind),
        TableColumn(_RATE, "While it sends; over several slots, the mean", 9, partial(_rate, "rate"), _four),
        TableColumn(_SHARE, "The part of the time in which it sends", 8, partial(_rate, "share"), number_text),
        TableColumn(_AVERAGE, "Its rate × its share of the time", 12, partial(_rate, "average"), _four),
        TableColumn(
            "Slot", "The time slot in which it transmits, or the longest of them", 4, partial(_result, "slot"), _whole
        ),
        TableColumn("Ch", "Channel", 3, partial(_result, "channel"), _whole),
        TableColumn("Power (dBm)", "Transmit power", 11, partial(_result, "power_dbm"), _level),
        TableColumn("SINR (dB)", "Signal over interference plus noise", 9, partial(_result, "sinr_db"), _level),
        _end("From", "senders"),
        _end("To", "receivers"),
        length if instance.space.in_metres else gain,
        *own,
        status,
    )


def idle_titles(scene: Scene) -> tuple[str, ...]:
    """The columns of the table of links that say nothing about the scene's problem."""
    goal = scene.solution.goal if scene.solution else None
    idle = ["Slot"] if goal and goal.one_slot else []
    if goal and goal.moves_packets:
        idle += ["Slot", "Ch", "Power (dBm)", "SINR (dB)", "Result"]
    if goal and goal.has_rates:
        idle += [_attribute("link", attributes.LINK[name]).title for name in attributes.BESIDE_RATES]
    else:
        idle.append(_RATE)
    return tuple(idle) if goal and goal.has_shares else (*idle, _SHARE, _AVERAGE)


def exact_text(value: Any) -> str:
    """A cell as it is typed or copied: text as it is, and a number in full."""
    if isinstance(value, str):
        return value
    return "" if math.isnan(value) else repr(float(value) + 0.0).removesuffix(".0")
