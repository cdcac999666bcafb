"""Records of nodes and of edges, as every graph format has them, and how they become parts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import numpy as np

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.json_data import as_id
from sinrgui.formats.importers.part import Part, left_out, numbered_ids
from sinrgui.formats.importers.tables import column_roles
from sinrgui.formats.importers.tables.column_roles import END_PLACES, MEASURE_ROLES, OF_EDGES, ROLES, ColumnRoles
from sinrgui.formats.importers.tables.nodes_and_links import read_links, read_nodes
from sinrgui.formats.importers.tables.pairs import read_pairs
from sinrgui.formats.importers.tables.records import Records
from sinrgui.formats.importers.vocabulary import ENDS, has_end_positions, has_ends, has_position
from sinrgui.formats.loaded import MEASURES, ReadOptions
from sinrgui.model import limits

_DEGREES = re.compile(r"epsg:+4326\b|proj=longlat", re.IGNORECASE)
_CERTAIN_IDS = ("id", "nodeid", "key")


@dataclass(kw_only=True)
class Graph:
    """`directed` has an entry for each edge, or is empty if the keys of the ends tell.

    `crs` is the coordinate system of x and y, as OSMnx states it. `in_metres` says that the format has no degrees.
    `must_be_placed` is for records that only a position would show to be nodes.
    """

    nodes: Records
    edges: Records
    directed: Sequence[bool] = ()
    name: str = ""
    title: Any = ""
    crs: Any = None
    in_metres: bool = False
    must_be_placed: bool = False
    suggested_links: str | None = None
    notes: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)

    def own_options(self, options: ReadOptions) -> tuple[ReadOptions, ReadOptions]:
        """For the nodes and for the edges. A role that both can have goes to those that have its column."""
        columns: tuple[dict[str, str], dict[str, str]] = ({}, {})
        for name, column in options.columns.items():
            role = column_roles.role_called(name)
            may = (
                role in ROLES["nodes"] and name not in OF_EDGES.values(),
                role not in ROLES["nodes"] or role in ROLES["links"],
            )
            sides = [side for side in (0, 1) if may[side]]
            having = [
                side for side in sides if column_roles.find_column((self.nodes, self.edges)[side], column) is not None
            ]
            columns[(having or sides)[0]][role] = column
        unit = options.unit or (vocabulary.DEGREES if _DEGREES.search(as_id(self.crs)) else None)
        return replace(options, columns=columns[0], unit=unit, holds="nodes"), replace(options, columns=columns[1])

    def node_roles(self, options: ReadOptions) -> ColumnRoles:
        roles = column_roles.known_roles(self.nodes, options)
        asked = any(role in vocabulary.PLACES and column for role, column in options.columns.items())
        if not has_position(roles) and (self.must_be_placed or asked):
            raise column_roles.missing_columns(self.nodes, "nodes", roles)
        if "id" not in options.columns and not self.nodes.fixed.get("id"):
            roles.pop("id", None)
            free = (column for column in self._id_columns() if column not in roles.values())
            roles |= next(({"id": column} for column in free if self._can_name(column)), {})
        return column_roles.named_columns(self.nodes, "nodes", roles, options)

    def edge_roles(self, options: ReadOptions) -> ColumnRoles:
        roles, alone = column_roles.known_roles(self.edges, options), self._edges_are_alone()
        if not alone:
            roles = {role: column for role, column in roles.items() if role not in END_PLACES}
        if "id" in roles and "id" not in options.columns and not self._are_link_ids(roles["id"]):
            del roles["id"]
        kind = options.holds if options.holds in MEASURES else column_roles.asked_measure(options)
        if alone and not (options.holds or kind or has_end_positions(roles)):
            kind = next((kind for role, kind in MEASURE_ROLES.items() if role in roles and role != "distance"), None)
        measured = kind is not None and "value" in column_roles.with_value(kind, roles)
        if self.edges.entries and kind and not measured:
            raise column_roles.missing_columns(self.edges, kind, roles)
        links = not alone or not measured
        return column_roles.named_columns(
            self.edges, kind if kind and measured else "links", roles, options, links=links
        )

    def parts(self, options: ReadOptions) -> list[Part]:
        limits.NODES.check(len(self.nodes.entries))
        limits.LINKS.check(len(self.edges.entries))
        for_nodes, for_edges = self.own_options(options)
        of_nodes, of_edges = self.node_roles(for_nodes), self.edge_roles(for_edges)
        ids = self._ids(of_nodes.roles)
        numbered = not any(ids)
        edges = self._edge_parts(ids, of_edges, for_edges)
        part = read_nodes(self.nodes, of_nodes.roles, for_nodes, ids) if ids else Part()
        self._settle(part, numbered=numbered)
        part.title, part.suggested_links = self.title if isinstance(self.title, str) else "", self.suggested_links
        part.title, part.unit_assumed = as_id(part.title), part.unit_assumed and not self.in_metres
        part.notes[:0] = [*self.notes, *self.nodes.notes, *of_nodes.notes, *self.edges.notes, *of_edges.notes]
        prefix = "links." if self.nodes.entries else ""
        part.unused = [*self.nodes.not_used(), *(prefix + key for key in self.edges.not_used()), *self.unused]
        part.heeded |= {"columns", *["holds"] * (options.holds == (of_edges.holds if self.edges.entries else "nodes"))}
        if edges and not edges[0].node_ids:  # one part, so that its links follow its nodes when these are renamed
            links = edges.pop(0)
            taken = ("senders", "receivers", "link_ids", "both_ways", "link_attributes")
            part = replace(part, **{name: getattr(links, name) for name in taken}, notes=part.notes + links.notes)
        part.numbered &= not edges
        for records in (self.nodes, self.edges):
            records.free()
        return [replace(each, name=self.name) for each in (part, *edges)]

    def _edges_are_alone(self) -> bool:
        return not self.nodes.entries

    def _id_columns(self) -> list[int]:
        """The columns that may name the nodes, the likeliest first."""
        ranks = {}
        for column, key in enumerate(self.nodes.header):
            role, rank = vocabulary.role_of(key) or ("", 0)
            if role == "id":
                ranks[column] = (vocabulary.name_and_unit(key)[0] not in _CERTAIN_IDS, rank)
            elif not role and vocabulary.words_of(key)[-1:] in (["id"], ["uuid"], ["eui"]):
                ranks[column] = (True, vocabulary.LOOSE)
        return sorted(ranks, key=ranks.__getitem__)

    def _can_name(self, column: int) -> bool:
        names = list(filter(None, self.nodes.cells(column)))
        certain = vocabulary.name_and_unit(self.nodes.header[column])[0] in _CERTAIN_IDS
        return bool(names) and (certain or len(set(names)) == len(names))

    def _are_link_ids(self, column: int) -> bool:
        """Multigraphs number the edges of each pair afresh, and such keys are no ids."""
        names, key = list(filter(None, self.edges.cells(column))), self.edges.header[column]
        called_so = "id" in self.edges.fixed or vocabulary.name_and_unit(key)[0].endswith("id")
        return called_so and len(set(names)) == len(names)

    def _ids(self, roles: dict[str, int]) -> list[str]:
        """Empty where a node has none."""
        return self.nodes.cells(roles["id"]) if "id" in roles else [""] * len(self.nodes.entries)

    def _edge_parts(self, ids: list[str], assigned: ColumnRoles, options: ReadOptions) -> list[Part]:
        roles, holds, count = assigned.roles, assigned.holds, len(self.edges.entries)
        keys = [vocabulary.words_of(self.edges.header[roles[end]]) for end in ENDS if end in roles]
        told = has_end_positions(roles) or bool(keys and {"sender", "tx", "transmitter"} & set(keys[0]))
        both_ways = [not (told or directed) for directed in self.directed or [False] * count]
        if count and self._edges_are_alone():
            if holds != "links" and not has_end_positions(roles):
                return [read_pairs(self.edges, holds, roles, options)]
            if not has_ends(roles) and not has_end_positions(roles):
                raise column_roles.missing_columns(self.edges, "links", roles)
            return read_links(self.edges, holds, roles, options, None, both_ways)
        ends = [""] * 2 * count
        if has_ends(roles):
            ends[::2], ends[1::2] = self.edges.columns([roles[end] for end in ENDS])[1]
        ends = self._resolved(ids, ends)
        if count and not any(ends):
            self.notes.append("No key is known to hold the ends of the edges. Name them with --column sender=NAME.")
        # A way there and a way back that are both measured are not one edge.
        both_ways = both_ways if holds == "links" or not _has_returns(ends) else []
        return read_links(self.edges, holds, roles, options, ends, both_ways) if count else []

    def _resolved(self, ids: list[str], ends: list[str]) -> list[str]:
        """The ids of the edges' ends, which may refer to a node by another key, or by its place in the list.

        Gaps in `ids` are filled where they can be.
        """
        if ids and not any(ids):
            ids[:] = numbered_ids(len(ids), first=0)
            self.notes.append("The nodes have no ids, so they were numbered from 0. --column id=NAME gives them some.")
        wanted, best, known = set(ends), None, set(ids)
        most = len(wanted & known)
        for column in self._id_columns() if most < len(wanted) or not all(ids) else ():
            names = self.nodes.cells(column)
            for row in [row for row, name in enumerate(ids) if not name and names[row] and names[row] not in known]:
                known.add(names[row])
                ids[row] = names[row]
            if (count := len(wanted.intersection(names) - {""})) > most:
                best, most = column, count
        if best is not None:
            self.nodes.used.add(best)
            called = dict(zip(self.nodes.cells(best), ids, strict=True))
            return [called.get(end, end) if end else "" for end in ends]
        places = all(end.isdecimal() and len(end) < 9 and int(end) < len(ids) for end in wanted)
        if wanted and places and not any(map(str.isdigit, ids)):
            self.notes.append(
                "The edges give numbers that are no ids, so these were taken as places in the list of nodes."
            )
            return [ids[int(end)] for end in ends]
        return ends

    def _settle(self, part: Part, *, numbered: bool) -> None:
        """Leave out the nodes that have no id."""
        named = np.array([bool(name) for name in part.node_ids], bool)
        part.notes += left_out(int(np.count_nonzero(~named)), "node", "with no id")
        part.node_ids = list(compress(part.node_ids, named))
        part.positions = None if part.positions is None else part.positions[named]
        part.node_attributes = {name: values[named] for name, values in part.node_attributes.items()}


def _has_returns(ends: list[str]) -> bool:
    pairs = set(zip(ends[::2], ends[1::2], strict=True))
    return any((receiver, sender) in pairs for sender, receiver in pairs if sender != receiver)
