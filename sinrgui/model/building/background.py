"""A floor plan: a picture under the network, with its place and scale. It changes no gain."""

import dataclasses
import math
from dataclasses import dataclass, field
from typing import Any, Self

from sinrgui.model.building.picture_checks import PictureKind, inspected
from sinrgui.model.building.walls import Point
from sinrgui.model.errors import InputError


@dataclass(frozen=True)
class Background:
    """Make one with `of`, which checks the picture without decoding it.

    `data` is the file's bytes, and `columns` and `rows` its size in pixels (for SVG, in the units of its view box).
    `x` and `y` place its bottom left corner, in metres. The editor does not move or scale one that is `locked`.
    """

    data: bytes = field(repr=False)
    kind: PictureKind
    columns: float
    rows: float
    x: float = 0.0
    y: float = 0.0
    metres_per_pixel: float = 0.02
    opacity: float = 0.6
    locked: bool = False

    def __post_init__(self) -> None:
        if not self.metres_per_pixel > 0:
            raise InputError(f"metres_per_pixel must be more than 0, not {self.metres_per_pixel:g}")
        if not all(map(math.isfinite, self.bounds)):
            raise InputError("the picture would lie too far out")
        if not 0 <= self.opacity <= 1:
            raise InputError(f"opacity must be from 0 to 1, not {self.opacity:g}")

    @classmethod
    def of(cls, data: bytes, **placing: Any) -> Self:
        """A PNG, JPEG or SVG within the limits. An SVG loses whatever would be loaded from outside it."""
        return cls(*inspected(data), **placing)

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """Left, bottom, right and top, in metres."""
        return self.x, self.y, self.x + self.columns * self.metres_per_pixel, self.y + self.rows * self.metres_per_pixel

    def scaled(self, first: Point, second: Point, metres: float) -> Self:
        """So that the spots now at two points are so many metres apart. The first stays where it is."""
        if not (math.dist(first, second) > 0 and metres > 0):
            raise InputError("a scale needs two different points, and a distance of more than 0")
        factor = metres / math.dist(first, second)
        x, y = (float(fixed + (corner - fixed) * factor) for fixed, corner in zip(first, (self.x, self.y), strict=True))
        return self.replace(x=x, y=y, metres_per_pixel=self.metres_per_pixel * factor)
