"""The records of nodes and edges in any JSON: in a list, keyed by id or by column, and at any depth.

This is all that NetworkX's and D3's node-link data and NetJSON need. NetJSON's `cost` is no distance, and has no role.
"""

from collections import Counter
from collections.abc import Callable
from itertools import islice
from typing import Any

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.graphs.graph import Graph
from sinrgui.formats.importers.json_data import Json, member, objects
from sinrgui.formats.importers.known_formats import UnknownFormat
from sinrgui.formats.importers.tables.column_roles import find_column, known_roles, role_called
from sinrgui.formats.importers.tables.records import Record, Records, flattened
from sinrgui.formats.importers.vocabulary import LOOSE, PLACES, has_end_positions, has_ends, has_position
from sinrgui.formats.loaded import ReadOptions
from sinrgui.formats.progress import cancellable
from sinrgui.model import InputError, Monitor, limits
from sinrgui.model.phrases import first_few

NETJSON = ("NetworkGraph", "NetworkCollection")
_NODE_KEYS, _EDGE_KEYS = ("nodes", "vertices"), ("edges", "links")
_SAMPLE, _DEEPEST = 200, 12
_Test = Callable[[str, Records], bool]  # whether the records under a key are nodes


def read(data: Any, options: ReadOptions, monitor: Monitor) -> Graph:
    top = data if isinstance(data, dict) else {}
    given = [column for role, column in options.columns.items() if column and role_called(role) in PLACES]

    def placed(sample: Records, rank: float) -> bool:
        if given:
            return all(find_column(sample, column) is not None for column in given)
        deep = Counter(vocabulary.role_name(key) for key in sample.entries[0] if key.count(".") > 1)
        if max(deep["x"], deep["latitude"]) > len(sample.entries):
            return False  # these few only hold the records
        roles = known_roles(sample, ReadOptions())
        ranks = {role: (vocabulary.role_of(sample.header[at]) or ("", 0))[1] for role, at in roles.items()}
        return has_position([role for role in roles if ranks[role] < rank])

    tests: list[_Test] = [
        lambda path, sample: _is_called(path, _NODE_KEYS) and ("." not in path or placed(sample, 2 * LOOSE)),
        lambda _, sample: placed(sample, LOOSE) and sample.header != ("id", "pos.x", "pos.y"),
        lambda _, sample: placed(sample, 2 * LOOSE),
        lambda path, _: _is_called(path, _NODE_KEYS),
    ]
    for test in tests:
        if (found := _Search(data, test, monitor)).nodes:
            break
    doubtful = not found.nodes and not found.edges and not any(key in top for key in _NODE_KEYS)
    if doubtful:
        found = _Search(
            data, lambda path, sample: (not path and isinstance(data, list)) or _has_numbers(sample), monitor
        )
        if not found.nodes:
            raise UnknownFormat(
                "this JSON is not a network: it has no records with positions, nor with the ends of links"
            )
    notes = []
    for kind, paths in (("Nodes", found.nodes), ("Links", found.edges)):
        if set(paths) - {"", *_NODE_KEYS, *_EDGE_KEYS}:
            notes.append(f"{kind} were taken from {first_few(paths)}.")
    edges = _records("link", found.edges | _adjacent(top), monitor)
    nodes = _records("node", found.nodes, monitor)
    read = {"directed", "multigraph", "graph", "graph.name", "graph.crs"}
    read |= {"type", "collection.type"} if top.get("type") in NETJSON else set()
    read |= {"label"} if isinstance(top.get("label"), str) and not member(top, "graph").get("name") else set()
    nodes.may_be_plane = edges.may_be_plane = True
    return Graph(
        nodes=nodes,
        edges=edges,
        directed=[top.get("directed") in (True, "true")] * len(edges.entries),
        title=member(top, "graph").get("name") or top.get("label"),
        crs=member(top, "graph").get("crs"),
        must_be_placed=doubtful and _has_numbers(nodes),
        notes=notes,
        unused=[path for path in found.others if path not in read],
    )


class _Search:
    """The collections of nodes and of edges by their paths, and the paths of all else."""

    def __init__(self, data: Any, test: _Test, monitor: Monitor) -> None:
        self.nodes: dict[str, list[Json]] = {}
        self.edges: dict[str, list[Json]] = {}
        self.others: dict[str, None] = {}
        self._test, self._monitor = test, monitor
        self._refusals: dict[str, int] = {}
        self._visit(data, "", 0)
        named = [path for path in self.edges if _is_called(path, _EDGE_KEYS[:1])]
        named = named or [path for path in self.edges if _is_called(path, _EDGE_KEYS)]
        if named or (isinstance(data, dict) and any(data.get(key) == [] for key in _EDGE_KEYS)):
            self.others |= dict.fromkeys(self.edges.keys() - named)
            self.edges = {path: self.edges[path] for path in named}

    def _visit(self, value: Any, path: str, depth: int) -> None:
        self._monitor.check()
        if path in (*_NODE_KEYS, *_EDGE_KEYS, "adjacency") and (not value or path == "adjacency"):
            return
        if isinstance(value, dict | list) and value and depth < _DEEPEST:
            if self._take(value, path):
                return
            if isinstance(value, dict) or isinstance(value[0], dict | list):
                inner = value.items() if isinstance(value, dict) else (("", item) for item in value)
                for key, item in islice(inner, 20_000):
                    self._visit(item, f"{path}.{key}".strip("."), depth + 1)
                if len(value) <= 20_000:
                    return
        self.others[path or "the list"] = None

    def _take(self, value: Json | list[Any], path: str) -> bool:
        if self._refusals.get(path, 0) > 20 or not (entries := _as_records(value, path)):
            return False
        found = self.nodes if path in self.nodes else self.edges if path in self.edges else None
        if found is None:
            some = entries[:: len(entries) // _SAMPLE + 1]
            sample = Records("record", [flattened(entry) for entry in some], self._monitor)
            roles = known_roles(sample, ReadOptions())
            is_edge = has_end_positions(roles) or (has_ends(roles) and not has_position(roles))
            if path in _EDGE_KEYS or (is_edge and not _is_called(path, _NODE_KEYS)):
                found = self.edges
            elif self._test(path, sample):
                found = self.nodes
            else:
                self._refusals[path] = self._refusals.get(path, 0) + 1
                return False
        found.setdefault(path, []).extend(entries)
        return True


def _is_called(path: str, keys: tuple[str, ...]) -> bool:
    return path.rpartition(".")[2].lower() in keys


def _as_records(value: Json | list[Any], path: str) -> list[Json]:
    """A collection's entries as objects; none if it is no collection."""
    items = list(value.values()) if isinstance(value, dict) else value
    kinds = set(map(type, items)) - {type(None)}
    if isinstance(value, dict):
        roles = vocabulary.named_roles(list(value)[:50])
        by_column = vocabulary.is_header(list(value)[:50]) and not any(key in value for key in _NODE_KEYS)
        if by_column and kinds == {list} and len(set(map(len, filter(None, items)))) == 1 and all(items):
            return [dict(zip(value, row, strict=True)) for row in zip(*items, strict=True)]
        if by_column and kinds == {dict} and has_position(roles) and all(items):  # as pandas writes a frame
            return [{key: column.get(row) for key, column in value.items()} for row in items[0]]
        if kinds == {dict} and not any(key in value for key in (*_NODE_KEYS, *_EDGE_KEYS)):
            return [{"key" if "id" in item else "id": key} | item for key, item in value.items() if item is not None]
        if kinds == {list} and len(items) > 1 and all(map(_is_point, items)):
            return [{"id": key, "pos": item} for key, item in value.items()]
        return []
    if kinds == {list} and _is_called(path, _EDGE_KEYS):
        return [dict(zip(("source", "target", "data"), item or (), strict=False)) for item in items]
    if _is_called(path, _NODE_KEYS) and (kinds == {str} or all(map(_is_point, items))):
        return [{"id" if kinds == {str} else "pos": item} for item in items]
    if path in (*_NODE_KEYS, *_EDGE_KEYS):
        return objects({path: items}, path)
    return [item for item in items if item is not None] if kinds == {dict} else []


def _is_point(value: Any) -> bool:
    return isinstance(value, list) and len(value) in (2, 3) and all(type(item) in (int, float) for item in value)


def _has_numbers(sample: Records) -> bool:
    """Whether two fields could be coordinates."""
    first = sample.entries[:_SAMPLE]
    keys = {key for entry in first for key, value in entry.items() if type(value) in (int, float)}
    return len(first) > 1 and sum(vocabulary.role_name(key) != "id" for key in keys) > 1


def _records(noun: str, found: dict[str, list[Json]], monitor: Monitor) -> Records:
    (limits.NODES if noun == "node" else limits.LINKS).check(sum(map(len, found.values())))
    entries: list[Record] = []
    for entry in cancellable((entry for some in found.values() for entry in some), monitor):
        entries.append(flattened(entry))
        entry.clear()  # freeing them all at once would stall the window
    return Records(noun, entries, monitor)


def _adjacent(top: Json) -> dict[str, list[Json]]:
    """NetworkX's adjacency data has a list of neighbours for each node."""
    lists, nodes = top.get("adjacency", []), top.get("nodes")
    if lists == []:
        return {}
    if not isinstance(lists, list) or not isinstance(nodes, list) or len(lists) != len(nodes):
        raise InputError('"adjacency" must have a list for each node')
    edges = []
    for place, (node, neighbours) in enumerate(zip(objects(top, "nodes"), lists, strict=True)):
        for other in objects({"adjacency": neighbours}, "adjacency"):
            edges.append({"source": node.get("id", place), "target": other.pop("id", None)} | other)
    return {"adjacency": edges}
