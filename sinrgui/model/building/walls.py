"""Walls, and the materials that they are made of. What a wall does to a signal is in `propagation.crossings`."""

import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from numbers import Real
from typing import cast

import numpy as np

from sinrgui.model.errors import InputError
from sinrgui.model.presets import Preset
from sinrgui.model.propagation.crossings import Segments

Point = tuple[float, float]

#: The loss of one wall in dB, at 2.4 GHz and at 5 GHz. Planning tools disagree on these by a factor of two.
MATERIALS: Mapping[str, tuple[float, float]] = {
    "glass": (2, 3),
    "drywall": (3, 4),
    "wood": (4, 5),
    "brick": (7, 11),
    "concrete": (12, 17),
    "metal": (25, 28),
}
USUAL_MATERIAL = "drywall"
MOST_LOSS_DB = 1e6


def material_loss_db(material: str, chip: Preset | None = None) -> float:
    """A material's usual loss: at 5 GHz for a Wi-Fi chip, and otherwise at 2.4 GHz."""
    if material not in MATERIALS:
        raise InputError(f"there is no material {material!r:.40}; choose from {', '.join(MATERIALS)}")
    return float(MATERIALS[material][chip is not None and chip.standard == "Wi-Fi"])


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and abs(cast(float, value)) <= sys.float_info.max


def checked_loss_db(loss_db: float) -> float:
    if not (_is_number(loss_db) and 0 <= loss_db <= MOST_LOSS_DB):
        raise InputError(f"a wall's loss must be from 0 to {MOST_LOSS_DB:,.0f} dB, not {loss_db!r:.40}")
    return float(loss_db)


@dataclass(frozen=True)
class Wall:
    """A line from corner to corner, upright and endlessly high. Each of its segments takes `loss_db` from a path.

    `material` is only a name, of MATERIALS or any other, or empty. A room's last corner is its first.
    """

    id: str
    points: tuple[Point, ...]
    loss_db: float
    material: str = ""

    def __post_init__(self) -> None:
        try:
            points = tuple((x, y) for x, y in self.points)
        except (TypeError, ValueError):
            raise InputError("each corner of a wall must be a pair of numbers, x and y") from None
        if not all(_is_number(x) and _is_number(y) for x, y in points):
            raise InputError("each corner of a wall must be a pair of finite numbers")
        if len(points) < 2:
            raise InputError("a wall needs at least two corners")
        object.__setattr__(self, "points", tuple((float(x), float(y)) for x, y in points))
        object.__setattr__(self, "loss_db", checked_loss_db(self.loss_db))

    @property
    def closed(self) -> bool:
        return len(self.points) > 2 and self.points[0] == self.points[-1]

    def shifted(self, dx: float, dy: float) -> "Wall":
        return Wall(self.id, tuple((x + dx, y + dy) for x, y in self.points), self.loss_db, self.material)

    @property
    def length_m(self) -> float:
        return sum(math.dist(*ends) for ends in pairwise(self.points))


def segment_count(walls: Sequence[Wall]) -> int:
    return sum(len(wall.points) - 1 for wall in walls)


def segments_of(walls: Sequence[Wall]) -> Segments:
    counts = np.array([len(wall.points) - 1 for wall in walls], np.intp)
    ends = np.array([(*p, *q) for wall in walls for p, q in pairwise(wall.points)], float).reshape(-1, 4)
    losses_db = np.repeat(np.array([wall.loss_db for wall in walls], float), counts)
    return Segments.of(ends, losses_db, np.repeat(np.arange(len(walls)), counts))
