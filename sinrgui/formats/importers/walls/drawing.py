"""The lines of a drawing or table before they become walls, and what the names of their layers suggest."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

import numpy as np

from sinrgui.formats.importers.vocabulary import words_of
from sinrgui.model import Floats, InputError
from sinrgui.model.phrases import first_few

_WALL = re.compile(r".*(wall|wand|wande|waende|mauer|mauerwerk|vagg|muur)s?\d*|стен.*|.*[墙牆壁].*")
_WALL_WORDS = "partition partitions mur murs muro muri muros cloison cloisons pared paredes parede parete pareti"
# Layers that are about walls, and are not the walls of this floor.
_ASIDE = "stem patt pattern hatch text anno dim dims iden tag tags demo demolish foundation fndn footing above below"
_MATERIAL_WORDS = {
    "glass": "glass glaz glazing window windows glas fenster verre vidrio",
    "drywall": "drywall gypsum gyp plasterboard stud trockenbau gipskarton placo",
    "wood": "wood wooden timber holz bois madera",
    "brick": "brick bricks masonry ziegel mauerwerk brique ladrillo",
    "concrete": "concrete conc beton stahlbeton hormigon",
    "metal": "metal steel stahl metall acier",
}
_MATERIAL_OF = {word: material for material, words in _MATERIAL_WORDS.items() for word in words.split()}


@dataclass(frozen=True)
class StatedWall:
    """What a table says of one segment. Without a loss, it has its material's."""

    id: str = ""
    material: str = ""
    loss_db: float | None = None


@dataclass(frozen=True, eq=False)
class DrawingLayer:
    """`ends` has a row (x1, y1, x2, y2) for each line, in the drawing's unit. A table has `stated` for each too."""

    name: str
    ends: Floats
    hidden: bool = False
    stated: Sequence[StatedWall] = ()

    @property
    def short_name(self) -> str:
        """Without the prefix that a layer gets from an external reference."""
        return re.split(r"\$\d+\$|\|", self.name)[-1]

    @property
    def seems_walls(self) -> bool:
        words = words_of(self.short_name)
        named = any(_WALL.fullmatch(word) or word in _WALL_WORDS.split() for word in words)
        return named and not self.hidden and set(words).isdisjoint(_ASIDE.split())

    @property
    def material(self) -> str | None:
        """The one that its name speaks of."""
        return next((_MATERIAL_OF[word] for word in words_of(self.short_name) if word in _MATERIAL_OF), None)


@dataclass(frozen=True, eq=False)
class Drawing:
    """`unit` is the one that the file names, rightly or not."""

    name: str
    layers: Sequence[DrawingLayer]
    unit: str | None
    is_table: bool = False
    notes: Sequence[str] = ()

    def likely_layers(self) -> list[DrawingLayer]:
        if self.is_table or len(self.layers) == 1:
            return list(self.layers)
        return [layer for layer in self.layers if layer.seems_walls]

    def find(self, wanted: str) -> list[DrawingLayer]:
        """By whole name, by short name, or by a pattern such as `A-WALL*`, in any case."""
        names = [(layer, layer.name.casefold(), layer.short_name.casefold()) for layer in self.layers]
        key = wanted.strip().casefold()
        found = [layer for layer, whole, _ in names if whole == key]
        found = found or [layer for layer, _, short in names if short == key]
        found = found or [layer for layer, *both in names if any(fnmatchcase(name, key) for name in both)]
        if not found:
            raise InputError(f"no layer {wanted!r:.60} has lines. {self.choices}", file=self.name)
        return found

    @property
    def choices(self) -> str:
        names = [*dict.fromkeys(layer.short_name[:60] for layer in self.layers)]
        return f"--wall-layer can be {first_few(names, 60, 60)}"


def span(layers: Sequence[DrawingLayer]) -> Floats:
    """Width and height."""
    corners = np.concatenate([layer.ends for layer in layers]).reshape(-1, 2)
    size: Floats = np.ptp(corners, axis=0)
    return size
