"""From the chosen layers of a drawing to walls, in metres."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from sinrgui.formats.importers import vocabulary
from sinrgui.formats.importers.vocabulary import LENGTHS
from sinrgui.formats.importers.walls.double_lines import LINES, Lines, centre_lines
from sinrgui.formats.importers.walls.drawing import Drawing, DrawingLayer, StatedWall, span
from sinrgui.formats.importers.walls.joints import chains, joined
from sinrgui.model import InputError, Instance, Monitor, Wall, limits
from sinrgui.model.building.walls import MATERIALS, USUAL_MATERIAL, Point, material_loss_db
from sinrgui.model.editing.wall_edits import add_walls
from sinrgui.model.phrases import first_few
from sinrgui.model.presets import Preset
from sinrgui.model.units import counted, metres_text

#: Those in which buildings are drawn.
USUAL_UNITS = {"m": "metres", "cm": "centimetres", "mm": "millimetres", "ft": "feet", "in": "inches"}
_SMALLEST_M, _TYPICAL_M, _LARGEST_M = 2.5, 25, 600  # a building's longer side

_Run = tuple[StatedWall, tuple[Point, ...]]


@dataclass(frozen=True, kw_only=True)
class WallOptions:
    """`layers` maps names to materials, or to None; without any, they are told from their names.

    `material` is for what has none of its own. `chip` decides the band, in place of the instance's radio.
    """

    layers: Mapping[str, str | None] = field(default_factory=dict)
    unit: str | None = None
    material: str | None = None
    chip: Preset | None = None

    def __post_init__(self) -> None:
        for material in (self.material, *self.layers.values()):
            if material is not None:
                material_loss_db(str(material).lower())
        if self.unit is not None and vocabulary.UNIT_NAMES.get(str(self.unit).lower()) not in LENGTHS:
            raise InputError(f"the walls' unit must be one of {', '.join(LENGTHS)}, not {self.unit!r:.40}")


@dataclass(frozen=True)
class TracedWalls:
    """Walls whose losses are yet to follow the radio's band. `doubt` says why the unit seems wrong, if it does."""

    runs: tuple[_Run, ...]
    unit: str
    summary: str
    doubt: str
    notes: tuple[str, ...]
    material: str
    chip: Preset | None

    def walls(self, chip: Preset | None) -> list[Wall]:
        found = []
        for number, (stated, corners) in enumerate(self.runs, 1):
            usual_db = material_loss_db(stated.material if stated.material in MATERIALS else self.material, chip)
            loss_db = usual_db if stated.loss_db is None else stated.loss_db
            found.append(Wall(stated.id or f"W{number}", corners, loss_db, stated.material))
        return found

    def add_to(self, instance: Instance) -> tuple[Instance, tuple[str, ...]]:
        """The instance with those walls that it does not have yet, and what to say about that."""
        known, walls = {wall.points for wall in instance.walls}, self.walls(self.chip or instance.radio.chip)
        return add_walls(instance, [wall for wall in walls if wall.points not in known]), self.remarks_on(instance)

    def remarks_on(self, instance: Instance) -> tuple[str, ...]:
        there = len({wall.points for wall in instance.walls} & {corners for _, corners in self.runs})
        notes = [f"The network has {there:,} of the walls already."] * bool(there)
        corners, places = np.concatenate([corners for _, corners in self.runs]), instance.positions[:, :2]
        if len(places) and ((places.min(0) > corners.max(0)) | (places.max(0) < corners.min(0))).any():
            notes.append("The walls lie apart from all nodes: check that both have the same origin and unit.")
        if instance.has_matrix:
            notes.append("Beside a matrix, walls are only drawn. A fit turns measurements into a model with walls.")
        return tuple(notes)


def size_text(layers: Sequence[DrawingLayer], unit: str) -> str:
    return " × ".join(metres_text(side * LENGTHS[unit]) for side in span(layers).tolist())


def likely_unit(layers: Sequence[DrawingLayer], unit: str | None) -> str:
    """The given unit if it makes a building's size, and otherwise the usual one that comes closest to doing so."""
    longest = float(span(layers).max())
    if not longest or _SMALLEST_M <= longest * LENGTHS[unit or "m"] <= _LARGEST_M:
        return unit or "m"
    return min(USUAL_UNITS, key=lambda each: abs(math.log(longest * LENGTHS[each] / _TYPICAL_M)))


def trace(drawing: Drawing, options: WallOptions, monitor: Monitor) -> TracedWalls:
    chosen = {layer: material for name, material in options.layers.items() for layer in drawing.find(name)}
    chosen = chosen or dict.fromkeys(drawing.likely_layers())
    if not chosen:
        raise InputError(f"no layer's name says that it holds the walls. {drawing.choices}")
    layers, given = list(chosen), options.unit and vocabulary.UNIT_NAMES[options.unit.lower()]
    LINES.check(sum(len(layer.ends) for layer in layers))
    unit = given or drawing.unit or ("m" if drawing.is_table else likely_unit(layers, None))
    likely, size = likely_unit(layers, unit), size_text(layers, unit)

    ends, usual = np.concatenate([layer.ends for layer in layers]), options.material and options.material.lower()
    stated = [each for layer, material in chosen.items() for each in _stated(layer, material, usual)]
    notes = [*drawing.notes, *_assumed(stated, usual or USUAL_MATERIAL)]
    stated = [
        each if each.material or each.loss_db is not None else StatedWall(each.id, USUAL_MATERIAL) for each in stated
    ]
    # Thickness is judged in a unit that makes sense, or a wrong header would melt the whole building into one wall.
    judged_m = LENGTHS[unit if given and span(layers).max() * LENGTHS[unit] > _SMALLEST_M else likely]
    walls, kinds = _merged(Lines.of(ends * judged_m), stated, monitor)
    doubled = walls.length[walls.thickness > 0].sum() > walls.length.sum() * (0.75 if drawing.is_table else 0)
    if doubled or not drawing.is_table:
        walls, scale = joined(walls, monitor), LENGTHS[unit] / judged_m
        walls = Lines(walls.start * scale, walls.end * scale, walls.thickness * scale)
        runs = [(kinds[first], corners) for first, corners in chains(walls, kinds)]
    else:
        rows = zip(stated, (ends * LENGTHS[unit]).tolist(), strict=True)
        runs = [(each, ((x1, y1), (x2, y2))) for each, (x1, y1, x2, y2) in rows if (x1, y1) != (x2, y2)]
    if not runs:
        raise InputError("none of the lines is long enough to be a wall")
    limits.WALL_SEGMENTS.check(segments := sum(len(corners) - 1 for _, corners in runs))

    source = "" if drawing.is_table else f" on {first_few(layer.short_name for layer in layers)}"
    merged = ", with double lines as one" * bool(doubled)
    why = "" if given else ", as the file says" if drawing.unit else ", since the file names no unit"
    made = f"{counted(len(ends), 'line')}{source} became {counted(segments, 'wall segment')}{merged}."
    notes.insert(0, f"{made} Read in {USUAL_UNITS.get(unit, unit)}{why}, they span {size}.")
    better = f"In {USUAL_UNITS.get(likely)} it would be {size_text(layers, likely)}."
    doubt = f"{size} is an odd size for a building. {better}" * (likely != unit)
    return TracedWalls((*runs,), unit, made, doubt, (*notes,), usual or USUAL_MATERIAL, options.chip)


def _stated(layer: DrawingLayer, material: str | None, usual: str | None) -> list[StatedWall]:
    """A material that was chosen for a layer goes before all else."""
    own = layer.stated or [StatedWall()] * len(layer.ends)
    if material:
        return [StatedWall(each.id, material.lower()) for each in own]
    fallback = usual or layer.material or ""
    return [each if each.material else replace(each, material=fallback) for each in own]


def _assumed(stated: Sequence[StatedWall], material: str) -> list[str]:
    unknown = dict.fromkeys(each.material for each in stated if each.loss_db is None and each.material not in MATERIALS)
    notes = [f"Walls with no material were taken as {material}. Set it with --wall-material."] * ("" in unknown)
    named = first_few(filter(None, unknown))
    return notes + [f"No loss is known for {named}, so that of {material} was taken."] * bool(named)


def _merged(lines: Lines, stated: Sequence[StatedWall], monitor: Monitor) -> tuple[Lines, list[StatedWall]]:
    """The middle lines of each kind of wall, and the kind of each."""
    rows: dict[StatedWall, list[int]] = {}
    for row, each in enumerate(stated):
        rows.setdefault(replace(each, id=""), []).append(row)
    parts = {kind: centre_lines(lines[np.array(some)], monitor) for kind, some in rows.items()}
    columns = (
        np.concatenate([getattr(part, name) for part in parts.values()]) for name in ("start", "end", "thickness")
    )
    return Lines(*columns), [kind for kind, part in parts.items() for _ in range(len(part))]
