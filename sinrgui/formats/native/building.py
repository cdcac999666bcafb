"""Walls and the floor plan, as an instance file holds them."""

import base64
from collections.abc import Iterable, Iterator

from sinrgui.formats.loaded import naming
from sinrgui.formats.native.strict_json import NUMBER, Entries, Json, encoded, field
from sinrgui.model import Background, InputError, Wall, limits

WALL_KEYS = ("id", "points", "loss_db", "material")
_PLACING = ("x", "y", "metres_per_pixel", "opacity")
BACKGROUND_KEYS = (*_PLACING, "locked", "data")


def read_walls(entries: Entries, ids: Iterable[str]) -> Iterator[Wall]:
    corners = entries.column("points", list)
    limits.WALL_SEGMENTS.check(sum(len(points) - 1 for points in corners), place="walls")
    materials = entries.column("material", str, required=False)
    columns = zip(ids, corners, entries.numbers("loss_db").tolist(), materials, strict=True)
    for row, (name, points, loss_db, material) in enumerate(columns):
        with naming(place=entries.place(row)):
            wall = Wall(name, points, loss_db, material or "")
        yield wall


def wall_line(wall: Wall) -> str:
    named = {"material": wall.material} if wall.material else {}
    return encoded({"id": wall.id, "points": wall.points, "loss_db": wall.loss_db, **named})


def read_background(entry: Json | None) -> Background | None:
    if entry is None:
        return None
    with naming(place="background"):
        text = field(entry, "data", str)
        limits.PICTURE_BYTES.check(len(text) // 4 * 3 - 2)
        given = {key: field(entry, key, NUMBER) for key in _PLACING if entry.get(key) is not None}
        try:
            data, placing = base64.b64decode(text, validate=True), {key: float(given[key]) for key in given}
        except ValueError:
            raise InputError('"data" must be a picture in Base64') from None
        except OverflowError:
            raise InputError("a number is too large") from None
        return Background.of(data, **placing, locked=field(entry, "locked", bool, False))


def background_text(background: Background) -> str:
    placing = {key: float(getattr(background, key)) for key in _PLACING}
    return encoded({**placing, "locked": bool(background.locked), "data": base64.b64encode(background.data).decode()})
