"""What a table holds, and the role of each of its columns."""

import re
from dataclasses import dataclass

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.numbers import is_number
from sinrgui.formats.importers.tables import kind_detection
from sinrgui.formats.importers.tables.attribute_columns import attribute_roles, offers
from sinrgui.formats.importers.tables.position_columns import ANGLE_PARTS, PREFIXES, with_position_columns
from sinrgui.formats.importers.tables.radio_table import is_radio
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.importers.vocabulary import AXES, ENDS, LOOSE, PLACES, has_end_positions, has_ends, has_position
from sinrgui.formats.loaded import LINK_GAINS, MEASURES, Ambiguous, IsSolution, ReadOptions
from sinrgui.model import InputError, attributes, limits

_PLACES = (*PLACES, *(f"{axis}_{part}" for axis in AXES[3:] for part in ANGLE_PARTS))
END_PLACES = (*(f"{end}_{place}" for end in ENDS for place in (*_PLACES, *attributes.NODE)), "zone")
#: The roles that columns can have in each kind of table. A matrix has none.
ROLES = {
    "nodes": ("id", *_PLACES, *attributes.NODE),
    "links": ("id", *ENDS, *END_PLACES, *attributes.LINK),
    **dict.fromkeys(MEASURES, (*ENDS, "value")),
    "rssi": (*ENDS, "value", "tx_power"),
}
#: In a graph, a role that nodes have too is theirs, and the edges' has this name.
OF_EDGES = {role: f"link_{role}" for role in ROLES["links"] if role in ("id", *attributes.NODE)}
MEASURE_ROLES = {"gain": "gains", "loss": "losses", "rssi": "rssi", "distance": "distances"}
_KNOWN_ROLES = {role for roles in ROLES.values() for role in roles} | set(MEASURE_ROLES)


@dataclass(frozen=True)
class ColumnRoles:
    """`roles` maps each role to a column, counted from 0; it is empty for a matrix.

    `guessed` is true when the kind was told from the values alone.
    """

    holds: str
    roles: dict[str, int]
    guessed: bool = False
    notes: tuple[str, ...] = ()


def assign_roles(table: Table, options: ReadOptions) -> ColumnRoles:
    holds = options.holds
    if holds is None and _is_schedule(table):
        raise IsSolution(table.name)
    if not table.head:
        raise table.error("the table has a header but no rows")
    if is_radio(table):
        return ColumnRoles("radio", {})
    if holds == LINK_GAINS:
        return ColumnRoles(holds, {})
    may_be_matrix = not options.columns and not table.typed and holds in (None, *MEASURES)
    if may_be_matrix and kind_detection.is_matrix(table, told=holds is not None):
        return ColumnRoles(holds, {}) if holds else _guessed_matrix(table)
    roles = known_roles(table, options)
    kind = holds or asked_measure(options) or _named_kind(table, roles)
    if kind and _complete(kind, with_value(kind, roles)):
        return named_columns(table, kind, roles, options)
    if options.columns or table.typed or any(role in AXES for role in roles):
        raise missing_columns(table, kind, roles)
    kind = kind or kind_detection.guess_kind(table, options)
    roles = kind_detection.roles_by_order(table, kind)
    order = ", ".join(sorted(roles, key=roles.__getitem__)).replace("value", kind.removesuffix("s"))
    why = "The header names no known columns" if table.header else "There is no header"
    note = f"{why}, so the columns were taken as {order}. If that is wrong, set --as or --column."
    return ColumnRoles(kind, roles, guessed=holds is None, notes=(note,))


def known_roles(table: Table, options: ReadOptions) -> dict[str, int]:
    """The roles that the header names, overruled by those that were given. An empty column takes a role away."""
    given = {role_called(role): _column(table, column) if column else None for role, column in options.columns.items()}
    named = table.named_roles() | attribute_roles(table, "node") | attribute_roles(table, "link")
    named |= {role: at for end in ENDS for role, at in attribute_roles(table, "node", f"{end}_").items()}
    for prefix in PREFIXES:
        ways = [[prefix + role for role in way] for way in (AXES[:2], AXES[3:], ["position"])]
        chosen = [way for way in ways if any(given.get(role) is not None for role in way)]
        rivals = {role for way in ways if chosen and way not in chosen for role in way}
        named = {role: column for role, column in named.items() if role not in rivals}
    roles = {role: column for role, column in named.items() if column not in given.values()} | given
    return with_position_columns(table, {role: column for role, column in roles.items() if column is not None}, given)


def role_called(name: str) -> str:
    name = name.removeprefix("link_") if name in OF_EDGES.values() else name
    role = name if name in _KNOWN_ROLES else vocabulary.role_name(name)
    if not role:
        plain = dict.fromkeys(("id", *PLACES, *ENDS, "value", "tx_power", *attributes.NODE, *attributes.LINK))
        raise InputError(f"--column knows no role {name!r}: use {', '.join(plain)}, or the likes of sender_x")
    return role


def asked_measure(options: ReadOptions) -> str | None:
    """Naming the column of RSSI says that the table holds RSSI."""
    given = (MEASURE_ROLES.get(role_called(role)) for role, column in options.columns.items() if column)
    return next(filter(None, given), None)


def find_column(table: Table, wanted: str) -> int | None:
    """The column with this header or, failing that, this number."""
    for spell in (str, str.casefold, lambda text: vocabulary.name_and_unit(text)[0] or text):
        spelled = [spell(cell) for cell in table.header]
        if spell(wanted) in spelled:
            return spelled.index(spell(wanted))
    if inner := [at for at, cell in enumerate(table.header) if cell.casefold().endswith(f".{wanted.casefold()}")]:
        return inner[0] if len(inner) == 1 else None
    width = max([table.width, *(len(cells) for _, cells in table.head)])
    return int(wanted) - 1 if re.fullmatch("[0-9]{1,6}", wanted) and 1 <= int(wanted) <= width else None


def _column(table: Table, wanted: str) -> int:
    column = find_column(table, wanted)
    if column is None:
        known = f"{', '.join(table.header[:12])}, or " if table.header else ""
        raise table.error(f"there is no column {wanted!r}: --column takes {known}a number from 1 to {table.width}")
    return column


def _is_schedule(table: Table) -> bool:
    """A list of links may have a slot too, but not a power as well."""
    names, roles = {vocabulary.name_and_unit(cell)[0] for cell in table.header[:200]}, table.named_roles()
    if has_ends(roles):
        return {"slot", "channel", "power"} <= names
    return {"slot", "link"} <= names and not has_position(roles) and not has_end_positions(roles)


def _guessed_matrix(table: Table) -> ColumnRoles:
    direct = kind_detection.diagonal(table)
    if kind_detection.mostly_negative(table):
        kinds = ("gains", "rssi", LINK_GAINS)[: 3 if direct else 2]
        cause = f"the matrix is negative, so it holds gains or received powers: set --as {' or --as '.join(kinds)}"
        raise Ambiguous(cause, "holds", kinds, file=table.name)
    if kind_detection.is_adjacency(table):
        cause = "a matrix of 0 and 1 seems to mark links, which are read from a list of senders and receivers"
        raise Ambiguous(f"{cause}. If these are lengths, set --as distances", "holds", ("distances",), file=table.name)
    if direct and max(direct) <= 1 and table.width <= limits.MATRIX_NODES.most:
        cause = "the diagonal of the matrix is filled, like that of the gains between links"
        raise kind_detection.which_kind(table, cause, (LINK_GAINS, "gains", "distances"))
    note = "The matrix was taken as distances. If it holds path losses, set --as losses."
    return ColumnRoles("distances", {}, guessed=True, notes=(note,))


def _named_kind(table: Table, roles: dict[str, int]) -> str | None:
    if has_end_positions(roles):
        return "links"
    if has_position(roles):
        return "nodes"
    if not has_ends(roles):
        return "nodes" if _complete("nodes", roles) else None
    measure = next((kind for role, kind in MEASURE_ROLES.items() if role in roles), None)
    if measure and not (measure == "distances" and "id" in roles):
        return measure
    if "value" in roles:
        cause = f"the column {table.header[roles['value']]!r} may" if table.header else "the values may"
        raise kind_detection.which_kind(table, f"{cause} hold several things", (*MEASURES, "links"))
    return "links"


def with_value(kind: str, roles: dict[str, int]) -> dict[str, int]:
    """The roles, with the column that measures `kind` as the value."""
    own = [role for role, measure in MEASURE_ROLES.items() if measure == kind]
    column = next((roles[role] for role in (*own, "value", *MEASURE_ROLES) if role in roles), None)
    return roles if column is None else roles | {"value": column}


def _complete(kind: str, roles: dict[str, int]) -> bool:
    if kind == "nodes":
        described = "id" in roles and any(name in roles for name in attributes.NODE)
        return has_position(roles) or (described and not any(axis in roles for axis in AXES))
    return (has_ends(roles) or has_end_positions(roles)) and (kind == "links" or "value" in roles)


def named_columns(
    table: Table, kind: str, roles: dict[str, int], options: ReadOptions, *, links: bool = False
) -> ColumnRoles:
    """Of the known roles, those that a kind of table has a use for. `links` says that measured pairs are links too."""
    notes, given = [], set(map(role_called, options.columns))
    if kind == "nodes" and options.holds is None and has_ends(roles):
        ends = " and ".join(f"“{table.name_of(roles[end])}”" for end in ENDS)
        notes.append(f"The rows were taken as nodes, and {ends} were not used. If they are links, set --as links.")
    for role in [role for role in MEASURE_ROLES if role in roles and kind == "links" and role != "distance"][:1]:
        notes.append(f"“{table.name_of(roles[role])}” seems measured. To use it, set --as {MEASURE_ROLES[role]}.")
    links = kind != "nodes" and (links or kind == "links" or has_end_positions(roles))
    wanted = {*ROLES[kind], *(ROLES["links"] if links else ())}
    roles = roles if options.columns.get("value") else with_value(kind, roles)
    roles = _placed_one_way(table, {role: column for role, column in roles.items() if role in wanted}, notes)
    if links and not has_ends(roles):
        roles = {role: column for role, column in roles.items() if role not in ENDS}
    if kind == "nodes" and "id" not in roles and "id" not in given and not table.typed:
        roles |= _unnamed_ids(table, roles)
    for role, column in options.columns.items():
        if column and find_column(table, column) not in roles.values():
            notes.append(f"The role {role} has no use here: --column {role} was not used.")
    if not table.typed:
        _refuse_twins(table, roles, given)
    if kind == "distances" and options.holds is None:
        notes.append("The rows were taken as distances between nodes. If they are links, set --as links.")
    notes += offers(table, "link" if links else "node", roles) if links or kind == "nodes" else []
    for end in ENDS if has_end_positions(roles) else ():
        notes += offers(table, "node", roles, f"{end}_")
    return ColumnRoles(kind, roles, notes=tuple(notes))


def _placed_one_way(table: Table, roles: dict[str, int], notes: list[str]) -> dict[str, int]:
    """Without the parts of positions that are not whole, and without x and y beside latitude and longitude."""
    if not has_position(roles) and not has_end_positions(roles):
        return {role: column for role, column in roles.items() if role not in (*_PLACES, *END_PLACES)}
    for prefix in PREFIXES:
        mapped = all(prefix + axis in roles for axis in AXES[3:])
        rivals = tuple(prefix + axis for axis in ((*AXES[:2], "zone") if mapped else AXES[3:]))
        if prefix + "position" in roles:
            rivals = tuple(prefix + axis for axis in (*AXES[:2], *AXES[3:], "zone"))
        elif mapped and all(prefix + axis in roles for axis in AXES[:2]):
            notes.append("Positions were taken from latitude and longitude, not from x and y. --column chooses.")
        roles = {role: column for role, column in roles.items() if not role.startswith(rivals)}
    names = [table.name_of(column) for role, column in roles.items() if role in AXES]
    if any((vocabulary.role_of(name) or ("", 0))[1] >= LOOSE for name in names):
        notes.append(f"Positions were taken from {', '.join(names)}. If that is wrong, set --column.")
    return roles


def _unnamed_ids(table: Table, roles: dict[str, int]) -> dict[str, int]:
    """The first column, if it has no other role and looks like ids."""
    cells = table.first_cells(0)
    plausible = all(cell and (cell.isdigit() or not is_number(cell)) for cell in cells)
    free = 0 not in roles.values() and not (table.header and vocabulary.role_of(table.header[0]))
    return {"id": 0} if plausible and free and len(set(cells)) == len(cells) else {}


def _refuse_twins(table: Table, roles: dict[str, int], given: set[str]) -> None:
    # R heads its row numbers X, whether or not there is a column x.
    header = [name.casefold() for name in table.header]
    for role, column in roles.items():
        twin = column < len(header) and header[column] and header.count(header[column]) > 1
        if twin and role not in given and not role.endswith(ANGLE_PARTS):
            cause = f"several columns are headed {table.header[column]!r}: choose with --column {role}=NUMBER"
            raise Ambiguous(cause, "columns", (role,), file=table.name)


def missing_columns(table: Table, kind: str | None, roles: dict[str, int]) -> Ambiguous:
    wanted = {"nodes": AXES[3:] if {*AXES[3:]} & set(roles) else AXES[:2], "links": ENDS}
    kind = kind or ("links" if {*ENDS} & set(roles) and not {*AXES} & set(roles) else "nodes")
    missing = tuple(role for role in wanted.get(kind, (*ENDS, "value")) if role not in with_value(kind, roles))
    among = f" (of {', '.join(table.header[:12])[:200]})" if table.header else ""
    other = ", or with latitude=NAME and longitude=NAME" if missing == AXES[:2] else ""
    cause = f"no column{among} is known to hold {' or '.join(missing)}: name it with --column {missing[0]}=NAME{other}"
    return Ambiguous(cause, "columns", missing, file=table.name)
