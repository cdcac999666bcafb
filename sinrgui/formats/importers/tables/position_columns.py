"""The columns that make up a position besides its axes, which only their cells can confirm."""

import re
from collections.abc import Callable, Container

from sinrgui.formats.importers import coordinates, vocabulary
from sinrgui.formats.importers.numbers import BLANKS, number
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.importers.vocabulary import AXES, ENDS, has_end_positions, has_ends, has_position

PREFIXES = ("", *(f"{end}_" for end in ENDS))
#: What may follow the degrees of a latitude or a longitude, in columns of their own.
ANGLE_PARTS = ("minutes", "seconds", "hemisphere")

_PART_WORDS = {"minutes": "m(?:in(?:ute)?s?)?", "seconds": "s(?:ec(?:ond)?s?)?"}
_DEGREE_WORDS = re.compile("d(?:eg(?:ree)?s?)?$|deg(?:ree)?s?|°")
_PLACE_WORDS = re.compile("pos|coord|loc|geo|gps", re.IGNORECASE)
_OF_SENDER = ("sender_latitude", "sender_longitude")
_SIDES = {"latitude": ("n", "s", "north", "south"), "longitude": ("e", "w", "east", "west")}


def with_position_columns(table: Table, roles: dict[str, int], given: Container[str]) -> dict[str, int]:
    """The roles, with those that the cells show and without those that they belie. `given` roles stay as they are."""
    roles = dict(roles)
    for end in (end for end in ENDS if end in roles and end not in given):
        if _PLACE_WORDS.search(table.name_of(roles[end])) and _mostly(table, roles[end], coordinates.split_point):
            roles[f"{end}_position"] = roles.pop(end)
    for prefix in PREFIXES:
        position, zone, z, mast = (prefix + role for role in ("position", "zone", "z", "antenna_height"))
        if position in roles and position not in given:
            column = roles.pop(position)
            if not has_position(roles, prefix) and _mostly(table, column, coordinates.split_point):
                roles[position] = column
        if zone in roles and zone not in given and not _is_utm(table, roles, prefix):
            del roles[zone]
        if zone not in roles and f"{zone}_letter" not in given:
            roles.pop(f"{zone}_letter", None)
        plain_z = z in roles and (z in given or vocabulary.name_and_unit(table.name_of(roles[z]))[0].endswith("z"))
        if plain_z and mast not in given:
            roles.pop(mast, None)
        for axis in AXES[3:]:
            if prefix + axis in roles:
                _add_angle_parts(table, roles, prefix + axis, given)
    for role in (prefix + "position" for prefix in PREFIXES):
        if role in roles and _mostly(table, roles[role], lambda cell: coordinates.wkt_kind(cell) == "LINESTRING"):
            roles |= dict.fromkeys((f"{end}_position" for end in ENDS), roles.pop(role))
    if not (has_position(roles) or has_end_positions(roles) or has_ends(roles) or "position" in given):
        for column in [at for at in range(min(table.width, 200)) if _mostly(table, at, is_fine_point)][:1]:
            roles = {role: at for role, at in roles.items() if at != column}
            others = ["" if at == column else name for at, name in enumerate(table.header[:200])]
            named = {} if "id" in given else {r: at for r, at in vocabulary.named_roles(others).items() if r == "id"}
            return named | roles | {"position": column}
    return roles


def is_fine_point(cell: str) -> bool:
    """A position, and not just two whole numbers, which may be anything."""
    return not all(map(str.isdigit, coordinates.split_point(cell))) or bool(coordinates.wkt_kind(cell))


def _mostly(table: Table, column: int, test: Callable[[str], object]) -> bool:
    cells = [cell for cell in table.first_cells(column)[:30] if cell.lower() not in BLANKS]
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def _is_utm(table: Table, roles: dict[str, int], prefix: str) -> bool:
    return (
        prefix + "x" in roles
        and _mostly(table, roles[prefix + "zone"], coordinates.is_zone)
        and _mostly(table, roles[prefix + "x"], lambda cell: any(1e5 < number(cell, mark) < 9e5 for mark in ".,"))
    )


def _add_angle_parts(table: Table, roles: dict[str, int], axis: str, given: Container[str]) -> None:
    """Minutes and seconds are named after their degrees, or follow them. A hemisphere is known by its letters."""
    own = roles[axis]
    stem = _DEGREE_WORDS.sub("", "".join(vocabulary.words_of(table.name_of(own))))
    whole = _mostly(table, own, lambda cell: number(cell.rstrip("°º")) % 1 == 0)
    free = {at: "".join(vocabulary.words_of(name)) for at, name in enumerate(table.header[:200])}
    # lat_s is the sender's latitude only beside the receiver's.
    taken = {at for role, at in roles.items() if role == axis or has_end_positions(roles) or role not in _OF_SENDER}
    free = {at: name for at, name in free.items() if at not in taken}
    sides, last = _SIDES[axis.rpartition("_")[2]], own
    for part in ANGLE_PARTS:
        if part in _PART_WORDS:
            pattern = re.compile(f"(?:{_PART_WORDS[part]})")
            rests = {at: name.replace(stem, "", 1) for at, name in free.items() if stem in name or at == last + 1}
            found = [at for at, rest in rests.items() if whole and pattern.fullmatch(rest)]
            whole = bool(found)
        else:
            near = [at for at, name in free.items() if at in (own - 1, last + 1) or stem in name or _is_side(name)]
            found = [at for at in near if _mostly(table, at, lambda cell: cell.lower() in sides)]
        if found and f"{axis}_{part}" not in given:
            last = roles[f"{axis}_{part}"] = min(found, key=lambda at: abs(at - last - 0.5))


def _is_side(name: str) -> bool:
    return name in ("ns", "ew", "we", "northsouth", "eastwest") or "hemi" in name
