"""What a table holds, and the role of each of its columns."""

import re
from dataclasses import dataclass

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.numbers import is_number
from sinrgui.formats.importers.tables import kind_detection
from sinrgui.formats.importers.tables.kind_detection import MEASURES
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.importers.vocabulary import AXES, ENDS, has_end_positions, has_ends, has_position
from sinrgui.formats.loaded import Ambiguous, IsSolution, ReadOptions
from sinrgui.model import InputError

KINDS = ("nodes", "links", *MEASURES)
#: The roles that columns can have in each kind of table. A matrix has none.
ROLES = {
    "nodes": ("id", *AXES),
    "links": ("id", *ENDS, *(f"{end}_{axis}" for end in ENDS for axis in AXES)),
    "distances": (*ENDS, "value"),
    "gains": (*ENDS, "value"),
    "losses": (*ENDS, "value"),
    "rssi": (*ENDS, "value", "tx_power"),
}
_MEASURE_ROLES = {"gain": "gains", "loss": "losses", "rssi": "rssi", "distance": "distances"}
_KNOWN_ROLES = {role for roles in ROLES.values() for role in roles} | set(_MEASURE_ROLES)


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
    if holds not in (None, *KINDS):
        raise InputError(f"--as must be one of {', '.join(KINDS)}, not {holds!r}")
    if holds is None and _is_schedule(table):
        raise IsSolution(table.name)
    if not table.head:
        raise table.error("the table has a header but no rows")
    if not options.columns and holds in (None, *MEASURES) and kind_detection.is_matrix(table, told=holds is not None):
        return _matrix_plan(table, holds)
    roles = known_roles(table, options)
    kind = holds or _named_kind(table, roles)
    if kind and _complete(kind, _with_value(kind, roles)):
        return _named_plan(table, kind, _with_value(kind, roles), options)
    if options.columns or any(role in AXES for role in roles):
        raise _missing(table, kind, roles)
    kind = kind or kind_detection.guess_kind(table, options)
    roles = kind_detection.roles_by_order(table, kind)
    order = ", ".join(sorted(roles, key=roles.__getitem__)).replace("value", kind.removesuffix("s"))
    why = "The header names no known columns" if table.header else "There is no header"
    note = f"{why}, so the columns were taken as {order}. If that is wrong, set --as or --column."
    return ColumnRoles(kind, roles, guessed=holds is None, notes=(note,))


def known_roles(table: Table, options: ReadOptions) -> dict[str, int]:
    """The roles that the header names, overruled by those that were given. An empty column takes a role away."""
    given = {_role(role): _column(table, column) if column else None for role, column in options.columns.items()}
    named = vocabulary.named_roles(table.header[:200])
    for one, other in ((AXES[:2], AXES[3:]), (AXES[3:], AXES[:2])):
        if any(given.get(axis) is not None for axis in one):
            named = {role: column for role, column in named.items() if role not in other}
    roles = {role: column for role, column in named.items() if column not in given.values()} | given
    return {role: column for role, column in roles.items() if column is not None}


def _role(name: str) -> str:
    role = name if name in _KNOWN_ROLES else vocabulary.role_name(name)
    if not role:
        raise InputError(f"--column knows no role {name!r}: use one of {', '.join(sorted(_KNOWN_ROLES))}")
    return role


def find_column(table: Table, wanted: str) -> int | None:
    """The column with this header or, failing that, this number."""
    for spell in (str, str.casefold, lambda text: vocabulary.name_and_unit(text)[0] or text):
        spelled = [spell(cell) for cell in table.header]
        if spell(wanted) in spelled:
            return spelled.index(spell(wanted))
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
    names = {vocabulary.name_and_unit(cell)[0] for cell in table.header[:200]}
    roles = vocabulary.named_roles(table.header[:200])
    if has_ends(roles):
        return {"slot", "channel", "power"} <= names
    return {"slot", "link"} <= names and not has_position(roles) and not has_end_positions(roles)


def _matrix_plan(table: Table, holds: str | None) -> ColumnRoles:
    if holds:
        return ColumnRoles(holds, {})
    if kind_detection.mostly_negative(table):
        cause = "the matrix is negative, so it holds gains or received powers: set --as gains or --as rssi"
        raise Ambiguous(cause, "holds", ("gains", "rssi"), file=table.name)
    if kind_detection.is_adjacency(table):
        cause = "a matrix of 0 and 1 seems to mark links, which are read from a list of senders and receivers"
        raise Ambiguous(f"{cause}. If these are lengths, set --as distances", "holds", ("distances",), file=table.name)
    note = "The matrix was taken as distances. If it holds path losses, set --as losses."
    return ColumnRoles("distances", {}, guessed=True, notes=(note,))


def _named_kind(table: Table, roles: dict[str, int]) -> str | None:
    if has_end_positions(roles):
        return "links"
    if has_position(roles):
        return "nodes"
    if not has_ends(roles):
        return None
    measure = next((kind for role, kind in _MEASURE_ROLES.items() if role in roles), None)
    if measure and not (measure == "distances" and "id" in roles):
        return measure
    if "value" in roles:
        cause = f"the column {table.header[roles['value']]!r} may" if table.header else "the values may"
        raise kind_detection.which_kind(table, f"{cause} hold several things", (*MEASURES, "links"))
    return "links"


def _with_value(kind: str, roles: dict[str, int]) -> dict[str, int]:
    """The roles, with the column that measures `kind` as the value."""
    own = [role for role, measure in _MEASURE_ROLES.items() if measure == kind]
    column = next((roles[role] for role in ("value", *own, *_MEASURE_ROLES) if role in roles), None)
    return roles if column is None else roles | {"value": column}


def _complete(kind: str, roles: dict[str, int]) -> bool:
    if kind == "nodes":
        return has_position(roles)
    return has_ends(roles) or has_end_positions(roles) if kind == "links" else has_ends(roles) and "value" in roles


def _named_plan(table: Table, kind: str, roles: dict[str, int], options: ReadOptions) -> ColumnRoles:
    notes = []
    if kind == "nodes" and options.holds is None and has_ends(roles):
        ends = " and ".join(f"“{table.header[roles[end]]}”" for end in ENDS if roles[end] < len(table.header))
        notes.append(f"The rows were taken as nodes, and {ends} were not used. If they are links, set --as links.")
    roles = {role: column for role, column in roles.items() if role in ROLES[kind]}
    for prefix in ("", "sender_", "receiver_"):
        mapped = all(prefix + axis in roles for axis in AXES[3:])
        unused = [roles.pop(prefix + axis, None) for axis in (AXES[:2] if mapped else AXES[3:])]
        if mapped and None not in unused:
            notes.append("Positions were taken from latitude and longitude, not from x and y. --column chooses.")
    if kind == "nodes" and "id" not in roles and "id" not in options.columns:
        roles |= _unnamed_ids(table, roles)
    _refuse_twins(table, roles, options)
    if kind == "distances" and options.holds is None:
        notes.append("The rows were taken as distances between nodes. If they are links, set --as links.")
    return ColumnRoles(kind, roles, notes=tuple(notes))


def _unnamed_ids(table: Table, roles: dict[str, int]) -> dict[str, int]:
    """The first column, if it has no other role and looks like ids."""
    cells = [row[0] for _, row in table.head]
    plausible = all(cell and (cell.isdigit() or not is_number(cell)) for cell in cells)
    free = 0 not in roles.values() and not (table.header and vocabulary.role_of(table.header[0]))
    return {"id": 0} if plausible and free and len(set(cells)) == len(cells) else {}


def _refuse_twins(table: Table, roles: dict[str, int], options: ReadOptions) -> None:
    given = set(map(_role, options.columns))
    # R heads its row numbers X, whether or not there is a column x.
    header = [name.casefold() for name in table.header]
    for role, column in roles.items():
        if role not in given and column < len(header) and header.count(header[column]) > 1:
            cause = f"several columns are headed {table.header[column]!r}: choose with --column {role}=NUMBER"
            raise Ambiguous(cause, "columns", (role,), file=table.name)


def _missing(table: Table, kind: str | None, roles: dict[str, int]) -> Ambiguous:
    wanted = {"nodes": AXES[3:] if {*AXES[3:]} & set(roles) else AXES[:2], "links": ENDS}
    kind = kind or ("links" if {*ENDS} & set(roles) and not {*AXES} & set(roles) else "nodes")
    missing = tuple(role for role in wanted.get(kind, (*ENDS, "value")) if role not in _with_value(kind, roles))
    cause = f"no column is known to hold {' or '.join(missing)}: name it with --column {missing[0]}=NAME"
    return Ambiguous(cause, "columns", missing, file=table.name)
