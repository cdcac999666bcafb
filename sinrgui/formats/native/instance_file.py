"""The instance file, `.sinr`."""

import json
import math
from collections.abc import Callable, Iterator, Mapping

import numpy as np

from sinrgui.formats.loaded import Loaded, naming
from sinrgui.formats.native import building, solution_file, strict_json
from sinrgui.formats.native.strict_json import NUMBER, Entries, Json, encoded, field, quoted, unknown_keys
from sinrgui.model import Floats, InputError, Instance, Monitor, Packet, Radio, Solution, attributes, limits
from sinrgui.model.quantities import COUNT, SWITCH
from sinrgui.model.rates import Rate

FORMAT = "sinrgui-instance"
#: One function for each change of the format, oldest first.
UPGRADES: tuple[strict_json.Upgrade, ...] = (lambda document: document,)  # version 2 only adds keys

_NO_COUPLING = {"distances": np.inf, "gains_db": -np.inf}
_LIMITS = {"nodes": limits.NODES, "links": limits.LINKS, "packets": limits.PACKETS, "walls": limits.WALL_SEGMENTS}
_LIMITS |= dict.fromkeys(_NO_COUPLING, limits.MATRIX_NODES)
_NETWORK_KEYS = ("title", "description", "radio", "settings", "origin", "background", *_LIMITS)
_KEYS = ("format", "version", *_NETWORK_KEYS, "solution")
_FIRST_RADIO_KEYS = ("alpha", "beta", "noise_mw", "reference_loss_db", "max_power_mw", "single_radio")  # always written


def loads(text: str, name: str, monitor: Monitor | None = None) -> Loaded:
    """The instance in a file's text. `name` is what messages call the file."""
    monitor = monitor or Monitor()
    with naming(name):
        _refuse_at_a_glance(text)
        document = strict_json.parse_sparing(text, _LIMITS, monitor, "solution", _NETWORK_KEYS)
        document = strict_json.upgraded(document, FORMAT, UPGRADES)
        field(document, "nodes", list)
        nodes, links, packets = (Entries(document, f"{noun}s", noun, monitor) for noun in ("node", "link", "packet"))
        index, walls = _index(nodes), Entries(document, "walls", "wall", monitor)
        matrices = {key: _matrix(document, key, len(index), monitor) for key in _NO_COUPLING}
        instance = Instance(
            node_ids=tuple(index),
            positions=_positions(nodes, required=all(matrix is None for matrix in matrices.values())),
            link_ids=tuple(_index(links)),
            senders=np.array(links.indices("sender", index, "node"), np.intp),
            receivers=np.array(links.indices("receiver", index, "node"), np.intp),
            packets=tuple(_packets(packets, index)),
            radio=_radio(field(document, "radio", dict)),
            distances=matrices["distances"],
            gains_db=matrices["gains_db"],
            title=field(document, "title", str, ""),
            description=field(document, "description", str, ""),
            settings=field(document, "settings", dict, {}),
            origin=_origin(field(document, "origin", dict, None)),
            node_attributes=_columns(nodes, "node"),
            link_attributes=_columns(links, "link"),
            walls=tuple(building.read_walls(walls, _index(walls))),
            background=building.read_background(field(document, "background", dict, None)),
        )
        _settings_text(instance)  # what opens must also save
    notes = unknown_keys([document], _KEYS, "in the file")
    notes += unknown_keys([document["radio"]], attributes.RADIO, "in the radio")
    rates = [row for row in document["radio"].get("rates") or () if isinstance(row, dict)]
    notes += unknown_keys(rates, Rate._fields, "in the rates")
    notes += unknown_keys(nodes.rows, ("id", "x", "y", "z", *attributes.NODE), "in nodes")
    notes += unknown_keys(links.rows, ("id", "sender", "receiver", *attributes.LINK), "in links")
    notes += unknown_keys(packets.rows, ("id", "source", "destination", "path"), "in packets")
    notes += unknown_keys(walls.rows, building.WALL_KEYS, "in walls")
    notes += unknown_keys([document.get("background") or {}], building.BACKGROUND_KEYS, "in the background")
    stored = document.get("solution")
    if isinstance(stored, InputError):
        notes.append(solution_file.left_out(stored))
        stored = None
    return Loaded(instance, tuple(notes), native=True, stored=stored)


def _refuse_at_a_glance(text: str) -> None:
    """Counting keys finds most files that are over a limit before memory is spent. The parser finds the rest."""
    end = text.rfind('"solution":') % (len(text) + 1)  # its transmissions have senders too
    for place, keys in (("nodes", ('"x":', '"y":', '"id":')), ("links", ('"sender":', '"receiver":'))):
        limit = _LIMITS[place]
        if all(text.count(key, 0, end) > limit.most for key in keys):
            raise InputError(f"the list goes over the limit of {limit.most:,} {limit.what}", place=place)


def _columns(entries: Entries, owner: attributes.Owner) -> attributes.Columns:
    present = {key for row in entries.rows for key in row}
    return {
        name: np.array(entries.column(name, bool, required=False), float)
        if each.quantity is SWITCH
        else entries.numbers(name, required=False)
        for name, each in attributes.OF[owner].items()
        if name in present
    }


def _index(entries: Entries) -> dict[str, int]:
    index: dict[str, int] = {}
    for row, name in enumerate(entries.column("id", str)):
        if index.setdefault(name, row) != row:
            raise InputError(f"the id is already used by {entries.place(index[name])}", place=entries.place(row))
    return index


def _positions(nodes: Entries, *, required: bool) -> Floats:
    x, y = (nodes.numbers(axis, required=required) for axis in "xy")
    z = nodes.numbers("z", required=False)
    for row in np.flatnonzero(np.isnan(x) != np.isnan(y))[:1].tolist():
        raise InputError('a position needs both "x" and "y"', place=nodes.place(row))
    if np.isnan(z).all():
        return np.column_stack([x, y])
    return np.column_stack([x, y, np.where(np.isnan(x), np.nan, np.nan_to_num(z))])


def _matrix(document: Json, key: str, count: int, monitor: Monitor) -> Floats | None:
    rows = field(document, key, list, None)
    if rows is None:
        return None
    limits.MATRIX_NODES.check(count, place="nodes")
    if len(rows) != count:
        raise InputError(f"it needs {count} rows, one for each node, and has {len(rows)}", place=key)
    matrix = np.empty((count, count))
    for i, row in enumerate(rows):
        monitor.check()
        place = f"{key}, row {i + 1}"
        if not isinstance(row, np.ndarray):
            raise InputError("a row must be a list of numbers, with null for no coupling", place=place)
        if len(row) != count:
            raise InputError(f"it needs {count} entries, one for each node, and has {len(row)}", place=place)
        for column in np.flatnonzero(np.isinf(row) | ((row < 0) & (key == "distances")))[:1]:
            cause = "the number is too large" if np.isinf(row[column]) else f"the distance {row[column]:g} is negative"
            raise InputError(cause, place=f"{place}, column {column + 1}")
        matrix[i] = np.where(np.isnan(row), _NO_COUPLING[key], row)
    matrix.flags.writeable = False  # so that the instance need not copy it
    return matrix


def _packets(packets: Entries, index: Mapping[str, int]) -> Iterator[Packet]:
    ends = (packets.indices(end, index, "node") for end in ("source", "destination"))
    columns = zip(_index(packets), *ends, packets.column("path", list, required=False), strict=True)
    for row, (name, source, destination, stops) in enumerate(columns):
        for stop in stops or ():
            if not isinstance(stop, str) or stop not in index:
                cause = f"the path has {stop!r:.40}, and the instance has no such node"
                raise InputError(cause, place=packets.place(row))
        path = tuple(index[stop] for stop in stops or ())
        if path and (path[0], path[-1]) != (source, destination):
            raise InputError("the path does not run from the source to the destination", place=packets.place(row))
        yield Packet(name, source, destination, path)


def _radio(entry: Json) -> Radio:
    with naming(place="radio"):
        for key in ("alpha", "beta", "noise_mw"):
            field(entry, key, NUMBER)
        given = {key: entry[key] for key in attributes.RADIO if entry.get(key) is not None}
        return Radio(**{"reference_loss_db": 0.0, **given})


def _origin(entry: Json | None) -> tuple[float, float] | None:
    if entry is None:
        return None
    with naming(place="origin"):
        latitude, longitude = (field(entry, key, NUMBER) for key in ("latitude", "longitude"))
        if abs(latitude) > 90 or abs(longitude) > 360:
            raise InputError("the latitude or the longitude is out of range")
    return float(latitude), float(longitude)


def dumps(instance: Instance, monitor: Monitor | None = None, solution: Solution | None = None) -> str:
    """The text of an instance's file, which may keep a solution. `loads` gives back an equal instance."""
    instance.validate()
    version = max(instance.keys_in_use.values(), default=1)  # an older release must open all that it can heed
    fields: dict[str, str | Iterator[str]] = {"format": quoted(FORMAT), "version": str(version)}
    fields |= {key: quoted(getattr(instance, key)) for key in ("title", "description") if getattr(instance, key)}
    fields["radio"] = _radio_text(instance.radio)
    if instance.settings:
        fields["settings"] = _settings_text(instance)
    if instance.origin is not None:
        fields["origin"] = encoded({"latitude": float(instance.origin[0]), "longitude": float(instance.origin[1])})
    names = [quoted(name) for name in instance.node_ids]
    fields["nodes"] = _with_attributes(_node_lines(instance, names), "node", instance.node_attributes)
    link_lines = (
        f'{{"id": {quoted(name)}, "sender": {names[sender]}, "receiver": {names[receiver]}}}'
        for name, sender, receiver in zip(
            instance.link_ids, instance.senders.tolist(), instance.receivers.tolist(), strict=True
        )
    )
    fields["links"] = _with_attributes(link_lines, "link", instance.link_attributes)
    if instance.packets:
        fields["packets"] = (_packet_line(packet, names) for packet in instance.packets)
    if instance.walls:
        fields["walls"] = map(building.wall_line, instance.walls)
    if instance.background:
        fields["background"] = building.background_text(instance.background)
    for key in _NO_COUPLING:
        if getattr(instance, key) is not None:
            fields[key] = map(_row_line, getattr(instance, key))
    if solution is not None:  # last, so that damage to it spares the rest
        fields["solution"] = solution_file.dumps(solution, monitor).rstrip().replace("\n", "\n ")
    return strict_json.composed(fields, monitor or Monitor())


def _radio_text(radio: Radio) -> str:
    changed = (name for name, each in attributes.RADIO.items() if getattr(radio, name) != each.default)
    entry = {name: getattr(radio, name) for name in (*_FIRST_RADIO_KEYS, *changed)}
    return encoded(entry | ({"rates": [rate._asdict() for rate in radio.rates]} if radio.rates else {}))


def _settings_text(instance: Instance) -> str:
    try:
        return encoded(dict(instance.settings))
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"they cannot be kept as JSON ({error})", place="settings") from None


def _node_lines(instance: Instance, names: list[str]) -> Iterator[str]:
    for name, x, y, *z in zip(names, *instance.positions.T.tolist(), strict=True):
        if math.isnan(x) or math.isnan(y):
            yield f'{{"id": {name}}}'
        else:
            height = f', "z": {strict_json.number(z[0])}' if z else ""
            yield f'{{"id": {name}, "x": {x!r}, "y": {y!r}{height}}}'


def _with_attributes(lines: Iterator[str], owner: attributes.Owner, columns: attributes.Columns) -> Iterator[str]:
    if not columns:
        yield from lines
        return
    forms: dict[object, Callable[[float], object]] = {SWITCH: lambda _: "true", COUNT: int}
    written = {name: forms.get(attributes.OF[owner][name].quantity, float) for name in columns}
    for line, *values in zip(lines, *(column.tolist() for column in columns.values()), strict=True):
        given = ((name, value) for name, value in zip(columns, values, strict=True) if not math.isnan(value))
        yield line[:-1] + "".join(f', "{name}": {written[name](value)}' for name, value in given) + "}"


def _packet_line(packet: Packet, names: list[str]) -> str:
    path = f', "path": [{", ".join(names[stop] for stop in packet.path)}]' if packet.path else ""
    ends = f'"source": {names[packet.source]}, "destination": {names[packet.destination]}'
    return f'{{"id": {quoted(packet.id)}, {ends}{path}}}'


def _row_line(row: Floats) -> str:
    return json.dumps(row.tolist(), separators=(",", ":")).replace("-Infinity", "null").replace("Infinity", "null")
