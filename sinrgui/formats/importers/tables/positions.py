"""From the cells that have a role to positions, in metres or in degrees."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain, repeat

import numpy as np

from sinrgui.formats import geo
from sinrgui.formats.importers import coordinates, vocabulary
from sinrgui.formats.importers.numbers import BLANKS, is_number
from sinrgui.formats.importers.part import left_out
from sinrgui.formats.importers.tables.length_units import chosen_unit, header_unit, lengths_m
from sinrgui.formats.importers.tables.position_columns import ANGLE_PARTS
from sinrgui.formats.importers.tables.table import Table
from sinrgui.formats.importers.vocabulary import AXES, DEGREES, LENGTHS
from sinrgui.formats.loaded import Ambiguous, ReadOptions
from sinrgui.formats.progress import cancellable
from sinrgui.model import Floats

_HEIGHTS = ("z", "antenna_height")
_STATED_SIDE = re.compile(r"[ _(\[°]([SW]|(?i:south|west))[)\]]?$")


class Positions:
    """`values` has an array for each prefix, such as "sender_". `unit_stated` is false if metres are only assumed."""

    def __init__(
        self,
        table: Table,
        roles: dict[str, int],
        cells: dict[str, list[str]],
        lines: list[int],
        prefixes: Sequence[str],
        options: ReadOptions,
    ) -> None:
        self._table, self._roles, self._cells, self._lines = table, dict(roles), dict(cells), lines
        self._unit, self._prefixes = chosen_unit(options), prefixes
        in_one_cell = self._split_points()
        self._numeric = [p + role for p in prefixes for role in (*AXES, "antenna_height") if p + role in self._cells]
        if table.typed and not options.decimal:
            for role in self._numeric:
                self._cells[role] = [c.replace(",", ".") if "," in c and "." not in c else c for c in self._cells[role]]
        every_cell = cancellable(chain.from_iterable(self._cells[role] for role in self._numeric), table.monitor)
        self._decimal = "." if in_one_cell else table.decimal_for(every_cell)
        flat_columns = [self._roles[role] for role in self._numeric if not role.endswith(_HEIGHTS)]
        self._flat_unit = self._unit or header_unit(table, flat_columns)
        self.unit_stated = self._flat_unit is not None
        self.geographic = self._flat_unit == DEGREES or any(role.endswith("latitude") for role in self._numeric)
        flat = self._on_the_map() if self.geographic else None
        self.values = self._with_heights(flat or self._in_the_plane())
        if not table.typed:
            for prefix, positions in zip(prefixes, self.values, strict=True):
                self._check_some(positions, prefix)

    def _split_points(self) -> bool:
        """Turn each column with whole positions into a column for each axis."""
        prefixes = [prefix for prefix in self._prefixes if prefix + "position" in self._roles]
        points = {
            prefix: [
                coordinates.split_point(cell, -1 if prefix == "receiver_" else 0)
                if prefix or coordinates.wkt_kind(cell) != "LINESTRING"
                else []
                for cell in cancellable(self._cells[prefix + "position"], self._table.monitor)
            ]
            for prefix in prefixes
        }
        if not prefixes:
            return False
        axes = self._order([point for found in points.values() for point in found if point], prefixes[0] + "position")
        for prefix, found in points.items():
            for at, axis in enumerate(axes):
                if axis != "z" or (prefix + "z" not in self._roles and any(point[2:] for point in found)):
                    self._cells[prefix + axis] = ["".join(point[at : at + 1]) for point in found]
                    self._roles[prefix + axis] = self._roles[prefix + "position"]
        return True

    def _order(self, points: list[list[str]], role: str) -> tuple[str, ...]:
        header, sample = self._table.name_of(self._roles[role]), points[:: len(points) // 2000 + 1]
        name, unit = vocabulary.name_and_unit(header)
        orders = [("latitude", "longitude", "z"), ("longitude", "latitude", "z")]
        if any(map(coordinates.UTM.fullmatch, self._cells[role][:100])):
            return orders[0]
        wkt = any(map(coordinates.wkt_kind, self._cells[role][:100]))
        longitude_first = wkt or re.search("(?:lon|lng).*lat", header.lower())
        plane = (self._unit or unit) in LENGTHS or (name.endswith(("xy", "xyz")) and self._unit != DEGREES)
        for order in () if plane or not sample else orders[1:] if longitude_first else orders:
            cells = ([point[order.index(axis)] for point in sample] for axis in AXES[3:])
            lat_lon = np.column_stack(
                [coordinates.degrees(c, ".", s) for c, s in zip(cells, ("ns", "ew"), strict=True)]
            )
            fits = geo.on_globe(lat_lon)
            if fits.all() or (fits.mean() > 0.5 and np.ptp(lat_lon[fits], axis=0).max() < 5):
                self._table.notes.append(f"“{header}” was taken as degrees, {order[0]} first. If not, set --unit m.")
                return order
        return "x", "y", "z"

    def _on_the_map(self) -> list[Floats] | None:
        """None if a unit of length was chosen, and the positions are what it is meant for."""
        named = any(role.endswith("latitude") for role in self._numeric)
        axes = (("latitude", "ns"), ("longitude", "ew")) if named else (("y", "ns"), ("x", "ew"))
        if any(prefix + axes[0][0] not in self._roles for prefix in self._prefixes):
            raise self._table.error("one end has latitude and longitude, and the other x and y")
        found = [np.column_stack([self._angles(p + axis, sides) for axis, sides in axes]) for p in self._prefixes]
        every = np.vstack(found)
        every = every[np.isfinite(every).all(axis=1)]
        if self._unit in LENGTHS:
            if self._table.may_be_plane or 2 * geo.on_globe(every).sum() < len(every):
                self._table.notes.append(f"Longitude and latitude were taken as x and y, in {self._unit}.")
                for prefix in self._prefixes:
                    for plain, angle in zip("yx", AXES[3:], strict=True):
                        self._roles[prefix + plain] = self._roles[prefix + angle]
                        self._cells[prefix + plain] = self._cells[prefix + angle]
                        self._leave_unused(*(f"{prefix}{angle}_{part}" for part in ANGLE_PARTS))
                self.geographic = False
                return None
            self._table.notes.append(
                f"Latitude and longitude are degrees, so the unit {self._unit} was not used for them."
            )
        marked = named and re.search(
            "(?:i|e7)$", self._table.name_of(self._roles[self._prefixes[0] + "latitude"]).lower()
        )
        # Such numbers are too large for millionths, the other scale in use.
        large = (np.abs(every) > ((90, 180) if marked else (9e7, 18e7))).any(axis=1)
        scaled = 2 * large.sum() > len(every) and not (every % 1).any()
        if scaled:
            self._table.notes.append("Latitude and longitude are whole numbers, and were taken as 10⁻⁷ degrees.")
        for lat_lon in found:
            lat_lon /= 1e7 if scaled else 1
            if (no_fix := (lat_lon == 0).all(axis=1)).any():
                lat_lon[no_fix] = np.nan
                self._table.notes.append("Latitude and longitude of exactly 0, 0 were taken to mean no fix.")
        return found

    def _angles(self, role: str, sides: str) -> Floats:
        parts = [
            self._cells[name] for name in (role, *(f"{role}_{part}" for part in ANGLE_PARTS)) if name in self._cells
        ]
        cells = parts[0] if len(parts) == 1 else [" ".join(row) if row[0] else "" for row in zip(*parts, strict=True)]
        values = self._converted(cells, partial(coordinates.degrees, decimal=self._decimal, hemispheres=sides))
        stated = _STATED_SIDE.search(self._table.name_of(self._roles[role]))
        return -values if stated and stated[1][0].lower() == sides[1] and not (values < 0).any() else values

    def _in_the_plane(self) -> list[Floats]:
        found = [np.column_stack([self._lengths(prefix + axis) for axis in "xy"]) for prefix in self._prefixes]
        cells = [self._cells.get(prefix + "zone", self._cells.get("zone", [])) for prefix in self._prefixes]
        letters = [self._cells.get(prefix + "zone_letter", repeat("")) for prefix in self._prefixes]
        if not any(map(str.isdigit, chain.from_iterable(cells))):
            self._leave_unused(*(prefix + "zone_letter" for prefix in self._prefixes))
        spelled = [
            zone + letter[:1] * zone.isdigit()
            for own in zip(cells, letters, strict=True)
            for zone, letter in zip(*own, strict=False)
        ]
        zones = coordinates.utm_zones(spelled) if all(cells) else np.empty(0)
        if len(np.unique(zones[~np.isnan(zones)])) < 2:
            return found
        self._table.notes.append("The positions lie in several UTM zones, and were put on one map.")
        self.geographic = True
        east, north = np.vstack(found).T
        return np.split(np.column_stack(coordinates.from_utm(east, north, zones)), len(found))

    def _leave_unused(self, *roles: str) -> None:
        """Their columns were read, but turn out to have no say, so the note must name them."""
        self._table.used.difference_update(self._roles[role] for role in roles if role in self._roles)

    def _converted(self, cells: Sequence[str], convert: Callable[[Sequence[str]], Floats]) -> Floats:
        values = np.empty(len(cells))
        for start in range(0, len(cells), 4096):
            self._table.monitor.check()
            values[start : start + 4096] = convert(cells[start : start + 4096])
        return values

    def _lengths(self, role: str) -> Floats:
        table, column = self._table, self._roles[role]
        unit = (self._unit if self._unit != DEGREES else None) or header_unit(table, [column]) or self._flat_unit
        if not unit and (remark := vocabulary.bracketed(table.name_of(column))):
            table.notes.append(f"“{remark}” is no known unit, so lengths were taken as metres. Set --unit.")
        values = self._converted(self._cells[role], partial(lengths_m, decimal=self._decimal, unit=unit))
        self.unit_stated |= any(is_number(cell) and not cell[-1].isdigit() for cell in self._cells[role][:3])
        for row in () if table.typed else np.flatnonzero(np.isnan(values))[:1000]:
            cell = self._cells[role][row]
            if is_number(cell) and cell[-1].isdigit():
                cause = f"{cell!r} does not fit the decimal mark {self._decimal!r}: use one mark, or set --decimal"
                raise Ambiguous(
                    cause, "decimal", ("point", "comma"), file=table.name, place=table.place(self._lines[row])
                )
        return values

    def _heights(self, prefix: str) -> Floats:
        """Elevation plus antenna height. NaN where it is not given, and infinite where it is no number."""
        roles = [prefix + role for role in _HEIGHTS if prefix + role in self._roles]
        found = [self._lengths(role) for role in roles] or [np.full(len(self._lines), np.nan)]
        for role, values in zip(roles, found, strict=False):
            wrong = [row for row in np.flatnonzero(np.isnan(values)) if self._cells[role][row].lower() not in BLANKS]
            if self._table.typed:
                self._table.notes += left_out(len(wrong), "height", "with no number")
            else:
                values[wrong] = np.inf
        if len(found) == 1:
            return found[0]
        ground, mast = (self._table.name_of(self._roles[role]) for role in roles)
        self._table.notes.append(f"Heights are “{ground}” plus “{mast}”.")
        with np.errstate(over="ignore", invalid="ignore"):
            total: Floats = found[0] + np.where(np.isnan(found[1]), 0, found[1])
        return found[1] if np.isnan(found[0]).all() else total

    def _with_heights(self, flat: list[Floats]) -> list[Floats]:
        heights = [self._heights(prefix) for prefix in self._prefixes]
        missing = [np.isnan(z[np.isfinite(xy).all(axis=1)]) for xy, z in zip(flat, heights, strict=True)]
        if all(rows.all() for rows in missing):
            return flat
        count, notes = sum(int(rows.sum()) for rows in missing), self._table.notes
        if any(rows.all() for rows in missing):
            notes.append("Only one end of the links has a height, so heights were left out.")
            return flat
        # 0 is a fair guess for a mast, but not for a height above the sea.
        if count and self.geographic and (self._table.typed or any(role.endswith("z") for role in self._numeric)):
            notes.append("Only some nodes have an altitude, so altitudes were left out.")
            return flat
        if count:
            notes.append(f"A height is missing for {count:,} of the positions, and was taken as 0.")
        return [np.column_stack([xy, np.where(np.isnan(z), 0, z)]) for xy, z in zip(flat, heights, strict=True)]

    def _check_some(self, positions: Floats, prefix: str) -> None:
        if not np.isfinite(positions).all(axis=1).any():
            roles = [prefix + "position"] if prefix + "position" in self._roles else self._numeric
            cells = ", ".join(repr(self._cells[role][0][:30]) for role in roles if role.startswith(prefix))
            cause = f"no row has a usable position: {cells} are not all finite numbers, or mean no fix"
            raise self._table.error(cause, self._lines[0])
